"""Reorder whole projects of a portfolio in a task list. Moves of single tasks would take too long."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import Indices, Integers, Network, arc_pairs
from tautplan.solvers.objectives.due_groups import DueTable

_MOVE_CHANCE = 0.1


class Portfolio(NamedTuple):
    """A list's projects: the sets of tasks that links or a due date tie together."""

    project: Indices
    """For each task."""
    burden: Reals
    """A project's work for each unit of weight, from 0 to 1. Empty unless several projects have due dates."""
    shift: Integers
    key: Integers
    spare: Indices
    sorter: Sorter


def make_portfolio(network: Network, due: DueTable, work: Reals) -> Portfolio:
    """`work` is each task's share of the resources."""
    size, first = len(work), due.first.astype(np.int64)
    leader = list(range(size))

    def find(task: int) -> int:
        while leader[task] != task:
            leader[task] = task = leader[leader[task]]
        return task

    heads = np.repeat(due.members[first[:-1]], np.diff(first))
    wide = np.count_nonzero(np.diff(first) > 1) > 1
    ties = (
        np.concatenate((arc_pairs(network), np.column_stack((heads, due.members)))).tolist() if wide else []
    )
    for one, other in ties:
        if max(one, other) < size:
            leader[find(one)] = find(other)
    project = np.unique([find(task) for task in range(size)], return_inverse=True)[1]
    burden = np.zeros(0)
    if wide and project.any():
        listed = due.members[first[:-1]] < size
        weight = np.bincount(project[due.members[first[:-1]][listed]], due.weight[listed], project.max() + 1)
        burden = np.bincount(project, work) / np.maximum(weight, 1e-9)
        burden = np.argsort(np.argsort(burden, kind="stable")) / len(burden)
    scratch = np.zeros(len(burden), np.int64), np.zeros(size, np.int64), np.zeros(size, np.uint32)
    return Portfolio(project.astype(np.uint32), burden, *scratch, make_sorter(size))


@inline
def reorder_projects(portfolio: Portfolio, order: Indices, fresh: bool, rng: Rng) -> None:
    """A fresh list gets its projects roughly by rising burden. Now and then another has one or two moved."""
    if len(portfolio.burden) and (fresh or uniform(rng) < _MOVE_CHANCE):
        _reorder(portfolio, order, fresh, rng)


@routine
def _reorder(portfolio: Portfolio, order: Indices, fresh: bool, rng: Rng) -> None:
    shift, size, count = portfolio.shift, len(order), len(portfolio.burden)
    spread, noise = size * count * uniform(rng), uniform(rng)
    for project in range(count):
        shift[project] = int(spread * (portfolio.burden[project] + noise * uniform(rng))) if fresh else size
    if not fresh:
        one, other = below(rng, size), below(rng, size)
        distance = int((other - one) * uniform(rng))
        shift[portfolio.project[order[one]]] += distance
        if below(rng, 2):
            shift[portfolio.project[order[one + distance]]] -= distance
    top = size * (2 * count + 3)
    for position, task in enumerate(order):
        portfolio.key[task] = top - position - shift[unsigned(signed(portfolio.project[task]))]
    copy_into(portfolio.spare, order)
    turn_around(portfolio.sorter, portfolio.spare, portfolio.key, top, order)
