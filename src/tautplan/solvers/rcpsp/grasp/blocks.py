"""Section 5.2: the neighbourhood N2, which schedules the block around a task anew in the parallel scheme."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import copy_into, inline, routine, signed
from tautplan.jit.rng import Rng
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.search.task_lists import arcs_of
from tautplan.solvers.rcpsp.grasp.forward_backward import Solution, keep_schedule
from tautplan.solvers.rcpsp.grasp.neighbourhood import count_variants, neighbour_variants
from tautplan.solvers.rcpsp.profiles.interface import clear, earliest, place
from tautplan.solvers.rcpsp.serial_scheme import Decoder, extend, release


class Blocks(NamedTuple):
    """The neighbourhood N2."""

    decoder: Decoder
    utilisation: Integers
    """The knapsack's profit for each task."""
    outcoming: NDArray[np.bool_]
    waiting: Integers
    """For a task of the segment, its predecessors still to be placed; -1 for any other task."""
    ready: Indices
    start: Integers
    """For each ready task, a time before which it does not fit."""


def make_blocks(decoder: Decoder, utilisation: Integers) -> Blocks:
    size = len(utilisation)
    outcoming, ready = np.zeros(size, np.bool_), np.zeros(size, np.uint32)
    return Blocks(decoder, utilisation, outcoming, np.full(size, -1), ready, np.zeros(size, np.int64))


@count_variants.of(Blocks)
def _count(blocks: Blocks, solution: Solution, rng: Rng) -> int:
    return len(solution.order)


@neighbour_variants.of(Blocks)
def _move(blocks: Blocks, solution: Solution, move: int, neighbour: Solution) -> bool:
    """Serial scheme up to First, parallel scheme from First to Last, serial scheme after."""
    decoder, order, task = blocks.decoder, neighbour.order, solution.order[move]
    start = solution.finish[task] - decoder.duration[task]
    for arc in arcs_of(decoder.network, FORWARD, task):
        if solution.finish[decoder.network.arcs[FORWARD, arc]] == start:
            return False  # The block holds a predecessor.
    first, last = _segment(blocks, solution, move)
    copy_into(order, solution.order)
    makespan = extend(decoder, FORWARD, order, 0, first)
    makespan = max(makespan, _schedule_in_parallel(blocks, order[first : last + 1]))
    makespan = max(makespan, extend(decoder, FORWARD, order, last + 1, len(order)))
    clear(decoder.profile, makespan)
    keep_schedule(neighbour, decoder.finish, makespan)
    return True


@inline
def _segment(blocks: Blocks, solution: Solution, move: int) -> tuple[int, int]:
    """First and Last: the span in the list of Block(j), and at its end of j's outcoming network too."""
    network, duration, finish = blocks.decoder.network, blocks.decoder.duration, solution.finish
    centre, first, last = solution.order[move], move, move
    for task in range(len(finish)):
        blocks.outcoming[task] = task == centre
    for position, task in enumerate(solution.order):
        if (
            finish[task] - duration[task] <= finish[centre]
            and finish[task] >= finish[centre] - duration[centre]
        ):
            first, last = min(first, position), max(last, position)
        if blocks.outcoming[task]:
            last = max(last, position)
            for arc in arcs_of(network, BACKWARD, task):
                after = network.arcs[BACKWARD, arc]
                blocks.outcoming[after] |= finish[after] - duration[after] == finish[task]
    return first, last


@routine
def _schedule_in_parallel(blocks: Blocks, segment: Indices) -> int:
    """Fill the knapsack greedily at each time. Lists the segment as placed; returns its last finish."""
    decoder, network, makespan = blocks.decoder, blocks.decoder.network, 0
    count = _open_segment(blocks, segment)
    for position in range(len(segment)):
        index, anchor = _next_task(blocks, count)
        task = segment[position] = blocks.ready[index]
        count -= 1
        blocks.ready[index], blocks.waiting[task] = blocks.ready[count], -1
        decoder.finish[task] = (
            place(decoder.profile, signed(task), blocks.start[task], anchor) + decoder.duration[task]
        )
        makespan = max(makespan, decoder.finish[task])
        for arc in arcs_of(network, BACKWARD, task):
            after = network.arcs[BACKWARD, arc]
            if blocks.waiting[after] > 0:
                blocks.waiting[after] -= 1
                count = _offer(blocks, after, count)
    return makespan


@inline
def _open_segment(blocks: Blocks, segment: Indices) -> int:
    network, count = blocks.decoder.network, 0
    for task in segment:
        blocks.waiting[task] = 0
        for arc in arcs_of(network, FORWARD, task):
            blocks.waiting[task] += blocks.waiting[network.arcs[FORWARD, arc]] >= 0
        count = _offer(blocks, task, count)
    return count


@inline
def _offer(blocks: Blocks, task: int, count: int) -> int:
    """Add the task to the ready ones if it waits for nothing, and return their new number."""
    if blocks.waiting[task]:
        return count
    blocks.ready[count], blocks.start[task] = task, release(blocks.decoder, FORWARD, task)[0]
    return count + 1


@inline
def _next_task(blocks: Blocks, count: int) -> tuple[int, int]:
    """Of the ready tasks that fit first, the index of the most profitable, and its anchor."""
    while True:
        best = 0
        for index in range(1, count):
            task, rival = blocks.ready[index], blocks.ready[best]
            if (blocks.start[task], -blocks.utilisation[task]) < (
                blocks.start[rival],
                -blocks.utilisation[rival],
            ):
                best = index
        task = blocks.ready[best]
        assumed, anchor = blocks.start[task], release(blocks.decoder, FORWARD, task)[1]
        blocks.start[task] = earliest(blocks.decoder.profile, signed(task), assumed, anchor)
        if blocks.start[task] == assumed:
            return best, anchor
