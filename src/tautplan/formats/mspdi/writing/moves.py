"""Put new dates into the records of tasks, summaries, assignments and resources."""

from collections.abc import Mapping
from datetime import datetime
from typing import cast

from tautplan.formats.mspdi.reader import ReadFile
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record, show_minutes
from tautplan.formats.mspdi.schema import CONTOURED, FIXED_DURATION, FIXED_UNITS, FLAT
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.model.worktime import WorkTime

_REMAINING_WORK = 1


def move_tasks(plan: ReadFile, slots: Mapping[str, Slot]) -> None:
    """`slots` has every task of the plan, summaries too."""
    mover = _Mover(plan)
    whole = Slot(min(slot.start for slot in slots.values()), max(slot.finish for slot in slots.values()))
    for row in reversed(list(plan.rows.values())):
        if row.active and row.record.number("LevelingDelay") and not row.record.date("ActualStart"):
            row.record.set("LevelingDelay", 0)
        if row.active and row.children:
            mover.move_summary(row, slots.get(row.id, whole))
        elif row.id in slots:
            mover.move_task(row, plan.project.task_by_id[row.id], slots[row.id])
    plan.root.update("ScheduleFromStart", 1)
    plan.root.update("FinishDate", plan.project.clock.moment(whole.finish))
    _span_resources(plan)


class _Mover:
    def __init__(self, plan: ReadFile) -> None:
        self._clock = plan.project.clock

    def move_task(self, row: Row, task: Task, slot: Slot) -> None:
        record, clock = row.record, self._clock
        if task.actual_start is None:
            self._state_no_progress(row, task)
        if (old := self._saved(record)) == Slot(slot.start, slot.finish):
            return
        time = clock.task_time(task, task)
        self._set_dates(record, slot)
        if task.actual_start is None:
            for name in ("Stop", "Resume"):
                self._follow(record, name, old, slot)
            if old and old.start != slot.start and not record.date("PreLeveledStart"):
                record.set("PreLeveledStart", self._moment(old.start))
                record.set("PreLeveledFinish", self._moment(old.finish))
            # A fixed duration is counted on the task's calendar, through its resources' days off.
            on_own_calendar = clock.time_of(task.calendar).between(slot.start, slot.finish)
            stretched = not task.elapsed and on_own_calendar != clock.length(task.duration)
            if stretched and record.whole("Type") == FIXED_DURATION:
                record.set("Type", FIXED_UNITS)
        elif slot.resume is not None:
            done = clock.length(task.duration - (task.remaining or 0), task.elapsed)
            record.set("Stop", record.date("Stop") or self._moment(time.add(slot.start, max(0, done))))
            record.set("Resume", self._moment(slot.resume))
        for assignment in row.assignments:
            if task.actual_start is None:
                self._shift(assignment, time, old, slot)
            elif slot.resume is not None and not assignment.date("ActualFinish"):
                assignment.set("Resume", self._moment(slot.resume))
                assignment.update("Finish", self._moment(slot.finish))
                _flatten(assignment)

    def move_summary(self, row: Row, slot: Slot) -> None:
        """Called after the rows under it."""
        record = row.record
        if not any(
            child.record.date("ActualStart") or child.record.number("PercentComplete")
            for child in row.children
        ):
            _clear_actual_start(record)
        if record.flag("Manual") or (old := self._saved(record)) == slot:
            return
        self._set_dates(record, slot)
        length = self._clock.project_time.between(slot.start, slot.finish)
        record.update("Duration", show_minutes(length))
        record.update(
            "RemainingDuration", show_minutes(max(0, length - (record.minutes("ActualDuration") or 0)))
        )
        record.update("ManualDuration", show_minutes(length))
        for assignment in row.assignments:
            assignment.update("Start", self._moment(slot.start))
            assignment.update("Finish", self._moment(slot.finish))
            for name in ("Stop", "Resume"):
                self._follow(assignment, name, old, slot)
            _flatten(assignment)

    def _state_no_progress(self, row: Row, task: Task) -> None:
        """Spell out what MS Project takes for granted, since other schedulers stop or stray without it."""
        record, length = row.record, show_minutes(self._clock.length(task.duration, task.elapsed))
        for name, value in (
            ("Duration", length),
            ("ActualDuration", show_minutes(0)),
            ("RemainingDuration", length),
        ):
            if not record.text(name):
                record.set(name, value)
        for assignment in row.assignments:
            if not assignment.text("Work") and (units := task.demands.get(assignment.text("ResourceUID"))):
                minutes = self._clock.length(task.duration, task.elapsed)
                assignment.set("Work", show_minutes(minutes * (assignment.number("Units") or units)))
            if not assignment.text("RemainingWork") and (work := assignment.text("Work")):
                assignment.set("RemainingWork", work)
        if not task.duration and not record.flag("Milestone"):
            record.set("Milestone", 1)
        _clear_actual_start(record)

    def _shift(self, assignment: Record, time: WorkTime, old: Slot | None, new: Slot) -> None:
        """An assignment keeps its place in its task's working time. So does a contour that was drawn."""
        own = self._saved(assignment)
        whole = old is None or own is None or own == old
        place = new if whole else _shifted(time, cast(Slot, own), cast(Slot, old), new)
        assignment.update("Start", self._moment(place.start))
        assignment.update("Finish", self._moment(place.finish))
        for name in ("Stop", "Resume"):
            self._follow(assignment, name, own or old, place)
        same_length = old and time.between(old.start, old.finish) == time.between(new.start, new.finish)
        if not (old and same_length and assignment.whole("WorkContour") == CONTOURED):
            _flatten(assignment)
            return
        for piece in _remaining_work(assignment):
            was = self._saved(piece)
            if was is None or not time.between(was.start, was.finish):
                piece.remove()
            else:
                start, finish = _shifted(time, was, old, new)[:2]
                piece.update("Start", self._moment(start))
                piece.update("Finish", self._moment(finish))

    def _follow(self, record: Record, name: str, old: Slot | None, new: Slot) -> None:
        """Some programs give work that has not begun a stop and a resume at its start."""
        if old and record.date(name) == self._moment(old.start):
            record.update(name, self._moment(new.start))

    def _set_dates(self, record: Record, slot: Slot) -> None:
        for name, tick in (("Start", slot.start), ("Finish", slot.finish)):
            record.set(name, moment := self._moment(tick))
            record.update(f"Early{name}", moment)
            record.update(f"Manual{name}", moment)

    def _saved(self, record: Record) -> Slot | None:
        start, finish = record.date("Start"), record.date("Finish")
        return Slot(self._clock.tick(start), self._clock.tick(finish)) if start and finish else None

    def _moment(self, tick: int) -> datetime:
        return cast(datetime, self._clock.moment(tick))


