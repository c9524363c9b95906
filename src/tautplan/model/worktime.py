"""Arithmetic in working time. Times are ticks: periods, or minutes from the project's start."""

import threading
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime, timedelta
from itertools import accumulate

from tautplan.errors import InputError
from tautplan.limits import MAX_YEARS
from tautplan.model.calendar import DAY, WEEKDAYS, Calendar, parse_shift

Span = tuple[int, int]
_DAYS_AT_ONCE = 366


class WorkTime:
    """Time in which every tick is worked: an undated project, or an elapsed duration."""

    def worked(self, tick: int) -> int:
        """The working ticks before `tick`, counted from an arbitrary origin."""
        return tick

    def earliest(self, worked: int) -> int:
        """The first instant by which so much is worked: where a finish falls."""
        return worked

    def latest(self, worked: int) -> int:
        """The last instant by which only so much is worked: where a start falls."""
        return worked

    def spans(self, start: int, finish: int) -> Iterator[Span]:
        """The working stretches between two instants."""
        if start < finish:
            yield start, finish

    def between(self, start: int, finish: int) -> int:
        return self.worked(finish) - self.worked(start)

    def next_start(self, tick: int) -> int:
        """The first working tick from `tick` on."""
        return self.latest(self.worked(tick))

    def add(self, tick: int, work: int) -> int:
        """The first instant that lies `work` working ticks after `tick`; `work` may be negative."""
        return self.earliest(self.worked(tick) + work) if work else tick


ALWAYS = WorkTime()


class CalendarTime(WorkTime):
    """The time in which all of some calendars work. Its table grows as far as it is asked."""

    def __init__(self, calendars: Sequence[Calendar], origin: datetime, first_day: date) -> None:
        self._calendars = calendars
        self._origin = origin
        self._first_day = self._next_day = first_day
        self._covered = self._midnight(first_day)
        # Earlier time counts as one long shift, so that a lead can reach back as far as it likes.
        self._starts = [self._covered - 2**61]
        self._ends = [self._covered]
        self._worked_at_end = [0]
        special = (day for each in calendars for day in (*each.holidays, *each.exceptions))
        self._special_days = [*sorted(special), date.max]
        self._regular_years: dict[int, list[Span]] = {}
        self._growing = threading.Lock()

    def worked(self, tick: int) -> int:
        while tick >= self._covered:
            self._grow()
        index = bisect_right(self._starts, tick) - 1
        return self._worked_at_end[index] - max(0, self._ends[index] - tick)

    def earliest(self, worked: int) -> int:
        while worked > self._worked_at_end[-1]:
            self._grow()
        index = bisect_left(self._worked_at_end, worked)
        return self._ends[index] - (self._worked_at_end[index] - worked)

    def latest(self, worked: int) -> int:
        return self.earliest(worked + 1) - 1

    def spans(self, start: int, finish: int) -> Iterator[Span]:
        if start < finish:
            self.worked(finish)
            first, end = bisect_right(self._ends, start), bisect_left(self._starts, finish)
            if first < end:
                starts, ends = self._starts[first:end], self._ends[first:end]
                starts[0], ends[-1] = max(start, starts[0]), min(finish, ends[-1])
                return zip(starts, ends, strict=True)
        return iter(())

    def _midnight(self, day: date) -> int:
        origin = self._origin
        return (day - origin.date()).days * DAY - origin.hour * 60 - origin.minute

    def _grow(self) -> None:
        with self._growing:
            first = self._next_day
            if first.year > self._origin.year + MAX_YEARS + 1:
                names = " and ".join(calendar.name for calendar in self._calendars)
                raise InputError(
                    f"The plan runs past the limit of {MAX_YEARS} years on calendar {names}. "
                    "Check the durations and lags, and that the calendar has working time."
                )
            spans = self._next_spans(self._covered + _DAYS_AT_ONCE * DAY)
            worked = accumulate((end - start for start, end in spans), initial=self._worked_at_end[-1])
            self._ends += [end for _, end in spans]
            self._worked_at_end += list(worked)[1:]
            self._starts += [start for start, _ in spans]
            self._next_day = first + timedelta(_DAYS_AT_ONCE)
            self._covered = self._midnight(self._next_day)

    def _next_spans(self, until: int) -> list[Span]:
        """Years without holidays or exceptions differ only in the weekday on which they begin."""
        first, covered = self._next_day, self._covered
        nearest = bisect_left(self._special_days, first - timedelta(1))
        regular = self._special_days[nearest] > first + timedelta(_DAYS_AT_ONCE)
        if regular and (known := self._regular_years.get(first.weekday())) is not None:
            return [(covered + start, covered + end) for start, end in known]
        spans = [(covered, until)]
        for calendar in self._calendars:
            spans = intersect(spans, self._shifts(calendar, first))
        if regular:
            self._regular_years[first.weekday()] = [(start - covered, end - covered) for start, end in spans]
        return spans

    def _shifts(self, calendar: Calendar, first: date) -> list[Span]:
        """A calendar's merged shifts, from the day before `first`, whose night may reach into it."""
        holidays = set(calendar.holidays)
        spans: list[Span] = []
        for offset in range(-1, _DAYS_AT_ONCE):
            day = first + timedelta(offset)
            if day in holidays:
                continue
            midnight = self._covered + offset * DAY
            for shift in calendar.exceptions.get(day) or calendar.week.get(WEEKDAYS[day.weekday()], ()):
                start, end = parse_shift(shift)
                if spans and midnight + start <= spans[-1][1]:
                    spans[-1] = spans[-1][0], max(spans[-1][1], midnight + end)
                else:
                    spans.append((midnight + start, midnight + end))
        return spans


