"""What the fixed tasks leave of each resource, in the prover's time and in whole units of demand."""

import numpy as np

from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.calendars import tick_of, worked_by, working_spans
from tautplan.solvers.general.lowering.tables import Lowered, Records, held_uses, node_of_each_mode
from tautplan.solvers.general.proof.axis import Axis


def demand_units(lowered: Lowered) -> Integers:
    """For each resource, the greatest unit of which all demands that can move are multiples."""
    modes, uses = held_uses(lowered.tables)
    uses = uses[node_of_each_mode(lowered.tables)[modes] < lowered.tables.first_fixed]
    units = np.zeros(len(lowered.tables.pool.resources), np.int64)
    np.gcd.at(units, uses.resource, uses.units)
    return units.clip(min=1)


def capacities(lowered: Lowered, axis: Axis) -> list[Integers]:
    """Rows (time, units) for each resource. A pinned task with modes is left out, which only relaxes."""
    tables, units = lowered.tables, demand_units(lowered)
    modes, uses = held_uses(tables)
    is_fixed = node_of_each_mode(tables)[modes] >= tables.size
    fixed: list[list[Integers]] = [[] for _ in units]
    for mode, use in zip(modes[is_fixed], uses[is_fixed], strict=True):
        fixed[use.resource].append(_dips(lowered, tables.modes.start[mode], use))
    supplies = []
    for resource, unit, dips in zip(tables.pool.resources, units, fixed, strict=True):
        changes = tables.pool.changes[resource.first_change : resource.end_change]
        rows = np.vstack((np.column_stack((changes.tick, np.diff(changes.capacity, prepend=0))), *dips))
        ticks, rises = rows[np.argsort(rows[:, 0], kind="stable")].T
        left = np.cumsum(rises).clip(min=0) // unit
        lasts = np.diff(axis.work(ticks).clip(min=0), append=2**62) > 0
        ticks, left = ticks[lasts], left[lasts]
        differs = np.diff(left, prepend=-1) != 0
        supplies.append(np.column_stack((axis.count(ticks[differs]), left[differs])))
    return supplies


def _dips(lowered: Lowered, start: int, use: Records) -> Integers:
    """Rows (tick, change in what is left) for a use whose task starts at this tick."""
    calendars = lowered.tables.calendars
    begin = worked_by(calendars, use.calendar, start) + use.offset
    first, last = tick_of(calendars, use.calendar, [begin, begin + use.length])
    spans = working_spans(calendars, use.calendar, lowered.horizon).clip(first, last)
    ticks = spans[spans[:, 0] < spans[:, 1]].ravel()
    return np.column_stack((ticks, np.tile((-use.units, use.units), len(ticks) // 2)))
