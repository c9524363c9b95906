"""Section 5.1: the neighbourhood N1, of three moves on the critical arcs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import copy_into, inline, routine, signed
from tautplan.jit.rng import Rng, below
from tautplan.search.network import BACKWARD, FORWARD, Indices, Network
from tautplan.search.task_lists import arcs_of
from tautplan.solvers.rcpsp.grasp.forward_backward import Solution, keep_schedule
from tautplan.solvers.rcpsp.grasp.neighbourhood import count_variants, neighbour_variants
from tautplan.solvers.rcpsp.serial_scheme import Decoder, decode


class CriticalArcs(NamedTuple):
    """The neighbourhood N1."""

    decoder: Decoder
    path: Indices
    """The places in the list of a critical path's tasks, from the last back to the first."""
    marked: NDArray[np.bool_]


def make_critical_arcs(decoder: Decoder) -> CriticalArcs:
    size = len(decoder.duration)
    return CriticalArcs(decoder, np.zeros(size, np.uint32), np.zeros(size, np.bool_))


@count_variants.of(CriticalArcs)
def _find_critical_path(arcs: CriticalArcs, solution: Solution, rng: Rng) -> int:
    """Walk back along tight arcs. Every such walk is a longest path; ties are broken at random."""
    duration, time, length = arcs.decoder.duration, solution.makespan[0], 0
    while time:
        tight = 0
        for position, task in enumerate(solution.order):
            if solution.finish[task] == time and duration[task]:
                tight += 1
                if not below(rng, tight):
                    arcs.path[length] = position
        if not tight:
            break
        time -= duration[solution.order[arcs.path[length]]]
        length += 1
    return 2 * max(0, length - 1)


@neighbour_variants.of(CriticalArcs)
def _move(arcs: CriticalArcs, solution: Solution, move: int, neighbour: Solution) -> bool:
    """Moves 2k and 2k + 1 belong to the arc (i, j) that is k-th from the end of the path."""
    order, network = neighbour.order, arcs.decoder.network
    copy_into(order, solution.order)
    at_i, at_j = signed(arcs.path[move // 2 + 1]), signed(arcs.path[move // 2])
    for task in range(len(order)):
        arcs.marked[task] = False
    if at_i < at_j:
        moved = move % 2 == 0 and _shift(network, arcs.marked, order, at_i, at_j)
    elif move % 2 == 0:
        moved = _pull_across(network, arcs.marked, order, at_i, 1)  # BShift
    else:
        moved = _pull_across(network, arcs.marked, order, at_j, -1)  # FShift
    if moved:
        keep_schedule(neighbour, arcs.decoder.finish, decode(arcs.decoder, FORWARD, order))
    return moved


@inline
def _follows_marked(network: Network, marked: NDArray[np.bool_], direction: int, task: int) -> bool:
    follows = False
    for arc in arcs_of(network, direction, task):
        follows |= marked[network.arcs[direction, arc]]
    return follows


@inline
def _relocate(order: Indices, source: int, target: int) -> None:
    task, step = order[source], 1 if target > source else -1
    for position in range(source, target, step):
        order[position] = order[position + step]
    order[target] = task


@routine
def _shift(network: Network, marked: NDArray[np.bool_], order: Indices, at_i: int, at_j: int) -> bool:
    """Shift: move i, with its successors listed before j, to just after j. An arc of the network cannot."""
    marked[order[at_i]] = True
    for task in order[at_i + 1 : at_j + 1]:
        marked[task] = _follows_marked(network, marked, FORWARD, task)
    if marked[order[at_j]]:
        return False
    for position in range(at_j - 1, at_i - 1, -1):
        if marked[order[position]]:
            _relocate(order, position, at_j)
            at_j -= 1
    return True


@routine
def _pull_across(network: Network, marked: NDArray[np.bool_], order: Indices, pivot: int, step: int) -> bool:
    """BShift (step 1): the first later task that does not succeed the pivot goes just before it.

    FShift (step -1) is its mirror image.
    """
    marked[order[pivot]] = True
    for position in range(pivot + step, len(order) if step > 0 else -1, step):
        if not _follows_marked(network, marked, FORWARD if step > 0 else BACKWARD, order[position]):
            _relocate(order, position, pivot)
            return True
        marked[order[position]] = True
    return False
