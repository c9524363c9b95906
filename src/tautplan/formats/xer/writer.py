"""Write a result into the XER file that its plan came from."""

from dataclasses import replace
from datetime import datetime
from typing import cast

from tautplan.errors import InputError
from tautplan.formats.capacities import given_resources
from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.file.tables import Row, grouped
from tautplan.formats.xer.levelling_constraints import LevellingConstraints
from tautplan.formats.xer.reading.activities import KINDS, Kind
from tautplan.formats.xer.reading.assignments import read_assignment
from tautplan.formats.xer.reading.constraints import AS_LATE_AS_POSSIBLE, constraint_cells, constraints_of
from tautplan.formats.xer.reading.resources import effective_date
from tautplan.formats.xer.reading.tasks import dates_disagree
from tautplan.formats.xer.source import XerSource
from tautplan.formats.xer.writing.needs_constraint import tasks_needing_constraint
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, Slot, to_slots, work_tasks
from tautplan.model.task import Task
from tautplan.result import Result

_USE_XML = "Write MS Project XML instead (.xml), which P6 imports."


def write_result(result: Result) -> bytes:
    assert result.schedule is not None
    writer = _Writer(result.project)
    writer.write_capacities()
    writer.write_dates(result.schedule)
    return writer.editor.to_bytes()


def write_project(project: Project) -> bytes:
    writer = _Writer(project)
    writer.write_capacities()
    return writer.editor.to_bytes()


def editable_source(project: Project) -> XerSource:
    """The file to edit. Refuses a project that did not come from one, or has since been changed."""
    source = project.source
    if not isinstance(source, XerSource):
        raise InputError(
            f"XER is written only as an edit of the XER file that a plan was read from. {_USE_XML}"
        )
    same_tasks = len(project.tasks) == len(source.tasks) and all(map(_same, project.tasks, source.tasks))
    if not same_tasks or project.links != source.links:
        raise InputError(f"The tasks or links are no longer those of {source.name}. {_USE_XML}")
    return source


def _same(task: Task, read: Task) -> bool:
    return task is read or replace(task, saved_start=read.saved_start, saved_finish=read.saved_finish) == read


class _Writer:
    """One edit of the file that a project was read from."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._clock = project.clock
        self._source = editable_source(project)
        self._as_read = {task.id: task for task in self._source.tasks}
        self._linked_at_finish = {link.successor for link in project.links if not link.to_start}
        self.editor = Editor(self._source.data)
        self._file = self.editor.file

    def write_capacities(self) -> None:
        """A capacity that the user gave goes into the resource's rates, from those now in effect."""
        now = self._moment(self._clock.now)
        given = {each.id: each for each in given_resources(self._project, self._source.settled)}
        for key, rates in grouped(self._file.rows("RSRCRATE"), "rsrc_id").items():
            in_file = self._source.resources.get(key)
            if in_file is None or (used := given.get(in_file.id, in_file)) == in_file:
                continue
            rates.sort(key=lambda row: row.date("start_date") or datetime.min)
            past = [row for row in rates if effective_date(row, now) == now]
            if not past and used.capacity:
                self.editor.update(rates[0], start_date=now)
            for row in rates[max(0, len(past) - 1) :]:
                begin = self._clock.tick(effective_date(row, now))
                later = [units for moment, units in used.changes.items() if self._clock.tick(moment) <= begin]
                if (units := later[-1] if later else used.capacity or 0) != row.number("max_qty_per_hr"):
                    self.editor.update(row, max_qty_per_hr=units)

    def write_dates(self, schedule: Schedule) -> None:
        slots = to_slots(self._project, schedule)
        if not any(self._moved(task, slots[task.id]) for task in work_tasks(self._project)):
            return
        waiting, constraints = (
            tasks_needing_constraint(self._project, slots),
            LevellingConstraints(self.editor),
        )
        assigned = grouped(self._file.rows("TASKRSRC"), "task_id")
        projects = self._file.keyed("PROJECT", "proj_id")
        finishes: dict[Row, int] = {}
        for row in self._file.rows("TASK"):
            if (task_id := self._source.activities.get(row["task_id"])) is None:
                continue
            task, slot = self._project.task_by_id[task_id], slots[task_id]
            owner = projects.get(row["proj_id"]) or next(iter(projects.values()))
            finishes[owner] = max(slot.finish, finishes.get(owner, slot.finish))
            if task.actual_finish is None:
                if self._moved(task, slot) or dates_disagree(row):
                    self._move(row, task, slot, assigned.get(row["task_id"], []))
                if task_id in waiting or self._floats_late(row, task):
                    constraints.add(row, self._constraint(row, task, slot, owner))
        for owner, finish in finishes.items():
            self.editor.update(owner, scd_end_date=self._moment(finish))

    def _moment(self, tick: int) -> datetime:
        return cast(datetime, self._clock.moment(tick))

    def _moved(self, task: Task, slot: Slot) -> bool:
        saved = self._as_read[task.id]
        return (saved.saved_start, saved.saved_finish) != (
            self._moment(slot.start),
            self._moment(slot.finish),
        )

    def _floats_late(self, row: Row, task: Task) -> bool:
        """P6 would move an As Late As Possible activity away from the date that it was levelled at."""
        free = task.actual_start is None and not (task.pinned or self._spans(task))
        return free and any(code == AS_LATE_AS_POSSIBLE for code, _ in constraints_of(row))

    def _spans(self, task: Task) -> bool:
        return task.level_of_effort or task.id in self._project.children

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
        return finish_milestone or (task.id in self._linked_at_finish and task.duration > 0)

    def _move(self, row: Row, task: Task, slot: Slot, assignments: list[Row]) -> None:
        time = self._clock.task_time(task, task)
        first = slot.work_start
        if self._spans(task) and row["act_start_date"]:
            first = min(slot.finish, time.next_start(max(first, self._clock.now)))
        start, finish = self._moment(first), self._moment(slot.finish)
        self.editor.update(row, early_start_date=start, early_end_date=finish)
        self._set_dates(row, start, finish)
        if row.date("expect_end_date"):
            self.editor.update(row, expect_end_date=finish)
        whole = time.between(first, slot.finish)
        for each in assignments:
            if not each["act_end_date"]:
                begin, end = (0, whole) if self._spans(task) else read_assignment(each).window(whole)
                ends = finish if end == whole else self._moment(time.add(first, end))
                begins = self._moment(time.next_start(time.add(first, begin))) if begin else start
                self._set_dates(each, min(begins, ends), ends)

    def _set_dates(self, row: Row, start: datetime, finish: datetime) -> None:
        """As in P6, the planned dates follow the remaining ones until work starts."""
        self.editor.update(row, restart_date=start, reend_date=finish)
        if not row["act_start_date"]:
            self.editor.update(row, target_start_date=start, target_end_date=finish)
