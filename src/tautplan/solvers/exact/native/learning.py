"""Conflict analysis: learn the clause of the first unique implication point, and jump back.

Each literal is explained only as strongly as the conflict needs it (Feydy and Stuckey 2009).
"""

from tautplan.jit.kernels import routine
from tautplan.solvers.exact.native.branching import bump, fade
from tautplan.solvers.exact.native.engine import GLUE_MEMORY, Engine, backtrack, explain
from tautplan.solvers.exact.native.literals import SHIFT, negated
from tautplan.solvers.exact.native.propagators.clauses import HEADER, attach
from tautplan.solvers.exact.native.trail import (
    CLAUSE,
    DECISION,
    KINDS,
    LAG,
    Stack,
    Trail,
    assign,
    is_given,
    position_of,
    push,
)

MOST_STEPS = 10
"""The explanations that may go into showing that a literal of the clause is implied by the others."""
_SHARED_GLUE = 9


@routine
def explain_failure(engine: Engine) -> int:
    """Fill `trail.reason` with literals that cannot all hold. Returns the highest level among them."""
    trail, failed, level = engine.trail, engine.trail.events[engine.trail.top], 0
    opposite = trail.bounds[failed.literal >> SHIFT ^ 1]
    literal = negated(opposite) if failed.cause % KINDS == LAG else failed.literal
    trail.reason.size = 0
    explain(engine, trail.top, literal)
    push(trail.reason, negated(literal))
    for index in range(trail.reason.size):
        if not is_given(trail, trail.reason.items[index]):
            level = max(level, _level_of(trail, trail.reason.items[index]))
    return level


@routine
def _level_of(trail: Trail, literal: int) -> int:
    return trail.events[position_of(trail, literal)].level


@routine
def learn(engine: Engine, level: int) -> bool:
    """From the failure in `trail.reason`, learn a clause, go back to where it propagates, and assert it."""
    trail, position = engine.trail, engine.trail.top
    engine.learnt.size = 0
    pending = _absorb(engine, level)
    while True:
        position -= 1
        while not trail.events[position].needed:
            position -= 1
        literal, pending = trail.events[position].needed, pending - 1
        trail.events[position].needed = 0
        if not pending:
            break
        explain(engine, position, literal)
        pending += _absorb(engine, level)
    _minimise(engine, literal)
    _bump_reasons(engine)
    fade(engine.branching)
    return _assert(engine, literal)


@routine
def _absorb(engine: Engine, level: int) -> int:
    """Empty the reason into the clause or, for the conflict's level, onto the trail. Counts new events."""
    trail, added = engine.trail, 0
    trail.work += 20 + 25 * trail.reason.size
    for index in range(trail.reason.size):
        literal = trail.reason.items[index]
        if is_given(trail, literal):
            continue
        event, variable = trail.events[position_of(trail, literal)], literal >> SHIFT
        bump(engine.branching, trail, literal, engine.branching.bump)
        if event.level == level:
            added += event.needed == 0
            event.needed = max(event.needed, literal)
        elif literal > engine.known[variable]:
            if engine.known[variable] == trail.roots[variable]:
                push(engine.learnt, variable)
            engine.known[variable] = literal
    trail.reason.size = 0
    return added


@routine
def _minimise(engine: Engine, cut: int) -> None:
    """Turn `learnt` from variables into their literals, without those that the others and the cut imply."""
    known, roots, learnt, kept = engine.known, engine.trail.roots, engine.learnt, 0
    known[cut >> SHIFT] = cut
    for index in range(learnt.size):
        variable = learnt.items[index]
        literal, known[variable] = known[variable], roots[variable]
        if literal == cut or not _is_implied(engine, literal):
            known[variable] = learnt.items[kept] = literal
            kept += literal != cut
    learnt.size, known[cut >> SHIFT] = kept, roots[cut >> SHIFT]
    for index in range(kept):
        known[learnt.items[index] >> SHIFT] = roots[learnt.items[index] >> SHIFT]


@routine
def _is_implied(engine: Engine, literal: int) -> bool:
    """Whether a few steps of explanation lead from this literal to known ones alone."""
    trail, reason, steps = engine.trail, engine.trail.reason, 0
    reason.size = 0
    push(reason, literal)
    while reason.size:
        reason.size -= 1
        literal = reason.items[reason.size]
        if literal > engine.known[literal >> SHIFT]:
            position = position_of(trail, literal)
            if steps == MOST_STEPS or trail.events[position].cause == DECISION:
                return False
            explain(engine, position, literal)
            steps, trail.work = steps + 1, trail.work + 40
    return True


@routine
def _bump_reasons(engine: Engine) -> None:
    """What lies just behind the clause is likely to matter too (Liang and others 2016)."""
    trail = engine.trail
    trail.reason.size = 0
    for index in range(engine.learnt.size):
        position = position_of(trail, engine.learnt.items[index])
        if trail.events[position].cause != DECISION:
            explain(engine, position, engine.learnt.items[index])
        while trail.reason.size:
            trail.reason.size, trail.work = trail.reason.size - 1, trail.work + 10
            if not is_given(trail, trail.reason.items[trail.reason.size]):
                bump(
                    engine.branching, trail, trail.reason.items[trail.reason.size], engine.branching.bump // 2
                )


@routine
def _assert(engine: Engine, cut: int) -> bool:
    trail, learnt, pool = engine.trail, engine.learnt, engine.clauses.pool
    back_to, levels, glue, clause = 0, 0, 1, pool.size
    for index in range(learnt.size):
        level = _level_of(trail, learnt.items[index])
        glue, levels = glue + (~levels >> (level & 63) & 1), levels | 1 << (level & 63)
        if level > back_to:
            back_to, learnt.items[0], learnt.items[index] = level, learnt.items[index], learnt.items[0]
    engine.mean_glue += glue - engine.mean_glue // GLUE_MEMORY
    backtrack(engine, back_to)
    outbox = engine.outbox
    if glue <= _SHARED_GLUE and outbox.size + HEADER + learnt.size < len(outbox.items):
        _write_clause(engine, outbox, cut, glue)
    if learnt.size:
        _write_clause(engine, pool, cut, glue)
        attach(engine.clauses, trail, clause)
    return assign(trail, negated(cut), CLAUSE + KINDS * clause, 0)


@routine
def _write_clause(engine: Engine, target: Stack, cut: int, glue: int) -> None:
    push(target, engine.learnt.size + 1)
    push(target, glue)
    push(target, engine.clauses.conflicts)
    push(target, negated(cut))
    for index in range(engine.learnt.size):
        push(target, negated(engine.learnt.items[index]))
