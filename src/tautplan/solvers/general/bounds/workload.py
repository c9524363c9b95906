"""A lower bound from each resource's work, over its calendars and its changing capacity.

Of any set of tasks, one finishes no earlier than the resource can have done the work of them all.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.calendars import tick_of, unite_calendars, worked_by
from tautplan.solvers.general.lowering.tables import (
    NEVER,
    Calendars,
    Lowered,
    held_uses,
    node_of_each_mode,
)

_MOST_RESOURCES = 16
_MOST_HEADS = 24
_MOST_BUNDLES = 3
_MARGIN = 1 - 1e-10
"""Covers the rounding of floats."""


class Workload(NamedTuple):
    """One resource's work bound.

    Of the first k `nodes`, one finishes at `needs[k - 1]` or later. NEVER means that it cannot be done.
    """

    resource: int
    nodes: Integers
    needs: Integers

    def allows(self, latest_finish: Integers) -> bool:
        return bool((np.maximum.accumulate(latest_finish[self.nodes]) >= self.needs).all())


class _Supply(NamedTuple):
    """A resource's capacity from each of `begins` on, in the time in which any of its users works."""

    begins: Integers
    capacities: Integers

    def until(self, work: Integers) -> NDArray[np.float64]:
        step = np.searchsorted(self.begins, work, "right") - 1
        return self._sums[step] + (work - self.begins[step]) * self.capacities[step].astype(float)  # type: ignore[no-any-return]

    def when(self, amounts: NDArray[np.float64]) -> Integers:
        step = np.maximum(np.searchsorted(self._sums, amounts) - 1, 0)
        rest, capacity = amounts - self._sums[step], self.capacities[step]
        times = np.where(capacity > 0, np.ceil(rest / np.maximum(capacity, 1)), np.where(rest > 0, NEVER, 0))
        return self.begins[step] + np.minimum(times, NEVER).astype(np.int64)

    @property
    def _sums(self) -> NDArray[np.float64]:
        return np.append(0.0, np.cumsum(np.diff(self.begins) * self.capacities[:-1].astype(float)))


def workloads(lowered: Lowered, earliest_start: Integers, urgency: Integers) -> Iterator[Workload]:
    """Those of the busiest resources. Tasks are taken by rising `urgency`, such as their latest finish."""
    tables, pool = lowered.tables, lowered.tables.pool
    mode_ids, held = held_uses(tables)
    owners = node_of_each_mode(tables)
    nodes, lengths = owners[mode_ids], held.length
    movable, resource_of, units = nodes < tables.first_fixed, held.resource, held.units
    work = np.bincount(resource_of[movable], (units * lengths.astype(float))[movable], len(pool.resources))
    last_capacity = pool.changes.capacity[pool.resources.end_change - 1]
    busiest = [each for each in np.argsort(-work / (last_capacity + 1))[:_MOST_RESOURCES] if work[each]]
    groups = [tuple(np.unique(held.calendar[movable & (resource_of == each)])) for each in busiest]
    distinct = list(dict.fromkeys(groups))
    calendars = unite_calendars(tables.calendars, distinct, lowered.horizon) if groups else tables.calendars
    modes = tables.nodes.end_mode - tables.nodes.first_mode
    for resource, group in zip(busiest, groups, strict=True):
        uses = np.flatnonzero(movable & (resource_of == resource))
        using, first_use = np.unique(mode_ids[uses], return_index=True)
        users, first, count = np.unique(owners[using], return_index=True, return_counts=True)
        order, calendar = np.argsort(urgency[users], kind="stable"), distinct.index(group)
        heads = worked_by(calendars, calendar, earliest_start[users[order]])
        supply = _supply(lowered, int(resource), (calendars, calendar), int(heads.min()))
        needs = np.full(len(users), -NEVER)
        # Counted in bundles of a common demand, capacity that no task can use is not counted either.
        for bundle in {np.gcd.reduce(units[uses]), *np.unique(units[uses])[-_MOST_BUNDLES:]}:
            by_mode = np.add.reduceat(units[uses] // bundle * lengths[uses].astype(float), first_use)
            least = np.minimum.reduceat(by_mode, first)
            bundled = supply._replace(capacities=supply.capacities // bundle)
            needs = np.maximum(needs, _needs(bundled, heads, (least * (count == modes[users]))[order]))
        ticks = np.where(
            np.abs(needs) < NEVER // 2, tick_of(calendars, calendar, needs), np.sign(needs) * NEVER
        )
        yield Workload(int(resource), users[order], ticks)


def _supply(lowered: Lowered, index: int, calendar: tuple[Calendars, int], origin: int) -> _Supply:
    pool = lowered.tables.pool
    changes = pool.changes[pool.resources.first_change[index] : pool.resources.end_change[index]]
    return _Supply(np.maximum(worked_by(*calendar, changes.tick), origin), changes.capacity)


def _needs(supply: _Supply, heads: Integers, work: NDArray[np.float64]) -> Integers:
    """For each first few tasks, the best over some heads of the work of those that start no earlier."""
    tried = np.unique(heads)
    tried = tried[np.unique((np.linspace(0, 1, _MOST_HEADS) ** 2 * (len(tried) - 1)).round().astype(int))]
    sums = np.cumsum(work * (heads >= tried[:, None]), axis=1)
    amounts = np.where(sums > 0, sums + supply.until(tried)[:, None], 0).max(axis=0)
    return np.where(amounts > 0, supply.when(amounts * _MARGIN), -NEVER)
