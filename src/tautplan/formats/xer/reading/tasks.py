"""Activities as the model's tasks, with their constraints and the dates that they were saved with."""

from collections.abc import Sequence
from datetime import datetime
from typing import Any, cast

from tautplan.formats.xer.file.tables import Row
from tautplan.formats.xer.reading.activities import Activity, Kind, hours
from tautplan.formats.xer.reading.constraints import AS_LATE_AS_POSSIBLE, constraint_dates, constraints_of
from tautplan.formats.xer.reading.priorities import priority_of
from tautplan.limits import MAX_YEARS
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.task import NORMAL_PRIORITY, Task

_REMAINING = ("restart_date", "reend_date")
_EARLY = ("early_start_date", "early_end_date")
_LONGEST_PLANNED = MAX_YEARS // 2 * 52 * 40 * 60
"""Half of the limit, in minutes of 40-hour weeks."""
_PLANNED = ("target_start_date", "target_end_date")


class TaskMaker:
    """The converter from one project's activities to tasks. `bonus` is added to their priorities."""

    def __init__(self, activities: Sequence[Activity], clock: Clock, now: datetime, bonus: int) -> None:
        self._bonus = bonus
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
            calendar=None if activity.independent else activity.work_calendar,
            ignore_resource_calendars=not activity.independent,
            independent_resources=activity.independent,
            contours={
                resource: [(self._days(start), self._days(end), rate) for start, end, rate in contour]
                for resource, contour in activity.contours.items()
            },
            priority=NORMAL_PRIORITY if activity.finish else priority_of(activity.row) + self._bonus,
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
        fields: dict[str, Any] = {
            "duration": self._days(max(self._whole_length(activity), activity.minutes)),
            "actual_start": activity.start,
            "actual_finish": activity.finish,
        }
        if activity.finish is None:
            fields |= self._remaining(activity)
        return fields

    def _whole_length(self, activity: Activity) -> int:
        """The original duration of started work. P6 can derive one of centuries from units and a rate."""
        planned = round((hours(activity.row, "target_drtn_hr_cnt") or 0) * 60)
        begin, end = activity.start, activity.finish or activity.project.data_date
        if planned <= _LONGEST_PLANNED or not (begin and self._in_reach(begin) and self._in_reach(end)):
            return planned
        time, tick = self._clock.time_of(activity.work_calendar), self._clock.tick
        return max(0, time.between(tick(begin), tick(end))) + activity.minutes

    def _remaining(self, activity: Activity) -> dict[str, Any]:
        time, tick = self._clock.time_of(activity.work_calendar), self._clock.tick
        resume, pauses = activity.resume, []
        if not activity.minutes and self._in_reach(resume):
            resume = cast(datetime, self._clock.moment(time.next_start(tick(resume))))
        elif not activity.waiting and (ahead := activity.suspension_ahead) and self._in_reach(ahead[1]):
            first, stop, restart = map(tick, (resume, *ahead))
            if (before := time.between(first, stop)) <= 0:
                resume = max(resume, ahead[1])
            elif before < activity.minutes:
                pauses = [(self._days(before), self._days(time.between(stop, restart)))]
        return {
            "remaining": self._days(activity.minutes),
            "resume": resume if resume > max(self._now, activity.start or resume) else None,
            "pauses": pauses,
        }

    def _constraints(self, activity: Activity) -> dict[str, Any]:
        dates: dict[str, Any] = constraint_dates(activity.row, activity.project.external_dates)
        if activity.start is not None:
            deadline = dates.get("deadline") or dates.get("must_finish")
            return {"deadline": deadline}
        clock, time = self._clock, self._clock.time_of(activity.work_calendar)
        if (latest := dates.get("start_no_later")) and self._in_reach(latest):
            # P6 counts lateness in working time, so 00:00 is not missed by starting at 08:00.
            dates["start_no_later"] = clock.moment(time.next_start(clock.tick(latest)))
        if activity.not_before:
            dates["start_no_earlier"] = max(activity.not_before, dates.get("start_no_earlier", datetime.min))
        pin, data_date = dates.get("must_start") or dates.get("must_finish"), activity.project.data_date
        if pin is None:
            dates["just_in_time"] = any(
                code == AS_LATE_AS_POSSIBLE for code, _ in constraints_of(activity.row)
            )
        elif self._in_reach(pin):
            # Not even a mandatory constraint puts work before the data date.
            start = time.add(clock.tick(pin), 0 if "must_start" in dates else -activity.minutes)
            if time.between(start, clock.tick(data_date)) > 0:
                dates |= {"must_start": data_date, "must_finish": None}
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
