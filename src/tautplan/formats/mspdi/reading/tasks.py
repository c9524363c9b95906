"""Read the rows of the task list as tasks, each with its constraint, its pin and its priority."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, NamedTuple

from tautplan.errors import InputError
from tautplan.formats.mspdi.levelling_constraints import OwnConstraint, own_constraint, typed_start
from tautplan.formats.mspdi.reading.assignments import Assignment, read_assignments
from tautplan.formats.mspdi.reading.earlier_levelling import EarlierLevelling
from tautplan.formats.mspdi.reading.free_time import in_free_time
from tautplan.formats.mspdi.reading.outline import Row, is_project_row
from tautplan.formats.mspdi.reading.progress import ProgressReader
from tautplan.formats.mspdi.reading.resources import ResourceSheet
from tautplan.formats.mspdi.reading.shapes import ShapeReader
from tautplan.formats.mspdi.reading.work import WorkReader, demands_of
from tautplan.formats.mspdi.schema import DO_NOT_LEVEL, Constraint
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.limits import MAX_YEARS
from tautplan.model.project import Project
from tautplan.model.task import NORMAL_PRIORITY, Task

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
    ("ExternalTask", "Tasks of other projects keep their dates"),
    ("IsSubproject", "Inserted projects keep their dates, and their tasks are not read"),
)
_MANUAL = "Manually scheduled tasks keep their dates, unless --level-manual lets them be delayed"
_ON_SUMMARY = "Assignments on summary tasks count in the loads, and are not levelled"


class ReadTasks(NamedTuple):
    """The tasks as their records give them, before any demand is trimmed to a capacity."""

    by_id: Mapping[str, Task]
    closed_up: set[str]
    unclear: set[str]
    """The ids that `ShapeReader` has under these names."""


class TaskReader:
    """A reader of one file's tasks. `frame` is its project before it has any."""

    def __init__(
        self, frame: Project, sheet: ResourceSheet, options: ReadOptions, warnings: Tally, *, close_up: bool
    ) -> None:
        self._frame = frame
        self._sheet = sheet
        self._level_manual = options.level_manual
        self._warnings = warnings
        self._close_up = close_up
        self._work = WorkReader(frame, warnings)

    def read_all(
        self,
        rows: Mapping[str, Row],
        calendars: Mapping[str, str | None],
        start: datetime,
        status: datetime | None,
    ) -> ReadTasks:
        """`start` and `status` are the file's own start date and status date."""
        frame, warnings = self._frame, self._warnings
        progress = ProgressReader(frame.clock, status, rows.values(), warnings)
        assignments = {row.id: read_assignments(row, self._sheet, warnings) for row in rows.values()}
        even = [self._read(row, calendars[row.id], assignments[row.id], progress) for row in rows.values()]
        shapes = ShapeReader(
            frame.clock, EarlierLevelling(frame, rows, even), warnings, close_up=self._close_up
        )
        tasks = {
            task.id: in_free_time(task, rows[task.id], frame.clock, start)
            or shapes.shaped(task, rows[task.id], assignments[task.id])
            for task in even
        }
        return ReadTasks(tasks, shapes.closed_up, shapes.unclear)

    def _read(
        self, row: Row, calendar: str | None, assignments: list[Assignment], progress: ProgressReader
    ) -> Task:
        record, own = row.record, own_constraint(row.record)
        fields: dict[str, Any] = {
            "name": row.name,
            "parent": None if row.parent is None or is_project_row(row.parent) else row.parent.id,
            "calendar": calendar,
            "saved_start": record.date("Start"),
            "saved_finish": record.date("Finish"),
            **self._dates(row, own),
        }
        if row.children:
            return self._summary(row, assignments, fields)
        fields["priority"] = min(DO_NOT_LEVEL, max(0, record.whole("Priority", NORMAL_PRIORITY)))
        began, planned = progress.starts(row)
        if planned:
            fields["start_no_earlier"] = max(planned, fields.get("start_no_earlier", planned))
        if began is None:
            fields |= self._pin(row, fields) or {"as_late_as_possible": self._is_late(row, own)}
            return self._work.read(row, assignments, fields)
        try:
            return progress.with_progress(record, self._work.read(row, assignments, fields), began)
        except OverflowError:
            message = f"Task {row.label} ends beyond the limit of {MAX_YEARS} years; correct its dates."
            raise InputError(message, row.id) from None

    def _dates(self, row: Row, own: OwnConstraint) -> dict[str, datetime]:
        dates = {"deadline": own.deadline} if own.deadline else {}
        if own.date:
            field = _FIELDS[own.kind]
            dates[field] = min(own.date, dates.get(field, own.date))
        elif own.kind in _FIELDS:
            self._warnings.add("Constraints without a date were left out", row.label)
        return dates

    def _is_late(self, row: Row, own: OwnConstraint) -> bool:
        """From the finish, a task is as late as possible also under a latest date, or with no constraint."""
        if self._frame.finish is None:
            return own.kind == Constraint.ALAP
        return own.kind in (Constraint.ALAP, Constraint.SNLT, Constraint.FNLT) or not row.record.text(
            "ConstraintType"
        )

    def _summary(self, row: Row, assignments: list[Assignment], fields: dict[str, Any]) -> Task:
        to_do = [] if row.record.date("ActualFinish") else [each for each in assignments if not each.is_over]
        if demands := demands_of(to_do, row.record.minutes("Duration") or 0):
            self._warnings.add(_ON_SUMMARY, row.label)
        for field in _FIELDS.values():
            if field not in _ON_SUMMARIES and fields.pop(field, None):
                self._warnings.add("Constraints that a summary task cannot have were left out", row.label)
        return Task(row.id, 0, demands, **fields)

    def _pin(self, row: Row, fields: dict[str, Any]) -> dict[str, Any]:
        record, start = row.record, fields["saved_start"]
        pinned = {"must_start": start, "must_finish": None}
        for flag, message in _PINS:
            if start and record.flag(flag):
                self._warnings.add(message, row.label)
                return pinned
        if start and record.flag("Manual"):
            if not self._level_manual:
                self._warnings.add(_MANUAL, row.label, option="level_manual", task=row.id)
            elif fields["priority"] != DO_NOT_LEVEL and fields.get("must_start") != start:
                # As in MS Project, levelling only delays a manual task, and its constraint is idle.
                idle = dict.fromkeys(("must_start", "must_finish", "finish_no_earlier"))
                return {**idle, "start_no_earlier": typed_start(record)}
            return pinned
        if fields["priority"] == DO_NOT_LEVEL and not fields.keys() & pinned.keys():
            if start:
                return pinned
            self._warnings.add('"Do not level" is not honoured on tasks without a start date', row.label)
        return {}
