"""The date columns and settings of a task list, read in the one order that the file uses."""

import re
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from functools import partial

from tautplan.errors import InputError
from tautplan.formats.table.columns.side_tables import DIGIT
from tautplan.formats.table.sheets.cells import Cell, as_text, clean, quoted
from tautplan.formats.table.tasks.reading import Reading
from tautplan.formats.table.values import dates
from tautplan.formats.table.values.dates import ORDERS, When, date_in, split_range
from tautplan.formats.table.values.durations import Scale
from tautplan.formats.table.words import DATE_ROLES

_DATE_SETTINGS = ("start", "status_date", "holidays")
_YEARS = range(1950, 2150)
_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_LONGEST_HOLIDAY = 366


class DateColumns:
    """The dates or periods in each column that has them."""

    def __init__(self, reading: Reading, periods: bool = False) -> None:
        """With `periods`, as in a list whose starts begin at 0, every number is one."""
        self._reading = reading
        table, settings = reading.table, reading.layout.settings
        starts = table.cells("start")
        self._periods = periods or any(as_text(cell) in ("0", "1") for cell in starts)
        self._order: str | None = reading.options.date_order
        if self._order not in (None, *ORDERS):
            raise InputError(f"The date order is {self._order!r}; give --date-order dmy, mdy or ymd.")
        if self._order is None:
            cells = [cell for role in DATE_ROLES if role in table.roles for cell in set(table.cells(role))]
            cells += [end for cell in set(table.cells("dates")) for end in split_range(cell)]
            cells += [cell for name in _DATE_SETTINGS if name in settings for cell in settings[name].cells(0)]
            self._order, matters = dates.find_order(cells, self._misfits)
            if self._order and matters:
                reading.note(f"Dates were read as {_WORDS[self._order]}; see --date-order.")
        spare = {} if table.is_empty("duration") else {"finish": reading.warnings}
        roles = (role for role in DATE_ROLES if role in table.roles)
        self.columns = {role: table.parse(role, self._read, spare.get(role)) for role in roles}
        for role, end in (("start", 0), ("finish", -1)) if "dates" in table.roles else ():
            self.columns.setdefault(role, table.parse("dates", partial(self._end_of_range, end)))
        self._blank: list[When | None] = [None] * len(table.rows)
        self.values = {when for column in self.columns.values() for when in column if when is not None}
        self.timed = any(isinstance(when, datetime) for role in ("start", "finish") for when in self[role])
        # In a table that we wrote, a date without a time is midnight.
        ours = "keep_starts" in settings or "start" not in self.columns
        self.timed |= ours and ":" in reading.layout.setting("start")

    def __getitem__(self, role: str) -> list[When | None]:
        return self.columns.get(role, self._blank)

    def setting(self, name: str) -> When | None:
        """A label with no date after it, as in an unfilled template, sets nothing."""
        if (table := self._reading.layout.settings.get(name)) is None or not DIGIT.search(table.texts(0)[0]):
            return None
        when = table.parse(0, self._read)[0]
        at_midnight = isinstance(when, date) and table.texts(0)[0].endswith(" 00:00")
        return datetime.combine(when, time()) if at_midnight else when  # type: ignore[arg-type]

    def holidays(self) -> list[date]:
        table = self._reading.layout.settings.get("holidays")
        return [day for days in (table.parse(0, self._days) if table else ()) for day in days or ()]

    def _days(self, cell: Cell) -> list[date]:
        """Days and ranges of days: "2026-04-03; 2026-12-24 to 2026-12-31"."""
        days = []
        items = [cell] if dates.looks_like_date(cell) else re.split("[;,\n]", as_text(cell))
        for item in filter(lambda each: DIGIT.search(as_text(each)), items):
            first, last = (self._end_of_range(end, item) for end in (0, -1))
            if not (isinstance(first, date) and isinstance(last, date)):
                raise InputError(f"{quoted(item)} is no date; write it like 2026-12-25.")
            if not 0 <= (count := last.toordinal() - first.toordinal()) < _LONGEST_HOLIDAY:
                raise InputError(f"{quoted(item)} runs backward or for more than a year; correct it.")
            days += [first + timedelta(step) for step in range(count + 1)]
        return days

    def _end_of_range(self, end: int, cell: Cell) -> When | None:
        return self._read(ends[end] if (ends := split_range(cell)) else clean(cell))

    def _read(self, cell: Cell) -> When | None:
        if as_text(cell).startswith(("0:00", "1900-0")):  # A formula that counts from an empty cell.
            return None
        if isinstance(cell, str) and not DIGIT.search(cell):
            if cell.lower() not in dates.UNDECIDED:
                self._reading.warn("Words in place of a date were not read", quoted(cell), "value")
            return None
        when = dates.read_when(cell, self._order, self._periods)
        if isinstance(when, date) and when.year not in _YEARS:
            raise InputError(f"{quoted(cell)} is outside the years {_YEARS[0]} to {_YEARS[-1]}; correct it.")
        return when

    def _misfits(self, order: str) -> int:
        """How many tasks, with dates in this order, finish before they start or far from their duration."""
        table, count = self._reading.table, 0
        for roles in (("start", "finish", "duration"), ("actual_start", "actual_finish", "duration")):
            for start, finish, duration in zip(*(table.cells(role)[:200] for role in roles), strict=True):
                if (first := date_in(start, order)) and (last := date_in(finish, order)):
                    days, span = None, (last - first).days
                    with suppress(InputError):
                        days = self._reading.lengths.duration(duration).amount(Scale())
                    count += span < 0 if days is None else not days - 2 <= span <= days * 7 / 5 + 7
        return count
