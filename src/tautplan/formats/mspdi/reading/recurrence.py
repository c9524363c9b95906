"""The days on which a calendar exception falls."""

from calendar import monthrange
from collections.abc import Iterator
from datetime import date
from itertools import islice

from tautplan.formats.mspdi.record import Record

_YEARLY_BY_DAY, _YEARLY_BY_POSITION, _MONTHLY_BY_DAY, _MONTHLY_BY_POSITION, _WEEKLY = 2, 3, 4, 5, 6
_WEEKDAYS_ONLY = 8
_LAST = 4
# MonthItem: any day, a weekday, a day of the weekend, then Sunday to Saturday.
_ITEMS = (range(7), range(5), (5, 6), (6,), (0,), (1,), (2,), (3,), (4,), (5,))


def recurs(exception: Record) -> bool:
    return _YEARLY_BY_DAY <= exception.whole("Type") <= _WEEKDAYS_ONLY or exception.whole("Period") > 1


def days_between(first: date, last: date, step: int = 1) -> Iterator[date]:
    return map(date.fromordinal, range(first.toordinal(), last.toordinal() + 1, step))


def exception_days(exception: Record, first: date, last: date, week_start: int) -> Iterator[date]:
    """`week_start` counts from Sunday; it decides which days share a week in "every second week"."""
    kind, period = exception.whole("Type"), max(1, exception.whole("Period"))
    if kind == _WEEKLY:
        days = _weekly(exception, days_between(first, last), period, week_start)
    elif _YEARLY_BY_DAY <= kind <= _MONTHLY_BY_POSITION:
        days = (day for day in _monthly(exception, first, last, period) if first <= day <= last)
    elif kind == _WEEKDAYS_ONLY:
        days = islice((day for day in days_between(first, last) if day.weekday() < 5), 0, None, period)
    else:
        days = days_between(first, last, period)
    occurrences = exception.whole("Occurrences") if exception.flag("EnteredByOccurrences") else 0
    return islice(days, occurrences) if occurrences > 0 and recurs(exception) else days


def _weekly(exception: Record, days: Iterator[date], period: int, week_start: int) -> Iterator[date]:
    chosen = exception.whole("DaysOfWeek")
    first_week = None
    for day in days:
        week = (day.toordinal() - week_start) // 7  # Ordinal 0 is a Sunday.
        first_week = week if first_week is None else first_week
        if (week - first_week) % period == 0 and chosen >> day.isoweekday() % 7 & 1:
            yield day


def _monthly(exception: Record, first: date, last: date, period: int) -> Iterator[date]:
    kind = exception.whole("Type")
    begin = first.year * 12 + first.month - 1
    if kind in (_YEARLY_BY_DAY, _YEARLY_BY_POSITION):
        begin, period = first.year * 12 + exception.code("Month", range(12), first.month - 1), 12
    for months in range(begin, last.year * 12 + last.month, period):
        year, month = months // 12, months % 12 + 1
        length = monthrange(year, month)[1]
        if kind in (_YEARLY_BY_DAY, _MONTHLY_BY_DAY):
            yield date(year, month, min(length, exception.code("MonthDay", range(1, 32), first.day)))
        else:
            item = _ITEMS[exception.code("MonthItem", range(len(_ITEMS)))]
            position = exception.code("MonthPosition", range(_LAST + 1))
            whole_month = days_between(date(year, month, 1), date(year, month, length))
            yield [day for day in whole_month if day.weekday() in item][-1 if position == _LAST else position]
