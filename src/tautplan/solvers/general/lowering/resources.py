"""Lower the demands: on resources that can be overloaded, and on budgets."""

from collections import defaultdict

import numpy as np

from tautplan.model.project import Project
from tautplan.model.resource import Resource, limited_budgets
from tautplan.model.values import millionths
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.lowering.tables import (
    CHANGE,
    LONG_AGO,
    RESOURCE,
    ROUND_THE_CLOCK,
    STEP_LOADS,
    USE,
    Budgets,
    Pool,
    Records,
    table,
)


def lower_pool(numbering: Numbering, modes: Records) -> tuple[Pool, Records, list[str]]:
    """The pool, the uses and the resources' ids. Tells each mode where its uses are."""
    project, users = numbering.project, _users(numbering, modes)
    calendar_of, listed_modes = modes.calendar.tolist(), numbering.first_mode(numbering.size)
    ids, uses = [], []
    changes: list[tuple[int, int]] = []
    resources: list[tuple[int, ...]] = []
    columns: list[int] = []
    cells = 0
    for resource in project.resources:
        demands = users.get(resource.id)
        if not resource.levelled or not demands or demands[0][0] >= listed_modes:
            continue
        steps = _capacity_steps(project, resource)
        if sum(units for _, units in demands) <= min(capacity for _, capacity in steps):
            continue
        calendars = list(dict.fromkeys(calendar_of[mode] for mode, _ in demands))
        column = {calendar: index for index, calendar in enumerate(calendars)}
        uses += [(mode, units, len(resources), column[calendar_of[mode]]) for mode, units in demands]
        axis, width = (calendars[0], 0) if len(calendars) == 1 else (ROUND_THE_CLOCK, len(calendars))
        resources.append((cells, len(changes), len(changes) + len(steps), len(columns), width, axis))
        ids.append(resource.id)
        changes += steps
        columns += calendars
        # Two more steps for a mode that is being moved, and one that marks the end.
        cells += (len(steps) + 2 * len(demands) + 3) * (STEP_LOADS + width)
    uses.sort()
    bounds = np.searchsorted([use[0] for use in uses], np.arange(len(modes) + 1))
    modes.first_use, modes.end_use = bounds[:-1], bounds[1:]
    pool = Pool(table(RESOURCE, resources), table(CHANGE, changes), np.array(columns, np.int32), cells)
    return pool, table(USE, (use[1:] for use in uses)), ids


def lower_budgets(numbering: Numbering, mode_count: int) -> Budgets:
    budgets = limited_budgets(numbering.project.resources)
    column = {budget.id: index for index, budget in enumerate(budgets)}
    spending = np.zeros((mode_count, len(budgets)), np.int64)
    for mode_id, option in enumerate(
        option for task in numbering.owners if budgets for option in task.all_modes
    ):
        for resource in column.keys() & option.demands.keys():
            spending[mode_id, column[resource]] = millionths(option.demands[resource])
    return Budgets(spending, np.array([millionths(budget.capacity or 0) for budget in budgets], np.int64))


def _users(numbering: Numbering, modes: Records) -> dict[str, list[tuple[int, int]]]:
    """The modes with work still to do on each resource, and their units."""
    users = defaultdict(list)
    all_modes = (option for task in numbering.owners for option in task.all_modes)
    for mode_id, (option, length) in enumerate(zip(all_modes, modes.length.tolist(), strict=True)):
        for resource, units in option.demands.items() if length else ():
            if amount := millionths(units):
                users[resource].append((mode_id, amount))
    return users


def _capacity_steps(project: Project, resource: Resource) -> list[tuple[int, int]]:
    steps = [(LONG_AGO, millionths(resource.capacity or 0))]
    for moment, units in resource.changes.items():
        if millionths(units) != steps[-1][1]:
            steps.append((project.clock.tick(moment), millionths(units)))
    return steps
