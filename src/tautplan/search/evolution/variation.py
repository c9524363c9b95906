"""Crossover and mutation of task lists. Each keeps a list precedence-feasible."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, signed, unsigned
from tautplan.jit.rng import Rng, below
from tautplan.search.network import Indices, Network
from tautplan.search.task_lists import arcs_of


class Splicer(NamedTuple):
    """The scratch space of crossover and mutation."""

    network: Network
    taken: NDArray[np.uint8]
    place: Indices
    spliced: Indices
    """The list being made, with a spare place at its end."""


def make_splicer(network: Network) -> Splicer:
    size = network.first.shape[1] - 1
    return Splicer(
        network, np.zeros(size, np.uint8), np.zeros(size, np.uint32), np.zeros(size + 1, np.uint32)
    )


@inline
def cross(splicer: Splicer, mother: Indices, father: Indices, begin: int, end: int) -> None:
    """The mother's list, but the places from `begin` to `end` go to the father's next tasks."""
    taken, spliced = splicer.taken, splicer.spliced
    for task in range(len(taken)):
        taken[unsigned(task)] = 0
    for position in range(begin):
        spliced[unsigned(position)] = mother[unsigned(position)]
        taken[mother[unsigned(position)]] = 1
    # Each task is written, and kept by moving on: a branch here would be a coin toss.
    size, position = begin, 0
    while size < end:
        task = spliced[unsigned(size)] = father[unsigned(position)]
        size += 1 - taken[task]
        taken[task] = 1
        position += 1
    for position in range(begin, len(mother)):
        task = spliced[unsigned(size)] = mother[unsigned(position)]
        size += 1 - taken[task]


@inline
def mutate(splicer: Splicer, direction: int, order: Indices, moves: int, rng: Rng) -> None:
    """Move some tasks, each anywhere between its last predecessor and its first successor."""
    network, place = splicer.network, splicer.place
    for position in range(len(order)):
        place[order[unsigned(position)]] = position
    for _ in range(moves):
        position = below(rng, len(order))
        task, low, high = order[unsigned(position)], 0, len(order) - 1
        for arc in arcs_of(network, direction, task):
            low = max(low, signed(place[network.arcs[unsigned(direction), unsigned(arc)]]) + 1)
        for arc in arcs_of(network, 1 - direction, task):
            high = min(high, signed(place[network.arcs[unsigned(1 - direction), unsigned(arc)]]) - 1)
        target = low + below(rng, high - low + 1)
        step = 1 if target > position else -1
        while position != target:
            order[unsigned(position)] = order[unsigned(position + step)]
            place[order[unsigned(position)]] = position
            position += step
        order[unsigned(position)], place[task] = task, position
