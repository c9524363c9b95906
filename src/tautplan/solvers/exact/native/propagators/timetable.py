"""The time-table rule for cumulative resources (Schutt, Feydy, Stuckey and Wallace 2011).

An activity is a task's use of one group of resources on one calendar. It holds them from its start to its
finish, except while the calendar is idle (Kreter, Schutt and Stuckey 2017). Where it has modes, its demand is
a sum of layers, each with a literal that says whether the mode has it.
"""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.solvers.exact.native.agenda import Agenda, dequeue, enqueue
from tautplan.solvers.exact.native.literals import at_most, negated
from tautplan.solvers.exact.native.propagators.profile import Profile, add_hold, segment_at, split
from tautplan.solvers.exact.native.trail import KINDS, TIMETABLE, Trail, assign, fails, holds, lower, upper

START, FINISH, ABSENCE = range(3)
"""What an inference is about. Its detail is this, plus INFERENCES times the time that has no room."""
INFERENCES = 4
NEVER = 2**40


class Activity(Row):
    """`start` and `finish` are views. Its layers are `first_layer:end_layer`."""

    start: int
    finish: int
    group: int
    calendar: int
    """One bit, as in `Segment.idle`, or none if it works at all times."""
    first_layer: int
    end_layer: int
    longest: int
    """The greatest length of its layers."""


class Layer(Row):
    """A part of an activity's demand. Units are packed."""

    activity: int
    presence: int
    units: int
    demand: int
    """The least that the whole activity takes if this layer is present."""
    length: int
    """Likewise, the least time from its start to its finish. It is above 0."""
    begin: int
    end: int
    """The compulsory part that the profile has; empty if `begin == end`."""


class Change(Row):
    """A layer's compulsory part as it was before it grew."""

    layer: int
    begin: int
    end: int


class Group(Row):
    """A group's activities, and the time in which its load has grown since they were last woken."""

    first_activity: int
    end_activity: int
    grown_from: int
    grown_until: int


class Timetable(Struct):
    """All renewable resources."""

    activities: Array[Activity]
    layers: Array[Layer]
    groups: Array[Group]
    profile: Profile
    changes: Array[Change]
    change_count: int
    agenda: Agenda
    has_grown: int
    guards: int
    field_bits: int
    """The bits of a resource's field, the guard included."""
    candidates: Array[int]


@routine
def propagate_timetable(timetable: Timetable, trail: Trail) -> bool:
    """Take one activity from the agenda. Tighten one of its bounds, or else load its compulsory part."""
    activity, top = timetable.activities[dequeue(timetable.agenda)], trail.top
    for index in range(activity.first_layer, activity.end_layer):
        presence = timetable.layers[index].presence
        if holds(trail, presence):
            fine = _push_bounds(timetable, trail, activity, index)
        else:
            fine = fails(trail, presence) or _rule_out(timetable, trail, activity, index)
        if not fine or trail.top > top:
            enqueue(timetable.agenda, timetable.layers[index].activity)
            return fine
    begin, end = upper(trail, activity.start), lower(trail, activity.finish)
    for index in range(activity.first_layer, activity.end_layer if begin < end else 0):
        layer = timetable.layers[index]
        if end - begin > layer.end - layer.begin and holds(trail, layer.presence):
            _grow_part(timetable, trail, index, begin, end)
    return True


@routine
def _blocked(timetable: Timetable, layer: Layer, begin: int, end: int, last: bool) -> int:
    """The first or the `last` segment that meets this time and has no room for the layer, or -1."""
    activity, profile = timetable.activities[layer.activity], timetable.profile
    own_begin, own_end, own_units, found = 0, 0, 0, -1
    for index in range(activity.first_layer, activity.end_layer):
        own = timetable.layers[index]
        if own.begin < own.end:
            own_begin, own_end, own_units = own.begin, own.end, own_units + own.units
    index = segment_at(profile, activity.group, begin)
    while True:
        segment = profile.segments[index]
        if segment.free - layer.demand & timetable.guards != timetable.guards:
            free = segment.free + (own_units if own_begin <= segment.begin < own_end else 0)
            if free - layer.demand & timetable.guards != timetable.guards:
                found = found if segment.idle & activity.calendar else index
                if found >= 0 and not last:
                    return found
        if segment.end >= end:
            return found
        index = segment.next


