"""Durations and lags that are given with a unit: "3h", "1d 4h" or a timedelta."""

import re
from datetime import timedelta
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.model.values import as_number, show_value

_UNIT = "w|wks?|weeks?|d|days?|h|hrs?|hours?|m|mins?|minutes?"
_PARTS = re.compile(rf"(\d{{1,15}}(?:\.\d*)?|\.\d+)\s*({_UNIT})(?![a-z])")
_LENGTH = re.compile(rf"([+-]?)\s*((?:{_PARTS.pattern}[\s,]*)+)")
_DAY = timedelta(days=1)


class Units(NamedTuple):
    """What a project's days and weeks hold. Without hours, its days are periods."""

    hours_per_day: float | None
    days_per_week: int


_OFFICE, _ELAPSED = Units(8, 5), Units(24, 7)


class Length(float):
    """A length with its units, which a project turns into its own days. Until then it counts office days."""

    __slots__ = ("days", "given", "minutes", "weeks")
    given: str | timedelta
    weeks: float
    days: float
    minutes: float

    def __new__(cls, given: str | timedelta, what: str = "the length") -> "Length":
        weeks, days, minutes = _split_text(given, what) if isinstance(given, str) else _split_time(given)
        length = super().__new__(cls, _in_days(_OFFICE, weeks, days, minutes))
        length.given, length.weeks, length.days, length.minutes = given, weeks, days, minutes
        return length

    def __reduce__(self) -> tuple[type, tuple[str | timedelta]]:
        return Length, (self.given,)

    def in_days(self, units: Units, elapsed: bool, what: str) -> float:
        given = self.given
        if units.hours_per_day is None and (self.weeks or self.minutes):
            raise InputError(
                f"{what} is {show_value(given)}, but the project counts in periods; give it a start date."
            )
        if isinstance(given, timedelta) and self.days and self.minutes and not elapsed:
            raise InputError(
                f"{what} is a timedelta of {given}, which does not tell working days from hours; "
                f'write "{given / timedelta(hours=1):g}h" or "{self.days:g}d {abs(self.minutes) / 60:g}h".'
            )
        days = _in_days(_ELAPSED if elapsed else units, self.weeks, self.days, self.minutes)
        return as_number(days, what, signed=True)


def as_length(value: object, what: str, *, signed: bool = False) -> float:
    """A number as it is, and a text or a timedelta as a `Length`."""
    if not isinstance(value, str | timedelta | Length):
        return as_number(value, what, signed=signed)
    length = value if isinstance(value, Length) else Length(value, what)
    return length if as_number(length, what, signed=signed) else 0


def _in_days(units: Units, weeks: float, days: float, minutes: float) -> float:
    return weeks * units.days_per_week + days + minutes / 60 / (units.hours_per_day or 1)


def _split_text(text: str, what: str) -> tuple[float, float, float]:
    if not (found := _LENGTH.fullmatch(text.strip().lower())):
        raise InputError(f'{what} is {show_value(text)}; give a number, or a text such as "3h" or "1d 4h".')
    amounts = dict.fromkeys("wdhm", 0.0)
    for amount, unit in _PARTS.findall(found[2]):
        amounts[unit[0]] += float(found[1] + amount)
    return amounts["w"], amounts["d"], 60 * amounts["h"] + amounts["m"]


def _split_time(time: timedelta) -> tuple[float, float, float]:
    days, rest = divmod(abs(time), _DAY)
    sign = -1 if time < timedelta(0) else 1
    return 0, sign * days, sign * rest.total_seconds() / 60