class UnitedTime(CalendarTime):
    """The time in which any of some calendar times works."""

    def __init__(self, members: Sequence[CalendarTime]) -> None:
        calendars = [calendar for member in members for calendar in member._calendars]
        super().__init__(calendars, members[0]._origin, members[0]._first_day)
        self._members = members

    def _next_spans(self, until: int) -> list[Span]:
        return unite(span for member in self._members for span in member.spans(self._covered, until))


class InterruptedTime(WorkTime):
    """A working time less some stretches. `gaps` are in order, and count in the work of `base`."""

    def __init__(self, base: WorkTime, gaps: Sequence[Span]) -> None:
        self.base, self._gaps = base, gaps
        self._ends = [end for _, end in gaps]
        self._lost = [0, *accumulate(end - start for start, end in gaps)]
        self._worked_at_gap = [start - lost for (start, _), lost in zip(gaps, self._lost, strict=False)]

    def worked(self, tick: int) -> int:
        work = self.base.worked(tick)
        index = bisect_right(self._ends, work)
        return (min(work, self._gaps[index][0]) if index < len(self._gaps) else work) - self._lost[index]

    def earliest(self, worked: int) -> int:
        return self.base.earliest(worked + self._lost[bisect_left(self._worked_at_gap, worked)])

    def latest(self, worked: int) -> int:
        return self.earliest(worked + 1) - 1

    def spans(self, start: int, finish: int) -> Iterator[Span]:
        base = self.base
        for index in range(bisect_right(self._ends, base.worked(start)), len(self._gaps)):
            low, high = self._gaps[index]
            if start >= finish:
                return
            yield from base.spans(start, min(finish, base.earliest(low)))
            start = base.earliest(high)
        yield from base.spans(start, finish)


def unite(spans: Iterable[Span]) -> list[Span]:
    """The stretches that any of these cover, in order."""
    united: list[Span] = []
    for start, end in sorted(spans):
        if united and start <= united[-1][1]:
            united[-1] = united[-1][0], max(united[-1][1], end)
        elif start < end:
            united.append((start, end))
    return united


def intersect(left: list[Span], right: list[Span]) -> list[Span]:
    common = []
    at_left = at_right = 0
    while at_left < len(left) and at_right < len(right):
        start, end = max(left[at_left][0], right[at_right][0]), min(left[at_left][1], right[at_right][1])
        if start < end:
            common.append((start, end))
        if left[at_left][1] == end:
            at_left += 1
        else:
            at_right += 1
    return common
