"""Calendars: the shifts of each weekday, with holidays and exceptions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import date, datetime
from functools import lru_cache

from tautplan.errors import InputError
from tautplan.model.values import FrozenMap, as_id, as_mapping, as_tuple, assign

DAY = 24 * 60
WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
OFFICE_HOURS = ("08:00-12:00", "13:00-17:00")
OFFICE_WEEK: FrozenMap[str, Sequence[str]] = FrozenMap(dict.fromkeys(WEEKDAYS[:5], OFFICE_HOURS))
NO_EXCEPTIONS: FrozenMap[date, Sequence[str]] = FrozenMap()
_SHIFT = re.compile(r"\s*(\d\d?):([0-5]\d)\s*[-–]\s*(\d\d?):([0-5]\d)\s*")


@dataclass(frozen=True, slots=True)
class Calendar:
    """When work happens. A shift is written "08:00-12:00"; "22:00-06:00" runs into the next day."""

    id: str
    week: Mapping[str, Sequence[str]] = OFFICE_WEEK
    """The shifts of "mon" to "sun". A day that is left out is free."""
    _: KW_ONLY
    name: str = ""
    holidays: Sequence[date] = ()
    exceptions: Mapping[date, Sequence[str]] = NO_EXCEPTIONS
    """Days with shifts of their own."""

    def __post_init__(self) -> None:
        assign(self, "id", as_id(self.id, "A calendar's id"))
        assign(self, "name", str(self.name or self.id))
        try:
            week = _week(as_mapping(self.week, "the week", '{"mon": "08:00-16:00"}'))
            days = dict.fromkeys(map(_day, as_tuple(self.holidays, "the holidays")), _shifts(()))
            exceptions = as_mapping(self.exceptions, "the exceptions", '{date(2027, 3, 6): "08:00-12:00"}')
            days |= {_day(day): _shifts(shifts) for day, shifts in exceptions.items()}
        except InputError as error:
            raise error.at(f"Calendar {self.name}") from None
        assign(self, "week", FrozenMap((day, week[day]) for day in WEEKDAYS if week.get(day)))
        assign(self, "holidays", tuple(day for day in sorted(days) if not days[day]))
        assign(self, "exceptions", FrozenMap((day, days[day]) for day in sorted(days) if days[day]))


@lru_cache(maxsize=4096)
def parse_shift(shift: str) -> tuple[int, int]:
    """Minutes from midnight to a shift's start and end. The end may lie in the next day."""
    if match := _SHIFT.fullmatch(shift):
        start, end = int(match[1]) * 60 + int(match[2]), int(match[3]) * 60 + int(match[4])
        if start < DAY and end <= DAY:
            return start, end if end > start else end + DAY
    raise InputError(f'the shift "{shift}" cannot be read; write it like "08:00-12:00".')


def format_shift(start: int, end: int) -> str:
    """The shift between two times, given in minutes from midnight."""
    end = end if end <= DAY else end - DAY
    return f"{start // 60:02}:{start % 60:02}-{end // 60:02}:{end % 60:02}"


def _shifts(shifts: Sequence[str]) -> tuple[str, ...]:
    texts = [shifts] if isinstance(shifts, str) else as_tuple(shifts, "a day's shifts")
    return tuple(format_shift(*span) for span in sorted({parse_shift(str(text)) for text in texts}))


def _week(shifts_by_name: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    week = {}
    for name, shifts in shifts_by_name.items():
        text = str(name).lower().strip(" .")
        day = text[:3]
        if day not in WEEKDAYS or not _DAY_NAMES[WEEKDAYS.index(day)].startswith(text):
            raise InputError(f'"{name}" is no weekday; give each day by itself, as {", ".join(WEEKDAYS)}.')
        if day in week:
            raise InputError(f'the week has "{day}" twice; give all its shifts in one list.')
        week[day] = _shifts(shifts)
    return week


def _day(value: object) -> date:
    if not isinstance(value, date):
        raise InputError(f"the day {value!r} is no date; give a datetime.date.")
    return value.date() if isinstance(value, datetime) else value
