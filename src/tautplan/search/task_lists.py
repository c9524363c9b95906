"""Task lists: orders in which each task comes after its predecessors."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine, signed, unsigned
from tautplan.jit.rng import Rng, below
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers, Network

_RIVALS = 3


class Sampler(NamedTuple):
    """What it takes to draw random task lists."""

    network: Network
    tail: Integers
    """In each direction, the longest path from a task's start to the end. Longer tails are more urgent."""
    waiting: Indices
    ready: Indices


def make_sampler(network: Network, duration: Integers) -> Sampler:
    scratch = np.zeros((2, len(duration)), np.uint32)
    return Sampler(network, tails(network, duration), scratch[0], scratch[1])


def topological_order(network: Network, runner: Callable[[Any], Any] = lambda kernel: kernel) -> Indices:
    order = np.zeros(network.first.shape[1] - 1, np.uint32)
    runner(_list_breadth_first)(network, np.diff(network.first[FORWARD]), order)
    return order


def tails(network: Network, duration: Integers) -> Integers:
    """Row FORWARD is the longest path from each task's start to the end; row BACKWARD its earliest finish."""
    found = np.zeros((2, len(duration)), np.int64)
    _fill_tails(network, duration, topological_order(network), found)
    return found


def list_by(network: Network, key: Integers) -> Indices:
    """The forward list by rising key, which must not fall along any arc."""
    order = topological_order(network)
    return order[np.argsort(key[order], kind="stable")]


@kernel
def _list_breadth_first(network: Network, waiting: Indices, order: Indices) -> None:
    size = 0
    for task in range(len(order)):
        if not waiting[task]:
            order[size] = task
            size += 1
    for task in order:
        for arc in arcs_of(network, BACKWARD, task):
            after = network.arcs[BACKWARD, arc]
            waiting[after] -= 1
            if not waiting[after]:
                order[size] = after
                size += 1


@kernel
def _fill_tails(network: Network, duration: Integers, order: Indices, found: Integers) -> None:
    for position in range(len(order)):
        for direction in range(2):
            task = order[position if direction == BACKWARD else len(order) - 1 - position]
            longest = 0
            for arc in arcs_of(network, 1 - direction, task):
                longest = max(longest, found[direction, network.arcs[1 - direction, arc]])
            found[direction, task] = duration[task] + longest


@inline
def arcs_of(network: Network, direction: int, task: int) -> range:
    """Where `network.arcs[direction]` lists the task's predecessors, or going BACKWARD its successors."""
    row = unsigned(direction)
    return range(signed(network.first[row, unsigned(task)]), signed(network.first[row, unsigned(task + 1)]))


@routine
def sample_list(sampler: Sampler, direction: int, rng: Rng, order: Indices) -> None:
    """A random list that leans to long tails: of some ready tasks, the most urgent goes next."""
    network, tail, waiting, ready = sampler.network, sampler.tail[direction], sampler.waiting, sampler.ready
    size = 0
    for task in range(len(order)):
        waiting[task] = network.first[direction, task + 1] - network.first[direction, task]
        if not waiting[task]:
            ready[size] = task
            size += 1
    for position in range(len(order)):
        pick = below(rng, size)
        for _ in range(_RIVALS):
            rival = below(rng, size)
            if tail[ready[rival]] > tail[ready[pick]]:
                pick = rival
        order[position] = ready[pick]
        size -= 1
        ready[pick] = ready[size]
        for arc in arcs_of(network, 1 - direction, order[position]):
            after = network.arcs[1 - direction, arc]
            waiting[after] -= 1
            if not waiting[after]:
                ready[size] = after
                size += 1
