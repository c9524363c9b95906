"""Each resource's load over time, and where it exceeds the capacity."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot, work_tasks
from tautplan.model.values import millionths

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
    clock = project.clock
    uses: dict[str, list[Use]] = {resource.id: [] for resource in project.resources if resource.renewable}
    for task in work_tasks(project):
        slot = slots[task.id]
        way = task.modes[slot.mode] if task.modes else task
        if not way.demands or task.actual_finish is not None:
            continue
        spans = list(clock.task_time(task, way).spans(slot.work_start, slot.finish))
        for resource, units in way.demands.items():
            if (found := uses.get(resource)) is not None:
                amount = millionths(units)
                for start, end in spans:
                    found.append((start, end, amount, task.id))
    return uses


def load_steps(project: Project, resource: Resource, uses: list[Use]) -> Iterator[Step]:
    """A step wherever the load or the capacity may change. An unlimited capacity is given as 0."""
    change: dict[int, int] = defaultdict(int)
    for start, end, units, _ in uses:
        change[start] += units
        change[end] -= units
    capacities = {project.clock.tick(moment): millionths(units) for moment, units in resource.changes.items()}
    load, capacity = 0, millionths(resource.capacity or 0)
    for tick in sorted(change.keys() | capacities.keys()):
        load += change[tick]
        capacity = capacities.get(tick, capacity)
        yield Step(tick, load, capacity)


def find_overloads(project: Project, slots: Mapping[str, Slot]) -> Iterator[Overload]:
    """Every overload, by resource and then by time."""
    for resource_id, uses in resource_uses(project, slots).items():
        resource = project.resource_by_id[resource_id]
        if resource.levelled:
            steps = list(load_steps(project, resource, uses))
            if any(step.load > step.capacity for step in steps):
                yield from _overloads(resource, sorted(uses, reverse=True), steps)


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
