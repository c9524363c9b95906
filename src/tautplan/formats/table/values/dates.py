"""Dates as they are typed in any country, and the order of day and month in a file."""

import re
from collections.abc import Callable, Iterable
from datetime import date, datetime, time, timedelta
from functools import lru_cache

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, key, quoted
from tautplan.formats.table.values.numbers import plain
from tautplan.formats.table.words import meanings

When = date | int
"""A day, a day with its time, or the number of a period."""

ORDERS = ("dmy", "mdy", "ymd")
UNDECIDED = ("tbd", "tbc", "tba", "?", "asap", "false", "ongoing")
_MONTHS = {name[:size]: int(month) for name, month in meanings("months").items() for size in range(3, 11)}
del _MONTHS["jui"]
_WEEKDAYS = {name: int(day) for name, day in meanings("weekdays").items()}
_TIME = re.compile(
    r"T?(?<!\d)(\d\d?):(\d\d)(?::\d\d(?:[.,]\d+)?)?\s*(?:([ap])\.?\s?m\b\.?)?\s*(Z|UTC|[-+]\d\d:?\d\d)?", re.I
)
_PERIOD = re.compile(r"(?:(?:day|week|period)\s*)?(\d{1,15})(?:[.,](\d+))?", re.I)
_SERIALS = range(25_000, 75_000)  # The day counts that spreadsheets use for 1968 to 2105.
_SERIAL_ZERO = datetime(1899, 12, 30)
_HOW = "write it like 2026-03-31"


def looks_like_date(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, date)
    return any(isinstance(_reading(cell, order), date) for order in ORDERS)


def date_in(cell: Cell, order: str) -> date | None:
    """The day that a cell holds, if it holds one in this order."""
    when = _reading(cell, order) if isinstance(cell, str) else cell
    return date.fromordinal(when.toordinal()) if isinstance(when, date) else None


def split_range(cell: Cell) -> list[str]:
    """The two ends of a range such as "2026-03-02 to 2026-03-06", if the cell holds one."""
    ends = [end.strip() for end in re.split(r" to |\.\.| - |[–~→]", as_text(cell))]
    return ends if len(ends) == 2 and all(map(looks_like_date, ends)) else []


def is_actual(cell: Cell) -> bool:
    """Primavera marks a date that has happened with an A."""
    return isinstance(cell, str) and cell.endswith(" A")


def read_when(cell: Cell, order: str | None, periods: bool = False) -> When:
    """With `periods`, no number is taken for a spreadsheet's count of days."""
    if isinstance(cell, date):
        return _simplest(cell)
    text = plain(cell)
    if found := _PERIOD.fullmatch(text):
        if not periods and (when := _from_number(found[1], float(f"0.{found[2] or 0}"))):
            return when
        if not (found[2] or "").strip("0"):
            return int(found[1])
    readings = {_reading(text, each) for each in ([order] if order else ORDERS[:2])} - {None}
    if len(readings) > 1:
        first, second = sorted(f"{each:%d %B %Y}".lstrip("0") for each in readings)
        raise InputError(
            f"{quoted(cell)} may be {first} or {second}, and the other dates do not show the order; {_HOW}."
        )
    if (when := next(iter(readings), None)) is not None:
        return when
    if other := next((each for each in ORDERS if _reading(text, each)), None):
        raise InputError(f"{quoted(cell)} is a date only in the order {other}, unlike the others; {_HOW}.")
    raise InputError(f"{quoted(cell)} is no date with a day, a month and a year; {_HOW}.")


def find_order(cells: Iterable[Cell], misfits: Callable[[str], int]) -> tuple[str | None, bool]:
    """The order that the file's dates show, if they do, and whether any date depends on it.

    `misfits` counts the tasks whose dates contradict their duration if they are read in an order.
    """
    texts = [cell for cell in dict.fromkeys(cells) if isinstance(cell, str) and not _PERIOD.fullmatch(cell)]
    readings = {order: [_reading(text, order) for text in texts] for order in ORDERS}
    if readings["dmy"] == readings["mdy"] == readings["ymd"]:
        return None, False
    failures = {order: readings[order].count(None) for order in ORDERS}
    best = [order for order in ORDERS if failures[order] == min(failures.values())]
    if len(best) > 1 and "ymd" in best:
        best.remove("ymd")
    if len(best) == 1 or readings["dmy"] == readings["mdy"]:
        return best[0], True
    if all(re.search(r"\d\. ?\d+\. ?\d", text) for text in texts if looks_like_date(text)):
        return "dmy", True  # No country writes the month first with dots.
    (fewest, order), (most, _) = sorted((misfits(order), order) for order in best)[:2]
    return (order if most > 3 * fewest else None), True


def _from_number(digits: str, fraction: float) -> date | None:
    if int(digits) in _SERIALS:
        return _simplest(_SERIAL_ZERO + timedelta(int(digits), minutes=round(fraction * 24 * 60)))
    if len(digits) == 8 and digits[:2] in ("19", "20"):
        return _reading(f"{digits[:4]}-{digits[4:6]}-{digits[6:]}", "ymd")
    return None


def _simplest(moment: date) -> date:
    """Exports add midnight to a date that has no time."""
    return moment.date() if isinstance(moment, datetime) and moment.time() == time() else moment


@lru_cache(maxsize=16384)
def _reading(cell: str, order: str) -> date | None:
    if len(cell) > 60:
        return None
    text = plain(cell).removesuffix(" A")
    clock = _TIME.search(text)
    text = _TIME.sub(" ", text)
    numbers, words = re.findall(r"\d+", text), [key(word) for word in re.findall(r"[^\W\d_]+", text)]
    months = [_MONTHS[word] for word in words if word in _MONTHS]
    try:
        if len(numbers) == 2 and months:
            year_first = len(numbers[0]) == 4
            day = _day(numbers[not year_first], months[-1], numbers[year_first])
        elif len(numbers) == 3:
            unmistakable = len(numbers[0]) == 4 or "年" in text or "년" in text
            part = dict(zip("ymd" if unmistakable else order, numbers, strict=True))
            day = _day(part["y"], int(part["m"]), part["d"])
            if not unmistakable and words and _WEEKDAYS.get(words[0], day.weekday()) != day.weekday():
                return None
        else:
            return None
        return day if clock is None else _simplest(_at(day, clock, text))
    except (ValueError, OverflowError):
        return None


def _day(year: str, month: int, day: str) -> date:
    if len(year) not in (2, 4):
        raise ValueError(year)
    return date(int(year) + (0 if len(year) == 4 else 2000 if int(year) < 70 else 1900), month, int(day))


def _at(day: date, clock: re.Match[str], rest: str) -> datetime:
    hour, minute = int(clock[1]), int(clock[2])
    afternoon = (clock[3] or "").lower() == "p" or bool(
        re.search(r"오후|午後|下午|\b(CH|ÖS|μμ|م)$", rest.strip())
    )
    if clock[3] or afternoon or re.search(r"오전|午前|上午|\b(SA|ÖÖ|πμ|ص)$", rest.strip()):
        hour = hour % 12 + 12 * afternoon
    return datetime.combine(day, time(23, 59) if (hour, minute) == (24, 0) else time(hour, minute))
