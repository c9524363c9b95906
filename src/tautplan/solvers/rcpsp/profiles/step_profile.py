"""The profile for any numbers: a linked list of steps, at a cost independent of the durations' size.

Each mode remembers the step at which it finishes, so its successors begin their search there.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, signed, unsigned
from tautplan.jit.vectors import QUAD, choose, quad_copy, quad_fits, quad_take
from tautplan.search.network import Indices, Integers, row_of_each, row_starts
from tautplan.solvers.rcpsp.instance import Work
from tautplan.solvers.rcpsp.profiles.interface import (
    aligned_zeros,
    clear_variants,
    earliest_variants,
    place_variants,
)

NEVER = 2**62


class StepProfile(NamedTuple):
    """A profile as a linked list of steps.

    Resources come in quads of four neighbours. A mode lists the quads that it uses, at least one.
    """

    begin: Integers
    end: Integers
    """When each step ends, and `following` begins."""
    following: Indices
    free: Integers
    """By step, then resource."""
    steps: Integers
    """One number: how many steps are in use."""
    step_after: Indices
    """For each placed mode, a step that begins at or before its finish."""
    capacity: Integers
    duration: Integers
    first: Indices
    offset: Indices
    """Each quad's first resource."""
    units: Integers


def make_step_profile(work: Work) -> StepProfile:
    modes, groups = len(work.duration), max(1, -(-len(work.capacity) // QUAD))
    key = row_of_each(work.first) * groups + work.resource // QUAD
    keys = np.unique(np.concatenate((key, np.flatnonzero(np.diff(work.first) == 0) * groups)))
    units = aligned_zeros(len(keys) * QUAD, np.int64)
    units[np.searchsorted(keys, key) * QUAD + work.resource % QUAD] = work.units
    capacity = np.zeros(groups * QUAD, np.int64)
    capacity[: len(work.capacity)] = work.capacity
    most = 2 * modes + 1
    free = aligned_zeros(most * len(capacity), np.int64)
    free[: len(capacity)] = capacity
    return StepProfile(
        begin=np.zeros(most, np.int64),
        end=np.full(most, NEVER, np.int64),
        following=np.zeros(most, np.uint32),
        free=free,
        steps=np.ones(1, np.int64),
        step_after=np.zeros(modes + 1, np.uint32),
        capacity=capacity,
        duration=work.duration,
        first=row_starts(keys // groups, modes),
        offset=(keys % groups * QUAD).astype(np.uint32),
        units=units,
    )


@inline
def _fits(profile: StepProfile, first: int, last: int, step: int) -> bool:
    base = step * len(profile.capacity)
    fits: bool = quad_fits(profile.free, base + profile.offset[unsigned(first)], profile.units, first * QUAD)
    quad = first + 1
    while quad < last and fits:
        fits = quad_fits(profile.free, base + profile.offset[unsigned(quad)], profile.units, quad * QUAD)
        quad += 1
    return fits


@inline
def _search(profile: StepProfile, mode: int, start: int, anchor: int) -> tuple[int, int, int]:
    """The earliest start, and the steps in which the mode then starts and ends."""
    length = profile.duration[unsigned(mode)]
    first, last = signed(profile.first[unsigned(mode)]), signed(profile.first[unsigned(mode + 1)])
    step = signed(profile.step_after[unsigned(anchor)])
    while profile.end[unsigned(step)] <= start:
        step = signed(profile.following[unsigned(step)])
    opening = step
    while True:
        end, following = profile.end[unsigned(step)], profile.following[unsigned(step)]
        fits = _fits(profile, first, last, step)
        start, opening = choose(fits, start, end), choose(fits, opening, following)
        if end - start >= length:
            return start, opening, step
        step = signed(following)


@inline
def _split(profile: StepProfile, step: int, time: int) -> int:
    """Cut a step in two, and return the later part."""
    later, width = signed(profile.steps[0]), len(profile.capacity)
    profile.steps[0] += 1
    profile.end[unsigned(later)] = profile.end[unsigned(step)]
    profile.following[unsigned(later)] = profile.following[unsigned(step)]
    profile.end[unsigned(step)], profile.following[unsigned(step)] = time, later
    profile.begin[unsigned(later)] = time
    for offset in range(0, width, QUAD):
        quad_copy(profile.free, later * width + offset, profile.free, step * width + offset)
    return later


@earliest_variants.of(StepProfile)
def _earliest(profile: StepProfile, mode: int, start: int, anchor: int) -> int:
    return _search(profile, mode, start, anchor)[0]


@place_variants.of(StepProfile)
def _place(profile: StepProfile, mode: int, start: int, anchor: int) -> int:
    length = profile.duration[unsigned(mode)]
    if not length:
        profile.step_after[unsigned(mode)] = profile.step_after[unsigned(anchor)]
        return start
    start, step, closing = _search(profile, mode, start, anchor)
    if profile.end[unsigned(closing)] > start + length:
        _split(profile, closing, start + length)
    profile.step_after[unsigned(mode)] = profile.following[unsigned(closing)]
    if profile.begin[unsigned(step)] < start:
        step = _split(profile, step, start)
    first, last = signed(profile.first[unsigned(mode)]), signed(profile.first[unsigned(mode + 1)])
    while True:
        base = step * len(profile.capacity)
        quad_take(profile.free, base + profile.offset[unsigned(first)], profile.units, first * QUAD)
        for quad in range(first + 1, last):
            quad_take(profile.free, base + profile.offset[unsigned(quad)], profile.units, quad * QUAD)
        if profile.end[unsigned(step)] >= start + length:
            return start
        step = signed(profile.following[unsigned(step)])


@clear_variants.of(StepProfile)
def _clear(profile: StepProfile, makespan: int) -> None:
    profile.steps[0], profile.end[0] = 1, NEVER
    for offset in range(0, len(profile.capacity), QUAD):
        quad_copy(profile.free, offset, profile.capacity, offset)
