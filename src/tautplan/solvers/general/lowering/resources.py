"""Lower the demands: on resources that can be overloaded, and on budgets."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from tautplan.model.project import Project
from tautplan.model.resource import Resource, limited_budgets
from tautplan.model.values import millionths
from tautplan.model.work import is_even, pieces_of
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.lowering.tables import (
    CHANGE,
    LONG_AGO,
    MEMO_CELLS,
    RESOURCE,
    ROUND_THE_CLOCK,
    STEP_LOADS,
    USE,
    Budgets,
    Pool,
    Records,
    table,
)

_MOST_MEMOS = 32
"""For each calendar and amount of one resource."""


class _Demand(NamedTuple):
    """A piece of one mode's work on some resource."""

    mode: int
    units: int
    offset: int
    length: int
    calendar: int


def lower_pool(numbering: Numbering, modes: Records) -> tuple[Pool, Records, list[str]]:
    """The pool, the uses and the resources' ids. Tells each mode where its uses are."""
    project, listed_modes = numbering.project, numbering.first_mode(numbering.size)
    users, parts = _users(numbering, modes)
    ids: list[str] = []
    uses: list[tuple[int, ...]] = []
    changes: list[tuple[int, int]] = []
    resources: list[tuple[int, ...]] = []
    columns: list[int] = []
    cells = 0
    for resource in project.resources:
        demands = users.get(resource.id)
        if not resource.levelled or not demands or demands[0].mode >= listed_modes:
            continue
        steps = _capacity_steps(project, resource)
        if sum(each.units for each in demands) <= min(capacity for _, capacity in steps):
            continue
        calendars = list(dict.fromkeys(each.calendar for each in demands))
        column = {calendar: index for index, calendar in enumerate(calendars)}
        axis, width = (calendars[0], 0) if len(calendars) == 1 else (ROUND_THE_CLOCK, len(calendars))
        memos, cells = _memos(demands, cells)
        uses += [(*each, len(ids), column[each.calendar], *memos[each[1:]]) for each in demands]
        resources.append((cells, len(changes), len(changes) + len(steps), len(columns), width, axis))
        ids.append(resource.id)
        changes += steps
        columns += calendars
        # Two more steps for a mode that is being moved, and one that marks the end.
        cells += (len(steps) + 2 * len(demands) + 3) * (STEP_LOADS + width)
    held = np.bincount([use[0] for use in uses], minlength=len(modes))
    uses = sorted([*uses, *((*part, -1, 0, 0, 0) for part in parts)], key=itemgetter(0))
    bounds = np.searchsorted([use[0] for use in uses], np.arange(len(modes) + 1))
    modes.first_use, modes.end_use, modes.end_length = bounds[:-1], bounds[:-1] + held, bounds[1:]
    pool = Pool(table(RESOURCE, resources), table(CHANGE, changes), np.array(columns, np.int32), cells)
    return pool, table(USE, (use[1:] for use in uses)), ids


def _memos(demands: list[_Demand], cell: int) -> tuple[dict[tuple[int, ...], tuple[int, int]], int]:
    """Each kind of demand's memos, and the cell after them all.

    Where a short use cannot begin, a longer one cannot either. So a use recalls from the nearest length at or
    below its own, and teaches the nearest at or above.
    """
    groups = defaultdict(list)
    for kind in dict.fromkeys(each[1:] for each in demands):
        groups[kind[0], kind[3]].append(kind)
    memos: dict[tuple[int, ...], tuple[int, int]] = {}
    for kinds in groups.values():
        lengths = sorted({length for _, _, length, _ in kinds})
        marks = sorted({*lengths[:: 1 + len(lengths) // _MOST_MEMOS], lengths[-1]})
        for kind in kinds:
            below, above = bisect_right(marks, kind[2]) - 1, bisect_left(marks, kind[2])
            memos[kind] = cell + below * MEMO_CELLS, cell + above * MEMO_CELLS
        cell += len(marks) * MEMO_CELLS
    return memos, cell


def lower_budgets(numbering: Numbering, mode_count: int) -> Budgets:
    budgets = limited_budgets(numbering.project.resources)
    column = {budget.id: index for index, budget in enumerate(budgets)}
    spending = np.zeros((mode_count, len(budgets)), np.int64)
    for row, (task, mode) in enumerate(numbering.modes if budgets else ()):
        for resource in column.keys() & (demands := task.all_modes[mode].demands).keys():
            spending[row, column[resource]] = millionths(demands[resource])
    return Budgets(spending, np.array([millionths(budget.capacity or 0) for budget in budgets], np.int64))


def _users(numbering: Numbering, modes: Records) -> tuple[dict[str, list[_Demand]], list[_Demand]]:
    """The work still to do on each resource, and how long independent resources work on each calendar."""
    users, parts, number_of = defaultdict(list), [], numbering.calendar
    rows = zip(numbering.modes, numbering.shapes, modes.length.tolist(), modes.calendar.tolist(), strict=True)
    for row, ((task, mode), shape, length, calendar) in enumerate(rows):
        if length and is_even(task):
            for resource, units in task.all_modes[mode].demands.items():
                if amount := millionths(units):
                    users[resource].append(_Demand(row, amount, 0, length, calendar))
        elif length:
            parts += [_Demand(row, 0, 0, own, number_of(time)) for time, own in shape.ends]
            for resource, amount, time, offset, own in pieces_of(numbering.project, task, mode, shape):
                if amount:
                    users[resource].append(_Demand(row, amount, offset, own, number_of(time)))
    return users, parts


def _capacity_steps(project: Project, resource: Resource) -> list[tuple[int, int]]:
    steps = [(LONG_AGO, millionths(resource.capacity or 0))]
    for moment, units in resource.changes.items():
        if millionths(units) != steps[-1][1]:
            steps.append((project.clock.tick(moment), millionths(units)))
    return steps
