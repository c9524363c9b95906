"""The time-table's explanations: a few activities that leave no room for another."""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array
from tautplan.solvers.exact.native.literals import SHIFT, at_most, negated
from tautplan.solvers.exact.native.propagators.profile import NO_HOLD, Segment, segment_at
from tautplan.solvers.exact.native.propagators.timetable import FINISH, INFERENCES, START, Layer, Timetable
from tautplan.solvers.exact.native.trail import KINDS, Trail, bound_before, push

_LAYER_BITS = 24
_SIZE_BITS = 16


@routine
def explain_timetable(
    timetable: Timetable, trail: Trail, known: Array[int], position: int, literal: int
) -> None:
    """`known` has the bounds that are free to use: given ones, and those of the clause under way."""
    event = trail.events[position]
    layer, about = timetable.layers[event.cause // KINDS], event.detail % INFERENCES
    activity, time = timetable.activities[layer.activity], event.detail // INFERENCES
    begin, end = time, time + 1
    finishes_after, starts_by = activity.finish + time + 1, at_most(activity.start, time)
    if about == START:
        end = max(end, literal - activity.start)
        starts_by = layer.presence
    elif about == FINISH:
        begin = min(begin, negated(literal) - activity.finish - 1)
        finishes_after = layer.presence
    else:
        if bound_before(trail, finishes_after >> SHIFT, position) < finishes_after:
            finishes_after = activity.start + time + 1 - layer.length
        if bound_before(trail, starts_by >> SHIFT, position) < starts_by:
            starts_by = at_most(activity.finish, time + layer.length)
    push(trail.reason, finishes_after)
    push(trail.reason, starts_by)
    segment = timetable.profile.segments[segment_at(timetable.profile, activity.group, time)]
    count = _gather(timetable, segment, layer, position)
    _choose_holders(timetable, trail, known, segment.capacity - layer.demand, count, begin, end)


@routine
def _gather(timetable: Timetable, segment: Segment, layer: Layer, position: int) -> int:
    """List the layers of other activities that held the segment before the event at this position."""
    count, index = 0, segment.last_hold
    while index != NO_HOLD:
        hold = timetable.profile.holds[index]
        if hold.since <= position and timetable.layers[hold.layer].activity != layer.activity:
            timetable.candidates[count] = hold.layer
            count += 1
        index = hold.previous
    return count


@routine
def _choose_holders(
    timetable: Timetable, trail: Trail, known: Array[int], room: int, count: int, begin: int, end: int
) -> None:
    """The reason: enough of the candidates run from `begin` to `end` to use up the packed room."""
    candidates, mask = timetable.candidates, (1 << timetable.field_bits) - 1
    guard, field = 1 << timetable.field_bits - 1, 0
    for index in range(count):
        room -= timetable.layers[candidates[index]].units
    while room >> field & guard:
        field += timetable.field_bits
    excess = guard - 1 - (room >> field & mask)
    trail.work += 30 + 15 * count
    for index in range(count):
        layer = timetable.layers[candidates[index]]
        activity = timetable.activities[layer.activity]
        starts_by, finishes_after = at_most(activity.start, begin), activity.finish + end
        cost = (known[starts_by >> SHIFT] < starts_by) + (known[finishes_after >> SHIFT] < finishes_after)
        size = min(layer.units >> field & mask, (1 << _SIZE_BITS) - 1)
        _insert(candidates, index, ((2 - cost << _SIZE_BITS) + size << _LAYER_BITS) + candidates[index])
    for index in range(count):
        layer = timetable.layers[candidates[index] & (1 << _LAYER_BITS) - 1]
        if layer.units >> field & mask <= excess:
            excess -= layer.units >> field & mask
        else:
            activity = timetable.activities[layer.activity]
            push(trail.reason, at_most(activity.start, begin))
            push(trail.reason, activity.finish + end)
            push(trail.reason, layer.presence)


@routine
def _insert(keys: Array[int], count: int, key: int) -> None:
    """Into the first `count` keys, which are sorted."""
    while count and keys[count - 1] > key:
        keys[count] = keys[count - 1]
        count -= 1
    keys[count] = key
