"""Assignments: when along its task each one works, and at how many units."""

from datetime import time
from typing import NamedTuple

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.reading.resources import ResourceSheet
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import CURVES, FLAT, NO_RESOURCE, REMAINING_WORK, TENTHS_A_MINUTE
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.worktime import WorkTime

# Units are saved to a hundredth, and so is the work that follows from them.
_ROUNDING = 0.006
_NEGATIVE = "Assignments with negative units were left out"
_UNKNOWN = "Assignments of a resource that is not in the file were left out"


class Assignment(NamedTuple):
    """An assignment of a work resource, or the empty one that carries the splits of a task without any."""

    record: Record
    resource: str | None
    units: float | None
    work: float
    """What is left to do, in minutes and without overtime. It is 0 if the file does not say."""

    @property
    def is_over(self) -> bool:
        """Whether the file says that there is nothing to do, rather than saying nothing."""
        record = self.record
        if self.units == 0 or self.work:
            return not self.work
        instant = record.text("Start") and record.text("Start") == record.text("Finish")
        return bool(instant or record.minutes("ActualWork") or record.date("ActualFinish"))


class Stretch(NamedTuple):
    """A part of an assignment with even units. Its ends count the minutes of an `Axis`."""

    start: int
    finish: int
    units: float


class Axis(NamedTuple):
    """The working minutes of a task's remaining work, as it was saved."""

    time: WorkTime
    origin: int | None
    """The tick at which it begins, or None if the saved dates are absent or do not fit the duration."""
    span: int
    length: int
    """The stated duration, which leaves the pauses out."""

    def offset(self, tick: int) -> int:
        assert self.origin is not None
        return min(self.span, max(0, self.time.between(self.origin, tick)))

    def ticks(self, start: int, finish: int) -> tuple[int, int]:
        assert self.origin is not None
        return self.time.next_start(self.time.add(self.origin, start)), self.time.add(self.origin, finish)


def read_assignments(row: Row, sheet: ResourceSheet, warnings: Tally) -> list[Assignment]:
    found = []
    for record in row.assignments:
        uid = record.whole("ResourceUID", -1)
        if str(uid) in sheet.resources and (record.number("Units") or 0) < 0:
            warnings.add(_NEGATIVE, f"{sheet.resources[str(uid)].name} on {row.label}", "assignment")
        elif str(uid) in sheet.resources:
            found.append(Assignment(record, str(uid), record.number("Units"), remaining_work(record)))
        elif uid == NO_RESOURCE:
            found.append(Assignment(record, None, 1, 0))
        elif uid > 0 and str(uid) not in sheet.records:
            warnings.add(_UNKNOWN, f"{uid} on {row.label}", "assignment")
    return found


def remaining_work(record: Record) -> float:
    """In minutes, without overtime."""

    def left(kind: str) -> float:
        whole, done = record.minutes(kind) or 0, record.minutes(f"Actual{kind}") or 0
        return record.minutes(f"Remaining{kind}") or whole - done

    return max(0, left("Work") - left("OvertimeWork"))


def timephased_records(record: Record) -> list[Record]:
    return [each for each in record.all("TimephasedData") if each.whole("Type") == REMAINING_WORK]


def timephased_work(record: Record, clock: Clock) -> list[tuple[int, int, float]]:
    """The stretches of remaining work that the file lists: two ticks and the minutes of work."""
    found = []
    for piece in timephased_records(record):
        start, finish, work = piece.date("Start"), piece.date("Finish"), piece.minutes("Value")
        if start and finish and work:
            found.append((clock.tick(start), clock.tick(finish), work))
    return sorted(found)


