"""The classic problem, with modes or with maximum lags, as the prover's constraints."""

from itertools import pairwise

import numpy as np

from tautplan.search.network import Indices, Integers, Network, arc_pairs
from tautplan.solvers.exact.native.constraints import Constraints
from tautplan.solvers.exact.native.formulation import Formulation, Mode
from tautplan.solvers.rcpsp.instance import Work


def formulate_tasks(work: Work, horizon: int, first_mode: Indices | None = None) -> Formulation:
    """Task t has the modes `first_mode[t]:first_mode[t + 1]`, and by default one."""
    capacities = [np.array([[0, capacity]]) for capacity in work.capacity]
    formulation = Formulation(Constraints(capacities), horizon)
    resource, units = work.resource.tolist(), work.units.tolist()
    modes = [
        Mode(min(length, horizon + 1), dict(zip(resource[begin:end], units[begin:end], strict=True)))
        for length, (begin, end) in zip(work.duration.tolist(), pairwise(work.first.tolist()), strict=True)
    ]
    for begin, end in pairwise(range(len(modes) + 1) if first_mode is None else first_mode.tolist()):
        formulation.add_task(modes[begin:end])
    return formulation


def formulate(work: Work, network: Network, horizon: int, first_mode: Indices | None = None) -> Formulation:
    formulation, arcs = formulate_tasks(work, horizon, first_mode), arc_pairs(network)
    for before, after in arcs.tolist():
        formulation.constraints.add_lag(formulation.tasks[before].finish, formulation.tasks[after].start)
    formulation.close(arcs)
    return formulation


def formulate_lags(work: Work, arcs: Integers, release: Integers, horizon: int) -> Formulation:
    """`arcs` has rows (before, after, lag) between starts."""
    formulation = formulate_tasks(work, horizon)
    constraints, tasks = formulation.constraints, formulation.tasks
    for before, after, lag in arcs.tolist():
        constraints.add_lag(tasks[before].start, tasks[after].start, lag)
    for task, earliest in zip(tasks, release.tolist(), strict=True):
        constraints.add_at_least(task.start, earliest)
    formulation.close(arcs[(arcs[:, 2] >= work.duration[arcs[:, 0]]) & (arcs[:, 2] > 0), :2])
    return formulation
