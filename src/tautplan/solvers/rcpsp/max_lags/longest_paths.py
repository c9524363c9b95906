"""Longest paths through arcs of any sign: from time 0 to each task, and between all pairs of a block."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel
from tautplan.model.graphs import find_cycle
from tautplan.search.network import Integers

NO_PATH = -(2**60)
_REACHED = NO_PATH // 2


class Paths(NamedTuple):
    """The longest path to each task, or a cycle that makes them endless."""

    length: Integers
    cycle: list[int]
    """The arcs of a cycle of positive length, in order, if there is one. Then `length` means nothing."""


def longest_paths(arcs: Integers, least: Integers) -> Paths:
    """The least values from `least` up that keep all arcs (before, after, lag), by Bellman and Ford."""
    order = np.argsort(arcs[:, 0], kind="stable")
    length, via, rows = least.copy(), np.full(len(least), -1), np.ascontiguousarray(arcs[order])
    longest_without_cycle = least.max(initial=0) + np.maximum(arcs[:, 2], 0).sum()
    sweeps = 0
    while _sweep(rows, length, via):
        sweeps += 1
        if (sweeps >= 8 and sweeps.bit_count() == 1) or length.max() > longest_without_cycle:
            cycle = find_cycle(len(least), rows[via[via >= 0], :2].tolist())
            if cycle:
                return Paths(length, order[via[cycle]].tolist())
    return Paths(length, [])


@kernel
def _sweep(arcs: Integers, length: Integers, via: Integers) -> bool:
    """There and back, so that a chain settles at once whichever way it is numbered."""
    changed = False
    for step in range(2 * len(arcs)):
        arc = min(step, 2 * len(arcs) - 1 - step)
        reached, after = length[arcs[arc, 0]] + arcs[arc, 2], arcs[arc, 1]
        if reached > length[after]:
            length[after], via[after], changed = reached, arc, True
    return changed


def all_pairs(size: int, arcs: Integers) -> Integers:
    """The longest path from each task to each other, or NO_PATH. The arcs must have no positive cycle."""
    distance = np.full((size, size), NO_PATH)
    np.fill_diagonal(distance, 0)
    np.maximum.at(distance, (arcs[:, 0], arcs[:, 1]), arcs[:, 2])
    _floyd_warshall(distance)
    return distance


@kernel
def _floyd_warshall(distance: Integers) -> None:
    for via in range(len(distance)):
        for origin in range(len(distance)):
            if origin != via and distance[origin, via] != NO_PATH:
                extend_row(distance[origin], distance[origin, via], distance[via])


@inline
def extend_row(row: Integers, length: int, onward: Integers) -> None:
    """Count the paths that reach a task in `length` and go on as its row `onward` says."""
    for target in range(len(row)):
        row[target] = max(row[target], length + onward[target] if onward[target] > _REACHED else NO_PATH)
