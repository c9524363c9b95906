"""A task's remaining work as its assignments show it, and the contours and pauses that this amounts to."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any, NamedTuple

from tautplan.formats.mspdi.reading.assignments import Assignment, Axis, Stretch
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.task import Task
from tautplan.model.worktime import Span, unite


class Strand(NamedTuple):
    """One assignment's stretches, on the axis of its own calendar."""

    assignment: Assignment
    axis: Axis
    stretches: list[Stretch]

    def without(self, cuts: Sequence[Span]) -> "Strand":
        """The same work, once some idle spans are cut out of its axis."""
        moved = []
        for start, finish, units in self.stretches:
            shift = _cut_before(start, cuts)
            moved.append(Stretch(start - shift, finish - shift, units))
        return self._replace(stretches=moved)


class SavedWork(NamedTuple):
    """The strands of one task, and its axis."""

    strands: list[Strand]
    axis: Axis

    @property
    def reach(self) -> int:
        return max((strand.stretches[-1].finish for strand in self.strands), default=0)

    @property
    def unplaced_pause(self) -> int:
        """By how much the saved dates exceed the duration, where no assignment shows why."""
        span, length = self.axis.span, self.axis.length
        if span <= length + 1:
            return 0
        placed = sum(high - low for low, high in gaps(self.strands))
        minutes = min(span - length - placed, span - self.reach)
        return minutes if minutes > 1 else 0

    def given_to(self, task: Task, clock: Clock) -> Task:
        """The task, which was one even block, with this work."""
        per_day = DAY if task.elapsed else clock.ticks_per_unit
        length, rests, pauses = (self.reach, [], []) if task.independent_resources else self._pauses(per_day)
        demands, contours = {}, {}
        for resource in task.demands:
            own = (each.without(rests) for each in self.strands if each.assignment.resource == resource)
            stretches = _summed([stretch for each in own for stretch in each.stretches], length)
            demands[resource] = max((each.units for each in stretches), default=0)
            if stretches and stretches != [(0, length, demands[resource])]:
                contours[resource] = [
                    (low / per_day, high / per_day, units) for low, high, units in stretches
                ]
        stated = clock.length(task.duration if task.remaining is None else task.remaining, task.elapsed)
        if length == stated and not (contours or pauses) and demands == task.demands:
            return task
        lengths: dict[str, Any] = {"duration": length / per_day}
        if task.remaining is not None:
            done = clock.length(task.duration - task.remaining, task.elapsed)
            lengths = {"duration": (done + length) / per_day, "remaining": length / per_day}
        in_days = [(after / per_day, rest / per_day) for after, rest in pauses]
        return replace(task, demands=demands, contours=contours, pauses=in_days, **lengths)

    def _pauses(self, per_day: int) -> tuple[int, list[Span], list[tuple[int, int]]]:
        """The length of the work, the gaps that are pauses, and each pause as the model has it."""
        # Gaps that the stated duration takes in, as a fixed one does, belong to the contours.
        rests = gaps(self.strands) if self.axis.span > self.axis.length + 1 else []
        length = self.axis.span - _cut_before(self.axis.span, rests) - (unplaced := self.unplaced_pause)
        pauses = [(low - _cut_before(low, rests), high - low) for low, high in rests]
        if unplaced and (middle := length // 2 // per_day * per_day or length // 2):
            pauses.append((middle, unplaced))
        return length, rests, pauses


def gaps(strands: Sequence[Strand]) -> list[Span]:
    """Where none of the strands works, between the first start and the last finish."""
    busy = unite(stretch[:2] for strand in strands for stretch in strand.stretches)
    return [(stop, restart) for (_, stop), (restart, _) in pairwise(busy)]


def _cut_before(minute: int, cuts: Sequence[Span]) -> int:
    return sum(high - low for low, high in cuts if high <= minute)


def _summed(stretches: list[Stretch], length: int) -> list[Stretch]:
    """One resource's load, in as few stretches as can be."""
    change: dict[int, float] = {}
    for start, finish, units in stretches:
        for minute, step in (
            (min(start, length), units),
            (min(finish, length), -units),
        ):
            change[minute] = change.get(minute, 0) + step
    found: list[Stretch] = []
    load = 0.0
    for start, finish in pairwise(sorted(change)):
        if (load := round(load + change[start], 9)) > 0:
            low = found.pop().start if found and found[-1][1:] == (start, load) else start
            found.append(Stretch(low, finish, load))
    return found
