"""Days as people name them: "mon-thu", "2027-12-24", or a range of dates."""

import re
from datetime import date, datetime, timedelta

from tautplan.errors import InputError
from tautplan.limits import MAX_YEARS
from tautplan.model.values import parse_moment, show_value

_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
WEEKDAYS = tuple(name[:3] for name in _DAY_NAMES)
_TO = re.compile(r"\s*[-–]\s*|\s+to\s+")
_RANGE = re.compile(r"\s*(\d{4}-\d\d-\d\d)\s*(?:\.\.|/|–|-|to)\s*(\d{4}-\d\d-\d\d)\s*")


def weekdays(text: str) -> list[str]:
    """The days of "mon", "Monday", "mon-thu", "fri-mon" or "mon, wed"."""
    days = []
    for span in re.findall(r"[^\s,]+", _TO.sub("-", text.lower())) or [""]:
        ends = [_weekday(word.strip(".")) for word in span.split("-")]
        if -1 in ends or len(ends) > 2:
            raise InputError(f'"{text}" names no weekdays; write it like "mon", "mon-thu" or "mon,wed,fri".')
        days += [WEEKDAYS[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return days


def _weekday(word: str) -> int:
    named = (number for number, name in enumerate(_DAY_NAMES) if len(word) > 1 and name.startswith(word))
    return next(named, -1)


def dates(value: object) -> list[date]:
    """One day, or all from the first to the last of a pair or of "2027-12-24..2027-12-31"."""
    if isinstance(value, str) and (found := _RANGE.fullmatch(value)):
        value = found.groups()
    if not isinstance(value, tuple | list) or len(value) != 2:
        return [_day(value)]
    first, last = map(_day, value)
    if not 0 <= (length := (last - first).days) <= 366 * MAX_YEARS:
        fault = "ends before it begins" if length < 0 else f"is beyond the limit of {MAX_YEARS} years"
        raise InputError(f"the range from {first} to {last} {fault}; correct it.")
    return [first + timedelta(offset) for offset in range(length + 1)]


def _day(value: object) -> date:
    if not isinstance(day := parse_moment(value) if isinstance(value, str) else value, date):
        raise InputError(
            f'the day {show_value(value)} is no date; give one like "2027-03-01", '
            'or a range like "2027-12-24..2027-12-31".'
        )
    return day.date() if isinstance(day, datetime) else day
