"""Tasks that MS Project leaves in free time. They are read as elapsed, so that they can stay there."""

from dataclasses import replace
from datetime import datetime

from tautplan.formats.mspdi.reading.earlier_levelling import is_fixed
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.task import Task


def in_free_time(task: Task, row: Row, clock: Clock, project_start: datetime) -> Task | None:
    """The task as elapsed, if it is a milestone at a start in free time or a manual task that works in it."""
    if (
        task.saved_start is None
        or task.saved_finish is None
        or task.elapsed
        or task.actual_finish
        or row.children
    ):
        return None
    if not task.duration:
        if task.saved_start != project_start or is_fixed(task):
            return None
        opens = clock.tick(project_start)
        return replace(task, elapsed=True) if clock.time_of(task.calendar).next_start(opens) > opens else None
    if not (is_fixed(task) and row.record.flag("Manual")):
        return None
    time, start, finish = (
        clock.task_time(task, task),
        clock.tick(task.saved_start),
        clock.tick(task.saved_finish),
    )
    outside = not time.between(start, start + 1) or not time.between(finish - 1, finish)
    stated = row.record.minutes("Duration", clock.ticks_per_unit) or 0
    if not outside or time.between(start, finish) > stated - 1 or finish <= start:
        return None
    left = None if task.resume is None else max(0, finish - clock.tick(task.resume)) / DAY
    return replace(task, elapsed=True, duration=(finish - start) / DAY, remaining=left)
