"""Prices for time, resources and budgets: a lower bound with modes, and a guide to the good ones.

No schedule is shorter than a chain of links or than a resource's work, nor so than any weighted mean of
these. With the budgets priced in too, each task can take its cheapest mode on its own, and the sum is a
bound. Tasks and prices answer each other for some rounds, which approaches the linear relaxation.
"""

import math
from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import BACKWARD, FORWARD, Indices, Network, row_of_each
from tautplan.search.task_lists import arcs_of, topological_order
from tautplan.solvers.rcpsp.instance import demand_table
from tautplan.solvers.rcpsp.multimode.lowering import MultimodeInstance

_MOST_ROUNDS = 400
_MOST_STEPS = 4_000_000
_BLUR = 0.5
"""At first, a chain or a resource within about this share of the longest counts as critical."""


class Pricing(NamedTuple):
    """The relaxation's lower bound, and its guide to good modes."""

    bound: int
    regret: Reals
    """How much dearer each mode is than its task's cheapest, where the mean task's dearest mode has 1."""
    value: Reals
    allowed: float
    """The values of a schedule's modes add up to at most its makespan plus `allowed`."""


class _Relaxation(NamedTuple):
    """The data of the Lagrangian relaxation."""

    network: Network
    order: Indices
    first: Indices
    takes: Reals
    """For each mode: its duration, the periods that it fills of each resource, its cost to each budget."""
    limit: Reals


class _Iterate(NamedTuple):
    """The tasks' mean answer so far, and the prices that answer it."""

    duration: Reals
    finish: Reals
    used: Reals
    """Of each resource, then of each budget."""
    flow: Reals
    """The price of a period of each task: the weight of the chains through it."""
    price: Reals


def price_modes(instance: MultimodeInstance) -> Pricing:
    work, (first, cost, limit) = instance.work, instance.budgets
    spread = np.maximum.reduceat(cost, first[:-1]).sum(axis=0).clip(min=1)
    periods = demand_table(work) / work.capacity * work.duration[:, None]
    takes = np.ascontiguousarray(np.column_stack((work.duration, periods, cost / spread)))
    relaxation = _Relaxation(
        instance.network, topological_order(instance.network), first, takes, limit / spread
    )
    size, goods = len(first) - 1, takes.shape[1] - 1
    iterate = _Iterate(
        np.zeros(size), np.zeros(size), np.zeros(goods), np.full(size, 0.5 / size), np.zeros(goods)
    )
    iterate.price[: len(work.capacity)] = 0.5 / max(1, len(work.capacity))
    flow, price, value = np.zeros(size), np.zeros(goods), np.zeros(len(takes))
    rounds = min(_MOST_ROUNDS, 1 + _MOST_STEPS // (takes.size + instance.network.arcs.size))
    _ascend(relaxation, iterate, rounds, flow, price, value)
    least = np.minimum.reduceat(value, first[:-1])
    regret = value - least[row_of_each(first)]
    # The margins keep the rounding of floats from ever raising the bound.
    allowed = math.fsum(relaxation.limit * price[len(work.capacity) :])
    bound = math.ceil(math.fsum(least) * (1 - 1e-9) - allowed * (1 + 1e-9))
    scale = math.fsum(np.maximum.reduceat(regret, first[:-1])) / size
    return Pricing(bound, regret / (scale or 1), value, allowed)


@kernel
def _ascend(
    relaxation: _Relaxation, iterate: _Iterate, rounds: int, flow: Reals, price: Reals, value: Reals
) -> None:
    """Fills in the mean prices, with the later rounds counting more, and what each mode costs at them."""
    for step in range(rounds):
        _choose_modes(relaxation, iterate, 2 / (step + 2))
        _set_prices(relaxation, iterate, 1 / math.sqrt(step + 1))
        for task in range(len(flow)):
            flow[task] += (iterate.flow[task] - flow[task]) * 3 / (step + 3)
        for good in range(len(price)):
            price[good] += (iterate.price[good] - price[good]) * 3 / (step + 3)
    for task in range(len(flow)):
        for mode in range(relaxation.first[task], relaxation.first[task + 1]):
            value[mode] = _value(relaxation, mode, flow[task], price)


@inline
def _value(relaxation: _Relaxation, mode: int, flow: float, price: Reals) -> float:
    value: float = flow * relaxation.takes[mode, 0]
    for good in range(len(price)):
        value += price[good] * relaxation.takes[mode, 1 + good]
    return value


@routine
def _choose_modes(relaxation: _Relaxation, iterate: _Iterate, pace: float) -> None:
    for good in range(len(iterate.used)):
        iterate.used[good] *= 1 - pace
    for task in relaxation.order:
        best, least = relaxation.first[task], np.inf
        for mode in range(relaxation.first[task], relaxation.first[task + 1]):
            value = _value(relaxation, mode, iterate.flow[task], iterate.price)
            if value < least:
                best, least = mode, value
        for good in range(len(iterate.used)):
            iterate.used[good] += pace * relaxation.takes[best, 1 + good]
        iterate.duration[task] += pace * (relaxation.takes[best, 0] - iterate.duration[task])
        start = 0.0
        for arc in arcs_of(relaxation.network, FORWARD, task):
            start = max(start, iterate.finish[relaxation.network.arcs[FORWARD, arc]])
        iterate.finish[task] = start + iterate.duration[task]


@routine
def _set_prices(relaxation: _Relaxation, iterate: _Iterate, pace: float) -> None:
    """The resources and the chains share a weight of 1, by how close each comes to the longest."""
    resources, longest, total = len(iterate.used) - len(relaxation.limit), 0.0, 0.0
    for finish in iterate.finish:
        longest = max(longest, finish)
    for good in range(resources):
        longest = max(longest, iterate.used[good])
    stride = max(longest, 1e-9) * pace  # Every task may have taken a mode without duration.
    for budget, limit in enumerate(relaxation.limit):
        raised = iterate.price[resources + budget] + 2 * stride * (iterate.used[resources + budget] - limit)
        iterate.price[resources + budget] = max(0.0, raised)
    blur = stride * _BLUR
    for good in range(resources):
        iterate.price[good] = _closeness(longest - iterate.used[good], blur)
        total += iterate.price[good]
    for task in relaxation.order:
        is_last = not len(arcs_of(relaxation.network, BACKWARD, task))
        iterate.flow[task] = _closeness(longest - iterate.finish[task], blur) * is_last
        total += iterate.flow[task]
    for good in range(resources):
        iterate.price[good] /= total
    for task in relaxation.order[::-1]:
        _pass_back(relaxation.network, iterate, task, blur)
        iterate.flow[task] /= total


@inline
def _pass_back(network: Network, iterate: _Iterate, task: int, blur: float) -> None:
    """Split a task's flow among its predecessors, most of it to those that finish last."""
    start, total = 0.0, 0.0
    for arc in arcs_of(network, FORWARD, task):
        start = max(start, iterate.finish[network.arcs[FORWARD, arc]])
    for arc in arcs_of(network, FORWARD, task):
        total += _closeness(start - iterate.finish[network.arcs[FORWARD, arc]], blur)
    for arc in arcs_of(network, FORWARD, task):
        before = network.arcs[FORWARD, arc]
        iterate.flow[before] += iterate.flow[task] * _closeness(start - iterate.finish[before], blur) / total


@inline
def _closeness(gap: float, blur: float) -> float:
    """About exp(-gap / blur), in arithmetic that gives the same bits on every machine."""
    return max(0.0, 1 - gap / (8 * blur)) ** 8
