"""The shape of a task's remaining work: its pauses, its contours, and whether it may be split."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from tautplan.formats.mspdi.reading.assignments import (
    Assignment,
    Axis,
    drawn_stretches,
    exceeds_its_units,
    implied_stretches,
    timephased_records,
)
from tautplan.formats.mspdi.reading.earlier_levelling import EarlierLevelling, is_fixed
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.reading.saved_work import SavedWork, Strand
from tautplan.formats.mspdi.schema import FIXED_DURATION
from tautplan.formats.tally import Tally
from tautplan.model.clock import Clock
from tautplan.model.interruptions import steady_units
from tautplan.model.task import Task

_EXCESS = "Work beyond units times duration is not honoured: the units and the duration count"
_UNPLACED = "Tasks whose saved dates exceed their duration pause in the middle, as the file does not say when"


class ShapeReader:
    """A reader of the shapes of one file's tasks."""

    def __init__(self, clock: Clock, levelling: EarlierLevelling, warnings: Tally, *, close_up: bool) -> None:
        self._clock = clock
        self._levelling = levelling
        self._warnings = warnings
        self._close_up = close_up
        self.closed_up: set[str] = set()
        """The tasks whose work has lost the delays or pauses of a levelling."""
        self.unclear: set[str] = set()
        """The tasks whose timephased work is not what was read: it does not fit, or lacks a pause."""

    def shaped(self, task: Task, row: Row, assignments: Sequence[Assignment]) -> Task:
        """`task` is one even block of its stated duration."""
        if task.actual_finish is not None or not task.duration or not (axis := self._axis(task)).length:
            return task
        work = SavedWork([*self._strands(task, row, assignments, axis)], axis)
        can_split = not is_fixed(task) and row.record.flag("LevelingCanSplit", True)
        if self._close_up and not is_fixed(task):
            closed, blocking = self._levelling.undone(task, work, can_split=can_split)
            if closed != work:
                shaped = self._splittable(closed.given_to(task, self._clock), row, can_split=can_split)
                # Work that cannot pause by itself has to keep its way round the fixed work.
                if all(self._pauses_for(shaped, resource) for resource in blocking):
                    self.closed_up.add(task.id)
                    return shaped
        if work.unplaced_pause and not task.independent_resources:
            self._warnings.add(_UNPLACED, row.label)
            self.unclear.add(task.id)
        return self._splittable(work.given_to(task, self._clock), row, can_split=can_split)

    def _splittable(self, task: Task, row: Row, *, can_split: bool) -> Task:
        """Only a task that has something to pause for is marked, since plain tasks are solved faster."""
        interrupted = task.demands.keys() & self._levelling.interrupting
        if not (can_split and interrupted) or task.pauses:
            return task
        task = replace(task, splittable=True)
        if row.record.flag("LevelAssignments", True) and not all(
            self._pauses_for(task, each) for each in interrupted
        ):
            ends = [
                task.contours[each][-1][1] if each in task.contours else task.duration
                for each in task.demands
            ]
            apart = replace(task, independent_resources=True)
            if max(ends) == task.duration and all(self._pauses_for(apart, each) for each in interrupted):
                return apart
        return task

    def _pauses_for(self, task: Task, resource: str) -> bool:
        alone = bool(self._clock.resource_times(task, task))
        return task.splittable and resource in task.demands and steady_units(task, task, resource, alone) > 0

    def _axis(self, task: Task) -> Axis:
        clock, time = self._clock, self._clock.task_time(task, task)
        length = clock.length(task.duration if task.remaining is None else task.remaining, task.elapsed)
        start = task.resume or task.saved_start
        if start is not None and task.saved_finish is not None:
            span = time.between(clock.tick(start), clock.tick(task.saved_finish))
            if span >= length or (span > 0 and task.independent_resources):
                return Axis(time, clock.tick(start), span, length)
        return Axis(time, None, length, length)

    def _strands(
        self, task: Task, row: Row, assignments: Sequence[Assignment], axis: Axis
    ) -> Iterator[Strand]:
        clock, own_times = self._clock, self._clock.resource_times(task, task)
        spread = row.record.whole("Type") == FIXED_DURATION and not own_times
        for each in assignments:
            if each.resource is None:
                if not task.demands and (drawn := drawn_stretches(each, axis, clock)):
                    yield Strand(each, axis, drawn)
            elif each.resource in task.demands and not each.is_over:
                own = axis
                if time := own_times.get(each.resource):
                    span = axis.span if axis.origin is None else time.between(*axis.ticks(0, axis.span))
                    own = Axis(time, axis.origin, span, max(span, axis.length))
                if not (stretches := drawn_stretches(each, own, clock)):
                    if timephased_records(each.record):
                        self.unclear.add(task.id)
                    if task.actual_start is None and exceeds_its_units(each, own.length):
                        self._warnings.add(_EXCESS, row.label)
                    # Programs differ on how much work an elapsed day holds.
                    stated = each._replace(work=0) if task.elapsed else each
                    stretches = implied_stretches(stated, own, clock, spread=spread)
                yield Strand(each, own, stretches)
