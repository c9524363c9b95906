"""A working week in words: "mon-fri", "mon,wed,fri", "mon-thu 07:00-17:00; fri 07:00-12:00"."""

import re
from collections.abc import Mapping, Sequence

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import quoted
from tautplan.model import calendar
from tautplan.model.calendar import OFFICE_HOURS, WEEKDAYS, parse_shift

Week = Mapping[str, Sequence[str]]

_COUNT = re.compile(r"([4-7])(?:[- ]?(?:days?|d)(?: (?:work ?)?week)?)?")
_NAMED = {"all": "mon-sun", "daily": "mon-sun", "weekdays": "mon-fri", "24 hours": "mon-sun 00:00-24:00"}


def read_week(text: str) -> Week:
    spec = " ".join(text.lower().replace("–", "-").split())
    if count := _COUNT.fullmatch(spec):
        spec = f"mon-{WEEKDAYS[int(count[1]) - 1]}"
    try:
        return calendar.read_week(_NAMED.get(spec, spec))
    except InputError:
        raise InputError(
            f"{quoted(text)} is no working week; "
            'write it like "mon-fri", "mon,wed,fri" or "sun-thu 07:00-15:00".'
        ) from None


def show_week(week: Week) -> str:
    groups: dict[tuple[str, ...], list[int]] = {}
    for number, day in enumerate(WEEKDAYS):
        if day in week:
            groups.setdefault(tuple(week[day]), []).append(number)
    return "; ".join(
        " ".join([_show_days(days), *(() if shifts == OFFICE_HOURS else shifts)])
        for shifts, days in groups.items()
    )


def hours_per_day(week: Week) -> float:
    """The hours of the week's commonest day."""
    minutes = [sum(end - start for start, end in map(parse_shift, shifts)) for shifts in week.values()]
    return max(minutes, key=minutes.count) / 60


def _show_days(days: list[int]) -> str:
    for first in days if len(days) > 2 else ():
        if all((first + step) % 7 in days for step in range(len(days))):
            return f"{WEEKDAYS[first]}-{WEEKDAYS[(first + len(days) - 1) % 7]}"
    return ",".join(WEEKDAYS[day] for day in days)
