"""The serial scheme on two lists at once, for short tasks on at most four resources. A measured fast path.

Placing a task waits for the placing of the one before, so one decode leaves much of a core idle. Two decodes,
taken in turn task by task, fill each other's waits, but only if each step is short. So all that is known of
a task lies in one cache line, and the resources lie at fixed offsets. The schedules are `serial_scheme`'s.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, signed, unsigned
from tautplan.jit.vectors import BLOCK, QUAD, WINDOW, blocks_fit, blocks_take, trailing_zeros
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.instance import Instance, demand_table
from tautplan.solvers.rcpsp.profiles.byte_profile import MAX_CAPACITY, RECORD, SHORT, run_shifts
from tautplan.solvers.rcpsp.profiles.interface import aligned_zeros
from tautplan.solvers.rcpsp.serial_scheme import BYTE_REACH, LEADS, make_leads

_UNITS, _SHIFTS, _LEADS, _DURATION, _MASK, _ARCS, _ARCS_END = 0, 4, 8, 11, 12, 13, 14
_BATCH = 4


class BlockDecoder(NamedTuple):
    """The instance, its profile, and the schedule that it last made."""

    free: NDArray[np.uint8]
    """Blocks of 32 periods, each with a row for each resource."""
    empty: NDArray[np.uint8]
    """A block in which nothing is placed."""
    records: Indices
    """For each direction and task: its demands, the shifts that find a run of its duration, its first three
    predecessors, its duration, its place in `masks`, and the span of its further predecessors in `arcs`."""
    arcs: Indices
    masks: NDArray[np.uint8]
    """For each duration, a run of so many bytes of 255 between a window of zeros on either side."""
    duration: Integers
    finish: Integers


def suits_blocks(instance: Instance) -> bool:
    work = instance.work
    return bool(
        len(work.capacity) <= QUAD
        and work.capacity.max(initial=0) <= MAX_CAPACITY
        and work.duration.max(initial=0) <= SHORT
        and len(work.duration) == instance.size <= BYTE_REACH
    )


def make_block_decoder(instance: Instance) -> BlockDecoder:
    work, network, size = instance.work, instance.network, instance.size
    empty = np.zeros(QUAD * BLOCK, np.uint8)
    empty[: len(work.capacity) * BLOCK] = work.capacity.repeat(BLOCK)
    free = aligned_zeros((int(work.duration.sum()) // BLOCK + 3) * len(empty), np.uint8)
    free.reshape(-1, len(empty))[:] = empty
    flat = aligned_zeros(2 * size * RECORD, np.uint32)
    records = flat.reshape(2, size, RECORD)
    demands = demand_table(work) * (work.duration[:, None] > 0)
    records[:, :, _UNITS : _UNITS + len(work.capacity)] = demands * 0x01010101
    records[:, :, _SHIFTS : _SHIFTS + 4] = run_shifts(work.duration)
    records[:, :, _LEADS : _LEADS + LEADS] = make_leads(network)
    records[:, :, _DURATION], records[:, :, _MASK] = work.duration, (2 * work.duration + 1) * WINDOW
    first = network.first + np.array([[0], [network.arcs.shape[1]]])
    records[:, :, _ARCS], records[:, :, _ARCS_END] = first[:, :-1] + LEADS, first[:, 1:]
    places = np.arange(-WINDOW, WINDOW)
    masks = np.where((places >= 0) & (places < np.arange(SHORT + 1)[:, None]), 255, 0).astype(np.uint8)
    finish = np.zeros(size + 1, np.int64)
    return BlockDecoder(free, empty, flat, network.arcs.ravel(), masks.ravel(), work.duration, finish)


@inline
def decode_two(
    one: BlockDecoder, other: BlockDecoder, directions: tuple[int, int], orders: tuple[Indices, Indices]
) -> tuple[int, int]:
    """Schedule a list into each decoder's `finish`, and return the makespans. Both are of one instance."""
    order, other_order = orders
    # Taken out once, since a store of bytes would make the compiler read each array's address again.
    records, arcs, masks = one.records, one.arcs, one.masks
    free, finish, other_free, other_finish = one.free, one.finish, other.free, other.finish
    base, other_base = directions[0] * len(order), directions[1] * len(order)
    makespan = other_makespan = 0
    for position in range(len(order)):
        task = order[unsigned(position)]
        at = (base + signed(task)) * RECORD
        finish[task] = end = _place(free, masks, records, at, _release(finish, arcs, records, at))
        makespan = max(makespan, end)
        task = other_order[unsigned(position)]
        at = (other_base + signed(task)) * RECORD
        end = _place(other_free, masks, records, at, _release(other_finish, arcs, records, at))
        other_finish[task], other_makespan = end, max(other_makespan, end)
    _clear(free, one.empty, makespan)
    _clear(other_free, one.empty, other_makespan)
    return makespan, other_makespan


@inline
def _release(finish: Integers, arcs: Indices, records: Indices, at: int) -> int:
    start: int = finish[records[unsigned(at + _LEADS)]]
    for lead in range(1, LEADS):
        start = max(start, finish[records[unsigned(at + _LEADS + lead)]])
    arc, end = signed(records[unsigned(at + _ARCS)]), signed(records[unsigned(at + _ARCS_END)])
    while arc < end:
        for offset in range(_BATCH):
            start = max(start, finish[arcs[unsigned(min(arc + offset, end - 1))]])
        arc += _BATCH
    return start


@inline
def _place(free: NDArray[np.uint8], masks: NDArray[np.uint8], records: Indices, at: int, start: int) -> int:
    """Put the task at the first time from `start` on at which it fits, and return its finish."""
    window, allowed = start & -BLOCK, ~unsigned(0) << unsigned(start & (BLOCK - 1))
    while True:
        starts = blocks_fit(free, window * QUAD, records, at + _UNITS) & allowed
        for doubling in range(4):
            starts &= starts >> (unsigned(records[unsigned(at + _SHIFTS + doubling)]) & unsigned(63))
        if starts:
            break
        window, allowed = window + BLOCK, ~unsigned(0)
    delay = signed(trailing_zeros(starts))
    blocks_take(
        free, window * QUAD, records, at + _UNITS, masks, signed(records[unsigned(at + _MASK)]) - delay
    )
    return window + delay + signed(records[unsigned(at + _DURATION)])


@inline
def _clear(free: NDArray[np.uint8], empty: NDArray[np.uint8], makespan: int) -> None:
    for block in range(makespan // BLOCK + 1):
        for offset in range(QUAD * BLOCK):
            free[unsigned(block * QUAD * BLOCK + offset)] = empty[unsigned(offset)]
