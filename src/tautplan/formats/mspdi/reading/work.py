"""A task's work: how long it takes, what it needs, and on which calendars."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.reading.resources import ResourceSheet
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import DAYS, FIXED_DURATION, FLAT, is_elapsed
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.task import Task
from tautplan.model.worktime import WorkTime

# Units are saved to a hundredth, and so is the work that follows from them.
_ROUNDING = 0.006
_YEARS_SEARCHED = 3
_NO_RESOURCE = "Assignments of a resource that is not in the file were left out"
_CONTOUR = "Work contours are not honoured: each assignment holds its units throughout"
_PART = "Assignments that cover part of their task hold their resource for all of it"
_EXCESS = "Work beyond units times duration is not honoured: the units and the duration count"
_SPLIT = "Splits are not honoured: a task whose saved dates exceed its duration runs in one piece"
_TOGETHER = "Resources with different calendars work on a task only while all of them can"
_NEVER_TOGETHER = "Resource calendars are ignored on tasks where they share no working time"
_FIXED = "Resource calendars are ignored on fixed-duration tasks whose saved dates ignore them"


class Assignment(NamedTuple):
    """An assignment of a work resource."""

    record: Record
    resource: str
    units: float | None
    work: float
    """In minutes, without overtime."""


class WorkReader:
    """`clock` belongs to a project that has the file's calendars and resources, and no tasks."""

    def __init__(self, clock: Clock, pool: ResourceSheet, warnings: Tally) -> None:
        self._clock = clock
        self._pool = pool
        self._warnings = warnings
        self._ever_works: dict[WorkTime, bool] = {}

    def assignments(self, row: Row) -> list[Assignment]:
        found = []
        for record in row.assignments:
            uid = record.whole("ResourceUID", -1)
            if str(uid) in self._pool.resources:
                work = (record.minutes("Work") or 0) - (record.minutes("OvertimeWork") or 0)
                found.append(Assignment(record, str(uid), record.number("Units"), work))
            elif uid > 0 and str(uid) not in self._pool.records:
                self._warnings.add(_NO_RESOURCE, f"{uid} on {row.label}", "assignment")
        return found

    def read(self, row: Row, assignments: list[Assignment], bare: Mapping[str, object]) -> Task:
        """The task with its work, given its other fields."""
        record, clock = row.record, self._clock
        elapsed = is_elapsed(record.whole("DurationFormat", DAYS))
        per_day = DAY if elapsed else clock.ticks_per_unit
        minutes = record.minutes("Duration", per_day)
        if minutes is None:
            minutes = self._unstated_length(row, assignments, bare)
        demands: dict[str, float] = {}
        for _, resource, units, work in assignments:
            implied = round(work / minutes, 6) if work > 0 and minutes else 1
            demands[resource] = demands.get(resource, 0) + (implied if units is None else units)
        ignores = bare["calendar"] is not None and record.flag("IgnoreResourceCalendar")
        fields = {**bare, "elapsed": elapsed, "ignore_resource_calendars": ignores}
        task = Task(row.id, round(minutes) / per_day, demands, **fields)  # type: ignore[arg-type]
        if task.duration and demands and not elapsed and not ignores:
            task = self._fit_calendars(row, task, assignments)
        return task

    def warn_of_shape(self, row: Row, task: Task, assignments: list[Assignment]) -> None:
        """Count the ways in which unfinished work is not one even block."""
        length = self._clock.length(task.duration, task.elapsed)
        for record, resource, units, work in assignments if length else ():
            name = f"{self._pool.resources[resource].name} on {row.label}"
            surplus = work / length - units if units and work > 0 else 0
            if record.whole("WorkContour") != FLAT:
                self._warnings.add(_CONTOUR, name, "assignment")
            elif record.number("Delay") or record.number("LevelingDelay") or surplus < -_ROUNDING:
                self._warnings.add(_PART, name, "assignment")
            elif surplus > _ROUNDING:
                self._warnings.add(_EXCESS, name, "assignment")
        if length and task.resume is None and (self._saved_length(task) or 0) > length + 1:
            self._warnings.add(_SPLIT, row.label)

    def _unstated_length(self, row: Row, assignments: list[Assignment], bare: Mapping[str, object]) -> float:
        if row.record.flag("Milestone"):
            return 0
        undone = Task(row.id, **bare)  # type: ignore[arg-type]
        length = self._saved_length(undone) or _longest(assignments)
        if not length and undone.saved_start is None:
            self._warnings.add("Tasks without a duration, dates or work were read as milestones", row.label)
        return max(0, length)

    def _saved_length(self, task: Task) -> int | None:
        if task.saved_start is None or task.saved_finish is None:
            return None
        clock = self._clock
        return clock.task_time(task, task).between(
            clock.tick(task.saved_start), clock.tick(task.saved_finish)
        )

    def _fit_calendars(self, row: Row, task: Task, assignments: list[Assignment]) -> Task:
        """MS Project lets each resource work by its own calendar; here a task runs as a whole."""
        clock = self._clock
        time = clock.task_time(task, task)
        if time is clock.time_of(task.calendar) and not works_apart(clock, task, self._pool):
            return task
        alone = replace(task, ignore_resource_calendars=True)
        if not self._works(time):
            self._warnings.add(_NEVER_TOGETHER, row.label)
            return alone
        length = clock.length(task.duration)
        fixed = row.record.whole("Type") == FIXED_DURATION
        if fixed and self._saved_length(alone) == length != self._saved_length(task):
            self._warnings.add(_FIXED, row.label)
            return alone
        if works_apart(clock, task, self._pool):
            self._warnings.add(_TOGETHER, row.label)
            # The saved duration counts the time in which any one of them works.
            if 0 < (longest := round(_longest(assignments))) < length:
                return replace(task, duration=longest / clock.ticks_per_unit)
        return task

    def _works(self, time: WorkTime) -> bool:
        if time not in self._ever_works:
            self._ever_works[time] = time.between(0, _YEARS_SEARCHED * 366 * DAY) > 0
        return self._ever_works[time]


def works_apart(clock: Clock, task: Task, pool: ResourceSheet) -> bool:
    """Whether a task's resources have different calendars."""
    return len({clock.time_of(pool.resources[each].calendar) for each in task.demands}) > 1


def _longest(assignments: list[Assignment]) -> float:
    return max((each.work / (each.units or 1) for each in assignments), default=0)
