"""The multi-mode problem as the prover's constraints."""

import math
from itertools import pairwise

import numpy as np

from tautplan.search.network import Integers
from tautplan.solvers.exact.native.formulation import Formulation
from tautplan.solvers.rcpsp.formulation import formulate
from tautplan.solvers.rcpsp.instance import demand_table
from tautplan.solvers.rcpsp.multimode.lagrangian import Pricing
from tautplan.solvers.rcpsp.multimode.lowering import MultimodeInstance

_PRICE_STEPS = 2**16
"""Prices are rounded down to so many parts of a period."""


def formulate_modes(instance: MultimodeInstance, pricing: Pricing, horizon: int) -> Formulation:
    """Each resource's work, and the sum that the prices give, are implied. They prune modes early."""
    work, (first, cost, limit) = instance.work, instance.budgets
    formulation = formulate(work, instance.network, horizon, first)

    def by_task(values: Integers) -> list[list[int]]:
        flat = values.tolist()
        return [flat[begin:end] for begin, end in pairwise(first.tolist())]

    for column, most in zip(cost.T, limit.tolist(), strict=True):
        formulation.add_sum(by_task(column), most)
    for column, capacity in zip(demand_table(work).T, work.capacity.tolist(), strict=True):
        formulation.add_implied_sum(by_task(column.astype(object) * work.duration), 0, a_period=capacity)
    if pricing.value.max() * _PRICE_STEPS < 2**50:
        values = np.floor(pricing.value * (1 - 1e-9) * _PRICE_STEPS).astype(np.int64)
        allowed = math.ceil(pricing.allowed * (1 + 1e-9) * _PRICE_STEPS)
        formulation.add_implied_sum(by_task(values), allowed, a_period=_PRICE_STEPS)
    return formulation
