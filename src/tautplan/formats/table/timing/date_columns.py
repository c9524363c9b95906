"""The date columns and settings of a task list, read in the one order that the file uses."""

import re
from datetime import date, datetime, time, timedelta

from tautplan.errors import InputError
from tautplan.formats.table.columns.side_tables import DIGIT
from tautplan.formats.table.sheets.cells import Cell, as_text, quoted
from tautplan.formats.table.tasks.reading import Reading
from tautplan.formats.table.values.dates import ORDERS, When, find_order, looks_like_date, read_when
from tautplan.formats.table.values.durations import Scale

LIMITS = ("start_no_earlier", "finish_no_earlier", "start_no_later", "deadline", "must_start", "must_finish")
DATE_ROLES = ("start", "finish", *LIMITS, "constraint_date", "actual_start", "actual_finish", "resume")
_DATE_SETTINGS = ("start", "status_date", "holidays")
_YEARS = range(1950, 2150)
_UNDECIDED = ("tbd", "tbc", "tba", "?", "asap")
_WORDS = {"dmy": "day, month, year", "mdy": "month, day, year", "ymd": "year, month, day"}
_LONGEST_HOLIDAY = 366


class DateColumns:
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
            cells += [cell for name in _DATE_SETTINGS if name in settings for cell in settings[name].cells(0)]
            self._order, matters = find_order(cells, self._misfits)
            if self._order and matters:
                reading.notes.append(f"Dates were read as {_WORDS[self._order]}; see --date-order.")
        self.columns = {role: table.parse(role, self._read) for role in DATE_ROLES if role in table.roles}
        self._blank: list[When | None] = [None] * len(table.rows)
        self.values = {when for column in self.columns.values() for when in column if when is not None}
        self.timed = any(isinstance(when, datetime) for role in ("start", "finish") for when in self[role])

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
        items = [cell] if looks_like_date(cell) else re.split("[;,\n]", as_text(cell))
        for item in filter(lambda each: DIGIT.search(as_text(each)), items):
            ends = re.split(r" to |\.\.| [-–] ", item) if isinstance(item, str) else [item]
            first, last = (
                self._read(end.strip() if isinstance(end, str) else end) for end in (ends[0], ends[-1])
            )
            if not (isinstance(first, date) and isinstance(last, date)):
                raise InputError(f"{quoted(item)} is no date; write it like 2026-12-25.")
            if not 0 <= (count := last.toordinal() - first.toordinal()) < _LONGEST_HOLIDAY:
                raise InputError(f"{quoted(item)} runs backward or for more than a year; correct it.")
            days += [first + timedelta(step) for step in range(count + 1)]
        return days

    def _read(self, cell: Cell) -> When | None:
        if isinstance(cell, str) and cell.lower() in _UNDECIDED:
            return None
        when = read_when(cell, self._order, self._periods)
        if isinstance(when, date) and when.year not in _YEARS:
            raise InputError(
                f"{quoted(cell)} lies outside the years {_YEARS[0]} to {_YEARS[-1]}; correct it."
            )
        return when

    def _misfits(self, order: str) -> int:
        """How many tasks' dates, in this order, are far from their duration."""
        reading, count = self._reading, 0
        columns = (reading.table.cells(role)[:200] for role in ("start", "finish", "duration"))
        for start, finish, duration in zip(*columns, strict=True):
            if looks_like_date(start) and looks_like_date(finish) and DIGIT.search(as_text(duration)):
                try:
                    first, last = read_when(start, order), read_when(finish, order)
                    days = reading.lengths.duration(duration).amount(Scale())
                except InputError:
                    continue
                span = last.toordinal() - first.toordinal()  # type: ignore[union-attr]
                count += not days - 2 <= span <= days * 7 / 5 + 7
        return count
