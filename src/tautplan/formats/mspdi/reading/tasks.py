"""Read a row of the task list as a task: its constraint, its pin and its progress."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime
from typing import Any

from tautplan.errors import InputError
from tautplan.formats.mspdi.levelling_constraints import OwnConstraint, own_constraint
from tautplan.formats.mspdi.reading.outline import Row, is_project_row
from tautplan.formats.mspdi.reading.work import WorkReader
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import DO_NOT_LEVEL, Constraint
from tautplan.formats.tally import Tally
from tautplan.limits import MAX_YEARS
from tautplan.model.calendar import DAY
from tautplan.model.project import Project
from tautplan.model.task import Task

_USUAL_PRIORITY = 500
_FIELDS = {
    Constraint.MSO: "must_start",
    Constraint.MFO: "must_finish",
    Constraint.SNET: "start_no_earlier",
    Constraint.SNLT: "start_no_later",
    Constraint.FNET: "finish_no_earlier",
    Constraint.FNLT: "deadline",
}
_ON_SUMMARIES = ("start_no_earlier", "start_no_later", "deadline")
_PINS = (
    ("Manual", "Manually scheduled tasks keep their dates"),
    ("ExternalTask", "Tasks of other projects keep their dates"),
    ("IsSubproject", "Inserted projects keep their dates, and their tasks are not read"),
)
_ALAP = "As late as possible is not honoured: such tasks are scheduled as soon as possible"
_IDLE = "An actual start on a task with no progress was read as its earliest start"


class TaskReader:
    """`frame` is a project that has the file's calendars, resources and status date, and no tasks."""

    def __init__(self, frame: Project, work: WorkReader, rows: Collection[Row], warnings: Tally) -> None:
        self._frame = frame
        self._work = work
        self._warnings = warnings
        leaves = [row.record for row in rows if not row.children]
        # Some programs fill in every actual start, begun or not.
        self._all_have_started = len(leaves) > 1 and all(each.text("ActualStart") for each in leaves)

    def read(self, row: Row, calendar: str | None) -> Task:
        record = row.record
        fields: dict[str, Any] = {
            "name": row.name,
            "parent": None if row.parent is None or is_project_row(row.parent) else row.parent.id,
            "calendar": calendar,
            "saved_start": record.date("Start"),
            "saved_finish": record.date("Finish"),
        }
        fields |= self._dates(row, own_constraint(record))
        if row.children:
            return self._summary(row, fields)
        began = self._actual_start(row, fields)
        if began is None:
            fields |= self._pin(row, fields)
        assignments = self._work.assignments(row)
        task = self._work.read(row, assignments, fields)
        if began is not None:
            try:
                task = self._with_progress(record, task, began)
            except OverflowError:
                message = f"Task {row.label} ends beyond the limit of {MAX_YEARS} years; correct its dates."
                raise InputError(message, row.id) from None
        if task.actual_finish is None:
            self._work.warn_of_shape(row, task, assignments)
        return task

    def _dates(self, row: Row, own: OwnConstraint) -> dict[str, datetime]:
        dates = {"deadline": own.deadline} if own.deadline else {}
        if own.kind == Constraint.ALAP:
            if not row.children and not row.record.text("ActualFinish"):
                self._warnings.add(_ALAP, row.label)
        elif own.date:
            field = _FIELDS[own.kind]
            dates[field] = min(own.date, dates.get(field, own.date))
        elif own.kind != Constraint.ASAP:
            self._warnings.add("Constraints without a date were left out", row.label)
        return dates

    def _summary(self, row: Row, fields: dict[str, Any]) -> Task:
        if self._work.assignments(row):
            self._warnings.add("Assignments on summary tasks are not levelled", row.label)
        for field in _FIELDS.values():
            if field not in _ON_SUMMARIES and fields.pop(field, None):
                self._warnings.add("Constraints that a summary task cannot have were left out", row.label)
        if row.record.flag("Manual") and (start := fields["saved_start"]):
            below = [child.record.date("Start") or start for child in row.children]
            fields["start_no_earlier"] = min(start, *below)
        return Task(row.id, **fields)

    def _pin(self, row: Row, fields: dict[str, Any]) -> dict[str, datetime | None]:
        record, start = row.record, fields["saved_start"]
        for flag, message in _PINS:
            if start and record.flag(flag):
                self._warnings.add(message, row.label)
                return {"must_start": start, "must_finish": None}
        priority = record.whole("Priority", _USUAL_PRIORITY)
        if priority == DO_NOT_LEVEL and not fields.keys() & {"must_start", "must_finish"}:
            if start:
                return {"must_start": start}
            self._warnings.add('"Do not level" is not honoured on tasks without a start date', row.label)
        return {}

    def _actual_start(self, row: Row, fields: dict[str, Any]) -> datetime | None:
        """When the task began, if it has. An actual start that is only a plan goes into `fields`."""
        record = row.record
        stated, finish = record.date("ActualStart"), record.date("ActualFinish")
        worked = stated and (record.minutes("ActualDuration") or (record.date("Resume") or stated) > stated)
        if finish or worked or record.number("PercentComplete"):
            began: datetime | None = stated or fields["saved_start"] or finish
            if began is None:
                self._warnings.add("Progress on tasks without a start date was left out", row.label)
            return min(began, finish) if began and finish else began
        status = self._frame.status_date
        if stated and (self._all_have_started or (isinstance(status, datetime) and stated > status)):
            self._warnings.add(_IDLE, row.label)
            fields["start_no_earlier"] = max(stated, fields.get("start_no_earlier", stated))
            return None
        return stated

    def _with_progress(self, record: Record, task: Task, began: datetime) -> Task:
        clock = self._frame.clock
        time, length = clock.task_time(task, task), clock.length(task.duration, task.elapsed)
        percent = min(100, max(0, record.number("PercentComplete") or 0))
        finish = record.date("ActualFinish")
        if finish or percent == 100:
            due = task.saved_finish or clock.moment(time.add(clock.tick(began), length))
            return replace(task, actual_start=began, actual_finish=finish or max(began, due))
        per_day = DAY if task.elapsed else clock.ticks_per_unit
        stated = record.minutes("RemainingDuration", per_day)
        left = round(length * (1 - percent / 100) if stated is None else stated)
        resume = time.add(clock.tick(began), max(0, length - left))
        if left and (saved := record.date("Resume")):
            resume = max(resume, clock.tick(saved))
        return replace(task, actual_start=began, remaining=left / per_day, resume=clock.moment(resume))