@routine
def _push_bounds(timetable: Timetable, trail: Trail, activity: Activity, index: int) -> bool:
    layer, cause = timetable.layers[index], TIMETABLE + KINDS * index
    begin, end = lower(trail, activity.start), lower(trail, activity.finish)
    trail.work += 50
    is_loaded = layer.begin == begin and layer.end == end
    found = -1 if is_loaded or begin >= end else _blocked(timetable, layer, begin, end, True)
    if found >= 0:
        after = timetable.profile.segments[found].end
        return assign(trail, activity.start + after, cause, START + INFERENCES * (min(after, end) - 1))
    begin, earliest_end, end = upper(trail, activity.start), end, upper(trail, activity.finish)
    found = _blocked(timetable, layer, begin, end, False) if max(begin, earliest_end) < end else -1
    if found >= 0:
        before = timetable.profile.segments[found].begin
        return assign(
            trail, at_most(activity.finish, before), cause, FINISH + INFERENCES * max(before, begin)
        )
    return True


@routine
def _rule_out(timetable: Timetable, trail: Trail, activity: Activity, index: int) -> bool:
    """A layer is absent if there is no room where the activity would be sure to run with it."""
    layer = timetable.layers[index]
    begin = min(upper(trail, activity.start), upper(trail, activity.finish) - layer.length)
    end = max(lower(trail, activity.finish), lower(trail, activity.start) + layer.length)
    begin, end = max(begin, lower(trail, activity.start)), min(end, upper(trail, activity.finish))
    trail.work += 20
    found = _blocked(timetable, layer, begin, end, False) if begin < end else -1
    if found < 0:
        return True
    time = max(begin, timetable.profile.segments[found].begin)
    return assign(trail, negated(layer.presence), TIMETABLE + KINDS * index, ABSENCE + INFERENCES * time)


@routine
def _grow_part(timetable: Timetable, trail: Trail, index: int, begin: int, end: int) -> None:
    if timetable.change_count == len(timetable.changes):
        trail.is_full = 1
        return
    layer, change = timetable.layers[index], timetable.changes[timetable.change_count]
    change.layer, change.begin, change.end = index, layer.begin, layer.end
    timetable.change_count += 1
    if layer.begin < layer.end:
        _load(timetable, trail, index, begin, layer.begin)
    _load(timetable, trail, index, layer.end if layer.begin < layer.end else begin, end)
    layer.begin, layer.end = begin, end


@routine
def _load(timetable: Timetable, trail: Trail, index: int, begin: int, end: int) -> None:
    if begin >= end:
        return
    layer, profile = timetable.layers[index], timetable.profile
    activity = timetable.activities[layer.activity]
    group, at = timetable.groups[activity.group], segment_at(profile, activity.group, begin)
    group.grown_from, group.grown_until = min(group.grown_from, begin), max(group.grown_until, end)
    timetable.has_grown = 1
    while begin < end:
        segment = profile.segments[at]
        if profile.segment_count == len(profile.segments) or profile.hold_count == len(profile.holds):
            trail.is_full = 1
            return
        if segment.begin < begin or segment.end > end:
            split(profile, at, begin if segment.begin < begin else end)
        if segment.begin == begin:
            if not segment.idle & activity.calendar:
                add_hold(profile, at, index, layer.units, trail.top)
            begin = segment.end
        at, trail.work = segment.next, trail.work + 12


@routine
def wake_activities(timetable: Timetable, trail: Trail) -> None:
    """Enqueue those that meet a grown load if they run at their earliest or their latest."""
    timetable.has_grown = 0
    for number in range(len(timetable.groups)):
        group = timetable.groups[number]
        begin, end = group.grown_from, group.grown_until
        group.grown_from, group.grown_until = NEVER, -NEVER
        for index in range(group.first_activity, group.end_activity if begin < end else 0):
            activity = timetable.activities[index]
            earliest, latest = lower(trail, activity.start), upper(trail, activity.finish)
            trail.work += 2
            if (earliest < end) & (latest > begin):
                early_end = max(earliest + activity.longest, lower(trail, activity.finish))
                late_begin = min(latest - activity.longest, upper(trail, activity.start))
                if (early_end > begin) | (late_begin < end):
                    enqueue(timetable.agenda, index)


@routine
def undo_parts(timetable: Timetable, change_count: int) -> None:
    while timetable.change_count > change_count:
        timetable.change_count -= 1
        change = timetable.changes[timetable.change_count]
        layer = timetable.layers[change.layer]
        layer.begin, layer.end = change.begin, change.end
