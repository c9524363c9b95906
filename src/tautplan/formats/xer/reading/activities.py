"""The rows of TASK: each activity's kind, progress, and the work that it has left."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum

from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row, XerFile, grouped
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.assignments import Assignment, peak_rate, read_assignment
from tautplan.formats.xer.reading.calendars import Calendars
from tautplan.formats.xer.reading.constraints import AS_LATE_AS_POSSIBLE, constraints_of
from tautplan.formats.xer.reading.projects import P6Project
from tautplan.formats.xer.reading.resources import Resources


class Kind(Enum):
    """P6's activity type."""

    TASK = "TT_Task"
    RESOURCE_DEPENDENT = "TT_Rsrc"
    START_MILESTONE = "TT_Mile"
    FINISH_MILESTONE = "TT_FinMile"
    LEVEL_OF_EFFORT = "TT_LOE"
    WBS_SUMMARY = "TT_WBS"


KINDS = {"": Kind.TASK, "TT_StartMile": Kind.START_MILESTONE} | {kind.value: kind for kind in Kind}
_MILESTONES = (Kind.START_MILESTONE, Kind.FINISH_MILESTONE)
_SPANNING = (Kind.LEVEL_OF_EFFORT, Kind.WBS_SUMMARY)


@dataclass(eq=False)
class Activity:
    """A task in the making. Lengths are minutes."""

    row: Row
    project: P6Project
    id: str
    kind: Kind
    calendar: str
    """The activity's own calendar, which lags run on. A resource-dependent one works on another."""
    work_calendar: str
    minutes: int = 0
    """What is left to do."""
    start: datetime | None = None
    finish: datetime | None = None
    """These two are actual dates."""
    demands: dict[str, float] = field(default_factory=dict)

    @property
    def label(self) -> str:
        name = self.row.text("task_name")
        return f'{self.id} "{name}"' if name else self.id

    @property
    def spanning(self) -> bool:
        return self.kind in _SPANNING


class ActivityReader:
    """The reader of TASK rows, with what they refer to in other tables."""

    def __init__(self, file: XerFile, calendars: Calendars, resources: Resources, tally: Tally) -> None:
        self._calendars = calendars
        self._resources = resources
        self._tally = tally
        self._assigned = grouped(file.rows("TASKRSRC", "task_id"), "task_id")

    def read(self, row: Row, project: P6Project, task_id: str) -> Activity:
        calendar = self._calendars.use(row, task_id, project.calendar)
        activity = Activity(row, project, task_id, row.choice("task_type", KINDS), calendar, calendar)
        self._read_actuals(activity)
        if activity.finish is None and activity.kind not in _MILESTONES:
            left = hours(row, "remain_drtn_hr_cnt")
            if left is None or not (left or activity.start):
                left = hours(row, "target_drtn_hr_cnt")
            activity.minutes = round((left or 0) * 60)
        if activity.minutes or activity.kind is Kind.RESOURCE_DEPENDENT:
            self._read_work(activity)
        if activity.finish is None and not activity.spanning:
            self._note_losses(activity)
        return activity

    def _warn(self, message: str, activity: Activity) -> None:
        self._tally.add(message, activity.label, "activity")

    def _read_actuals(self, activity: Activity) -> None:
        row = activity.row
        start, finish = row.date("act_start_date"), row.date("act_end_date")
        if activity.kind in _MILESTONES:
            start = finish = (
                (finish or start) if activity.kind is Kind.FINISH_MILESTONE else (start or finish)
            )
        elif start and finish and finish < start:
            self._warn(remarks.ACTUALS_REVERSED, activity)
            start = finish
        if not (start or finish) and row["status_code"] in ("TK_Active", "TK_Complete"):
            self._warn(remarks.ACTUAL_MISSING, activity)
        activity.start, activity.finish = start or finish, finish

    def _read_work(self, activity: Activity) -> None:
        by_resource: dict[str, list[Assignment]] = {}
        for row in self._assigned.get(activity.row["task_id"], ()) if activity.finish is None else ():
            assignment = read_assignment(row)
            if row["rsrc_id"] not in self._resources.by_key:
                self._warn(remarks.RESOURCE_ABSENT, activity)
            elif assignment.units or assignment.rate:
                by_resource.setdefault(row["rsrc_id"], []).append(assignment)
        if activity.kind is Kind.RESOURCE_DEPENDENT:
            self._follow_resources(activity, by_resource)
        demands = activity.demands
        for key, assignments in by_resource.items() if activity.minutes else ():
            resource = self._resources.by_key[key]
            if not resource.renewable:
                demands[resource.id] = sum(each.units for each in assignments)
                continue
            demands[resource.id] = peak_rate(assignments, activity.minutes)
            if activity.spanning:
                self._warn(remarks.SPANNING_WORK, activity)
            elif any(each.window(activity.minutes) != (0, activity.minutes) for each in assignments):
                self._warn(remarks.PART_OF_TASK, activity)
            if any(each.row["curv_id"] or each.row["remain_crv"] for each in assignments):
                self._warn(remarks.CURVES, activity)

    def _follow_resources(self, activity: Activity, by_resource: dict[str, list[Assignment]]) -> None:
        """The saved duration is measured on the activity's calendar; the work is on the resource's."""
        driving = [
            (
                each.row.date("reend_date") or datetime.min,
                each.delay + (each.minutes or activity.minutes),
                key,
            )
            for key, assignments in by_resource.items()
            for each in assignments
            if self._resources.by_key[key].renewable and each.row["rollup_dates_flag"] != "N"
        ]
        rows = self._resources.rows
        calendars = {
            key: self._calendars.use(rows[key], activity.id, activity.calendar) for *_, key in driving
        }
        if driving:
            _, activity.minutes, last = max(driving)
            activity.work_calendar = calendars[last]
            if len({self._calendars.working_time(each) for each in calendars.values()}) > 1:
                self._warn(remarks.CALENDARS_DIFFER, activity)

    def _note_losses(self, activity: Activity) -> None:
        row, project = activity.row, activity.project
        for code, moment in constraints_of(row):
            if code == AS_LATE_AS_POSSIBLE:
                if activity.start is None:
                    self._warn(remarks.AS_LATE_AS_POSSIBLE, activity)
            elif moment is None:
                self._warn(remarks.CONSTRAINT_UNDATED, activity)
        if project.expected_finishes and row.date("expect_end_date"):
            self._warn(remarks.EXPECTED_FINISH, activity)
        if row["priority_type"] not in ("", "PT_Normal"):
            self._warn(remarks.PRIORITIES, activity)
        if activity.start and (row.date("suspend_date") or datetime.min) > project.data_date:
            self._warn(remarks.SUSPENSION_AHEAD, activity)


def hours(row: Row, name: str) -> float | None:
    value = row.number(name)
    if value is not None and value < 0:
        raise row.fault(name, "is negative; give 0 or more")
    return value
