"""A schedule: when, and in which mode, each task is done."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from tautplan.model.link import Link
from tautplan.model.placement import Placement as Placement
from tautplan.model.project import Project
from tautplan.model.skills import NOBODY, Team
from tautplan.model.task import Task
from tautplan.model.values import IdMap, id_key
from tautplan.model.work import shape_of


class Schedule(IdMap[Placement]):
    """A read-only mapping from each task's id to its `Placement`."""

    __slots__ = ()

    def __contains__(self, task_id: object) -> bool:
        return super().__contains__(id_key(task_id))

    def get(self, task_id: Any, default: Any = None) -> Any:
        return super().get(id_key(task_id), default)


class Slot(NamedTuple):
    """A placement in ticks, with the mode counted from 0."""

    start: int
    finish: int
    mode: int = 0
    resume: int | None = None
    assigned: Team = NOBODY

    @property
    def work_start(self) -> int:
        """Where the work that is still to do begins."""
        return self.start if self.resume is None else self.resume


def to_slots(project: Project, schedule: Mapping[str, Placement]) -> dict[str, Slot]:
    tick = project.clock.tick
    slots = {}
    for task_id, place in schedule.items():
        start, finish, mode, resume = place
        resumed = None if resume is None else tick(resume)
        slots[task_id] = Slot(tick(start), tick(finish), mode - 1, resumed, place.assigned)
    return slots


def work_slots(project: Project, schedule: Mapping[str, Placement]) -> dict[str, Slot]:
    """The slots of the tasks that do the work, from which all others follow."""
    by_id = {id_key(task_id): place for task_id, place in schedule.items()}
    return to_slots(project, {task.id: by_id[task.id] for task in work_tasks(project)})


def last_finish(slots: Mapping[str, Slot]) -> int:
    """The tick at which all work is done, or the project's start if that is later."""
    return max([0, *(slot.finish for slot in slots.values())])


def link_bound(project: Project, link: Link, predecessor: Slot) -> int:
    """The first tick that a link's lag allows its successor's end."""
    clock, origin = project.clock, predecessor.start if link.from_start else predecessor.finish
    return clock.lag_time(link).add(origin, clock.lag_length(link, link.lag or 0))


def to_schedule(project: Project, slots: Mapping[str, Slot]) -> Schedule:
    """The whole schedule in the project's order, from the slots of the tasks that do the work."""
    moment = project.clock.moment
    whole = roll_up(project, slots)
    placements = {}
    for task in project.tasks:
        start, finish, mode, resume, team = whole[task.id]
        resumed = None if resume is None else moment(resume)
        placements[task.id] = Placement(moment(start), moment(finish), mode + 1, resumed, assigned=team)
    return Schedule(placements)


def work_tasks(project: Project) -> list[Task]:
    """The tasks that have dates of their own: all but summaries and levels of effort."""
    summaries = project.children
    return [task for task in project.tasks if task.id not in summaries and not task.level_of_effort]


def idle_tasks(project: Project) -> set[str]:
    """Levels of effort, and summaries of nothing else. They drive no other task."""
    idle = {task.id for task in project.tasks if task.level_of_effort}
    above = idle
    while above:
        parents = {parent for each in above if (parent := project.task_by_id[each].parent) is not None}
        above = {each for each in parents if all(child.id in idle for child in project.children[each])}
        idle = idle | above
    return idle


def roll_up(project: Project, slots: Mapping[str, Slot]) -> dict[str, Slot]:
    """Add the summaries and levels of effort, whose dates follow from those of other tasks."""
    whole = dict(slots)
    spanning = [task for task in project.tasks if task.level_of_effort]
    derived: set[str] = set()
    idle = idle_tasks(project) if spanning else set()

    def summarise(summary: str) -> None:
        """A level of effort drives nothing, so it does not stretch a summary that has real work."""
        derived.add(summary)
        children = project.children[summary]
        for child in children:
            if child.id in project.children and child.id not in derived:
                summarise(child.id)
        counted = [child for child in children if child.id not in idle] or children
        parts = [whole[child.id] for child in counted]
        whole[summary] = Slot(min(part.start for part in parts), max(part.finish for part in parts))

    if spanning:
        whole |= _spanning_slots(project, spanning, {task.id: slots[task.id] for task in work_tasks(project)})
    for summary in project.children:
        if summary not in derived:
            summarise(summary)
    return whole


def _spanning_slots(project: Project, spanning: list[Task], slots: Mapping[str, Slot]) -> dict[str, Slot]:
    """A level of effort runs from the first time linked to its start to the last linked to its finish."""
    clock = project.clock
    starts: dict[str, list[int]] = {task.id: [] for task in spanning}
    finishes: dict[str, list[int]] = {task.id: [] for task in spanning}
    for link in project.links:
        if link.successor in starts and (other := slots.get(link.predecessor)):
            tick = link_bound(project, link, other)
            (starts if link.to_start else finishes)[link.successor].append(tick)
        elif link.predecessor in starts and (other := slots.get(link.successor)):
            lag = clock.lag_length(link, link.lag or 0)
            tick = clock.lag_time(link).add(other.start if link.to_start else other.finish, -lag)
            (starts if link.from_start else finishes)[link.predecessor].append(tick)
    found = {}
    for task in spanning:
        time = clock.task_time(task, task)
        start = time.next_start(min(starts[task.id], default=clock.now))
        if task.actual_start is not None:
            start = clock.tick(task.actual_start)
        own_finish = time.add(start, clock.length(task.duration, task.elapsed))
        finish = time.earliest(time.worked(max(finishes[task.id], default=own_finish)))
        if task.actual_finish is not None:
            finish = clock.tick(task.actual_finish)
        found[task.id] = Slot(start, max(start, finish))
    return found


def saved_schedule(project: Project) -> Schedule | None:
    """The dates that the plan was saved with, if every task that does work has them."""
    tick = project.clock.tick
    slots = {}
    for task in work_tasks(project):
        if task.saved_start is None or task.saved_finish is None or task.modes:
            return None
        resume = None
        if task.remaining is not None and task.actual_finish is None:
            resume = shape_of(project, task, pausing=False).start(tick(task.saved_finish))
        slots[task.id] = Slot(tick(task.saved_start), tick(task.saved_finish), 0, resume)
    return to_schedule(project, slots) if slots else None
