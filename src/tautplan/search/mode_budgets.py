"""Keep a choice of modes within the budgets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, below
from tautplan.search.network import Indices, Integers

Modes = NDArray[np.uint8]
"""For each task, which of its modes it takes."""
Reals = NDArray[np.float64]

_MOVES_COMPARED = 12
_THRIFTS = 4
_ROUNDS_A_TASK = 2


class BudgetState(NamedTuple):
    """The budgets, what each mode costs, and what is left. Task t has the modes `first[t]:first[t + 1]`."""

    first: Indices
    cost: Integers
    limit: Integers
    weight: Reals
    """One over the mean cost of a change of mode, which makes budgets comparable."""
    regret: Reals
    """Roughly what each mode adds to the makespan, in the mean effect of a task's worst mode.

    It is infinite for a mode that cannot run.
    """
    flexible: Indices
    """The tasks that have several modes."""
    left: Integers
    """What the picks at hand leave of each budget; negative if they overrun it."""


def make_budget_state(first: Indices, cost: Integers, limit: Integers, regret: Reals) -> BudgetState:
    flexible = np.flatnonzero(np.diff(first) > 1).astype(np.uint32)
    count = max(1, len(flexible))
    weight = count / np.maximum(1, np.maximum.reduceat(cost, first[:-1]).sum(axis=0))
    return BudgetState(first, cost, limit, weight, regret, flexible, limit.copy())


@inline
def mode_of(budgets: BudgetState, chosen: Modes, task: int) -> int:
    return signed(budgets.first[unsigned(task)]) + signed(chosen[unsigned(task)])


@inline
def tally(budgets: BudgetState, chosen: Modes) -> None:
    for budget in range(len(budgets.limit)):
        left = budgets.limit[budget]
        for task in budgets.flexible:
            left -= budgets.cost[unsigned(mode_of(budgets, chosen, task)), budget]
        budgets.left[budget] = left


@inline
def overrun_after(budgets: BudgetState, old: int, new: int) -> float:
    """The weighted overrun of all budgets, were one mode swapped for another."""
    overrun = 0.0
    for budget in range(len(budgets.limit)):
        short = (
            budgets.cost[unsigned(new), budget] - budgets.cost[unsigned(old), budget] - budgets.left[budget]
        )
        overrun += max(0, short) * budgets.weight[budget]
    return overrun


@inline
def switch(budgets: BudgetState, chosen: Modes, task: int, new: int) -> None:
    old = mode_of(budgets, chosen, task)
    for budget in range(len(budgets.limit)):
        budgets.left[budget] += budgets.cost[unsigned(old), budget] - budgets.cost[unsigned(new), budget]
    chosen[unsigned(task)] = new - signed(budgets.first[unsigned(task)])


@inline
def random_move(budgets: BudgetState, chosen: Modes, rng: Rng) -> tuple[int, int]:
    """A task with several modes, and one that it does not take now. There must be such a task."""
    task = signed(budgets.flexible[unsigned(below(rng, len(budgets.flexible)))])
    first = signed(budgets.first[unsigned(task)])
    new = first + below(rng, signed(budgets.first[unsigned(task + 1)]) - first - 1)
    return task, new + (new >= mode_of(budgets, chosen, task))


@routine
def repair(budgets: BudgetState, chosen: Modes, rng: Rng) -> float:
    """Change modes until the budgets hold, and return the overrun that remains. `tally` must be current.

    Of a few random changes that do not add to the overrun, the one that best trades it for regret is made.
    How much regret counts is drawn at random, so that repairs differ.
    """
    overrun, thrift = overrun_after(budgets, 0, 0), below(rng, _THRIFTS)
    for _ in range(_ROUNDS_A_TASK * len(budgets.flexible)):
        if not overrun:
            break
        best_task, best_mode, best_value, best_overrun = -1, 0, np.inf, overrun
        for _ in range(_MOVES_COMPARED):
            task, new = random_move(budgets, chosen, rng)
            old = mode_of(budgets, chosen, task)
            after = overrun_after(budgets, old, new)
            value = after + thrift * (budgets.regret[unsigned(new)] - budgets.regret[unsigned(old)])
            if after < overrun and value < best_value and budgets.regret[unsigned(new)] < np.inf:
                best_task, best_mode, best_value, best_overrun = task, new, value, after
        if best_task >= 0:
            switch(budgets, chosen, best_task, best_mode)
            overrun = best_overrun
    return overrun
