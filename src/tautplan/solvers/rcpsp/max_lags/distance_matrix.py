"""All that the lags imply, in the form that the decoder reads.

Tasks come in blocks: a small project is one, and otherwise each cycle structure is. Within a block the
longest path between every two tasks is known. Between blocks there are only the arcs.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tautplan.search.network import BACKWARD, FORWARD, Integers, Network, make_network, row_starts
from tautplan.solvers.rcpsp.max_lags.disjunctions import clashes, tighten
from tautplan.solvers.rcpsp.max_lags.longest_paths import NO_PATH, all_pairs, longest_paths
from tautplan.solvers.rcpsp.max_lags.lowering import LagInstance

ONE_BLOCK = 250
_LEAST_CUT = 64


class DistanceMatrix(NamedTuple):
    """The longest paths between tasks, in blocks.

    Row FORWARD of each table tells of the paths into a task, and row BACKWARD of those out of it.
    """

    block: Integers
    """For each task: its block's first task, the block's size, and where its row of `distance` begins."""
    distance: Integers
    first: Integers
    other: Integers
    lag: Integers
    """A task's arcs between blocks are `other[k]` and `lag[k]` for k in `first[task]:first[task + 1]`."""
    head: Integers
    """The earliest start; and backward, the longest path from the task's start to the end."""


class Contradiction(NamedTuple):
    """The arcs of a cycle that cannot hold, or else two tasks that fit in neither order."""

    cycle: list[int]
    pair: tuple[int, int] | None = None


class TemporalAnalysis(NamedTuple):
    """What follows from the lags before any search."""

    matrix: DistanceMatrix
    network: Network
    """The pairs whose starts and whose finishes are in order in every schedule."""
    critical_path: int


def analyse_lags(instance: LagInstance, steps: float) -> TemporalAnalysis | Contradiction:
    """A cycle structure is cut into blocks where all its pairs would take more than about `steps`."""
    duration, arcs = instance.work.duration, instance.arcs
    paths = longest_paths(arcs, instance.release)
    if paths.cycle:
        return Contradiction(paths.cycle)
    edges = _block_edges(instance.structure, steps)
    block = np.repeat(np.arange(len(edges) - 1), np.diff(edges))
    inside = block[arcs[:, 0]] == block[arcs[:, 1]]
    inner, outer = arcs[inside][np.argsort(arcs[inside, 0], kind="stable")], arcs[~inside]
    tables, implied, listed = [], [arcs], [outer]
    by_block = np.split(inner, inner[:, 0].searchsorted(edges[1:-1]))
    for (begin, end), rows in zip(pairwise(edges), by_block, strict=True):
        if end - begin == 1:
            tables.append(np.zeros((1, 1), np.int64))
            continue
        shift = np.array([begin, begin, 0])
        distance = all_pairs(end - begin, rows - shift)
        ordered = np.zeros(distance.shape, np.bool_)
        first, second = tighten(distance, clashes(instance.work, begin, end), duration[begin:end], ordered)
        if first >= 0:
            return Contradiction([], (begin + first, begin + second))
        known = np.concatenate((rows[:, :2] - begin, np.argwhere(ordered)))
        known = np.column_stack((known, distance[known[:, 0], known[:, 1]])) + shift
        tables.append(distance)
        implied.append(known)
        listed.append(_in_order(distance, duration[begin:end]) + shift if len(edges) == 2 else known)
    head = _heads(instance, np.concatenate(implied))
    if isinstance(head, Contradiction):
        return head
    matrix = DistanceMatrix(*_pack(edges, tables), *_outer_arcs(outer, len(duration)), head)
    network = _network(np.concatenate(listed), head[FORWARD], duration)
    return TemporalAnalysis(matrix, network, int((paths.length + duration).max()))


def _block_edges(structure: Integers, steps: float) -> list[int]:
    size = len(structure)
    if size <= ONE_BLOCK:
        return [0, size]
    most = max(_LEAST_CUT, int((steps / size) ** 0.5))
    edges = np.flatnonzero(np.diff(structure, prepend=-1, append=-1)).tolist()
    return [edge for begin, end in pairwise(edges) for edge in range(begin, end, most)] + [size]


def _heads(instance: LagInstance, arcs: Integers) -> Integers | Contradiction:
    heads = longest_paths(arcs, instance.release)
    if heads.cycle:
        # The given arcs hold by themselves, so the cycle runs through a pair that was put in order.
        before, after, _ = next(
            arcs[arc].tolist()
            for arc in heads.cycle
            if arc >= len(instance.arcs) and _clash(instance, *arcs[arc, :2].tolist())
        )
        return Contradiction([], (before, after))
    return np.array([heads.length, longest_paths(arcs[:, [1, 0, 2]], instance.work.duration).length])


def _clash(instance: LagInstance, first: int, second: int) -> bool:
    return bool(clashes(instance.work, min(first, second), max(first, second) + 1)[0, -1])


def _in_order(distance: Integers, duration: Integers) -> Integers:
    """The arcs along which neither starts nor finishes can fall, less most of those that others imply."""
    weak = (distance >= 0) & (distance >= duration[:, None] - duration)
    weak &= ~weak.T | np.tri(len(weak), k=-1, dtype=np.bool_).T
    steps = weak.astype(np.float32)
    pairs = np.argwhere(weak & (steps @ steps == 0))
    return np.column_stack((pairs, distance[pairs[:, 0], pairs[:, 1]]))


def _network(arcs: Integers, earliest: Integers, duration: Integers) -> Network:
    before, after, lag = arcs.T
    keep = (lag >= 0) & (lag >= duration[before] - duration[after])
    # Equal tasks that must start together would close a cycle.
    tied = (earliest[before] == earliest[after]) & (duration[before] == duration[after])
    return make_network(len(duration), arcs[keep & ~(tied & (before >= after)), :2])


def _pack(edges: list[int], tables: list[Integers]) -> tuple[Integers, Integers]:
    sizes = np.diff(edges)
    width = np.repeat(sizes, sizes)
    block = np.column_stack((np.repeat(edges[:-1], sizes), width, width.cumsum() - width))
    distance = np.full((2, width.sum()), NO_PATH)
    distance[FORWARD] = np.concatenate([table.T.ravel() for table in tables])
    distance[BACKWARD] = np.concatenate([table.ravel() for table in tables])
    return block, distance


def _outer_arcs(arcs: Integers, size: int) -> tuple[Integers, Integers, Integers]:
    into, out_of = (arcs[np.argsort(arcs[:, end], kind="stable")] for end in (1, 0))
    first = np.array([row_starts(into[:, 1], size), row_starts(out_of[:, 0], size)], np.int64)
    return first, np.array([into[:, 0], out_of[:, 1]]), np.array([into[:, 2], out_of[:, 2]])
