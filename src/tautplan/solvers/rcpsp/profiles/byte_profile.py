"""The profile for small capacities and short horizons: a byte for each resource and period.

One vector comparison tests a window of 64 periods.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.jit.vectors import ALIGNMENT, QUAD, WINDOW, trailing_zeros, window_fits, window_take
from tautplan.search.network import Indices, Integers, row_of_each
from tautplan.solvers.rcpsp.instance import Work
from tautplan.solvers.rcpsp.profiles.interface import (
    aligned_zeros,
    clear_variants,
    earliest_variants,
    place_variants,
)

MAX_CAPACITY = 255
SHORT = 16
"""A mode of at most this many periods and four resources takes the straight path."""
RECORD = 16
_UNITS, _SHIFTS, _STRAIGHT, _MORE, _MORE_END = 4, 8, 12, 13, 14


class ByteProfile(NamedTuple):
    """A profile with a byte for each resource and period.

    A mode's demands come in quads, padded with zeros on spare rows. Quad j is mode j's first.
    """

    free: NDArray[np.uint8]
    """A row of `width` periods for each resource."""
    width: int
    capacity: NDArray[np.uint8]
    duration: Integers
    records: Indices
    """A cache line for each quad: four rows' offsets and four amounts, then for a mode's first quad the
    shifts that find a run of its duration, whether it takes the straight path, and its further quads."""


def _width(horizon: int) -> int:
    """An odd number of cache lines, so that the rows do not compete for cache sets."""
    return (horizon // WINDOW + 3 | 1) * WINDOW


def byte_profile_size(work: Work, horizon: int) -> int:
    return _width(horizon) * (len(work.capacity) + QUAD)


def make_byte_profile(work: Work, horizon: int) -> ByteProfile:
    """`horizon` is a time that no mode will pass."""
    width = _width(horizon)
    capacity = np.concatenate((work.capacity, [0] * QUAD)).astype(np.uint8)
    free = aligned_zeros(width * len(capacity), np.uint8)
    free.reshape(-1, width)[:] = capacity[:, None]
    return ByteProfile(free, width, capacity[:-QUAD], work.duration, _records(work, width))


def run_shifts(duration: Integers) -> Integers:
    """For each duration, four shifts that leave only the first bits of runs of that length."""
    return np.diff(np.minimum(duration[:, None], [1, 2, 4, 8, SHORT]))


def _records(work: Work, width: int) -> Indices:
    modes, mode = len(work.duration), row_of_each(work.first)
    further = np.maximum(np.diff(work.first).astype(np.int64) - 1, 0) // QUAD
    more = modes + np.concatenate(([0], further.cumsum()))
    flat = aligned_zeros(more[-1] * RECORD, np.uint32)
    records = flat.reshape(-1, RECORD)
    records[:, :QUAD] = (len(work.capacity) + np.arange(QUAD)) * width
    rank = np.arange(len(mode)) - work.first[mode]
    quad = np.where(rank < QUAD, mode, more[mode] + rank // QUAD - 1)
    records[quad, rank % QUAD] = work.resource * width
    records[quad, _UNITS + rank % QUAD] = work.units * 0x01010101
    records[:modes, _SHIFTS : _SHIFTS + 4] = run_shifts(work.duration)
    records[:modes, _STRAIGHT] = (work.duration <= SHORT) & (further == 0)
    records[:modes, _MORE], records[:modes, _MORE_END] = more[:-1], more[1:]
    return flat


@inline
def _search_straight(profile: ByteProfile, mode: int, start: int) -> tuple[int, int]:
    """The first window that holds the mode, and a bit for each period of it in which the mode can start."""
    records, at = profile.records, mode * RECORD
    window, allowed = start & -ALIGNMENT, ~unsigned(0) << unsigned(start & (ALIGNMENT - 1))
    while True:
        starts = window_fits(profile.free, window, records, at) & allowed
        for doubling in range(4):
            starts &= starts >> unsigned(records[unsigned(at + _SHIFTS + doubling)] & 63)
        if starts:
            return window, starts
        window += (WINDOW + 1 - profile.duration[unsigned(mode)]) & -ALIGNMENT
        allowed = ~unsigned(0)


@inline
def further_quads(profile: ByteProfile, mode: int) -> range:
    at = mode * RECORD
    return range(
        signed(profile.records[unsigned(at + _MORE)]), signed(profile.records[unsigned(at + _MORE_END)])
    )


@inline
def lowest_bits(count: int) -> int:
    """`count` is from 1 to 64."""
    return ~unsigned(0) >> unsigned(WINDOW - count)


@routine
def _earliest_any(profile: ByteProfile, mode: int, start: int) -> int:
    """The general path: any duration, any number of resources."""
    length, window = profile.duration[unsigned(mode)], start
    while window < start + length:
        fits = window_fits(profile.free, window, profile.records, mode * RECORD)
        for quad in further_quads(profile, mode):
            fits &= window_fits(profile.free, window, profile.records, quad * RECORD)
        blocked = ~fits
        # Jump over each run of periods that do not fit, as long as the mode would reach into it.
        while blocked and window + signed(trailing_zeros(blocked)) < start + length:
            carried = blocked + (blocked & (~blocked + unsigned(1)))
            start = window + signed(trailing_zeros(carried))
            blocked &= carried
        window += WINDOW
    return start


@routine
def _place_any(profile: ByteProfile, mode: int, start: int) -> int:
    start = _earliest_any(profile, mode, start)
    window, finish = start, start + profile.duration[unsigned(mode)]
    while window < finish:
        periods = lowest_bits(min(WINDOW, finish - window))
        window_take(profile.free, window, profile.records, mode * RECORD, periods)
        for quad in further_quads(profile, mode):
            window_take(profile.free, window, profile.records, quad * RECORD, periods)
        window += WINDOW
    return start


@earliest_variants.of(ByteProfile)
def _earliest(profile: ByteProfile, mode: int, start: int, anchor: int) -> int:
    if not profile.records[unsigned(mode * RECORD + _STRAIGHT)]:
        return _earliest_any(profile, mode, start)
    window, starts = _search_straight(profile, mode, start)
    return window + signed(trailing_zeros(starts))


@place_variants.of(ByteProfile)
def _place(profile: ByteProfile, mode: int, start: int, anchor: int) -> int:
    if not profile.records[unsigned(mode * RECORD + _STRAIGHT)]:
        return _place_any(profile, mode, start)
    window, starts = _search_straight(profile, mode, start)
    delay = unsigned(trailing_zeros(starts))
    periods = (unsigned(1) << unsigned(profile.duration[unsigned(mode)])) - unsigned(1)
    window_take(profile.free, window, profile.records, mode * RECORD, periods << delay)
    return window + signed(delay)


@clear_variants.of(ByteProfile)
def _clear(profile: ByteProfile, makespan: int) -> None:
    for row, capacity in enumerate(profile.capacity):
        for window in range(makespan // WINDOW + 1):
            at = row * profile.width + window * WINDOW
            for period in range(WINDOW):
                profile.free[unsigned(at + period)] = capacity
