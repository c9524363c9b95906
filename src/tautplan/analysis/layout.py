"""A schedule by task index, in ticks: the ground that every part of the analysis stands on."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from tautplan.model.fixed import fixed_tasks, live_links
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Slot, idle_tasks
from tautplan.model.task import Mode, Task
from tautplan.model.values import Moment
from tautplan.model.worktime import ALWAYS


class Layout:
    def __init__(self, project: Project, schedule: Mapping[str, Placement]) -> None:
        self.project, self.clock, self.tasks = project, project.clock, project.tasks
        self.ids = [task.id for task in project.tasks]
        self.index = index = {task_id: position for position, task_id in enumerate(self.ids)}
        self.places = places = [schedule[task_id] for task_id in self.ids]
        self.start = self.ticks([place.start for place in places])
        self.finish = self.ticks([place.finish for place in places])
        self.work_start = self.ticks([work_start(place) for place in places])
        self.all_modes: list[Mode | Task] = [
            task.modes[place.mode - 1] if task.modes else task
            for task, place in zip(self.tasks, places, strict=True)
        ]
        self.times = [ALWAYS] * len(places)
        if project.dated:
            self.times = list(map(self.clock.task_time, self.tasks, self.all_modes))
        self.parent = [-1 if task.parent is None else index[task.parent] for task in self.tasks]
        self.parts = self._parts()
        """What each summary takes its dates from."""
        self.works = [not task.level_of_effort and task.id not in project.children for task in self.tasks]
        self.movable = self.works.copy()
        for task_id in fixed_tasks(project):
            self.movable[index[task_id]] = False
        self.links = self._binding_links()
        self.end = max(
            (tick for tick, works in zip(self.finish, self.works, strict=True) if works), default=0
        )

    def ticks(self, moments: list[Moment]) -> list[int]:
        return list(map(self.clock.tick, moments)) if self.project.dated else moments  # type: ignore[return-value]

    def length(self, task: int) -> int:
        """The working ticks that are still to do."""
        return self.times[task].between(self.work_start[task], self.finish[task])

    def moved(self, task: int, delay: int) -> Slot:
        """Where a task would stand after so many of its own working ticks; `delay` may be negative."""
        place, time = self.places[task], self.times[task]
        start, finish = self.work_start[task], self.finish[task]
        if delay:
            worked, length = time.worked(start) + delay, self.length(task)
            start = time.latest(worked) if length or delay < 0 else time.earliest(worked)
            finish = time.earliest(worked + length) if length else start
        if self.tasks[task].actual_start is not None and (delay or place.resume is not None):
            return Slot(self.start[task], finish, 0, start)
        return Slot(start, finish, place.mode - 1)

    def lineage(self, task: int) -> Iterator[int]:
        """The task and the summaries above it."""
        while task >= 0:
            yield task
            task = self.parent[task]

    def leaves(self, task: int) -> Iterator[int]:
        """The task itself, or those that give a summary its dates."""
        if task in self.parts:
            for part in self.parts[task]:
                yield from self.leaves(part)
        else:
            yield task

    def setters(self, task: int, of_start: bool) -> tuple[str, ...]:
        """The task itself, or those under a summary that start it or finish it."""
        if task not in self.parts:
            return (self.ids[task],)
        ticks = self.start if of_start else self.finish
        tied = (part for part in self.parts[task] if ticks[part] == ticks[task])
        return tuple(task_id for part in tied for task_id in self.setters(part, of_start))

    def _binding_links(self) -> list[Link]:
        """A minimum lag into a summary binds only if some task under it is free to give way."""

        def free(task: int) -> bool:
            return self.movable[task] and self.tasks[task].actual_start is None

        settled = {self.ids[summary] for summary in self.parts if not any(map(free, self.leaves(summary)))}
        return [
            replace(link, lag=None) if link.successor in settled else link
            for link in live_links(self.project)
            if link.successor not in settled or link.max_lag is not None
        ]

    def _parts(self) -> dict[int, list[int]]:
        parts, idle = {}, idle_tasks(self.project)
        for summary, children in self.project.children.items():
            counted = [child for child in children if child.id not in idle] or children
            parts[self.index[summary]] = [self.index[child.id] for child in counted]
        return parts


def work_start(place: Placement) -> Moment:
    return place.start if place.resume is None else place.resume
