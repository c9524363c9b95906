"""The prover's one kernel: decide, propagate, learn and restart."""

from tautplan.jit.kernels import kernel, routine
from tautplan.solvers.exact.native.branching import choose
from tautplan.solvers.exact.native.engine import Engine, backtrack, decide, propagate
from tautplan.solvers.exact.native.learning import explain_failure, learn
from tautplan.solvers.exact.native.literals import SHIFT, TRUE
from tautplan.solvers.exact.native.propagators.clauses import HEADER, LAST_USED, LENGTH, add_at_root, forget
from tautplan.solvers.exact.native.propagators.lags import propagate_lags
from tautplan.solvers.exact.native.trail import fails, holds

PAUSED, FOUND, REFUTED, ASSUMPTION_REFUTED, OUT_OF_MEMORY = range(5)
"""The verdicts. After FOUND the lower bounds are a solution. REFUTED and OUT_OF_MEMORY are final."""


@kernel
def search(engine: Engine, work: int) -> int:
    """Go on for about so many steps, and return a verdict."""
    trail, clauses = engine.trail, engine.clauses
    stop, fine = trail.work + work, engine.has_begun != 0 or _begin(engine)
    while True:
        if not (fine and propagate(engine)):
            if trail.is_full:
                return OUT_OF_MEMORY
            level = explain_failure(engine) if trail.level else 0
            if level == 0:
                return REFUTED
            clauses.conflicts += 1
            fine = learn(engine, level)
        elif trail.level == 0 and trail.top:
            _settle_root(engine)
        elif trail.work >= stop:
            return PAUSED
        elif (
            engine.inbox.size
            or clauses.is_crowded
            or clauses.conflicts >= engine.next_restart
            or (trail.level and not holds(trail, engine.assumption))
        ):
            fine = _restart(engine)
        elif fails(trail, engine.assumption):
            return ASSUMPTION_REFUTED
        else:
            literal = (
                choose(engine.branching, trail) if holds(trail, engine.assumption) else engine.assumption
            )
            if literal == TRUE:
                return FOUND
            fine = decide(engine, literal)


@routine
def _begin(engine: Engine) -> bool:
    """Add the given clauses, and propagate each lag once."""
    engine.has_begun, fine = 1, _restart(engine)
    for variable in range(len(engine.trail.bounds)):
        fine = fine and propagate_lags(engine.lags, engine.trail, variable)
    return fine


@routine
def _settle_root(engine: Engine) -> None:
    """Events that rest on no decision are never explained or undone, so they leave the trail."""
    trail, profile = engine.trail, engine.timetable.profile
    for position in range(trail.top):
        variable = trail.events[position].literal >> SHIFT
        engine.known[variable] = trail.roots[variable]
    for index in range(profile.hold_count):
        profile.holds[index].since = 0
    trail.top = engine.head = engine.timetable.change_count = 0


@routine
def _restart(engine: Engine) -> bool:
    """Go back to the root, forget old clauses and take in new ones. False if one of them fails."""
    trail, clauses, inbox, clause = engine.trail, engine.clauses, engine.inbox, 0
    backtrack(engine, 0)
    engine.next_restart = clauses.conflicts + engine.restart_interval
    if clauses.is_crowded or clauses.count > engine.clause_limit:
        if not forget(clauses, trail, engine.clause_limit // 3):
            return False
        engine.clause_limit = max(engine.clause_limit + 300, clauses.count + 1000)
    while clause < inbox.size:
        inbox.items[clause + LAST_USED] = clauses.conflicts
        if not add_at_root(clauses, trail, inbox.items, clause):
            return False
        clause += HEADER + inbox.items[clause + LENGTH]
    inbox.size = 0
    return True
