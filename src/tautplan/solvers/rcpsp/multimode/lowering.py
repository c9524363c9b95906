"""Modes and budgets: drop the modes that are of no use, and lower the rest to arrays."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from tautplan.errors import InputError
from tautplan.model.project import Project
from tautplan.model.resource import Resource, limited_budgets
from tautplan.model.schedule import Slot
from tautplan.model.task import Mode, Task
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.search.network import Indices, Integers, Network, make_network, row_starts
from tautplan.solvers.rcpsp.instance import Work, make_work
from tautplan.solvers.rcpsp.lowering import lower_demands, lower_links


class Budgets(NamedTuple):
    """The budgets, and what each mode costs. Task t has the modes `first[t]:first[t + 1]`."""

    first: Indices
    cost: Integers
    """What each mode uses of each budget."""
    limit: Integers


class MultimodeInstance(NamedTuple):
    """An instance of the multi-mode problem."""

    work: Work
    """Its modes are the modes."""
    network: Network
    budgets: Budgets
    modes: list[list[int]]
    """For each task, its modes' positions among the project's modes."""
    time_unit: int


class OverBudgetError(Exception):
    """The cheapest modes already exceed a budget."""


def usable_modes(project: Project, tasks: Sequence[Task]) -> list[list[int]]:
    """Each task's modes that can run, within the capacities and beside the others' cheapest."""
    kept = [
        [index for index, option in enumerate(task.all_modes) if _fits(project, option)] or [0]
        for task in tasks
    ]
    count = 0
    while count != (count := sum(map(len, kept))):
        for budget in limited_budgets(project.resources):
            costs = _costs(budget, tasks, kept)
            least = sum(map(min, costs))
            spare = millionths(budget.capacity or 0) - least
            if spare < 0:
                raise OverBudgetError(
                    f"Even in the cheapest modes that can run, the tasks use {least / MILLIONTHS:.12g} "
                    f"of {budget.name}, which has {budget.capacity}. Raise it, or add cheaper modes."
                )
            kept = [
                [mode for mode, cost in zip(modes, row, strict=True) if cost - min(row) <= spare]
                for modes, row in zip(kept, costs, strict=True)
            ]
    return kept


def lower_budgets(project: Project, tasks: Sequence[Task], modes: list[list[int]]) -> Budgets:
    """Costs count from each task's cheapest mode, in their common divisor. Ample budgets are dropped."""
    columns, limits = [], []
    for budget in _binding_budgets(project, tasks, modes):
        costs = _costs(budget, tasks, modes)
        column = np.array([cost - min(row) for row in costs for cost in row], np.int64)
        divisor = int(np.gcd.reduce(column))
        if (sum(map(max, costs)) - sum(map(min, costs))) // divisor >= 2**62:
            raise InputError(
                f"The demands for {budget.name} add up to more than can be counted; use a larger unit."
            )
        columns.append(column // divisor)
        limits.append((millionths(budget.capacity or 0) - sum(map(min, costs))) // divisor)
    owner = np.repeat(np.arange(len(tasks)), [len(each) for each in modes])
    cost = np.array(columns, np.int64).reshape(len(limits), len(owner)).T.copy()
    return Budgets(row_starts(owner, len(tasks)), cost, np.array(limits, np.int64))


def lower_multimode(project: Project) -> MultimodeInstance:
    """The project must be plain. Raises OverBudgetError."""
    tasks = project.tasks
    modes = usable_modes(project, tasks)
    modes = _undominated(project, modes, _binding_budgets(project, tasks, modes))
    all_modes = [task.all_modes[mode] for task, kept in zip(tasks, modes, strict=True) for mode in kept]
    duration = np.array([option.duration for option in all_modes], np.int64)
    time_unit = int(np.gcd.reduce(duration, initial=0)) or 1
    work = make_work(duration // time_unit, *lower_demands(project, all_modes))
    network = make_network(len(tasks), lower_links(project))
    return MultimodeInstance(work, network, lower_budgets(project, tasks, modes), modes, time_unit)


def lift_multimode(
    project: Project, instance: MultimodeInstance, starts: Integers, chosen: list[int]
) -> dict[str, Slot]:
    """`chosen` counts among each task's modes."""
    slots = {}
    for task, start, modes, pick in zip(project.tasks, starts.tolist(), instance.modes, chosen, strict=True):
        tick = start * instance.time_unit
        slots[task.id] = Slot(tick, tick + int(task.all_modes[modes[pick]].duration), modes[pick])
    return slots


def lower_modes(project: Project, instance: MultimodeInstance, slots: Mapping[str, Slot]) -> list[int]:
    """A valid schedule's modes. A mode that was dropped gives mode to one that dominates it."""
    resources = _contested(
        project, _binding_budgets(project, project.tasks, usable_modes(project, project.tasks))
    )
    chosen = []
    for task, modes in zip(project.tasks, instance.modes, strict=True):
        given = task.all_modes[slots[task.id].mode]
        chosen.append([_no_worse(task.all_modes[mode], given, resources) for mode in modes].index(True))
    return chosen


def _costs(budget: Resource, tasks: Sequence[Task], modes: list[list[int]]) -> list[list[int]]:
    return [
        [millionths(task.all_modes[mode].demands.get(budget.id, 0)) for mode in kept]
        for task, kept in zip(tasks, modes, strict=True)
    ]


def _binding_budgets(project: Project, tasks: Sequence[Task], modes: list[list[int]]) -> list[Resource]:
    return [
        budget
        for budget in limited_budgets(project.resources)
        if sum(map(max, _costs(budget, tasks, modes))) > millionths(budget.capacity or 0)
    ]


def _fits(project: Project, mode: Mode | Task) -> bool:
    resources = project.resource_by_id
    return not mode.duration or all(
        millionths(units) <= millionths(resources[each].peak_capacity or 0)
        for each, units in mode.demands.items()
        if resources[each].levelled
    )


def _contested(project: Project, budgets: list[Resource]) -> set[str]:
    return {each.id for each in (*budgets, *project.resources) if each.levelled or each in budgets}


def _no_worse(mode: Mode | Task, other: Mode | Task, resources: set[str]) -> bool:
    return mode.duration <= other.duration and all(
        units <= other.demands.get(each, 0) for each, units in mode.demands.items() if each in resources
    )


def _undominated(project: Project, modes: list[list[int]], budgets: list[Resource]) -> list[list[int]]:
    """Drop a mode if another is no longer and needs no more of anything. Of equals, the first stays."""
    resources = _contested(project, budgets)

    def beaten(all_modes: Sequence[Mode | Task], mode: int, rivals: list[int]) -> bool:
        return any(
            _no_worse(all_modes[rival], all_modes[mode], resources)
            and (rival < mode or not _no_worse(all_modes[mode], all_modes[rival], resources))
            for rival in rivals
        )

    return [
        [mode for mode in kept if len(kept) == 1 or not beaten(task.all_modes, mode, kept)]
        for task, kept in zip(project.tasks, modes, strict=True)
    ]
