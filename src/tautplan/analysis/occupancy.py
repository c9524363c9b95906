"""Who occupies the resource that a task waits for."""

from bisect import bisect_left, bisect_right, insort

import numpy as np

from tautplan.analysis.arrays import Table
from tautplan.analysis.network import Network
from tautplan.analysis.reason import Reason
from tautplan.model.resource import Resource
from tautplan.model.values import millionths

MOST_LISTED = 20


class Occupancy:
    def __init__(self, network: Network, blocked: Table) -> None:
        self._network, self._layout = network, network.layout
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
        tick = self._tick_before(task)
        found, full = self._swept[resource][tick], self._network.resources[resource]
        if full.changes and not self._handed_over(found, task):
            before, then = (self.capacity_at(full, each) for each in (tick, self._layout.work_start[task]))
            if millionths(before) < millionths(then):
                return found._replace(kind="capacity")
        return found

    def capacity_at(self, resource: Resource, tick: int) -> float:
        passed = bisect_right(list(resource.changes), tick, key=self._layout.clock.tick)
        return [resource.capacity or 0, *resource.changes.values()][passed]

    def _handed_over(self, reason: Reason, task: int) -> bool:
        layout = self._layout
        return bool(reason.tasks) and layout.finish[layout.index[reason.tasks[0]]] <= layout.work_start[task]

    def _tick_before(self, task: int) -> int:
        time = self._layout.times[task]
        return time.latest(time.worked(self._layout.work_start[task]) - 1)

    def _sweep(self, resource: int) -> dict[int, Reason]:
        """The occupants at each tick that some task asks about, those that finish first in front."""
        network, layout = self._network, self._layout
        ids, starts, finishes, times = layout.ids, layout.work_start, layout.finish, layout.times
        asking = self._blocked_tasks[self._blocked_resources == resource].tolist()
        users = network.user[network.uses.resource == resource].tolist()
        users.sort(key=starts.__getitem__, reverse=True)
        resource_id, dated = network.resources[resource].id, layout.project.dated
        running: list[tuple[int, int]] = []
        found = {}
        for tick in sorted(set(map(self._tick_before, asking))):
            while users and starts[users[-1]] <= tick:
                task = users.pop()
                insort(running, (finishes[task], task))
            del running[: bisect_left(running, (tick + 1,))]
            working = (
                [each for each in running if times[each[1]].between(tick, tick + 1)] if dated else running
            )
            listed = tuple([ids[task] for _, task in working[:MOST_LISTED]])
            found[tick] = Reason("resource", listed, resource_id, tick + 1, len(working) - len(listed))
        return found
