"""Resource profiles from which modes can be taken back out, the last one first."""

from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import Variants, signed, unsigned
from tautplan.jit.vectors import QUAD, WINDOW, quad_take, window_take
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.instance import Work
from tautplan.solvers.rcpsp.profiles import byte_profile
from tautplan.solvers.rcpsp.profiles.byte_profile import RECORD, ByteProfile, further_quads, lowest_bits
from tautplan.solvers.rcpsp.profiles.interface import clear, place
from tautplan.solvers.rcpsp.profiles.step_profile import StepProfile, make_step_profile
from tautplan.solvers.rcpsp.serial_scheme import suits_bytes

UndoableProfile = Any
_MOST_PERIODS_A_MODE = 500
_MOST_BYTES = 2**26


class UndoableBytes(NamedTuple):
    """A byte profile from which modes can be taken back."""

    profile: ByteProfile
    refunds: Indices
    """The profile's records, with the amounts negated."""


class UndoableSteps(NamedTuple):
    """A step profile from which modes can be taken back."""

    profile: StepProfile
    refunds: Integers
    entries: Integers
    """For each mode in the profile, in the order of placing: the mode, its finish, its anchor, and how many
    steps were in use before it."""


def make_undoable(work: Work, horizon: int) -> UndoableProfile:
    """`horizon` is a time that no mode will pass."""
    size = len(work.duration)
    small = (
        horizon <= _MOST_PERIODS_A_MODE * size
        and byte_profile.byte_profile_size(work, horizon) <= _MOST_BYTES
    )
    if small and suits_bytes(work):
        profile = byte_profile.make_byte_profile(work, horizon)
        refunds = profile.records.copy()
        amounts = refunds.reshape(-1, RECORD)[:, QUAD : 2 * QUAD]
        amounts[:] = (256 - amounts % 256) % 256 * 0x01010101
        return UndoableBytes(profile, refunds)
    steps = make_step_profile(work)
    return UndoableSteps(steps, -steps.units, np.zeros((size, 4), np.int64))


def put(undoable: UndoableProfile, depth: int, mode: int, start: int) -> int:
    """Add a mode to the `depth` that are there, at the first time from `start` on. Returns that time."""
    raise NotImplementedError


def take_back(undoable: UndoableProfile, depth: int, mode: int, start: int) -> None:
    """Undo the last `put`."""
    raise NotImplementedError


def empty(undoable: UndoableProfile, makespan: int) -> None:
    """Take out every mode. None may finish after `makespan`."""
    raise NotImplementedError


put_variants, take_back_variants, empty_variants = Variants(put), Variants(take_back), Variants(empty)


@empty_variants.of(UndoableBytes)
@empty_variants.of(UndoableSteps)
def _empty(undoable: UndoableProfile, makespan: int) -> None:
    clear(undoable.profile, makespan)


@put_variants.of(UndoableBytes)
def _put_bytes(undoable: UndoableBytes, depth: int, mode: int, start: int) -> int:
    return place(undoable.profile, mode, start, 0)


@take_back_variants.of(UndoableBytes)
def _take_back_bytes(undoable: UndoableBytes, depth: int, mode: int, start: int) -> None:
    profile = undoable.profile
    finish = start + profile.duration[unsigned(mode)]
    while start < finish:
        periods = lowest_bits(min(WINDOW, finish - start))
        window_take(profile.free, start, undoable.refunds, mode * RECORD, periods)
        for quad in further_quads(profile, mode):
            window_take(profile.free, start, undoable.refunds, quad * RECORD, periods)
        start += WINDOW


@put_variants.of(UndoableSteps)
def _put_steps(undoable: UndoableSteps, depth: int, mode: int, start: int) -> int:
    profile, entries = undoable.profile, undoable.entries
    below = depth - 1
    while below >= 0 and entries[below, 1] > start:
        below -= 1
    anchor = entries[below, 0] if below >= 0 else len(entries)
    entries[depth, 0], entries[depth, 2], entries[depth, 3] = mode, anchor, profile.steps[0]
    start = place(profile, mode, start, anchor)
    entries[depth, 1] = start + profile.duration[unsigned(mode)]
    return start


@take_back_variants.of(UndoableSteps)
def _take_back_steps(undoable: UndoableSteps, depth: int, mode: int, start: int) -> None:
    profile, finish, steps = undoable.profile, undoable.entries[depth, 1], undoable.entries[depth, 3]
    step = signed(profile.step_after[undoable.entries[depth, 2]])
    while start < finish and profile.begin[step] < finish:
        if profile.begin[step] >= start:
            for quad in range(signed(profile.first[mode]), signed(profile.first[mode + 1])):
                at = step * len(profile.capacity) + profile.offset[quad]
                quad_take(profile.free, at, undoable.refunds, quad * QUAD)
        # A step that this mode split off is joined again to the one before it.
        while profile.end[step] <= finish and profile.following[step] >= steps:
            split_off = profile.following[step]
            profile.end[step], profile.following[step] = profile.end[split_off], profile.following[split_off]
        if profile.end[step] >= finish:
            break
        step = signed(profile.following[step])
    profile.steps[0] = steps
