"""The load that the compulsory parts of activities put on resources, over time.

Several resources share one word, each in a field under a guard bit, so one subtraction tests them all. Such
a group's time is a list of segments. A grid of cells finds a segment at once, and segments are split where a
part begins or ends inside one, so the cost does not follow the horizon.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.search.network import Integers

NO_HOLD = -1


class Supply(NamedTuple):
    """A group of resources as steps. The last time ends the last step."""

    times: Integers
    capacity: Integers
    """Packed, with the guard bits set."""
    idle: Integers
    """A bit for each calendar that does not work in the step."""


class Segment(Row):
    """A stretch of time in which a group's capacity and load are constant."""

    begin: int
    end: int
    next: int
    free: int
    capacity: int
    idle: int
    last_hold: int


class Hold(Row):
    """A layer of an activity that is sure to run throughout a segment. Holds form a stack and a list."""

    layer: int
    units: int
    segment: int
    previous: int
    since: int
    """The number of events on the trail when it was made."""


class Profile(Struct):
    """The segments of all groups. Group g's cells begin at `g * cells_a_group`."""

    segments: Array[Segment]
    segment_count: int
    split_from: Array[int]
    """For a segment that a split made, the one before it."""
    holds: Array[Hold]
    hold_count: int
    cells: Array[int]
    cells_a_group: int
    origin: int
    shift: int


def make_profile(supplies: Sequence[Supply], shift: int, most_splits: int, most_holds: int) -> Profile:
    """All supplies span the same time. A cell is `2 ** shift` long."""
    origin, end = supplies[0].times[[0, -1]] if supplies else (0, 0)
    grid, count = np.arange(origin, end, 1 << shift), 0
    columns, cells = [np.zeros((4, 0), np.int64)], [grid[:0]]
    for times, capacity, idle in supplies:
        begin = np.union1d(grid, times[:-1])
        step = np.searchsorted(times, begin, "right") - 1
        columns.append(np.array((begin, np.append(begin[1:], end), capacity[step], idle[step])))
        cells.append(count + np.searchsorted(begin, grid))
        count += len(begin)
    segments = Segment.room(count + most_splits + 1)
    static = segments[:count]
    static.begin, static.end, static.capacity, static.idle = np.hstack(columns)
    static.free, static.next, static.last_hold = static.capacity, np.arange(1, count + 1), NO_HOLD
    return Profile(
        segments=segments,
        segment_count=count,
        split_from=np.empty(len(segments), np.int64),
        holds=Hold.room(most_holds),
        cells=np.concatenate(cells),
        cells_a_group=len(grid),
        origin=origin,
        shift=shift,
    )


@routine
def segment_at(profile: Profile, group: int, time: int) -> int:
    index = profile.cells[group * profile.cells_a_group + (time - profile.origin >> profile.shift)]
    while profile.segments[index].end <= time:
        index = profile.segments[index].next
    return index


@routine
def split(profile: Profile, index: int, time: int) -> None:
    """End a segment at this time, and make the rest the one that follows it."""
    left, right = profile.segments[index], profile.segments[profile.segment_count]
    right.begin, right.end, right.next, right.last_hold = time, left.end, left.next, left.last_hold
    right.free, right.capacity, right.idle = left.free, left.capacity, left.idle
    left.end, left.next = time, profile.segment_count
    profile.split_from[profile.segment_count] = index
    profile.segment_count += 1


@routine
def add_hold(profile: Profile, index: int, layer: int, units: int, since: int) -> None:
    segment, hold = profile.segments[index], profile.holds[profile.hold_count]
    hold.layer, hold.units, hold.segment, hold.since = layer, units, index, since
    hold.previous, segment.last_hold = segment.last_hold, profile.hold_count
    segment.free -= units
    profile.hold_count += 1


@routine
def undo_profile(profile: Profile, hold_count: int, segment_count: int) -> None:
    while profile.hold_count > hold_count:
        profile.hold_count -= 1
        hold = profile.holds[profile.hold_count]
        segment = profile.segments[hold.segment]
        segment.free, segment.last_hold = segment.free + hold.units, hold.previous
    while profile.segment_count > segment_count:
        profile.segment_count -= 1
        right = profile.segments[profile.segment_count]
        left = profile.segments[profile.split_from[profile.segment_count]]
        left.end, left.next = right.end, right.next
