"""Activities as the model's tasks, with their constraints and the dates that they were saved with."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any

from tautplan.formats.xer.file.tables import Row
from tautplan.formats.xer.reading.activities import Activity, Kind, hours
from tautplan.formats.xer.reading.constraints import constraint_dates
from tautplan.limits import MAX_YEARS
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.task import Task

_REMAINING = ("restart_date", "reend_date")
_EARLY = ("early_start_date", "early_end_date")
_PLANNED = ("target_start_date", "target_end_date")


class TaskMaker:
    """The converter from one project's activities to tasks."""

    def __init__(self, activities: Sequence[Activity], clock: Clock, now: datetime) -> None:
        self._clock = clock
        self._now = now
        # P6 shows the remaining dates, and its own leveller may move only those. But they go stale when
        # a calendar changes, and then the early dates fit the durations better.
        unsure = [each for each in activities if each.minutes and dates_disagree(each.row)]
        fits = {names: sum(self._fits(each, names) for each in unsure) for names in (_REMAINING, _EARLY)}
        self._saved_fields = (*sorted(fits, key=lambda names: -fits[names]), _PLANNED)

    def task(self, activity: Activity, parent: str) -> Task:
        fields = self._progress(activity) if activity.start else {"duration": self._days(activity.minutes)}
        if activity.finish is None and not activity.spanning:
            fields |= self._constraints(activity)
        start, finish = self._saved_dates(activity)
        return Task(
            activity.id,
            demands=activity.demands,
            name=activity.row.text("task_name"),
            parent=parent,
            calendar=activity.work_calendar,
            ignore_resource_calendars=True,
            start_milestone=not (
                fields["duration"] or activity.spanning or activity.kind is Kind.FINISH_MILESTONE
            ),
            level_of_effort=activity.spanning,
            saved_start=start,
            saved_finish=finish,
            **fields,
        )

    def _days(self, minutes: int) -> float:
        return self._clock.amount(minutes)

    def _progress(self, activity: Activity) -> dict[str, Any]:
        row = activity.row
        planned = round((hours(row, "target_drtn_hr_cnt") or 0) * 60)
        fields: dict[str, Any] = {
            "duration": self._days(max(planned, activity.minutes)),
            "actual_start": activity.start,
            "actual_finish": activity.finish,
        }
        if activity.finish is None:
            pause_ends = row.date("resume_date") or row.date("suspend_date") or datetime.min
            resume = max(pause_ends, activity.project.data_date)
            fields["remaining"] = self._days(activity.minutes)
            fields["resume"] = resume if resume > self._now else None
        return fields

    def _constraints(self, activity: Activity) -> dict[str, Any]:
        dates: dict[str, Any] = constraint_dates(activity.row, activity.project.external_dates)
        if activity.start is not None:
            deadline = dates.get("deadline") or dates.get("must_finish")
            return {"deadline": deadline}
        if (latest := dates.get("start_no_later")) and self._in_reach(latest):
            # P6 counts lateness in working time, so 00:00 is not missed by starting at 08:00.
            time = self._clock.time_of(activity.work_calendar)
            dates["start_no_later"] = self._clock.moment(time.next_start(self._clock.tick(latest)))
        return dates

    def _in_reach(self, moment: datetime) -> bool:
        """A date beyond the limit is left for validation, which names it."""
        return abs(self._clock.tick(moment)) < (MAX_YEARS - 1) * 365 * DAY

    def _saved_dates(self, activity: Activity) -> tuple[datetime | None, datetime | None]:
        if activity.finish is not None:
            return activity.start, activity.finish
        for names in self._saved_fields:
            start, finish = map(activity.row.date, names)
            if not activity.minutes:
                at_finish = activity.kind is Kind.FINISH_MILESTONE
                start = finish = (finish or start) if at_finish else (start or finish)
            if start and finish:
                return activity.start or start, finish
        return None, None

    def _fits(self, activity: Activity, names: tuple[str, str]) -> bool:
        start, finish = map(activity.row.date, names)
        if start is None or finish is None or not (self._in_reach(start) and self._in_reach(finish)):
            return False
        time, tick = self._clock.time_of(activity.work_calendar), self._clock.tick
        return time.between(tick(start), tick(finish)) == activity.minutes


def dates_disagree(row: Row) -> bool:
    """Whether an activity's remaining dates are other than its early dates."""
    return any(row[one] != row[other] for one, other in zip(_REMAINING, _EARLY, strict=True))
