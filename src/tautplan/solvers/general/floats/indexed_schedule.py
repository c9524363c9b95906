"""A schedule by task index, in ticks."""

from collections.abc import Iterator, Mapping
from functools import cached_property

from tautplan.model.project import Project
from tautplan.model.schedule import Slot, idle_tasks, roll_up
from tautplan.model.work import Shape
from tautplan.solvers.general.lowering.numbering import Numbering


class IndexedSchedule:
    """A whole schedule as lists in the project's order, from the slots of the tasks that do work."""

    def __init__(self, project: Project, slots: Mapping[str, Slot]) -> None:
        self.project, self.clock, self.tasks = project, project.clock, project.tasks
        self.numbering = numbering = Numbering(project)
        self.ids = [task.id for task in project.tasks]
        self.index = index = {task_id: position for position, task_id in enumerate(self.ids)}
        self.by_id = roll_up(project, slots)
        self.slots = [self.by_id[task_id] for task_id in self.ids]
        self.start = [slot.start for slot in self.slots]
        self.finish = [slot.finish for slot in self.slots]
        self.work_start = [slot.work_start for slot in self.slots]
        self.parent = [-1 if task.parent is None else index[task.parent] for task in self.tasks]
        self.parts = self._parts()
        """What each summary takes its dates from."""
        self.works = [task_id in numbering.work for task_id in self.ids]
        self.movable = [task_id in numbering.work and task_id not in numbering.fixed for task_id in self.ids]
        self.end = max((slots[task_id].finish for task_id in numbering.work), default=0)

    @cached_property
    def mode_numbers(self) -> list[int]:
        """Each task's mode among all that are lowered, or -1 if it has no node."""
        first = {task.id: number for number, (task, mode) in enumerate(self.numbering.modes) if not mode}
        return [
            first.get(task_id, -1) + slot.mode for task_id, slot in zip(self.ids, self.slots, strict=True)
        ]

    def shape(self, task: int) -> Shape:
        return self.numbering.shapes[self.mode_numbers[task]]

    def moved(self, task: int, delay: int) -> Slot:
        """Where a task would stand after so many of its own working ticks; `delay` may be negative."""
        slot = self.slots[task]
        if not delay:
            return slot
        shape = self.shape(task)
        worked = shape.time.worked(slot.work_start) + delay
        return self.placed(
            task, shape.time.latest(worked) if shape.length or delay < 0 else shape.time.earliest(worked)
        )

    def placed(self, task: int, start: int) -> Slot:
        """A task's slot if its remaining work started at this tick."""
        slot, finish = self.slots[task], self.shape(task).finish(start)
        if self.tasks[task].actual_start is None:
            return slot._replace(start=start, finish=finish)
        return slot._replace(resume=start, finish=finish)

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

    def _parts(self) -> dict[int, list[int]]:
        parts, idle = {}, idle_tasks(self.project)
        for summary, children in self.project.children.items():
            counted = [child for child in children if child.id not in idle] or children
            parts[self.index[summary]] = [self.index[child.id] for child in counted]
        return parts
