"""A task's work as one even block: how long it takes, what it needs, and on which calendars."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from math import inf
from typing import Any

from tautplan.formats.mspdi.reading.assignments import Assignment
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.schema import DAYS, FIXED_DURATION, is_elapsed
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY
from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.model.worktime import WorkTime

_YEARS_SEARCHED = 3
_NO_COMMON_TIME = "Resource calendars are ignored on tasks that they leave no working time"
_OVERRULED = "Resource calendars are ignored on manual and fixed-duration tasks whose saved dates ignore them"
_NO_LENGTH = "Tasks without a duration, dates or work were read as milestones"


class WorkReader:
    """A reader of one file's work. `frame` has the file's calendars and resources."""

    def __init__(self, frame: Project, warnings: Tally) -> None:
        self._clock = frame.clock
        self._resources = frame.resource_by_id
        self._warnings = warnings
        self._ever_works: dict[WorkTime, bool] = {}

    def read(self, row: Row, assignments: Sequence[Assignment], bare: Mapping[str, Any]) -> Task:
        """The task with its work, given its other fields."""
        record, clock = row.record, self._clock
        elapsed = is_elapsed(record.whole("DurationFormat", DAYS))
        per_day = DAY if elapsed else clock.ticks_per_unit
        minutes = record.minutes("Duration", per_day)
        if minutes is None:
            minutes = self._unstated_length(row, assignments, bare)
        if minutes and not (record.date("ActualFinish") or record.number("PercentComplete") == 100):
            assignments = [each for each in assignments if not each.is_over]
        demands = demands_of(assignments, minutes)
        ignores = bare["calendar"] is not None and record.flag("IgnoreResourceCalendar")
        fields = {**bare, "elapsed": elapsed, "ignore_resource_calendars": ignores}
        task = Task(row.id, round(minutes) / per_day, demands, **fields)
        if task.duration and demands and not elapsed and not ignores:
            task = self._on_resource_calendars(row, task)
        manual = record.flag("Manual")
        saved = self._saved_length(task) if manual or minutes % 1 else None
        # Rounding each duration would add up along a chain. Between the saved minutes, the errors cancel.
        if saved is not None and (abs(saved - minutes) < 1 or (manual and 0 < saved < (minutes or inf))):
            return replace(task, duration=saved / per_day)
        return task

    def _unstated_length(self, row: Row, assignments: Sequence[Assignment], bare: Mapping[str, Any]) -> float:
        if left := row.record.minutes("RemainingDuration", self._clock.ticks_per_unit):
            return left + (row.record.minutes("ActualDuration", self._clock.ticks_per_unit) or 0)
        if row.record.flag("Milestone"):
            return 0
        undone = Task(row.id, **bare)
        longest = max((each.work / (each.units or 1) for each in assignments), default=0)
        length = self._saved_length(undone) or longest
        if not length and undone.saved_start is None:
            self._warnings.add(_NO_LENGTH, row.label)
        return max(0, length)

    def _saved_length(self, task: Task) -> int | None:
        if task.saved_start is None or task.saved_finish is None:
            return None
        clock = self._clock
        return clock.task_time(task, task).between(
            clock.tick(task.saved_start), clock.tick(task.saved_finish)
        )

    def _on_resource_calendars(self, row: Row, task: Task) -> Task:
        """In MS Project each resource works by its own calendar, and the task ends with the last."""
        clock = self._clock
        if len({self._resources[each].calendar for each in task.demands}) > 1:
            apart = replace(task, independent_resources=True)
            task = apart if clock.resource_times(apart, apart) else task
        times = set(clock.resource_times(task, task).values()) or {clock.task_time(task, task)}
        if times == {clock.time_of(task.calendar)}:
            return task
        alone = replace(task, ignore_resource_calendars=True, independent_resources=False)
        if not all(map(self._works, times)):
            self._warnings.add(_NO_COMMON_TIME, row.label)
            return alone
        length = clock.length(task.duration)
        fixed = row.record.whole("Type") == FIXED_DURATION or row.record.flag("Manual")
        if fixed and self._saved_length(alone) == length != self._saved_length(task):
            self._warnings.add(_OVERRULED, row.label)
            return alone
        return task

    def _works(self, time: WorkTime) -> bool:
        if time not in self._ever_works:
            self._ever_works[time] = time.between(0, _YEARS_SEARCHED * 366 * DAY) > 0
        return self._ever_works[time]


def demands_of(assignments: Sequence[Assignment], minutes: float) -> dict[str, float]:
    demands: dict[str, float] = {}
    for _, resource, units, work in assignments:
        if resource is not None:
            implied = round(work / minutes, 6) if work > 0 and minutes else 1
            stated = implied if units is None or (work and not units) else units
            demands[resource] = demands.get(resource, 0) + stated
    return demands
