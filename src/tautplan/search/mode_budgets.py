"""Keep a choice of modes within the budgets."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, below
from tautplan.search.network import Indices, Integers

Picks = NDArray[np.uint8]
"""For each task, which of its ways it takes."""
Reals = NDArray[np.float64]

_MOVES_COMPARED = 12
_THRIFTS = 4
_ROUNDS_A_TASK = 2


class Purse(NamedTuple):
    """Task t has the ways `first[t]:first[t + 1]`."""

    first: Indices
    cost: Integers
    limit: Integers
    weight: Reals
    """One over the mean cost of a change of mode, which makes budgets comparable."""
    regret: Reals
    """Roughly what each way adds to the makespan, in the mean effect of a task's worst way."""
    flexible: Indices
    """The tasks that have several ways."""
    left: Integers
    """What the picks at hand leave of each budget; negative if they overrun it."""


def make_purse(first: Indices, cost: Integers, limit: Integers, regret: Reals) -> Purse:
    flexible = np.flatnonzero(np.diff(first) > 1).astype(np.uint32)
    count = max(1, len(flexible))
    weight = count / np.maximum(1, np.maximum.reduceat(cost, first[:-1]).sum(axis=0))
    return Purse(first, cost, limit, weight, regret, flexible, limit.copy())


@inline
def way_of(purse: Purse, picks: Picks, task: int) -> int:
    return signed(purse.first[unsigned(task)]) + signed(picks[unsigned(task)])


@inline
def tally(purse: Purse, picks: Picks) -> None:
    for budget in range(len(purse.limit)):
        left = purse.limit[budget]
        for task in purse.flexible:
            left -= purse.cost[unsigned(way_of(purse, picks, task)), budget]
        purse.left[budget] = left


@inline
def overrun_after(purse: Purse, old: int, new: int) -> float:
    """The weighted overrun of all budgets, were one way swapped for another."""
    overrun = 0.0
    for budget in range(len(purse.limit)):
        short = purse.cost[unsigned(new), budget] - purse.cost[unsigned(old), budget] - purse.left[budget]
        overrun += max(0, short) * purse.weight[budget]
    return overrun


@inline
def switch(purse: Purse, picks: Picks, task: int, new: int) -> None:
    old = way_of(purse, picks, task)
    for budget in range(len(purse.limit)):
        purse.left[budget] += purse.cost[unsigned(old), budget] - purse.cost[unsigned(new), budget]
    picks[unsigned(task)] = new - signed(purse.first[unsigned(task)])


@inline
def random_move(purse: Purse, picks: Picks, rng: Rng) -> tuple[int, int]:
    """A task with several ways, and one that it does not take now. There must be such a task."""
    task = signed(purse.flexible[unsigned(below(rng, len(purse.flexible)))])
    first = signed(purse.first[unsigned(task)])
    new = first + below(rng, signed(purse.first[unsigned(task + 1)]) - first - 1)
    return task, new + (new >= way_of(purse, picks, task))


@routine
def repair(purse: Purse, picks: Picks, rng: Rng) -> float:
    """Change modes until the budgets hold, and return the overrun that remains. `tally` must be current.

    Of a few random changes that do not add to the overrun, the one that best trades it for regret is made.
    How much regret counts is drawn at random, so that repairs differ.
    """
    overrun, thrift = overrun_after(purse, 0, 0), below(rng, _THRIFTS)
    for _ in range(_ROUNDS_A_TASK * len(purse.flexible)):
        if not overrun:
            break
        best_task, best_way, best_value, best_overrun = -1, 0, np.inf, overrun
        for _ in range(_MOVES_COMPARED):
            task, new = random_move(purse, picks, rng)
            old = way_of(purse, picks, task)
            after = overrun_after(purse, old, new)
            value = after + thrift * (purse.regret[unsigned(new)] - purse.regret[unsigned(old)])
            if after < overrun and value < best_value:
                best_task, best_way, best_value, best_overrun = task, new, value, after
        if best_task >= 0:
            switch(purse, picks, best_task, best_way)
            overrun = best_overrun
    return overrun
