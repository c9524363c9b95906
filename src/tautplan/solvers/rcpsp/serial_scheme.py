"""The serial scheme. Run BACKWARD it is the paper's inverse serial scheme, in mirrored time."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine, signed, unsigned
from tautplan.jit.vectors import choose
from tautplan.search.network import FORWARD, Indices, Integers, Network
from tautplan.solvers.rcpsp.instance import Instance, Work
from tautplan.solvers.rcpsp.profiles import byte_profile, step_profile
from tautplan.solvers.rcpsp.profiles.interface import Profile, clear, place

LEADS = 3
_BATCH = 4
"""Further predecessors are read this many at a time, the last one again if need be. Dense networks gain."""
_MOST_BYTES = 2**26
_LONGEST_MEAN_DURATION = 100
BYTE_REACH, _STEP_REACH = 10_000, 2_000


class Decoder(NamedTuple):
    """The serial scheme's instance, its profile and the schedule that it last made."""

    profile: Profile
    duration: Integers
    network: Network
    leads: Indices
    """Each task's first three predecessors in each direction, padded with the task that stands for time 0.

    Most tasks have no more, and a loop of fixed length is never mispredicted.
    """
    finish: Integers
    """The last schedule decoded, in its own direction's time."""
    reach: int
    """A task looks for room only this many places back in its list, so huge projects take linear time."""


def make_decoder(instance: Instance, profile: Profile = None) -> Decoder:
    size, network = instance.size, instance.network
    if profile is None:
        profile = make_profile(instance.work)
    reach = BYTE_REACH if isinstance(profile, byte_profile.ByteProfile) else _STEP_REACH
    finish = np.zeros(size + 1, np.int64)
    return Decoder(profile, instance.work.duration, network, make_leads(network), finish, reach)


def make_leads(network: Network) -> Indices:
    size = network.first.shape[1] - 1
    leads = np.full((2, size, LEADS), size, np.uint32)
    for direction, (first, arcs) in enumerate(zip(*network, strict=True)):
        at = first[:-1, None] + np.arange(LEADS)
        present = at < first[1:, None]
        leads[direction][present] = arcs[at[present]]
    return leads


def suits_bytes(work: Work) -> bool:
    horizon = int(work.duration.sum())
    return (
        work.capacity.max(initial=0) <= byte_profile.MAX_CAPACITY
        and horizon <= _LONGEST_MEAN_DURATION * len(work.duration)
        and byte_profile.byte_profile_size(work, horizon) <= _MOST_BYTES
    )


def make_profile(work: Work) -> Profile:
    if suits_bytes(work):
        return byte_profile.make_byte_profile(work, int(work.duration.sum()))
    return step_profile.make_step_profile(work)


@inline
def release(decoder: Decoder, direction: int, task: int) -> tuple[int, int]:
    """When the task's predecessors have all finished, and the one that is last."""
    finish, row = decoder.finish, unsigned(direction)
    anchor = signed(decoder.leads[row, unsigned(task), 0])
    start = finish[unsigned(anchor)]
    for lead in range(1, LEADS):
        before = decoder.leads[row, unsigned(task), lead]
        anchor, start = choose(finish[before] > start, before, anchor), max(start, finish[before])
    arc = signed(decoder.network.first[row, unsigned(task)]) + LEADS
    last = signed(decoder.network.first[row, unsigned(task + 1)]) - 1
    while arc <= last:
        for offset in range(_BATCH):
            before = decoder.network.arcs[row, unsigned(min(arc + offset, last))]
            anchor, start = choose(finish[before] > start, before, anchor), max(start, finish[before])
        arc += _BATCH
    return start, anchor


@routine
def extend(decoder: Decoder, direction: int, order: Indices, begin: int, end: int) -> int:
    """Add the tasks `order[begin:end]` to the profile, each at its earliest, and return their last finish."""
    finish, duration = decoder.finish, decoder.duration
    makespan, floor = 0, len(finish) - 1
    for position in range(begin, end):
        task = order[unsigned(position)]
        start, anchor = release(decoder, direction, task)
        if position >= decoder.reach:
            floor = _raise_floor(decoder, order, position, floor)
            if finish[floor] > start and duration[task]:
                start, anchor = finish[floor], floor
        finish[task] = place(decoder.profile, signed(task), start, anchor) + duration[task]
        makespan = max(makespan, finish[task])
    return makespan


@inline
def _raise_floor(decoder: Decoder, order: Indices, position: int, floor: int) -> int:
    """The floor never passes the start of the task before, so justifying still never lengthens a schedule."""
    finish = decoder.finish
    behind, last = order[unsigned(position - decoder.reach)], order[unsigned(position - 1)]
    raised = finish[unsigned(floor)] < finish[behind] <= finish[last] - decoder.duration[last]
    return signed(behind) if raised else floor


@inline
def decode(decoder: Decoder, direction: int, order: Indices) -> int:
    """Schedule a precedence-feasible list into `decoder.finish`, and return the makespan."""
    makespan = extend(decoder, direction, order, 0, len(order))
    clear(decoder.profile, makespan)
    return makespan


@kernel
def decode_list(decoder: Decoder, direction: int, order: Indices) -> int:
    """`decode`, for Python to call."""
    return decode(decoder, direction, order)


def decode_starts(instance: Instance, order: Indices) -> Integers:
    decoder = make_decoder(instance)
    decode_list(decoder, FORWARD, order)
    return decoder.finish[:-1] - decoder.duration
