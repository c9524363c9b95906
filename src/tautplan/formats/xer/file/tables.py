"""The layout of an XER file: tables of tab-separated rows, each of which knows its place in the text."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from itertools import chain, pairwise
from typing import TypeVar

from tautplan import limits
from tautplan.errors import InputError

Meaning = TypeVar("Meaning")

DAY_ZERO = datetime(1899, 12, 30).date()
"""Calendars count their days from here."""

_MOST_ROWS = {
    "TASK": limits.MAX_TASKS,
    "PROJWBS": limits.MAX_TASKS,
    "TASKPRED": limits.MAX_LINKS,
    "TASKRSRC": limits.MAX_LINKS,
    "RSRCRATE": limits.MAX_TASKS,
    "UDFVALUE": limits.MAX_LINKS,
}
_MOST_OTHER_ROWS = limits.MAX_RESOURCES
_MOST_COLUMNS = 1000
_MOST_TABLES = 100_000
_HEADER = re.compile(r"[^A-Za-z]*ERMHDR\b")
# Each pattern leads with its marker and looks back for the line end, which lets the search skip ahead.
_TABLE = re.compile(r"%(?<=[\r\n]%)(?:T\t[ ]*(\w*)|E(?![^\s\x00\x1a]))")
_RECORD = re.compile(r"%(?<=[\r\n]%)[FR](?=[\t\r\n])")
_DATE = re.compile(r"(\d{4})[-/](\d\d?)[-/](\d\d?)(?:[ T]+(\d\d?)[:.](\d\d)(?:[:.]\d\d(?:\.\d+)?)?)?")
_GROUPED = re.compile(r"-?[1-9]\d{0,2},\d{3}")
_NO_DATE = datetime(1900, 1, 2)


@dataclass(eq=False)
class Table:
    """One %T section: its fields and its rows."""

    file: "XerFile"
    name: str
    columns: dict[str, int]
    """Each field's place among a row's cells; the marker %R is cell 0."""
    width: int
    header_end: int
    rows: list["Row"] = field(default_factory=list)


class Row:
    """One record. A field that the table lacks reads as empty."""

    __slots__ = ("cells", "end", "start", "table")

    def __init__(self, table: Table, start: int, record: str) -> None:
        self.table = table
        self.start, self.end = start, start + len(record)
        self.cells = record.split("\t", table.width)

    def __getitem__(self, name: str) -> str:
        try:
            return self.cells[self.table.columns[name]].strip()
        except LookupError:
            return ""

    def __setitem__(self, name: str, text: str) -> None:
        if (index := self.table.columns.get(name)) is not None:
            self.cells += [""] * (index + 1 - len(self.cells))
            self.cells[index] = text

    def text(self, name: str) -> str:
        """A name as the planner typed it. P6 doubles quotation marks, and writes a line break as two DELs."""
        return self[name].replace('""', '"').replace("\x7f\x7f", " ").strip()

    def number(self, name: str) -> float | None:
        if not (text := self[name]):
            return None
        if _GROUPED.fullmatch(text) and self.table.file.decimal != ",":
            raise self.fault(name, "could hold a decimal or a thousands comma; write it without a comma")
        try:
            value = float(text.replace(",", "."))
        except ValueError:
            value = math.nan
        if math.isnan(value):
            raise self.fault(name, "is no number; write one such as 7.5")
        if abs(value) > limits.MAX_NUMBER:
            raise self.fault(name, f"is beyond the limit of {limits.MAX_NUMBER:,}; correct it")
        return value

    def date(self, name: str) -> datetime | None:
        try:
            return _parse_date(text) if (text := self[name]) else None
        except (ValueError, OverflowError):
            raise self.fault(name, "is no date; write one such as 2027-03-01 08:00") from None

    def date_if_valid(self, name: str) -> datetime | None:
        with suppress(InputError):
            return self.date(name)
        return None

    def values(self) -> dict[str, str]:
        return {name: self[name] for name, index in self.table.columns.items() if index}

    def choice(self, name: str, meanings: Mapping[str, Meaning]) -> Meaning:
        """What a code stands for, whatever its letter case."""
        if (code := self[name]) in meanings:
            return meanings[code]
        for known, meaning in meanings.items():
            if known.lower() == code.lower():
                return meaning
        raise self.fault(name, f"is not known; use one of {', '.join(filter(None, meanings))}")

    @property
    def place(self) -> str:
        return self.table.file.place(self.start)

    def fault(self, name: str, problem: str) -> InputError:
        label = self.table.file.field_label(self.table.name, name)
        return InputError(f'{self.place}: {label} "{self[name][:60]}" {problem}.')


class XerFile:
    """The tables of a file. Only those that are asked for are split into rows."""

    def __init__(self, text: str) -> None:
        if not _HEADER.match(text[:200]):
            raise InputError("This is no XER file: it does not begin with ERMHDR. Export it from P6 again.")
        self.text = text
        self.complete = False
        """Whether the end mark is there."""
        self.sections: dict[str, list[tuple[int, int]]] = {}
        self.tables: dict[str, Table] = {}
        """The last table of each name whose rows were asked for."""
        self._rows: dict[str, list[Row]] = {}
        self._find_sections()
        self.decimal = self._decimal_symbol()

    def rows(self, name: str, *required: str) -> list[Row]:
        if name not in self._rows:
            sections = self.sections.get(name, [])
            count = sum(self.text.count("%R", start, end) for start, end in sections)
            if count > (most := _MOST_ROWS.get(name, _MOST_OTHER_ROWS)):
                raise InputError(f"{name} has {count:,} rows; the limit is {most:,}. Export fewer projects.")
            self._rows[name] = [row for start, end in sections for row in self._split(name, start, end)]
        for table in dict.fromkeys(row.table for row in self._rows[name]):
            if lacking := [column for column in required if column not in table.columns]:
                place = self.place(table.header_end)
                raise InputError(f"{place}: {name} lacks the field {lacking[0]}. Export the file again.")
        return self._rows[name]

    def keyed(self, name: str, key: str) -> dict[str, Row]:
        """A table's rows by their key."""
        found: dict[str, Row] = {}
        for row in self.rows(name, key):
            if not row[key]:
                raise row.fault(key, "is empty; give the row a number of its own")
            if found.setdefault(row[key], row).cells != row.cells:
                raise row.fault(key, "is used by an earlier row; give each row a number of its own")
        return found

    def place(self, offset: int) -> str:
        line_end = "\n" if "\n" in self.text else "\r"
        return f"Line {self.text.count(line_end, 0, offset) + 1}"

    def field_label(self, table: str, field: str) -> str:
        """A field as messages name it."""
        return f"{table}.{field}"

    def _find_sections(self) -> None:
        marks = []
        end = len(self.text)
        for mark in _TABLE.finditer(self.text):
            if mark[1] is None:
                self.complete, end = True, mark.start()
                break
            marks.append((mark[1].upper(), mark.start()))
            if len(marks) > _MOST_TABLES:
                raise InputError(f"The file has more than {_MOST_TABLES:,} tables. Export it from P6 again.")
        if not self.complete and not self.text.endswith(("\n", "\r")):
            place = self.place(end)
            raise InputError(
                f"{place}: the file stops here, without its end mark %E. Export or copy it again."
            )
        for (name, start), (_, stop) in pairwise([*marks, ("", end)]):
            self.sections.setdefault(name, []).append((start, stop))

    def _split(self, name: str, start: int, end: int) -> Iterator[Row]:
        """A line without a marker continues the record before it."""
        table = None
        starts = (mark.start() for mark in _RECORD.finditer(self.text, start, end))
        for first, last in pairwise(chain(starts, [end])):
            record = self.text[first:last].rstrip("\r\n")
            if record.startswith("%F") and table is None:
                table = self.tables[name] = self._table(name, first, record)
            elif record.startswith("%F") or table is None:
                raise InputError(
                    f"{self.place(first)}: {name} needs one %F line, before its rows. Export it again."
                )
            elif record[2:].strip():
                row = Row(table, first, record)
                if len(row.cells) > table.width and row.cells[-1].strip():
                    raise InputError(
                        f"{row.place}: this {name} row has more values than the table has fields; "
                        "remove the tab from its text."
                    )
                table.rows.append(row)
                yield row

    def _table(self, name: str, start: int, record: str) -> Table:
        if record.count("\t") > _MOST_COLUMNS:
            raise InputError(
                f"{self.place(start)}: {name} has over {_MOST_COLUMNS:,} fields. Export it again."
            )
        record = record.rstrip()
        fields = record.lower().split("\t")
        columns = {column.strip(): index for index, column in enumerate(fields)}
        return Table(self, name, columns, len(fields), start + len(record))

    def _decimal_symbol(self) -> str:
        """Numbers are written in the style of the currency that the header names."""
        header = self.text[:1000].strip().splitlines()[0].split("\t")
        currency = header[8].strip() if len(header) > 8 else ""
        symbols = {row["curr_short_name"]: row["decimal_symbol"] for row in self.rows("CURRTYPE")}
        return "," if symbols.get(currency) == "," else "."


def grouped(rows: Iterable[Row], name: str) -> dict[str, list[Row]]:
    groups: dict[str, list[Row]] = {}
    for row in rows:
        groups.setdefault(row[name], []).append(row)
    return groups


@lru_cache(maxsize=8192)
def _parse_date(text: str) -> datetime | None:
    """Day zero of P6's count, at the end of 1899, stands for no date."""
    match = _DATE.fullmatch(text)
    if match is None:
        raise ValueError(text)
    year, month, day, hour, minute = (int(part or 0) for part in match.groups())
    if (hour, minute) == (24, 0):
        return datetime(year, month, day) + timedelta(1)
    moment = datetime(year, month, day, hour, minute)
    return None if year >= 1899 and moment < _NO_DATE else moment
