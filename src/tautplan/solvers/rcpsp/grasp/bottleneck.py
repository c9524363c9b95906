"""Section 3: the auxiliary bottleneck problem.

Choose x to minimise the largest a_j x_j + b_j (1 - x_j) over D_n, within the free capacity. Here
a_j = t_n - LS_j is the lateness of j if it starts now, and b_j its lateness at its pessimistic start.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, routine
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.parallel_scheme import (
    ACTIVE,
    DECISION,
    TIME,
    Stage,
    add_demand,
    fits,
    insert_sorted,
)


class Bottleneck(NamedTuple):
    """The bottleneck problem at one stage."""

    latest_start: Integers
    """LS_j = LF_j - d_j, by backward recursion from the critical path's length."""
    lateness_now: Integers
    """a_j"""
    lateness_later: Integers
    """b_j"""
    chosen: NDArray[np.bool_]
    """x_j"""
    finish: Integers
    """For A_n the finish, and for D_n the finish if started now."""
    ranked: Indices
    overdrawn: Integers
    """The free capacity if all of A_n and D_n ran."""
    free: Integers


def make_bottleneck(latest_start: Integers, resources: int) -> Bottleneck:
    size = len(latest_start)
    now, later, finish = np.zeros((3, size), np.int64)
    overdrawn, free = np.zeros((2, resources), np.int64)
    chosen, ranked = np.zeros(size, np.bool_), np.zeros(size, np.uint32)
    return Bottleneck(latest_start, now, later, chosen, finish, ranked, overdrawn, free)


@routine
def set_lateness(problem: Bottleneck, stage: Stage) -> None:
    """Work out a_j and b_j for the decision set."""
    now, count = stage.state[TIME], stage.state[ACTIVE]
    for resource in range(len(stage.free)):
        problem.overdrawn[resource] = stage.free[resource]
    for position, task in enumerate(stage.active[:count]):
        problem.ranked[position], problem.finish[task] = task, stage.finish[task]
    for task in stage.decision[: stage.state[DECISION]]:
        problem.finish[task] = now + stage.duration[task]
        insert_sorted(problem.ranked, count, task, problem.finish, 1)
        add_demand(stage, task, problem.overdrawn, -1)
        count += 1
    for task in stage.decision[: stage.state[DECISION]]:
        problem.lateness_now[task] = now - problem.latest_start[task]
        problem.lateness_later[task] = (
            _pessimistic_start(problem, stage, task, count) - problem.latest_start[task]
        )


@inline
def _pessimistic_start(problem: Bottleneck, stage: Stage, task: int, count: int) -> int:
    """The first finish of another task of A_n or D_n at which this one fits, were all the others running."""
    free = problem.free
    for resource in range(len(free)):
        free[resource] = problem.overdrawn[resource] + stage.demand[task, resource]
    for other in problem.ranked[:count]:
        if other != task:
            add_demand(stage, other, free, 1)
            if _fits_in_what_it_needs(stage, task, free):
                return problem.finish[other]  # type: ignore[no-any-return]
    return problem.finish[task]  # type: ignore[no-any-return]


@inline
def _fits_in_what_it_needs(stage: Stage, task: int, free: Integers) -> bool:
    """The others may overdraw a resource that the task does not use."""
    enough = True
    for resource in range(len(free)):
        enough &= stage.demand[task, resource] <= max(0, free[resource])
    return enough


@routine
def solve_bottleneck(problem: Bottleneck, stage: Stage) -> None:
    """The proposition. Since a_j <= b_j, taking tasks by falling b_j while they fit is optimal.

    Whatever else fits is then added, which makes the set complete.
    """
    count, free = stage.state[DECISION], problem.free
    for position, task in enumerate(stage.decision[:count]):
        insert_sorted(problem.ranked, position, task, problem.lateness_later, -1)
    for resource in range(len(free)):
        free[resource] = stage.free[resource]
    for task in problem.ranked[:count]:
        problem.chosen[task] = fits(stage, task, free)
        if problem.chosen[task]:
            add_demand(stage, task, free, -1)
