"""The variables' bounds, and the trail of events that led to them."""

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.search.network import Integers
from tautplan.solvers.exact.native.literals import SHIFT, at_most, negated

DECISION, CLAUSE, LAG, LAG_GUARD, LINEAR, TIMETABLE = range(6)
"""The kinds of cause. A cause is its kind plus KINDS times the index of the constraint."""
KINDS = 8
_MOST_EVENTS = 2**19
_SLOT_BITS = 8


class Event(Row):
    """A bound that rose from `old` to `literal`."""

    literal: int
    old: int
    previous: int
    """The variable's event before this one."""
    level: int
    cause: int
    detail: int
    """What else the propagator needs to explain it."""
    needed: int
    """The part of it that the conflict under analysis rests on, or 0."""


class Slots(Row):
    """Where a variable's literals are in tables by literal. In a wide domain neighbours share a slot."""

    origin: int
    shift: int
    first: int


class Stack(Struct):
    """A list of integers."""

    items: Array[int]
    size: int


class Trail(Struct):
    """The state that all propagators share. A bound is the strongest literal that holds."""

    bounds: Array[int]
    roots: Array[int]
    """The bounds that rest on no decision."""
    latest: Array[int]
    """Each variable's last event."""
    events: Array[Event]
    top: int
    """The number of events. After a failure, the event at `top` is the inference that failed."""
    level: int
    slots: Array[Slots]
    reason: Stack
    """Explanations add their literals here."""
    work: int
    """The steps taken so far, each of a nanosecond or two."""
    is_full: int
    """Memory has run out, here or in a propagator. The search must end, and has proved nothing since."""


def make_stack(capacity: int) -> Stack:
    return Stack(items=np.empty(capacity, np.int64))


def make_trail(bounds: Integers, longest_reason: int) -> Trail:
    """The last row of `slots` has only `first`: the number of slots."""
    widths = (at_most(bounds[np.arange(len(bounds)) ^ 1], -1) - bounds).clip(min=0)
    shifts = (np.frexp(widths)[1] - _SLOT_BITS).clip(min=0)
    firsts = np.append(0, np.cumsum((widths >> shifts) + 1))
    return Trail(
        bounds=bounds.copy(),
        roots=bounds.copy(),
        latest=np.zeros(len(bounds), np.int64),
        events=Event.room(min(_MOST_EVENTS, int(widths.sum()) + 2)),
        slots=Slots.table(len(firsts), origin=np.append(bounds, 0), shift=np.append(shifts, 0), first=firsts),
        reason=make_stack(longest_reason),
    )


@routine
def push(stack: Stack, item: int) -> None:
    stack.items[stack.size] = item
    stack.size += 1


@routine
def holds(trail: Trail, literal: int) -> bool:
    return trail.bounds[literal >> SHIFT] >= literal


@routine
def fails(trail: Trail, literal: int) -> bool:
    return trail.bounds[negated(literal) >> SHIFT] >= negated(literal)


@routine
def lower(trail: Trail, view: int) -> int:
    return trail.bounds[view >> SHIFT] - view


@routine
def upper(trail: Trail, view: int) -> int:
    return negated(trail.bounds[view >> SHIFT ^ 1]) - view - 1


@routine
def slot_of(trail: Trail, literal: int) -> int:
    slots = trail.slots[literal >> SHIFT]
    return slots.first + (literal - slots.origin >> slots.shift)


@routine
def assign(trail: Trail, literal: int, cause: int, detail: int) -> bool:
    """Make a literal hold that does not yet. False if its negation holds, or if the trail is full."""
    variable, event = literal >> SHIFT, trail.events[trail.top]
    event.literal, event.cause, event.detail = literal, cause, detail
    trail.is_full |= trail.top + 1 == len(trail.events)
    if fails(trail, literal) or trail.is_full:
        return False
    event.old, event.previous, event.level = trail.bounds[variable], trail.latest[variable], trail.level
    trail.bounds[variable], trail.latest[variable] = literal, trail.top
    event.needed, trail.top = 0, trail.top + 1
    if trail.level == 0:
        trail.roots[variable] = literal
    return True


@routine
def undo_events(trail: Trail, top: int) -> None:
    while trail.top > top:
        trail.top -= 1
        event = trail.events[trail.top]
        trail.bounds[event.literal >> SHIFT] = event.old
        trail.latest[event.literal >> SHIFT] = event.previous


@routine
def is_given(trail: Trail, literal: int) -> bool:
    """Whether it holds without any decision."""
    return trail.roots[literal >> SHIFT] >= literal


@routine
def position_of(trail: Trail, literal: int) -> int:
    """The event that made a literal hold. The literal is not a given one."""
    position = trail.latest[literal >> SHIFT]
    while trail.events[position].old >= literal:
        position = trail.events[position].previous
    return position


@routine
def bound_before(trail: Trail, variable: int, position: int) -> int:
    """The variable's bound as it was before the event at this position."""
    bound, latest = trail.bounds[variable], trail.latest[variable]
    while bound > trail.roots[variable] and latest >= position:
        bound, latest = trail.events[latest].old, trail.events[latest].previous
    return bound
