"""Put new dates into the records of tasks, summaries, assignments and resources."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from datetime import datetime
from typing import cast

from tautplan.formats.mspdi.levelling_constraints import LevellingConstraints, lift, typed_start
from tautplan.formats.mspdi.reader import ReadFile
from tautplan.formats.mspdi.reading.assignments import Assignment, read_assignments
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record, show_minutes
from tautplan.formats.mspdi.schema import DAYS, ELAPSED_DAYS, FIXED_DURATION, FIXED_UNITS, is_elapsed
from tautplan.formats.mspdi.writing.task_fields import write_constraint
from tautplan.formats.mspdi.writing.timephased import TaskWork, flatten
from tautplan.formats.tally import Tally
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.model.worktime import WorkTime


class Mover:
    """A writer of one schedule into one file. The `reworked` tasks also get new amounts of work."""

    def __init__(
        self, file: ReadFile, reworked: Collection[str], marks: LevellingConstraints, losses: Tally
    ) -> None:
        self._file = file
        self._clock = file.project.clock
        self._reworked = reworked
        self._marks = marks
        self._losses = losses

    def move(self, slots: Mapping[str, Slot]) -> None:
        """`slots` has every task of the plan, summaries too."""
        file = self._file
        whole = Slot(min(slot.start for slot in slots.values()), max(slot.finish for slot in slots.values()))
        for row in reversed([each for each in file.rows.values() if each.active]):
            if row.record.number("LevelingDelay") and not row.record.date("ActualStart"):
                row.record.set("LevelingDelay", 0)
            if row.children:
                self._move_summary(row, slots.get(row.id, whole))
            elif row.id in slots:
                self._move_task(row, file.project.task_by_id[row.id], slots[row.id])
        if file.project.finish is None:
            file.root.update("FinishDate", self._moment(whole.finish))
        _span_resources(file)

    def _move_task(self, row: Row, task: Task, slot: Slot) -> None:
        record, old = row.record, self._saved(row.record)
        if task.actual_start is None:
            self._state_no_progress(row, task, slot)
        restated = task.id in self._reworked or task.id in self._file.tasks.closed_up
        if old == Slot(slot.start, slot.finish) and not (restated or task.id in self._file.tasks.unclear):
            return
        if record.flag("Manual") and task.actual_start is None:
            self._marks.mark_manual(
                record, None if task.pinned else typed_start(record), self._moment(slot.start)
            )
        self._set_dates(record, slot)
        if task.actual_start is None:
            for name in ("Stop", "Resume"):
                self._follow(record, name, old, slot)
            if old and old.start != slot.start and not record.date("PreLeveledStart"):
                record.set("PreLeveledStart", self._moment(old.start))
                record.set("PreLeveledFinish", self._moment(old.finish))
        elif slot.resume is not None:
            done = max(0, self._clock.length(task.duration - (task.remaining or 0), task.elapsed))
            stop = self._clock.task_time(task, task).add(slot.start, done)
            record.set("Stop", record.date("Stop") or self._moment(stop))
            record.set("Resume", self._moment(slot.resume))
        if task.actual_finish is None:
            work = TaskWork(self._file.project, self._untrimmed(task), slot)
            self._move_assignments(row, task, work, old, slot)
            self._restate_length(record, task, work, slot, restated)

    def _untrimmed(self, task: Task) -> Task:
        """The file keeps a contour that is higher than its resource's capacity."""
        contours = self._file.tasks.by_id[task.id].contours
        if task.id in self._reworked or contours == task.contours:
            return task
        return replace(task, contours={key: each for key, each in contours.items() if key in task.demands})

    def _restate_length(self, record: Record, task: Task, work: TaskWork, slot: Slot, restated: bool) -> None:
        """A fixed duration takes in the pauses, and runs on the task's calendar through any day off."""
        clock, minutes = self._clock, work.minutes
        if record.whole("Type") == FIXED_DURATION:
            span = clock.task_time(task, task).between(slot.work_start, slot.finish)
            if task.elapsed or span == clock.time_of(task.calendar).between(slot.work_start, slot.finish):
                minutes = span
            elif task.actual_start is None:
                record.set("Type", FIXED_UNITS)
        if restated or (task.actual_start is None and (work.is_split or task.independent_resources)):
            done = (
                clock.length(task.duration - task.remaining, task.elapsed)
                if task.remaining is not None
                else 0
            )
            if abs((record.minutes("Duration", clock.ticks_per_unit) or 0) - done - minutes) >= 1:
                record.set("Duration", show_minutes(done + minutes))
                record.set("RemainingDuration", show_minutes(minutes))
                record.update("ManualDuration", show_minutes(done + minutes))
        if task.id in self._reworked:
            record.update("Milestone", not task.duration)
            if task.elapsed and not is_elapsed(record.whole("DurationFormat", DAYS)):
                record.set("DurationFormat", ELAPSED_DAYS)

    def _move_assignments(self, row: Row, task: Task, work: TaskWork, old: Slot | None, slot: Slot) -> None:
        working = [
            each
            for each in read_assignments(row, self._file.sheet, Tally())
            if not each.is_over or (task.id in self._reworked and each.resource in task.demands)
        ]
        if task.id in self._reworked:
            working = [each._replace(work=self._restate_work(each, work)) for each in working]
            _sum_work(row.record, [each.record for each in working if each.resource])
        spelled = {each.record.element: each for each in working if work.minutes}
        for record in row.assignments:
            if record.date("ActualFinish"):
                continue
            own = self._saved(record)
            if record.number("LevelingDelay") and not record.date("ActualStart"):
                record.set("LevelingDelay", 0)
            if found := spelled.get(record.element):
                work.write(record, found.resource, found.work)
            else:
                self._shift(record, self._clock.task_time(task, task), old, slot)
            place = self._saved(record) or slot
            if task.actual_start is None:
                for name in ("Stop", "Resume"):
                    self._follow(record, name, own or old, place)
            elif slot.resume is not None:
                record.set("Resume", self._moment(min(max(slot.resume, place.start), place.finish)))

    def _restate_work(self, assignment: Assignment, work: TaskWork) -> float:
        record, left = assignment.record, work.work_of(assignment.resource)
        whole = left + (record.minutes("ActualWork") or 0)
        record.set("Work", show_minutes(whole))
        record.set("RemainingWork", show_minutes(left))
        record.update("RegularWork", show_minutes(whole))
        record.update("OvertimeWork", show_minutes(record.minutes("ActualOvertimeWork") or 0))
        record.update("RemainingOvertimeWork", show_minutes(0))
        return left

    def _move_summary(self, row: Row, slot: Slot) -> None:
        """Called after the rows under it."""
        record = row.record
        if record.date("ActualStart") and not any(
            child.record.date("ActualStart") or child.record.number("PercentComplete")
            for child in row.children
        ):
            record.set("ActualStart", None)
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
            flatten(assignment)

    def _state_no_progress(self, row: Row, task: Task, slot: Slot) -> None:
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
            resource = assignment.text("ResourceUID")
            even = resource not in task.contours
            if not assignment.text("Work") and even and (units := task.demands.get(resource)):
                minutes = self._clock.length(task.duration, task.elapsed)
                assignment.set("Work", show_minutes(minutes * (assignment.number("Units") or units)))
            if not assignment.text("RemainingWork") and (work := assignment.text("Work")):
                assignment.set("RemainingWork", work)
        if not task.duration and not record.flag("Milestone"):
            record.set("Milestone", 1)
        if record.date("ActualStart"):
            record.set("ActualStart", None)
            if not task.pinned and task.start_no_earlier != self._file.start:  # It was read as this.
                lift(record)
                write_constraint(record, self._file.project, task, slot, self._losses)

    def _shift(self, assignment: Record, time: WorkTime, old: Slot | None, new: Slot) -> None:
        """An assignment that holds nothing, such as a material, keeps its place in its task."""
        own = self._saved(assignment)
        place = new if old is None or own is None or own == old else _shifted(time, own, old, new)
        if not assignment.date("ActualStart"):
            assignment.update("Start", self._moment(place.start))
        assignment.update("Finish", self._moment(place.finish))
        flatten(assignment)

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


def _sum_work(task: Record, assignments: list[Record]) -> None:
    for name in ("Work", "RegularWork", "RemainingWork"):
        task.update(name, show_minutes(sum(each.minutes(name) or 0 for each in assignments)))


def _span_resources(plan: ReadFile) -> None:
    """A resource's own start and finish are those of its assignments."""
    dates: dict[str, list[datetime]] = {}
    for row in plan.rows.values():
        for assignment in row.assignments if row.active else ():
            ends = (assignment.date(name) or row.record.date(name) for name in ("Start", "Finish"))
            dates.setdefault(str(assignment.whole("ResourceUID")), []).extend(filter(None, ends))
    for uid, record in plan.sheet.records.items():
        if dates.get(uid):
            record.update("Start", min(dates[uid]))
            record.update("Finish", max(dates[uid]))
