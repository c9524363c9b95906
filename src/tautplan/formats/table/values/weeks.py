"""A working week in words: "mon-fri", "mon,wed,fri", "mon-thu 07:00-17:00; fri 07:00-12:00"."""

import re
from collections.abc import Mapping, Sequence

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import quoted
from tautplan.model.calendar import OFFICE_HOURS, WEEKDAYS, parse_shift

Week = Mapping[str, Sequence[str]]

_SHIFT = re.compile(r"\d\d?:\d\d ?- ?\d\d?:\d\d")
_COUNT = re.compile(r"([4-7])(?:[- ]?(?:days?|d)(?: (?:work ?)?week)?)?")
_NAMED = {"all": "mon-sun", "daily": "mon-sun", "weekdays": "mon-fri", "24 hours": "mon-sun 00:00-24:00"}
_FULL_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")


def read_week(text: str) -> Week:
    spec = " ".join(text.lower().replace("–", "-").split())
    if count := _COUNT.fullmatch(spec):
        spec = f"mon-{WEEKDAYS[int(count[1]) - 1]}"
    week: dict[str, Sequence[str]] = {}
    for part in _NAMED.get(spec, spec).split(";"):
        names = re.sub(" ?- ?| to ", "-", _SHIFT.sub("", part))
        days = [day for span in re.findall(r"[^\s,]+", names) for day in _days(span, text)]
        week |= dict.fromkeys(days, tuple(_SHIFT.findall(part)) or OFFICE_HOURS)
    if not week:
        raise _no_week(text)
    return week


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


def _days(span: str, text: str) -> list[str]:
    ends = [
        next(
            (number for number, name in enumerate(_FULL_NAMES) if len(word) > 1 and name.startswith(word)), -1
        )
        for word in span.split("-")
    ]
    if -1 in ends or len(ends) > 2:
        raise _no_week(text)
    return [WEEKDAYS[(ends[0] + step) % 7] for step in range((ends[-1] - ends[0]) % 7 + 1)]


def _show_days(days: list[int]) -> str:
    for first in days if len(days) > 2 else ():
        if all((first + step) % 7 in days for step in range(len(days))):
            return f"{WEEKDAYS[first]}-{WEEKDAYS[(first + len(days) - 1) % 7]}"
    return ",".join(WEEKDAYS[day] for day in days)


def _no_week(text: str) -> InputError:
    return InputError(
        f'{quoted(text)} is no working week; write it like "mon-fri", "mon,wed,fri" or "sun-thu 07:00-15:00".'
    )