def drawn_stretches(assignment: Assignment, axis: Axis, clock: Clock) -> list[Stretch]:
    """The stretches by the timephased work, or none if it is absent or does not fit the assignment."""
    if axis.origin is None or not (pieces := timephased_work(assignment.record, clock)):
        return []
    total, end = sum(work for *_, work in pieces), axis.time.add(axis.origin, axis.span)
    if assignment.work and abs(total - assignment.work) > 2 + assignment.work / 100:
        return []
    if axis.time.between(pieces[0][0], axis.origin) > DAY or axis.time.between(end, pieces[-1][1]) > DAY:
        return []
    # Some programs list whole days, also where the assignment starts or ends within one.
    reached, last = _own_ends(assignment, axis, clock) or (0, axis.span)
    if _is_displaced(assignment.record, axis, clock, reached):
        return []
    found: list[Stretch] = []
    for start, finish, work in pieces:
        low, high = max(reached, axis.offset(start)), min(last, axis.offset(finish))
        if low < high:
            units, reached = _units(work, high - low, assignment.units), high
            if found and found[-1][1:] == (low, units):
                low = found.pop().start
            found.append(Stretch(low, high, units))
    return found


def _is_displaced(record: Record, axis: Axis, clock: Clock, start: int) -> bool:
    """ProjectLibre's timephased work is shifted by a time zone, and so misses a flat assignment's start."""
    if record.text("WorkContour") != str(FLAT) or not record.date("Start") or record.date("ActualStart"):
        return False
    first = min(filter(None, (each.date("Start") for each in timephased_records(record))))
    return (
        first.time() != time() and abs(axis.time.between(axis.ticks(start, start)[0], clock.tick(first))) > 1
    )


def implied_stretches(assignment: Assignment, axis: Axis, clock: Clock, *, spread: bool) -> list[Stretch]:
    """The stretches by the delay, dates, work and contour. Work that is `spread` lasts to the task's end."""
    record, work = assignment.record, assignment.work
    curve = CURVES.get(record.whole("WorkContour"), (100,))
    share = sum(curve) / len(curve) / 100
    needed = round(work / assignment.units / share) if assignment.units else 0
    if ends := _own_ends(assignment, axis, clock):
        start, finish = ends
        if axis.span > axis.length:  # The dates may take in a pause, whose place the file does not give.
            finish = min(finish, max(start + needed, finish - (axis.span - axis.length)))
    else:
        start = round(
            sum(max(0, record.number(name) or 0) for name in ("Delay", "LevelingDelay")) / TENTHS_A_MINUTE
        )
        finish = min(axis.length, start + needed) if needed and not spread else axis.length
        if (axis.length - finish) * (assignment.units or 1) <= _ROUNDING * axis.length:
            finish = axis.length
    if finish <= start:
        start, finish = 0, axis.length
    peak = _units(work / share, finish - start, assignment.units) if work else assignment.units or 1
    peak = min(peak, assignment.units or peak)
    edges = [start + round((finish - start) * step / len(curve)) for step in range(len(curve) + 1)]
    steps = zip(edges, edges[1:], curve, strict=False)
    return [Stretch(low, high, round(peak * percent / 100, 6)) for low, high, percent in steps if low < high]


def exceeds_its_units(assignment: Assignment, length: int) -> bool:
    return bool(assignment.units) and _units(assignment.work, length, assignment.units) > (
        assignment.units or 0
    )


def _own_ends(assignment: Assignment, axis: Axis, clock: Clock) -> tuple[int, int] | None:
    """The assignment's dates on the axis, if it has them and they lie within those of its task."""
    start, finish = assignment.record.date("Start"), assignment.record.date("Finish")
    if axis.origin is None or start is None or finish is None:
        return None
    begin, end = (axis.time.between(axis.origin, clock.tick(moment)) for moment in (start, finish))
    if begin < 0 and not assignment.record.date("ActualStart"):
        return None
    return (max(0, begin), end) if max(0, begin) < end <= axis.span else None


def _units(work: float, minutes: int, stated: float | None) -> float:
    """The plainest number that gives this work, when the ends have lost their seconds."""
    exact = work / minutes
    if stated and abs(exact - stated) <= _ROUNDING + stated / minutes:
        return stated
    plain = round(exact, 2)
    return plain if plain and abs(exact - plain) < exact / minutes else max(round(exact, 6), 1e-6)
