"""The precedence network as arrays, and the tables with a row for each task that it is made of."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Indices = NDArray[np.uint32]
Integers = NDArray[np.int64]

FORWARD, BACKWARD = 0, 1


class Network(NamedTuple):
    """The precedence network.

    Who must be listed before whom. Backward is forward in a mirror, so row 1 holds the successors. Going in
    `direction`, the tasks before `task` are `arcs[direction, first[direction, task]:first[direction, task +
    1]]`.
    """

    first: Indices
    arcs: Indices


def make_network(size: int, arcs: ArrayLike) -> Network:
    pairs = np.asarray(arcs, np.int64).reshape(-1, 2)
    first, others = [], []
    for own, other in (pairs.T[::-1], pairs.T):
        keys = np.sort(own * size + other)
        keys = keys[np.diff(keys, prepend=-1) > 0]
        first.append(row_starts(keys // max(size, 1), size))
        others.append(keys % max(size, 1))
    return Network(np.array(first, np.uint32), np.array(others, np.uint32))


def row_starts(rows: Integers, size: int) -> Indices:
    """Where each row begins in a table that is sorted by row."""
    first = np.zeros(size + 1, np.uint32)
    first[1:] = np.bincount(rows, minlength=size).cumsum()
    return first


def row_of_each(first: Indices) -> Integers:
    """The inverse of `row_starts`."""
    return np.repeat(np.arange(len(first) - 1), np.diff(first))


def arc_pairs(network: Network) -> Integers:
    """The arcs as rows (before, after)."""
    return np.column_stack((network.arcs[FORWARD], row_of_each(network.first[FORWARD])))
