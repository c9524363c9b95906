"""Turn a schedule's times into a list for the other direction."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import kernel, routine, unsigned
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.network import BACKWARD, Indices, Integers, Network
from tautplan.search.task_lists import arcs_of, topological_order
from tautplan.solvers.general.lowering.tables import LONG_AGO, NEVER


class Lister(NamedTuple):
    """The scratch space for sorting a schedule into a list."""

    network: Network
    sorter: Sorter
    key: Integers


def make_lister(network: Network) -> Lister:
    size = network.first.shape[1] - 1
    return Lister(network, make_sorter(size), np.zeros(size, np.int64))


@routine
def relist(lister: Lister, direction: int, order: Indices, turned: Indices) -> None:
    """From a list in this direction, make one in the other by falling `key`.

    With leads and links between starts a task can finish before its predecessor. It takes that one's key.
    """
    network, key, low, high = lister.network, lister.key, NEVER, LONG_AGO
    for node in order:
        own = key[node]
        for arc in arcs_of(network, direction, node):
            own = max(own, key[network.arcs[unsigned(direction), unsigned(arc)]])
        key[node], low, high = own, min(low, own), max(high, own)
    for node in range(len(key)):
        key[unsigned(node)] -= low
    turn_around(lister.sorter, order, key, high - low, turned)


@kernel
def _relist_once(lister: Lister, direction: int, order: Indices, turned: Indices) -> None:
    relist(lister, direction, order, turned)


def forward_list(network: Network, key: Integers) -> Indices:
    """The list by rising key, in which a task hurries its predecessors along."""
    lister, backward = make_lister(network), topological_order(network)[::-1].copy()
    forward = np.empty_like(backward)
    lister.key[:] = -key[: len(backward)]
    if len(forward):
        _relist_once(lister, BACKWARD, backward, forward)
    return forward
