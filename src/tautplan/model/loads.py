"""Each resource's load over time, and where it exceeds the capacity."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot, work_tasks
from tautplan.model.values import millionths
from tautplan.model.worktime import Span, WorkTime

Use = tuple[int, int, int, str]
"""A stretch of work on a resource: its start, its end, the units in millionths, and the task."""


class Step(NamedTuple):
    """The load and the capacity, in millionths, from this tick until the next step."""

    tick: int
    load: int
    capacity: int


class Overload(NamedTuple):
    """A stretch in which the same tasks need more of a resource than it has. Units are millionths."""

    resource: Resource
    start: int
    finish: int
    load: int
    capacity: int
    tasks: tuple[str, ...]


def resource_uses(project: Project, slots: Mapping[str, Slot]) -> dict[str, list[Use]]:
    """The work still to do on each renewable resource. A paused task holds nothing."""
    unbroken, times = _unbroken_uses(project, slots)
    return {resource: _without_pauses(uses, times) for resource, uses in unbroken.items()}


def _unbroken_uses(
    project: Project, slots: Mapping[str, Slot]
) -> tuple[dict[str, list[Use]], dict[str, WorkTime]]:
    """The uses as if no task paused, and when each task does work."""
    uses: dict[str, list[Use]] = {resource.id: [] for resource in project.resources if resource.renewable}
    times = {}
    for task in work_tasks(project):
        slot = slots[task.id]
        mode = task.modes[slot.mode] if task.modes else task
        start, finish = slot.work_start, slot.finish
        if not mode.demands or task.actual_finish is not None or start >= finish:
            continue
        times[task.id] = project.clock.task_time(task, mode)
        for resource, units in mode.demands.items():
            if (found := uses.get(resource)) is not None:
                found.append((start, finish, millionths(units), task.id))
    return uses, times


def _without_pauses(uses: list[Use], times: Mapping[str, WorkTime]) -> list[Use]:
    return [
        (*span, units, task) for start, end, units, task in uses for span in times[task].spans(start, end)
    ]


def load_steps(project: Project, resource: Resource, uses: list[Use]) -> Iterator[Step]:
    """A step wherever the load or the capacity may change. An unlimited capacity is given as 0."""
    return map(Step._make, _steps(project, resource, uses))


def _steps(project: Project, resource: Resource, uses: list[Use]) -> Iterator[tuple[int, int, int]]:
    change: dict[int, int] = defaultdict(int)
    for start, end, units, _ in uses:
        change[start] += units
        change[end] -= units
    capacities = {project.clock.tick(moment): millionths(units) for moment, units in resource.changes.items()}
    load, capacity = 0, millionths(resource.capacity or 0)
    for tick in sorted(change.keys() | capacities.keys()):
        load += change[tick]
        capacity = capacities.get(tick, capacity)
        yield tick, load, capacity


def find_overloads(project: Project, slots: Mapping[str, Slot]) -> Iterator[Overload]:
    """Every overload, by resource and then by time."""
    unbroken, times = _unbroken_uses(project, slots)
    for resource_id, whole in unbroken.items():
        resource = project.resource_by_id[resource_id]
        # Pauses are many, so they are looked at only where the load would be too high without them.
        if resource.levelled and (crowded := _excesses(project, resource, whole)):
            suspects = _without_pauses(_within(whole, crowded), times)
            if _excesses(project, resource, suspects):
                uses = _without_pauses(whole, times)
                steps = list(load_steps(project, resource, uses))
                yield from _overloads(resource, sorted(uses, reverse=True), steps)


def _excesses(project: Project, resource: Resource, uses: list[Use]) -> list[Span]:
    """The stretches in which the load is above the capacity."""
    found: list[Span] = []
    for (tick, load, capacity), following in pairwise(_steps(project, resource, uses)):
        if load > capacity:
            start = found.pop()[0] if found and found[-1][1] == tick else tick
            found.append((start, following[0]))
    return found


def _within(uses: list[Use], stretches: list[Span]) -> list[Use]:
    starts, ends = zip(*stretches, strict=True)
    return [
        (max(start, low), min(end, high), units, task)
        for start, end, units, task in uses
        for low, high in stretches[bisect_right(ends, start) : bisect_left(starts, end)]
    ]


def _overloads(resource: Resource, waiting: list[Use], steps: list[Step]) -> Iterator[Overload]:
    running: list[Use] = []
    last: Overload | None = None
    for index, (tick, load, capacity) in enumerate(steps):
        if load <= capacity:
            if load and last:
                yield last
                last = None
            continue
        while waiting and waiting[-1][0] <= tick:
            running.append(waiting.pop())
        running = [use for use in running if use[1] > tick]
        tasks = tuple(sorted(use[3] for use in running))
        # The same tasks after a night or a weekend are the same overload.
        if last and (last.tasks, last.capacity) == (tasks, capacity):
            last = last._replace(finish=steps[index + 1].tick)
            continue
        if last:
            yield last
        last = Overload(resource, tick, steps[index + 1].tick, load, capacity, tasks)
    if last:
        yield last
