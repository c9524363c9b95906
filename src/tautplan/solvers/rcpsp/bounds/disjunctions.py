"""Tasks that cannot overlap: the pairs, and a long set of which no two can."""

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import kernel, unsigned
from tautplan.search.network import FORWARD, Indices, Integers, Network
from tautplan.search.task_lists import arcs_of
from tautplan.solvers.rcpsp.instance import Instance, use_rows

Matrix = NDArray[np.bool_]
_CLIQUE_STEPS = 2_000_000


def find_conflicts(instance: Instance, order: Indices) -> tuple[Integers, Integers]:
    """The unordered pairs that a resource keeps apart, and a long clique as 0 or 1 for each task."""
    work, size = instance.work, instance.size
    clash, ordered = np.zeros((2, size, size), np.bool_)
    task, resource, units = use_rows(work).T
    for each, capacity in enumerate(work.capacity):
        demand = np.zeros(size, np.int64)
        demand[task[resource == each]] = units[resource == each]
        large = np.flatnonzero(2 * demand > capacity)
        clash[large] |= demand > capacity - demand[large, None]
    _close(instance.network, order, ordered)
    clash |= clash.T
    ordered |= ordered.T
    longest_first = np.argsort(-work.duration, kind="stable")
    apart = np.ascontiguousarray((clash | ordered)[longest_first][:, longest_first])
    np.fill_diagonal(apart, False)
    clique, scratch = np.zeros(size, np.int64), np.zeros((3, size), np.bool_)
    _grow_cliques(apart, work.duration[longest_first], scratch)
    clique[longest_first] = scratch[2]
    return np.argwhere(np.triu(clash & ~ordered, 1)), clique


@kernel
def _close(network: Network, order: Indices, ordered: Matrix) -> None:
    for task in order:
        for arc in arcs_of(network, FORWARD, task):
            before = network.arcs[FORWARD, arc]
            for other in range(len(order)):
                ordered[task, unsigned(other)] |= ordered[before, unsigned(other)]
            ordered[task, before] = True


@kernel
def _grow_cliques(apart: Matrix, duration: Integers, scratch: Matrix) -> None:
    """From each task in turn, add the longest that conflicts with all so far. The best goes to row 2."""
    size, (allowed, members, best) = len(duration), (scratch[0], scratch[1], scratch[2])
    longest = 0
    for seed in range(min(size, 1 + _CLIQUE_STEPS // size**2)):
        length = duration[seed]
        for task in range(size):
            allowed[unsigned(task)], members[unsigned(task)] = apart[seed, unsigned(task)], task == seed
        for task in range(size):
            if allowed[task]:
                members[task], length = True, length + duration[task]
                for other in range(size):
                    allowed[unsigned(other)] &= apart[task, unsigned(other)]
        if length > longest:
            longest = length
            for task in range(size):
                best[task] = members[task]
