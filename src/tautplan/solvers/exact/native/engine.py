"""The state of one search, and the steps that involve every propagator."""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.solvers.exact.native.agenda import clear, notify
from tautplan.solvers.exact.native.branching import Branching, restore_atoms
from tautplan.solvers.exact.native.literals import SHIFT
from tautplan.solvers.exact.native.propagators.clauses import Clauses, explain_clause, propagate_clauses
from tautplan.solvers.exact.native.propagators.lags import Lags, explain_lag, propagate_lags
from tautplan.solvers.exact.native.propagators.linear import Linear, explain_linear, propagate_linear
from tautplan.solvers.exact.native.propagators.overloads import explain_timetable
from tautplan.solvers.exact.native.propagators.profile import undo_profile
from tautplan.solvers.exact.native.propagators.timetable import (
    Timetable,
    propagate_timetable,
    undo_parts,
    wake_activities,
)
from tautplan.solvers.exact.native.trail import (
    CLAUSE,
    DECISION,
    KINDS,
    LAG_GUARD,
    LINEAR,
    TIMETABLE,
    Stack,
    Trail,
    assign,
    undo_events,
)

GLUE_MEMORY = 256


class Level(Row):
    """How high each stack stood before a decision."""

    events: int
    popped: int
    changes: int
    holds: int
    segments: int


class Engine(Struct):
    """One thread's search."""

    trail: Trail
    clauses: Clauses
    lags: Lags
    linear: Linear
    timetable: Timetable
    branching: Branching
    levels: Array[Level]
    head: int
    """The events before this one have woken their constraints."""
    learnt: Stack
    known: Array[int]
    """By variable: its literal in the reason for the conflict under analysis, or else its given bound."""
    inbox: Stack
    """Clauses to add at the next restart."""
    outbox: Stack
    """Learnt clauses that are worth sharing."""
    assumption: int
    """A literal to decide first, for as long as it is not refuted."""
    has_begun: int
    next_restart: int
    restart_interval: int
    clause_limit: int
    mean_glue: int
    """Of the last few hundred learnt clauses, times GLUE_MEMORY."""


@routine
def propagate(engine: Engine) -> bool:
    """Run the propagators, the cheapest first, until none has anything to add. False on a conflict."""
    trail, timetable, fine = engine.trail, engine.timetable, True
    while fine and not trail.is_full:
        if engine.head < trail.top:
            fine = _wake(engine)
        elif timetable.agenda.waiting.size:
            fine = propagate_timetable(timetable, trail)
        elif engine.linear.agenda.waiting.size:
            fine = propagate_linear(engine.linear, trail)
        elif timetable.has_grown:
            wake_activities(timetable, trail)
        else:
            return True
    return False


@routine
def _wake(engine: Engine) -> bool:
    trail, event = engine.trail, engine.trail.events[engine.head]
    variable = event.literal >> SHIFT
    engine.head += 1
    if trail.bounds[variable] == event.literal:
        notify(engine.timetable.agenda, variable)
        notify(engine.linear.agenda, variable)
        if not propagate_lags(engine.lags, trail, variable):
            return False
    return propagate_clauses(engine.clauses, trail, event)


@routine
def explain(engine: Engine, position: int, literal: int) -> None:
    """Add to `trail.reason` literals that held before an event, and imply `literal`, a part of that event."""
    trail, event = engine.trail, engine.trail.events[position]
    kind, index = event.cause % KINDS, event.cause // KINDS
    if kind == CLAUSE:
        explain_clause(engine.clauses, trail, index, literal)
    elif kind == TIMETABLE:
        explain_timetable(engine.timetable, trail, engine.known, position, literal)
    elif kind == LINEAR:
        explain_linear(engine.linear, trail, position, literal)
    else:
        explain_lag(
            engine.lags, trail, index, event.detail if kind == LAG_GUARD else literal, kind == LAG_GUARD
        )


@routine
def decide(engine: Engine, literal: int) -> bool:
    trail, timetable, level = engine.trail, engine.timetable, engine.levels[engine.trail.level]
    level.events, level.popped, level.changes = (
        trail.top,
        engine.branching.popped.size,
        timetable.change_count,
    )
    level.holds, level.segments = timetable.profile.hold_count, timetable.profile.segment_count
    trail.level += 1
    return assign(trail, literal, DECISION, 0)


@routine
def backtrack(engine: Engine, number: int) -> None:
    """Undo all but the first `number` decisions."""
    trail, timetable, level = engine.trail, engine.timetable, engine.levels[number]
    if trail.level > number:
        undo_events(trail, level.events)
        undo_parts(timetable, level.changes)
        undo_profile(timetable.profile, level.holds, level.segments)
        restore_atoms(engine.branching, level.popped)
        clear(timetable.agenda)
        clear(engine.linear.agenda)
        trail.level, engine.head = number, level.events