def _shifted(time: WorkTime, part: Slot, old: Slot, new: Slot) -> Slot:
    """Where a part of a task lies once the task has moved."""

    def moved(tick: int) -> int:
        return time.add(new.start, time.between(old.start, min(max(tick, old.start), old.finish)))

    finish = min(moved(part.finish), new.finish)
    return Slot(min(time.next_start(moved(part.start)), finish), finish)


def _remaining_work(assignment: Record) -> list[Record]:
    return [each for each in assignment.all("TimephasedData") if each.whole("Type") == _REMAINING_WORK]


def _flatten(assignment: Record) -> None:
    """Without timephased data, MS Project spreads the remaining work anew. Actuals and baselines stay."""
    for piece in _remaining_work(assignment):
        piece.remove()
    if assignment.whole("WorkContour") == CONTOURED:
        assignment.set("WorkContour", FLAT)


def _clear_actual_start(record: Record) -> None:
    if record.date("ActualStart"):
        record.set("ActualStart", None)


def _span_resources(plan: ReadFile) -> None:
    """A resource's own start and finish are those of its assignments."""
    dates: dict[str, list[datetime]] = {}
    for row in plan.rows.values():
        for assignment in row.assignments if row.active else ():
            ends = (assignment.date(name) or row.record.date(name) for name in ("Start", "Finish"))
            dates.setdefault(str(assignment.whole("ResourceUID")), []).extend(filter(None, ends))
    for uid, record in plan.pool.records.items():
        if dates.get(uid):
            record.update("Start", min(dates[uid]))
            record.update("Finish", max(dates[uid]))
