"""The serial scheme under maximum lags.

Where a task finds room only after its latest start, the list is taken back to the first task that holds
it to that start. Then either the tasks that hold it are delayed, or the task moves up the list.
A list in the order of a valid schedule needs only delays, and gives a schedule that is nowhere later.

Going BACKWARD, time is mirrored, and a task's `time` is its mirrored finish. So in both directions it is
the moment of the task's real start, and the same distances hold.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, make_rng
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.solvers.rcpsp.max_lags.distance_matrix import DistanceMatrix
from tautplan.solvers.rcpsp.max_lags.longest_paths import NO_PATH
from tautplan.solvers.rcpsp.max_lags.lowering import LagInstance
from tautplan.solvers.rcpsp.max_lags.undoable_profile import (
    UndoableProfile,
    empty,
    make_undoable,
    put,
    take_back,
)

TOO_LONG, GAVE_UP = -1, -2
_ROOM_TO_DRIFT = 4
_PLACINGS_TO_FINISH = 200
_DELAYS = 3
"""After so many delays on its account, a task moves up the list instead."""


class LagDecoder(NamedTuple):
    """The serial scheme's state under maximum lags."""

    undoable: UndoableProfile
    matrix: DistanceMatrix
    duration: Integers
    horizon: int
    time: Integers
    """NO_PATH while a task is not placed."""
    negated: Integers
    """Minus `time`, or NO_PATH, so that earliest and latest times are the same sum."""
    floor: Integers
    """The least time left to each task after its delays."""
    failures: Integers
    spare: Indices
    placed: Integers
    """One number: the most tasks that the last decode had in place at once."""


class Effort(NamedTuple):
    """The limits of one decode."""

    longest: int
    """Stop as soon as the makespan must exceed this."""
    placings: int
    reorder: bool
    """Whether a task may move up the list."""


def make_lag_decoder(instance: LagInstance, matrix: DistanceMatrix, longest: int = 0) -> LagDecoder:
    """It can decode schedules of at least the makespan `longest`."""
    duration = instance.work.duration
    reach = duration.copy()
    np.maximum.at(reach, instance.arcs[:, 0], instance.arcs[:, 2])
    horizon = max(longest, int(instance.release.max() + _ROOM_TO_DRIFT * reach.sum()))
    undoable = make_undoable(instance.work, horizon + int(duration.max()))
    time, negated, floor, failures = np.zeros((4, len(duration)), np.int64)
    spare, placed = np.zeros(len(duration), np.uint32), np.zeros(1, np.int64)
    return LagDecoder(undoable, matrix, duration, horizon, time, negated, floor, failures, spare, placed)


@inline
def _pull(matrix: DistanceMatrix, side: int, task: int, times: Integers) -> int:
    """The greatest of a task's time plus its distance, over the tasks on one side of this one."""
    begin, size, row = matrix.block[task, 0], matrix.block[task, 1], matrix.block[task, 2]
    distance, greatest = matrix.distance[side], NO_PATH
    for other in range(size):
        greatest = max(greatest, times[unsigned(begin + other)] + distance[unsigned(row + other)])
    for arc in range(matrix.first[side, task], matrix.first[side, task + 1]):
        greatest = max(greatest, times[matrix.other[side, arc]] + matrix.lag[side, arc])
    return greatest


@inline
def _hold(decoder: LagDecoder, other: int, needed: int, delay: bool) -> int:
    """1 if a placed task stands earlier than is needed."""
    if needed + decoder.negated[unsigned(other)] <= 0:
        return 0
    if delay:
        decoder.floor[unsigned(other)] = max(decoder.floor[unsigned(other)], needed)
    decoder.negated[unsigned(other)] = NO_PATH
    return 1


@inline
def _mark_holders(decoder: LagDecoder, direction: int, task: int, delay: bool) -> int:
    """Count the tasks that stand too early for this one. Each loses its `negated` time."""
    matrix, side, time = decoder.matrix, 1 - direction, decoder.time[task]
    begin, size, row = matrix.block[task, 0], matrix.block[task, 1], matrix.block[task, 2]
    holders = 0
    for other in range(size):
        holders += _hold(decoder, begin + other, time + matrix.distance[side, unsigned(row + other)], delay)
    for arc in range(matrix.first[side, task], matrix.first[side, task + 1]):
        holders += _hold(decoder, matrix.other[side, arc], time + matrix.lag[side, arc], delay)
    return holders


