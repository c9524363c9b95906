"""The CALENDAR table, whose working hours are nested records in the field clndr_data."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import date, timedelta

from tautplan import limits
from tautplan.errors import InputError
from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import DAY_ZERO, Row, XerFile
from tautplan.formats.xer.reading import remarks
from tautplan.model.calendar import DAY, WEEKDAYS, Calendar, format_shift, parse_shift

_WEEKDAY_OF = {str(number): WEEKDAYS[number - 2] for number in range(1, 8)}  # 1 is Sunday.
_TOKEN = re.compile(r"\(\d+\|\|([^()]*)\(([^()]*)\)|[()]")
_TIME = re.compile(r"(\d\d?)[:.]([0-5]\d)(?:[:.]\d\d)?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)


@dataclass
class _Record:
    """A node of clndr_data, written as (0||name(key|value|key|value)(children))."""

    name: str = ""
    values: dict[str, str] = field(default_factory=dict)
    children: list["_Record"] = field(default_factory=list)

    def find(self, name: str) -> Iterator["_Record"]:
        """The children of the records with this name, however deep."""
        for child in self.children:
            yield from child.children if child.name == name else child.find(name)


class Calendars:
    """The file's calendars, each built when it is first used."""

    def __init__(self, file: XerFile, tally: Tally) -> None:
        self._rows = file.keyed("CALENDAR", "clndr_id")
        self._tally = tally
        self._built: dict[str, Calendar] = {}
        self.used: dict[str, Calendar] = {}
        defaults = [key for key, row in self._rows.items() if row["default_flag"] == "Y"]
        self.default = next(iter(defaults or self._rows), "Standard")

    def use(self, row: Row, user: str, otherwise: str | None = None) -> str:
        """The id of the calendar that a row names."""
        key = row["clndr_id"]
        if key not in self._rows:
            if key:
                self._tally.add(remarks.CALENDAR_ABSENT, user, "use")
            key = otherwise or self.default
        if key not in self.used:
            calendar = self._build(key, ())
            if key not in self._rows or not (calendar.week or calendar.exceptions):
                self._tally.add(remarks.CALENDAR_IDLE, calendar.name, "calendar")
                calendar = Calendar(key, name=calendar.name, holidays=calendar.holidays)
            self.used[key] = calendar
        return key

    def working_time(self, key: str) -> object:
        """Equal for calendars that differ only in name."""
        calendar = self.used[key]
        return calendar.week, calendar.holidays, calendar.exceptions

    def hours_per_day(self, key: str) -> float:
        """What the calendar calls a day; old files do not say, and then it is the longest weekday."""
        hours = self._rows[key].number("day_hr_cnt") if key in self._rows else None
        if hours is None or not 1 / 60 <= hours <= 24:
            days = [map(parse_shift, shifts) for shifts in self.used[key].week.values()]
            hours = max((sum(end - start for start, end in day) for day in days), default=480) / 60
        return min(hours, 24)

    def _build(self, key: str, derived: tuple[str, ...]) -> Calendar:
        """A calendar takes its base's exceptions, and its base's week if it has none."""
        if key not in self._rows:
            return Calendar(key, {})
        row = self._rows[key]
        if key in derived or len(derived) > limits.MAX_OUTLINE_DEPTH:
            raise row.fault("base_clndr_id", "makes the calendar its own base; clear it")
        if key not in self._built:
            base = self._build(row["base_clndr_id"] or "none", (*derived, key))
            try:
                root = _parse(row["clndr_data"])
            except InputError as error:
                raise error.at(f"{row.place}: calendar {row.text('clndr_name') or key}") from None
            hours = _Hours(root)
            if hours.damaged:
                self._tally.add(remarks.CALENDAR_ENTRY, row.text("clndr_name") or key, "calendar")
            self._built[key] = Calendar(
                key,
                hours.week or base.week,
                name=row.text("clndr_name"),
                holidays=base.holidays,
                exceptions={**base.exceptions, **hours.days},
            )
        return self._built[key]


def _parse(data: str) -> _Record:
    root = _Record()
    open_records = [root]
    for token in _TOKEN.finditer(data):
        if token[0] == "(":
            open_records.append(open_records[-1])
        elif token[0] != ")":
            parts = [part.strip() for part in token[2].split("|")]
            record = _Record(token[1].strip(), dict(zip(parts[::2], parts[1::2], strict=False)))
            open_records[-1].children.append(record)
            open_records.append(record)
        elif len(open_records) > 1:
            open_records.pop()
        if len(open_records) > limits.MAX_XML_DEPTH:
            raise InputError("its clndr_data is nested too deeply. Export the file again.")
    if data and (len(open_records) > 1 or not root.children):
        raise InputError("its clndr_data is damaged or cut short. Export the file again.")
    return root


class _Hours:
    """A calendar's own weekdays and exceptions, without the entries that cannot be read."""

    def __init__(self, root: _Record) -> None:
        self.damaged = False
        weekdays = (day for day in root.find("DaysOfWeek") if day.name in _WEEKDAY_OF)
        self.week = {_WEEKDAY_OF[day.name]: self._shifts(day) for day in weekdays}
        self.days: dict[date, list[str]] = {}
        for each in root.find("Exceptions"):
            try:
                self.days[DAY_ZERO + timedelta(int(each.values.get("d", "")))] = self._shifts(each)
            except (ValueError, OverflowError):
                self.damaged = True

    def _shifts(self, day: _Record) -> list[str]:
        """A shift that ends at 00:00 runs to midnight, so 00:00 to 00:00 is the whole day."""
        shifts = []
        for each in day.children:
            start, end = (_minutes(each.values.get(name, "")) for name in "sf")
            if start is None or end is None:
                self.damaged |= any(each.values.values())
            elif start % DAY != (end or DAY):
                shifts.append(format_shift(start % DAY, end or DAY))
        return shifts


def _minutes(text: str) -> int | None:
    if not (match := _TIME.fullmatch(text)):
        return None
    hour = int(match[1])
    if match[3]:
        hour = hour % 12 + 12 * (match[3].lower() == "p")
    return minutes if (minutes := hour * 60 + int(match[2])) <= DAY else None
