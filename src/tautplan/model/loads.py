"""Each resource's load over time, and where it exceeds the capacity."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot
from tautplan.model.values import millionths
from tautplan.model.work import is_even, pieces_of, shape_at, shape_of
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


_Unbroken = tuple[int, int, int, str, WorkTime]
"""A use as if it went on through nights and interruptions, and the time in which it does work."""


def resource_uses(project: Project, slots: Mapping[str, Slot], pausing: bool = True) -> dict[str, list[Use]]:
    """The work still to do on each renewable resource, by the tasks and summaries that have a slot."""
    unbroken = _unbroken_uses(project, slots, pausing)
    return {resource: _in_working_time(uses) for resource, uses in unbroken.items()}


def _unbroken_uses(
    project: Project, slots: Mapping[str, Slot], pausing: bool = True
) -> dict[str, list[_Unbroken]]:
    uses: dict[str, list[_Unbroken]] = {each.id: [] for each in project.resources if each.renewable}
    clock, summaries = project.clock, project.children
    for task in project.tasks:
        if (slot := slots.get(task.id)) is None or task.level_of_effort or task.actual_finish is not None:
            continue
        mode, start, finish = task.modes[slot.mode] if task.modes else task, slot.work_start, slot.finish
        if not mode.demands or start >= finish:
            continue
        if task.id in summaries:
            for resource in map(project.resource_by_id.__getitem__, task.demands.keys() & uses.keys()):
                units, time = millionths(task.demands[resource.id]), clock.time_of(resource.calendar)
                uses[resource.id].append((start, finish, units, task.id, time))
        elif is_even(task) and not task.splittable:
            time = clock.task_time(task, mode)
            for resource_id, demand in mode.demands.items():
                if (found := uses.get(resource_id)) is not None:
                    found.append((start, finish, millionths(demand), task.id, time))
        else:
            shape = (
                shape_at(project, task, slot)
                if pausing
                else shape_of(project, task, slot.mode, pausing=False)
            )
            for piece in pieces_of(project, task, slot.mode, shape):
                uses[piece.resource].append((*piece.at(start), piece.units, task.id, piece.time))
    return uses


def _in_working_time(uses: list[_Unbroken]) -> list[Use]:
    return [(*span, units, task) for start, end, units, task, time in uses for span in time.spans(start, end)]


def load_steps(project: Project, resource: Resource, uses: list[Use]) -> Iterator[Step]:
    """A step wherever the load or the capacity may change. An unlimited capacity is given as 0."""
    return map(Step._make, _steps(project, resource, uses))


def _steps(
    project: Project, resource: Resource, uses: Sequence[Use | _Unbroken]
) -> Iterator[tuple[int, int, int]]:
    change: dict[int, int] = defaultdict(int)
    for use in uses:
        change[use[0]] += use[2]
        change[use[1]] -= use[2]
    capacities = {project.clock.tick(moment): millionths(units) for moment, units in resource.changes.items()}
    load, capacity = 0, millionths(resource.capacity or 0)
    for tick in sorted(change.keys() | capacities.keys()):
        load += change[tick]
        capacity = capacities.get(tick, capacity)
        yield tick, load, capacity


def find_overloads(project: Project, slots: Mapping[str, Slot]) -> Iterator[Overload]:
    """Every overload, by resource and then by time."""
    for resource_id, whole in _unbroken_uses(project, slots).items():
        resource = project.resource_by_id[resource_id]
        # Pauses are many, so they are looked at only where the load would be too high without them.
        if resource.levelled and (crowded := _excesses(project, resource, whole)):
            suspects = _in_working_time(_within(whole, crowded))
            if _excesses(project, resource, suspects):
                uses = _in_working_time(whole)
                steps = list(load_steps(project, resource, uses))
                yield from _overloads(resource, sorted(uses, reverse=True), steps)


def _excesses(project: Project, resource: Resource, uses: Sequence[Use | _Unbroken]) -> list[Span]:
    """The stretches in which the load is above the capacity."""
    found: list[Span] = []
    for (tick, load, capacity), following in pairwise(_steps(project, resource, uses)):
        if load > capacity:
            start = found.pop()[0] if found and found[-1][1] == tick else tick
            found.append((start, following[0]))
    return found


def _within(uses: list[_Unbroken], stretches: list[Span]) -> list[_Unbroken]:
    starts, ends = zip(*stretches, strict=True)
    return [
        (max(start, low), min(end, high), units, task, time)
        for start, end, units, task, time in uses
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
