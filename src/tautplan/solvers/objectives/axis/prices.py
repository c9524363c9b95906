"""A bound on cost, and a guide to cheap modes, from the makespan's Lagrangian relaxation.

Cost is one more budget. If the relaxation proves that a sum does not buy a finish, every schedule with that
finish costs more.
"""

from fractions import Fraction
from math import ceil, gcd, inf, lcm

import numpy as np

from tautplan.model import terms
from tautplan.search.mode_budgets import Reals
from tautplan.solvers.objectives.axis.evaluator import Goal
from tautplan.solvers.objectives.axis.lowering import AxisInstance
from tautplan.solvers.objectives.incumbent import Incumbent
from tautplan.solvers.rcpsp.multimode.lagrangian import Pricing, price_modes
from tautplan.solvers.rcpsp.multimode.lowering import Budgets, MultimodeInstance

_COINS = 2**20
"""The dearest choice of modes costs so many more than the cheapest."""
_TRIES = 9


def price_costs(axis: AxisInstance, instance: MultimodeInstance, goal: Goal, incumbent: Incumbent) -> Reals:
    """Raises the incumbent's bound, and returns each mode's regret."""
    (first, spending, limits), costs = instance.budgets, goal.mode_cost
    coin = np.maximum.reduceat(costs, first[:-1]).sum() / _COINS
    column = np.floor(costs / coin * (1 - 1e-12)).astype(np.int64)

    def price(coins: int) -> Pricing:
        budgets = Budgets(first, np.column_stack((spending, column)), np.append(limits, coins))
        return price_modes(instance._replace(budgets=budgets))

    def least(low: int, high: int) -> float:
        """What a schedule costs at least, if its modes cost more than `low` coins and at most `high`."""
        steps = priced[high].bound
        return inf if steps > goal.limit else max(low, 0) * coin + goal.overhead * steps

    priced = {_COINS: price(_COINS)}
    ranges = [(-1, _COINS)]
    for _ in range(_TRIES * (2 if goal.overhead else 1)):
        low, high = min(ranges, key=lambda each: least(*each))
        middle = (low + high + 1) // 2
        if middle < high:
            priced[middle] = price(middle)
            ranges.remove((low, high))
            ranges += [(low, middle), (middle, high)]
    low, high = min(ranges, key=lambda each: least(*each))
    if (extra := least(low, high)) < inf:
        project = axis.project
        fixed = sum(terms.mode_cost(project, project.task_by_id[each], 0) for each in axis.formulation.fixed)
        cheapest = sum(
            min(terms.mode_cost(project, task, mode) for mode in kept)
            for task, kept in zip(axis.tasks, axis.modes, strict=True)
        )
        before = Fraction(axis.formulation.earliest, project.clock.ticks_per_unit)
        bound = fixed + cheapest + terms.exactly(project.overhead) * before + Fraction(extra * (1 - 1e-9))
        incumbent.value_bounds = (max(incumbent.value_bound, _rounded_up(axis, bound)),)
    return priced[high].regret


def _rounded_up(axis: AxisInstance, cost: Fraction) -> Fraction:
    """Every cost is a multiple of the greatest common divisor of its parts."""
    project = axis.project
    parts = [terms.mode_cost(project, project.task_by_id[each], 0) for each in axis.formulation.fixed]
    parts += [terms.mode_cost(project, *each) for each in axis.owners]
    parts.append(terms.exactly(project.overhead) / project.clock.ticks_per_unit)
    step = common_divisor(parts)
    return ceil(cost / step) * step


def common_divisor(numbers: list[Fraction]) -> Fraction:
    return Fraction(gcd(*(each.numerator for each in numbers)), lcm(*(each.denominator for each in numbers)))
