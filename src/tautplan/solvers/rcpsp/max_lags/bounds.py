"""Lower bounds on the makespan under maximum lags."""

import numpy as np

from tautplan.search.network import BACKWARD, FORWARD, Integers
from tautplan.solvers.rcpsp.instance import Work, use_rows
from tautplan.solvers.rcpsp.max_lags.disjunctions import Flags, clashes, tighten
from tautplan.solvers.rcpsp.max_lags.distance_matrix import ONE_BLOCK, DistanceMatrix

_MOST_THRESHOLDS = 30


def quick_bound(work: Work, matrix: DistanceMatrix) -> int:
    """The longest path, and the work of each resource and of sets of tasks that cannot overlap."""
    head, tail = matrix.head[FORWARD], matrix.head[BACKWARD] - work.duration
    bound = int((head + matrix.head[BACKWARD]).max())
    mode, resource, units = use_rows(work).T
    for each, capacity in enumerate(work.capacity):
        users = mode[resource == each]
        # Rounded down by more than floats can be out.
        shares = units[resource == each] / capacity * work.duration[users] * (1 - 1e-9)
        bound = max(bound, _work_bound(head[users], shares, tail[users]))
    if len(head) <= ONE_BLOCK:
        for clique in _cliques(work, matrix):
            bound = max(bound, _work_bound(head[clique], work.duration[clique] * (1 - 1e-9), tail[clique]))
    return bound


def _work_bound(head: Integers, work: np.ndarray, tail: Integers) -> int:
    """The tasks with at least some head and some tail do all their work between the two."""
    order = np.argsort(-head, kind="stable")
    tails = np.unique(tail)
    tails = tails[:: 1 + len(tails) // _MOST_THRESHOLDS, None]
    done = np.ceil((work[order] * (tail[order] >= tails)).cumsum(axis=1)).astype(np.int64)
    return int((head[order] + done + tails)[done > 0].max(initial=0))


def _cliques(work: Work, matrix: DistanceMatrix) -> list[list[int]]:
    """Sets of tasks of which no two can overlap, grown greedily."""
    size = len(work.duration)
    follows = matrix.distance[BACKWARD].reshape(size, size) >= work.duration[:, None]
    apart: Flags = (clashes(work, 0, size) | follows | follows.T) & ~np.eye(size, dtype=np.bool_)
    weight = (apart @ work.duration + work.duration).astype(float)
    cliques = []
    for key in (weight, weight * work.duration, weight**3 * work.duration):
        clique, free = [], np.ones(size, np.bool_)
        for task in np.argsort(-key, kind="stable").tolist():
            if free[task]:
                clique.append(task)
                free &= apart[task]
        cliques.append(clique)
    return cliques


def refuted_bound(work: Work, matrix: DistanceMatrix, bound: int, makespan: int) -> int:
    """The least makespan from `bound` up that tightening cannot refute. `makespan` is one that exists."""
    size = len(work.duration)
    if size > ONE_BLOCK:
        return bound
    clash, ordered = clashes(work, 0, size), np.zeros((size, size), np.bool_)
    while bound < makespan:
        trial = (bound + makespan) // 2
        # A path may now run to the project's end, back to its start, and on from there.
        round_about = matrix.head[BACKWARD][:, None] - trial + matrix.head[FORWARD]
        distance = np.maximum(matrix.distance[BACKWARD].reshape(size, size), round_about)
        if tighten(distance, clash, work.duration, ordered)[0] >= 0:
            bound = trial + 1
        else:
            makespan = trial
    return bound
