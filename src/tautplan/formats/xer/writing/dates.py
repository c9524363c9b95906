"""A schedule's dates in the activities and their assignments, with the constraints that keep them."""

from contextlib import suppress
from datetime import datetime
from typing import cast

from tautplan.errors import InputError
from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.file.tables import Row, grouped
from tautplan.formats.xer.levelling_constraints import LevellingConstraints
from tautplan.formats.xer.reading.activities import KINDS, Kind
from tautplan.formats.xer.reading.assignments import read_assignment
from tautplan.formats.xer.reading.constraints import constraint_cells
from tautplan.formats.xer.reading.tasks import dates_disagree
from tautplan.formats.xer.source import XerSource
from tautplan.formats.xer.writing.needs_constraint import tasks_needing_constraint
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, Slot, to_slots, work_tasks
from tautplan.model.task import Task
from tautplan.model.work import Shape, shape_of


class DateWriter:
    """A schedule, beside the dates that the file was saved with."""

    def __init__(self, editor: Editor, project: Project, source: XerSource, schedule: Schedule) -> None:
        self._editor, self._project, self._source = editor, project, source
        self._clock = project.clock
        self._slots = to_slots(project, schedule)
        self._as_read = {task.id: task for task in source.tasks}
        self._linked_at_finish = {link.successor for link in project.links if not link.to_start}
        self.changes_dates = any(map(self._moved, work_tasks(project)))

    def write(self, constraints: LevellingConstraints) -> None:
        file, waiting = self._editor.file, tasks_needing_constraint(self._project, self._slots)
        assigned = grouped(file.rows("TASKRSRC"), "task_id")
        projects = file.keyed("PROJECT", "proj_id")
        finishes: dict[Row, int] = {}
        for row in file.rows("TASK"):
            if (task_id := self._source.activities.get(row["task_id"])) is None:
                continue
            task, slot = self._project.task_by_id[task_id], self._slots[task_id]
            owner = projects.get(row["proj_id"]) or next(iter(projects.values()))
            finishes[owner] = max(slot.finish, finishes.get(owner, slot.finish))
            if task.actual_finish is None:
                if self._moved(task) or dates_disagree(row):
                    self._move(row, task, slot, assigned.get(row["task_id"], []))
                if task_id in waiting:
                    constraints.add(row, self._constraint(row, task, slot, owner))
        for owner, finish in finishes.items():
            self._editor.update(owner, scd_end_date=self._moment(finish))

    def _moment(self, tick: int) -> datetime:
        return cast(datetime, self._clock.moment(tick))

    def _moved(self, task: Task) -> bool:
        saved, slot = self._as_read[task.id], self._slots[task.id]
        return (saved.saved_start, saved.saved_finish) != tuple(map(self._moment, slot[:2]))

    def _constraint(self, row: Row, task: Task, slot: Slot, owner: Row) -> dict[str, str | datetime]:
        """The cells that keep a date. P6 ignores a constraint on started work, but not a resume date."""
        start = self._moment(slot.work_start)
        if task.actual_start is not None:
            data_date = owner.date("last_recalc_date") or self._moment(self._clock.now)
            suspended = None if row.date("resume_date") else row.date("suspend_date")
            suspended = suspended or max(data_date, self._moment(slot.start))
            return {"suspend_date": min(suspended, start), "resume_date": start}
        if self._constrained_at_finish(row, task):
            return constraint_cells(row, "CS_MEOA", self._moment(slot.finish))
        return constraint_cells(row, "CS_MSOA", start)

    def _constrained_at_finish(self, row: Row, task: Task) -> bool:
        """After an FF or SF link either end would do, but MPXJ's scheduler then moves only the one named."""
        finish_milestone = row.choice("task_type", KINDS) is Kind.FINISH_MILESTONE
        linked = task.id in self._linked_at_finish and task.duration > 0 and not task.independent_resources
        return finish_milestone or linked

    def _move(self, row: Row, task: Task, slot: Slot, assignments: list[Row]) -> None:
        shape, first = shape_of(self._project, task, slot.mode), slot.work_start
        spans = task.level_of_effort or task.id in self._project.children
        if spans and row["act_start_date"]:
            first = min(slot.finish, shape.time.next_start(max(first, self._clock.now)))
        start, finish = self._moment(first), self._moment(slot.finish)
        self._editor.set_or_add(row, early_start_date=start, early_end_date=finish)
        self._set_dates(row, start, finish)
        if row.date("expect_end_date"):
            self._editor.update(row, expect_end_date=finish)
        for each in assignments:
            if not each["act_end_date"]:
                ends = (first, slot.finish)
                with suppress(InputError):  # One that cannot be read covers its activity.
                    ends = ends if spans else self._assignment_ends(each, task, shape, ends)
                self._set_dates(each, *map(self._moment, ends))

    def _assignment_ends(self, row: Row, task: Task, shape: Shape, whole: tuple[int, int]) -> tuple[int, int]:
        resource = self._source.in_file.get(row["rsrc_id"])
        own_time = self._clock.resource_times(task, task).get(resource.id) if resource else None
        work = shape.length - sum(high - low for low, high in shape.rests)
        begin, end = read_assignment(row).window(work)
        for low, high in shape.rests:
            begin, end = begin + (high - low) * (begin >= low), end + (high - low) * (end > low)
        time, (first, last) = own_time or shape.time, whole
        if own_time or end < shape.length:
            last = time.add(first, end)
        if own_time or begin:
            first = time.next_start(time.add(first, begin))
        return min(first, last), last

    def _set_dates(self, row: Row, start: datetime, finish: datetime) -> None:
        """As in P6, the planned dates follow the remaining ones until work starts."""
        self._editor.update(row, restart_date=start, reend_date=finish)
        if not row["act_start_date"]:
            self._editor.update(row, target_start_date=start, target_end_date=finish)