@inline
def _unwind(decoder: LagDecoder, direction: int, order: Indices, position: int, holders: int) -> int:
    """Take tasks back out, from this position down to the first holder, and return that one's position."""
    holders += 1
    position += 1
    while holders:
        position -= 1
        task = signed(order[unsigned(position)])
        holders -= decoder.negated[unsigned(task)] == NO_PATH
        start = decoder.time[unsigned(task)] - direction * decoder.duration[unsigned(task)]
        take_back(decoder.undoable, position, task, start)
        decoder.time[unsigned(task)] = decoder.negated[unsigned(task)] = NO_PATH
    return position


@inline
def _move_up(decoder: LagDecoder, direction: int, order: Indices, target: int, position: int) -> None:
    """Move a task up the list to `target`, behind the tasks on the way that must come before it."""
    matrix, task = decoder.matrix, order[position]
    begin, size, row = matrix.block[task, 0], matrix.block[task, 1], matrix.block[task, 2]
    passed = 0
    for at in range(target, position + 1):
        other = signed(order[at])
        lead = matrix.distance[direction, row + other - begin] if begin <= other < begin + size else NO_PATH
        for arc in range(matrix.first[direction, task], matrix.first[direction, task + 1]):
            if matrix.other[direction, arc] == other:
                lead = max(lead, matrix.lag[direction, arc])
        if lead + direction * (decoder.duration[other] - decoder.duration[task]) >= 0:
            order[at - passed] = other
        else:
            decoder.spare[passed] = other
            passed += 1
    for at in range(passed):
        order[position + 1 - passed + at] = decoder.spare[at]


@routine
def decode_lags(decoder: LagDecoder, direction: int, order: Indices, effort: Effort, rng: Rng) -> int:
    """Schedule any order of the tasks into `decoder.time`. Returns the makespan, TOO_LONG or GAVE_UP."""
    matrix, time, negated = decoder.matrix, decoder.time, decoder.negated
    for task in range(len(order)):
        time[task] = negated[task] = NO_PATH
        decoder.floor[task], decoder.failures[task] = matrix.head[direction, task], 0
    longest, tail = min(effort.longest, decoder.horizon), matrix.head[1 - direction]
    position, furthest, placings, last_finish, outcome = 0, 0, effort.placings, 0, 0
    while position < len(order) and not outcome:
        task = signed(order[unsigned(position)])
        earliest = max(decoder.floor[task], _pull(matrix, direction, task, time))
        if earliest + tail[task] > longest:
            outcome = TOO_LONG
            break
        lead = decoder.duration[task] if direction == BACKWARD else 0
        start = put(decoder.undoable, position, task, earliest - lead)
        time[task], last_finish = start + lead, max(last_finish, start + decoder.duration[task])
        too_long = time[task] + tail[task] > longest
        if time[task] + _pull(matrix, 1 - direction, task, negated) <= 0:
            negated[task], position = -time[task], position + 1
            furthest, outcome = max(furthest, position), TOO_LONG if too_long else 0
        else:
            decoder.failures[task] += 1
            delay = not effort.reorder or (not too_long and decoder.failures[task] % (_DELAYS + 1) != 0)
            holders = _mark_holders(decoder, direction, task, delay)
            back = _unwind(decoder, direction, order, position, holders)
            if not delay:
                _move_up(decoder, direction, order, back + below(rng, position - back), position)
            position, placings = back, placings - (position - back + 1)
            outcome = GAVE_UP if placings < 0 else 0
    empty(decoder.undoable, last_finish)
    decoder.placed[0] = furthest
    if outcome:
        return outcome
    for task in range(len(order)):
        outcome = max(outcome, time[task] + tail[task])
    return outcome


@kernel
def _decode_forward(decoder: LagDecoder, order: Indices, effort: Effort, rng: Rng) -> int:
    return decode_lags(decoder, FORWARD, order, effort, rng)


def left_justify(instance: LagInstance, matrix: DistanceMatrix, starts: Integers) -> Integers:
    """A valid schedule with each task as early as the order of these starts allows."""
    makespan = int((starts + instance.work.duration).max())
    decoder, order = make_lag_decoder(instance, matrix, makespan), np.argsort(starts, kind="stable")
    effort = Effort(makespan, _PLACINGS_TO_FINISH * len(starts), False)
    return (
        starts if _decode_forward(decoder, order.astype(np.uint32), effort, make_rng(0)) < 0 else decoder.time
    )
