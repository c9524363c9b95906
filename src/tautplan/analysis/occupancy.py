"""Who occupies the resource that a task waits for."""

from bisect import bisect_left, bisect_right, insort

import numpy as np

from tautplan.analysis.arrays import END_COUNT, FINISH, WORK_START
from tautplan.analysis.floats import Slider
from tautplan.analysis.network import Network
from tautplan.analysis.reason import Reason
from tautplan.model.resource import Resource
from tautplan.model.values import millionths

MOST_LISTED = 20


class Occupancy:
    def __init__(self, network: Network, slider: Slider) -> None:
        self._network, self._layout, blocked = network, network.layout, slider.blocked
        self._ticks_before = slider.tick_before
        self._blocked_tasks, self._blocked_resources = network.user[blocked], network.uses.resource[blocked]
        self._first = np.searchsorted(self._blocked_tasks, np.arange(network.size + 1)).tolist()
        self._resources = self._blocked_resources.tolist()
        self._swept: dict[int, dict[int, Reason]] = {}

    def full_resources(self, task: int) -> list[int]:
        """The resources that lack room for a task one working tick before its start."""
        found: list[int] = self._resources[self._first[task] : self._first[task + 1]]
        return found

    def reason(self, task: int, resource: int) -> Reason:
        if resource not in self._swept:
            self._swept[resource] = self._sweep(resource)
        tick = self._ticks_before.item(task)
        found, full = self._swept[resource][tick], self._network.resources[resource]
        if full.changes and not self._handed_over(found, task):
            before, then = (self._capacity_at(full, each) for each in (tick, self._layout.work_start[task]))
            if millionths(before) < millionths(then):
                return found._replace(kind="capacity")
        return found

    def _capacity_at(self, resource: Resource, tick: int) -> float:
        passed = bisect_right(list(resource.changes), tick, key=self._layout.clock.tick)
        return [resource.capacity or 0, *resource.changes.values()][passed]

    def _handed_over(self, reason: Reason, task: int) -> bool:
        layout = self._layout
        return bool(reason.tasks) and layout.finish[layout.index[reason.tasks[0]]] <= layout.work_start[task]

    def _sweep(self, resource: int) -> dict[int, Reason]:
        """The occupants at each tick that some task asks about, those that finish first in front."""
        network, layout, dated = self._network, self._layout, self._layout.project.dated
        ends = network.places.ends.reshape(-1, END_COUNT)
        asking = self._blocked_tasks[self._blocked_resources == resource]
        users = network.user[network.uses.resource == resource]
        users = users[np.argsort(ends[users, WORK_START])]
        arriving = list(zip(ends[users, FINISH].tolist(), users.tolist(), strict=True))
        ticks = np.unique(self._ticks_before[asking])
        arrived_by = np.searchsorted(ends[users, WORK_START], ticks, side="right")
        ids, times, resource_id = layout.ids, layout.times, network.resources[resource].id
        running: list[tuple[int, int]] = []
        found, arrived = {}, 0
        for tick, count in zip(ticks.tolist(), arrived_by.tolist(), strict=True):
            for user in arriving[arrived:count]:
                insort(running, user)
            arrived = count
            del running[: bisect_left(running, (tick + 1,))]
            working = running
            if dated:
                working = [each for each in running if times[each[1]].between(tick, tick + 1)]
            listed = tuple([ids[task] for _, task in working[:MOST_LISTED]])
            found[tick] = Reason("resource", listed, resource_id, tick + 1, len(working) - len(listed))
        return found
