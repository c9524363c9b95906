"""Who occupies the resource that a task waits for."""

from bisect import bisect_left, bisect_right, insort

import numpy as np

from tautplan.analysis.reason import Reason
from tautplan.model.resource import Resource
from tautplan.model.values import millionths
from tautplan.solvers.general.floats.board import BoardMaker
from tautplan.solvers.general.floats.slider import Slider

MOST_LISTED = 20


class Occupancy:
    """The uses that lack room one working tick earlier, and the tasks that are in their way."""

    def __init__(self, maker: BoardMaker, slider: Slider) -> None:
        self._maker, self._placed, self._found = maker, maker.schedule, slider.occupation
        self._uses = maker.tables.uses[maker.uses]
        self._resource, self._user = self._uses.resource.tolist(), maker.user.tolist()
        blocked = np.flatnonzero(self._found.blocked)
        self._blocked: list[int] = blocked.tolist()
        self._first = np.searchsorted(maker.user[blocked], np.arange(maker.size + 1)).tolist()
        self._swept: dict[int, dict[int, Reason]] = {}

    def blocked_uses(self, task: int) -> list[int]:
        return self._blocked[self._first[task] : self._first[task + 1]]

    def reason(self, use: int) -> Reason:
        placed, resource = self._placed, self._resource[use]
        if resource not in self._swept:
            self._swept[resource] = self._sweep(resource)
        tick, start = self._found.tick_before.item(use), self._found.start.item(use)
        found, own = self._swept[resource][tick], placed.ids[self._user[use]]
        if own in found.tasks:
            found = found._replace(tasks=tuple(each for each in found.tasks if each != own))
        full = placed.project.resource_by_id[self._maker.lowered.resource_ids[resource]]
        if full.changes and not (found.tasks and placed.finish[placed.index[found.tasks[0]]] <= start):
            before, then = (self._capacity_at(full, each) for each in (tick, start))
            if millionths(before) < millionths(then):
                return found._replace(kind="capacity")
        return found

    def _capacity_at(self, resource: Resource, tick: int) -> float:
        passed = bisect_right(list(resource.changes), tick, key=self._placed.clock.tick)
        return [resource.capacity or 0, *resource.changes.values()][passed]

    def _sweep(self, resource: int) -> dict[int, Reason]:
        """The occupants at each tick that some use asks about, those that let go first in front."""
        found, ids, times = self._found, self._placed.ids, self._placed.numbering.times
        uses = np.flatnonzero(self._uses.resource == resource)
        uses = uses[np.argsort(found.start[uses])]
        columns = found.finish[uses], self._maker.user[uses], self._uses.calendar[uses]
        arriving = list(zip(*(each.tolist() for each in columns), strict=True))
        ticks = np.unique(found.tick_before[uses[found.blocked[uses] > 0]])
        arrived_by = np.searchsorted(found.start[uses], ticks, side="right")
        resource_id = self._maker.lowered.resource_ids[resource]
        several_calendars = self._maker.tables.pool.resources.columns[resource]
        running: list[tuple[int, ...]] = []
        reasons, arrived = {}, 0
        for tick, count in zip(ticks.tolist(), arrived_by.tolist(), strict=True):
            for use in arriving[arrived:count]:
                insort(running, use)
            arrived = count
            del running[: bisect_left(running, (tick + 1,))]
            working = running
            if several_calendars:
                working = [each for each in running if times[each[2]].between(tick, tick + 1)]
            listed = tuple([ids[each[1]] for each in working[:MOST_LISTED]])
            reasons[tick] = Reason("resource", listed, resource_id, tick + 1, len(working) - len(listed))
        return reasons
