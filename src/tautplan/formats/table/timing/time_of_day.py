"""The time of day of tasks for which a sheet gives only the day."""

from collections.abc import Iterator, Mapping

from tautplan.model.calendar import DAY
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task


def set_times_of_day(project: Project, slots: Mapping[str, Slot]) -> dict[str, Slot]:
    """The tasks that their links push to later in their day, such as a milestone that closes it.

    `slots` has tasks that do work, each at the beginning of its day.
    """
    clock, tasks = project.clock, project.task_by_id
    into: dict[str, list[Link]] = {}
    for link in project.links:
        if link.lag is not None:
            into.setdefault(link.successor, []).append(link)
    ends = _Ends(project)
    for task_id, slot in slots.items():
        ends.record(tasks[task_id], slot)
    moved = {}
    for task_id in sorted(slots, key=lambda each: slots[each].start):
        task, slot = tasks[task_id], slots[task_id]
        if task.actual_start is not None or task.pinned:
            continue
        way = task.all_modes[slot.mode]
        time, length = clock.task_time(task, way), clock.length(way.duration, task.elapsed)
        start = slot.start
        for link in (link for each in _upward(project, task) for link in into.get(each.id, ())):
            if (bound := ends.bound(link)) is not None and (link.to_start or link.successor == task_id):
                start = max(start, bound if link.to_start else time.add(bound, -length))
        start = time.next_start(start) if length else start
        if slot.start < start and _day(project, start - (not length)) == _day(project, slot.start):
            moved[task_id] = slot._replace(start=start, finish=time.add(start, length))
            ends.record(task, moved[task_id])
    return moved


class _Ends:
    """The start and finish of each task and summary so far."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._ends: dict[str, tuple[int, int]] = {}

    def record(self, task: Task, slot: Slot) -> None:
        for each in _upward(self._project, task):
            first, last = slot[:2] if each is task else self._ends.get(each.id, slot[:2])
            self._ends[each.id] = min(first, slot.start), max(last, slot.finish)

    def bound(self, link: Link) -> int | None:
        if (ends := self._ends.get(link.predecessor)) is None:
            return None
        clock, origin = self._project.clock, ends[not link.from_start]
        return clock.lag_time(link).add(origin, clock.lag_length(link, link.lag)) if link.lag else origin


def _upward(project: Project, task: Task) -> Iterator[Task]:
    yield task
    while task.parent is not None:
        task = project.task_by_id[task.parent]
        yield task


def _day(project: Project, tick: int) -> int:
    start = project.start
    return tick if start is None else (tick + start.hour * 60 + start.minute) // DAY
