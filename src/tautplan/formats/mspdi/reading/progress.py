"""A task's progress: when it began, and what is left of it."""

from collections.abc import Collection
from dataclasses import replace
from datetime import datetime

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import FIXED_DURATION
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.task import Task

_IDLE = "An actual start on a task with no progress was read as its earliest start"
_UNDATED = "Progress on tasks without a start date was left out"


class ProgressReader:
    """A reader of one file's progress. `status` is the status date that the file was saved with."""

    def __init__(self, clock: Clock, status: datetime | None, rows: Collection[Row], warnings: Tally) -> None:
        self._clock = clock
        self._status = status
        self._warnings = warnings
        leaves = [row.record for row in rows if not row.children]
        # Some programs fill in every actual start, begun or not.
        self._all_have_started = len(leaves) > 1 and all(each.text("ActualStart") for each in leaves)

    def starts(self, row: Row) -> tuple[datetime | None, datetime | None]:
        """When the task began, if it has; and an actual start that is only a plan."""
        record = row.record
        stated, finish = record.date("ActualStart"), record.date("ActualFinish")
        worked = stated and (record.minutes("ActualDuration") or (record.date("Resume") or stated) > stated)
        if finish or worked or record.number("PercentComplete"):
            began = stated or record.date("Start") or finish
            if began is None:
                self._warnings.add(_UNDATED, row.label)
            return min(began, finish) if began and finish else began, None
        if stated and (self._all_have_started or (self._status and stated > self._status)):
            self._warnings.add(_IDLE, row.label)
            return None, stated
        return stated, None

    def with_progress(self, record: Record, task: Task, began: datetime) -> Task:
        clock = self._clock
        time, length = clock.task_time(task, task), clock.length(task.duration, task.elapsed)
        percent = min(100, max(0, record.number("PercentComplete") or 0))
        finish = record.date("ActualFinish")
        if finish or percent == 100:
            due = task.saved_finish or clock.moment(time.add(clock.tick(began), length))
            return replace(task, actual_start=began, actual_finish=finish or max(began, due))
        per_day = DAY if task.elapsed else clock.ticks_per_unit
        stated = record.minutes("RemainingDuration", per_day)
        if stated is None and (actual := record.minutes("ActualDuration", per_day)):
            stated = max(0, length - actual)
        left = length * (1 - percent / 100) if stated is None else stated
        done = max(0, length - round(left))
        resume = self._resume(record, task, clock.tick(began), done, round(left))
        if (
            task.saved_finish is not None
            and (span := time.between(resume, clock.tick(task.saved_finish))) >= 0
        ):
            # A fixed duration takes in the pause before the rest, and a manual task keeps its finish.
            fixed = record.date("Resume") and (
                record.whole("Type") == FIXED_DURATION or record.flag("Manual")
            )
            left = span if abs(span - left) < 1 or (fixed and 0 < span < left) else left
        return replace(
            task,
            duration=(done + round(left)) / per_day,
            actual_start=began,
            remaining=round(left) / per_day,
            resume=clock.moment(resume),
        )

    def _resume(self, record: Record, task: Task, began: int, done: int, left: int) -> int:
        clock, time = self._clock, self._clock.task_time(task, task)
        unbroken, saved = time.add(began, done), record.date("Resume")
        if saved and clock.tick(saved) > began and (left or saved == task.saved_finish):
            return clock.tick(saved)
        if left and task.saved_finish is not None:
            last = time.latest(time.worked(clock.tick(task.saved_finish)) - left)
            return last if done and time.between(unbroken, last) > 0 else unbroken
        return unbroken
