"""Calendars: the shifts of each weekday, with holidays and exceptions."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from datetime import date
from functools import lru_cache, reduce
from itertools import product

from tautplan.errors import InputError
from tautplan.model.days import WEEKDAYS as WEEKDAYS
from tautplan.model.days import dates, weekdays
from tautplan.model.values import FrozenMap, as_id, as_mapping, as_tuple, assign

DAY = 24 * 60
OFFICE_HOURS = ("08:00-12:00", "13:00-17:00")
OFFICE_WEEK: FrozenMap[str, Sequence[str]] = FrozenMap(dict.fromkeys(WEEKDAYS[:5], OFFICE_HOURS))
NO_EXCEPTIONS: FrozenMap[date, Sequence[str]] = FrozenMap()
_ANY_SHIFT = re.compile(r"\d\d?:\d\d ?[-–] ?\d\d?:\d\d")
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
    base: str | None = None
    """The calendar whose holidays and exceptions it inherits, and whose week if it is given none."""

    def __post_init__(self) -> None:
        assign(self, "id", as_id(self.id, "A calendar's id"))
        assign(self, "name", str(self.name or self.id))
        try:
            if self.week is not OFFICE_WEEK:  # The default keeps its identity, and gives way to a base.
                assign(self, "week", _week(self.week))
            if self.base is not None:
                assign(self, "base", as_id(self.base, "the base"))
            single = isinstance(self.holidays, str | date)
            holidays = [self.holidays] if single else as_tuple(self.holidays, "the holidays")
            days = {day: _shifts(()) for holiday in holidays for day in dates(holiday)}
            exceptions = as_mapping(self.exceptions, "the exceptions", '{date(2027, 3, 6): "08:00-12:00"}')
            days |= {day: _shifts(shifts) for key, shifts in exceptions.items() for day in dates(key)}
        except InputError as error:
            raise error.at(f"Calendar {self.name}") from None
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


def with_inherited(calendars: Sequence[Calendar]) -> tuple[Calendar, ...]:
    """Each calendar with all that it has from its base, so that none needs to be looked up again."""
    by_id = {calendar.id: calendar for calendar in calendars}

    def whole(calendar: Calendar) -> Calendar:
        lineage = [calendar]
        while (base := lineage[-1].base) is not None:
            if base not in by_id or any(each.id == base for each in lineage):
                fault = "leads back to it; remove one base" if base in by_id else "does not exist; add it"
                raise InputError(f"Calendar {lineage[-1].name}: its base {base} {fault}.")
            lineage.append(by_id[base])
        return reduce(_inheriting, reversed(lineage))

    return tuple(map(whole, calendars))


def _inheriting(base: Calendar, calendar: Calendar) -> Calendar:
    """A week of its own is never lengthened: the base's exceptions only take time away from it."""
    own_week = calendar.week is not OFFICE_WEEK and calendar.week != base.week
    days: dict[date, Sequence[str]] = dict.fromkeys(base.holidays, ())
    for day, shifts in base.exceptions.items():
        days[day] = _common(shifts, calendar.week.get(WEEKDAYS[day.weekday()], ())) if own_week else shifts
    days |= dict.fromkeys(calendar.holidays, ()) | dict(calendar.exceptions)
    return replace(calendar, week=calendar.week if own_week else base.week, holidays=(), exceptions=days)


def _common(shifts: Sequence[str], others: Sequence[str]) -> list[str]:
    pairs = product(map(parse_shift, shifts), map(parse_shift, others))
    spans = ((max(one[0], other[0]), min(one[1], other[1])) for one, other in pairs)
    return [format_shift(start, end) for start, end in spans if start < end]


def read_week(text: str) -> dict[str, Sequence[str]]:
    """Such as "mon-thu", in office hours, or "mon-thu 07:00-17:00; fri 07:00-12:00"."""
    week: dict[str, Sequence[str]] = {}
    for part in text.strip("; ").split(";"):
        shifts = tuple(_ANY_SHIFT.findall(part))
        week |= dict.fromkeys(weekdays(_ANY_SHIFT.sub(" ", part)), shifts or OFFICE_HOURS)
    return week


def _shifts(shifts: Sequence[str] | None) -> tuple[str, ...]:
    texts = shifts.split(",") if isinstance(shifts, str) else as_tuple(shifts or (), "a day's shifts")
    return tuple(format_shift(*span) for span in sorted({parse_shift(str(text)) for text in texts}))


def _week(given: object) -> FrozenMap[str, Sequence[str]]:
    """A day that is named by itself overrules a range that holds it."""
    if isinstance(given, str):
        given = read_week(given)
    by_name = as_mapping(given, "the week", '{"mon-thu": "08:00-16:00"}')
    ranges: dict[str, Sequence[str]] = {}
    single: dict[str, Sequence[str]] = {}
    for name, shifts in by_name.items():
        days = weekdays(str(name))
        named = single if len(days) == 1 else ranges
        if twice := named.keys() & days:
            raise InputError(f'the week has "{min(twice)}" twice; give all its shifts in one list.')
        named |= dict.fromkeys(days, _shifts(shifts))
    week = ranges | single
    return FrozenMap((day, week[day]) for day in WEEKDAYS if week.get(day))
