"""The rows of TASK: each activity's kind, progress, and the work that it has left."""

from dataclasses import dataclass, field
from datetime import datetime
from enum import Enum

from tautplan.errors import InputError
from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row, XerFile, grouped
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.assignments import Assignment, Stretch, contour_of, read_assignment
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
    contours: dict[str, list[Stretch]] = field(default_factory=dict)
    """For the demands that are not the same throughout."""
    roles: dict[str, list[Assignment]] = field(default_factory=dict)
    """The assignments that have a role and no resource yet, by skill."""
    independent: bool = False
    """Its resources work on different calendars."""
    waiting: bool = False
    """It is in progress, and the rest of it waits for other work."""
    not_before: datetime | None = None
    """Where a lag from started work ends, if the link itself does not say so."""

    @property
    def label(self) -> str:
        name = self.row.text("task_name")
        return f'{self.id} "{name}"' if name else self.id

    @property
    def spanning(self) -> bool:
        return self.kind in _SPANNING

    @property
    def in_progress(self) -> bool:
        return self.start is not None and self.finish is None and not self.spanning

    @property
    def suspension_ahead(self) -> tuple[datetime, datetime] | None:
        """When work that goes on at the data date is to stop, and to resume."""
        stop, resume = self.row.date("suspend_date"), self.row.date("resume_date")
        ahead = self.in_progress and stop and resume and self.project.data_date < stop < resume
        return (stop, resume) if ahead and stop and resume else None

    @property
    def resume(self) -> datetime:
        """The first moment at which the work that is left may go on."""
        moments = [self.project.data_date, self.start, self.not_before]
        if self.start and (self.waiting or not self.suspension_ahead):
            moments.append(self.row.date("resume_date"))
        return max(filter(None, moments))


class ActivityReader:
    """The reader of TASK rows, with what they refer to in other tables."""

    def __init__(self, file: XerFile, calendars: Calendars, resources: Resources, tally: Tally) -> None:
        self._calendars = calendars
        self._resources = resources
        self._tally = tally
        self._curves = {row["curv_id"]: row for row in file.rows("RSRCCURVDATA")}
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
        by_resource = self._assignments(activity)
        if activity.kind is Kind.RESOURCE_DEPENDENT:
            self._follow_resources(activity, by_resource)
        for key, assignments in by_resource.items() if activity.minutes else ():
            resource = self._resources.by_key[key]
            if not resource.renewable:
                activity.demands[resource.id] = sum(each.units for each in assignments)
            elif contour := contour_of(assignments, activity.minutes):
                activity.demands[resource.id] = max(each.rate for each in contour)
                if activity.spanning:
                    self._warn(remarks.SPANNING_WORK, activity)
                elif contour[0][:2] != (0, activity.minutes):
                    activity.contours[resource.id] = contour

    def _assignments(self, activity: Activity) -> dict[str, list[Assignment]]:
        """Those with work left, by rsrc_id."""
        by_resource: dict[str, list[Assignment]] = {}
        for row in self._assigned.get(activity.row["task_id"], ()) if activity.finish is None else ():
            try:
                assignment = read_assignment(row, self._curves)
            except InputError:
                self._warn(remarks.ASSIGNMENT_DAMAGED, activity)
                continue
            if not (assignment.units or assignment.rate):
                continue
            if row["rsrc_id"] in self._resources.by_key:
                by_resource.setdefault(row["rsrc_id"], []).append(assignment)
            elif not row["rsrc_id"] and (skill := self._resources.skills.get(row["role_id"])):
                activity.roles.setdefault(skill, []).append(assignment)
            else:
                self._warn(remarks.RESOURCE_ABSENT, activity)
            if row["curv_id"] and row["curv_id"] not in self._curves and not row["remain_crv"]:
                self._warn(remarks.CURVE_ABSENT, activity)
        return by_resource

    def _follow_resources(self, activity: Activity, by_resource: dict[str, list[Assignment]]) -> None:
        """The saved duration is measured on the activity's calendar; the work is on each resource's."""
        working = [
            (key, each)
            for key, assignments in by_resource.items()
            for each in assignments
            if self._resources.by_key[key].renewable
        ]
        driving = [(key, each) for key, each in working if each.row["rollup_dates_flag"] != "N"]
        if not driving:
            return
        rows = self._resources.rows
        calendars = {
            key: self._calendars.use(rows[key], activity.id, activity.calendar) for key, _ in driving
        }
        activity.minutes, last = max(
            (each.delay + (each.minutes or activity.minutes), key) for key, each in driving
        )
        activity.work_calendar = calendars[last]
        if len({self._calendars.working_time(each) for each in calendars.values()}) > 1:
            # Independent resources all drive the finish, so one that must not rules them out.
            activity.independent = len(driving) == len(working)
            if activity.independent:
                self._resources.use_calendars(calendars)
            else:
                self._warn(remarks.CALENDARS_DIFFER, activity)

    def _note_losses(self, activity: Activity) -> None:
        row = activity.row
        if any(moment is None and code != AS_LATE_AS_POSSIBLE for code, moment in constraints_of(row)):
            self._warn(remarks.CONSTRAINT_UNDATED, activity)
        if activity.project.expected_finishes and _misses_expected_finish(activity):
            self._warn(remarks.EXPECTED_FINISH, activity)


def _misses_expected_finish(activity: Activity) -> bool:
    """P6 fits the remaining duration to an expected finish, so it holds until the data date moves."""
    row, project = activity.row, activity.project
    if (expected := row.date("expect_end_date")) is None:
        return False
    saved = row.date("early_end_date") or row.date("reend_date")
    rescheduled = project.data_date != project.row.date("last_recalc_date")
    return rescheduled or saved is None or saved.date() != expected.date()


def hours(row: Row, name: str) -> float | None:
    value = row.number(name)
    if value is not None and value < 0:
        raise row.fault(name, "is negative; give 0 or more")
    return value
