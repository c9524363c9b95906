"""The table that every step of reading works on."""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain, groupby
from typing import NamedTuple, TypeVar

from tautplan.errors import InputError
from tautplan.formats.table.columns.header_text import role_of
from tautplan.formats.table.sheets.cells import (
    Cell,
    Sheet,
    as_text,
    indent_of,
    is_nothing,
    quoted,
    refuse_error,
)
from tautplan.formats.table.values.dates import looks_like_date
from tautplan.formats.table.values.durations import unit_in
from tautplan.formats.table.words import TASK_WORDS
from tautplan.formats.tally import Tally

_NEAR = 10
Value = TypeVar("Value")
Roles = dict[str, list[int]]
"""For each role its columns, the best first."""


class Evidence(NamedTuple):
    """How strongly a column seems to have a role, and the reason in words."""

    score: float = 0
    why: str = ""


def letter_of(column: int) -> str:
    return (letter_of(column // 26 - 1) if column > 25 else "") + chr(ord("A") + column % 26)


@dataclass
class Table:
    """A block of rows under a header, with the role of each column."""

    sheet: Sheet
    headers: list[str]
    roles: Roles = field(default_factory=dict)
    rows: list[list[Cell]] = field(default_factory=list)
    """Trimmed, and as wide as the header."""
    positions: list[int] = field(default_factory=list)
    """Where each row stands in the sheet."""
    groups: list[str] = field(default_factory=list)
    """The heading above each header."""
    units: list[Cell] = field(default_factory=list)
    """A row of units below the header."""
    steps: dict[tuple[int, int], int] = field(default_factory=dict)
    """For a position and a column, how many columns further right its cell stood."""
    capacities: dict[int, Cell] = field(default_factory=dict)
    """A row of capacities, by column."""
    first: int = 0
    """The position of the first row under the header."""
    evidence: dict[int, dict[str, Evidence]] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    """For a column that was a close call, the two readings."""
    numbered: bool = False
    """Whether the links name rows by their number."""

    def add(self, position: int, cells: Iterable[Cell]) -> None:
        row = list(cells)[: len(self.headers)]
        self.rows.append(row + [""] * (len(self.headers) - len(row)))
        self.positions.append(position)

    def keep(self, wanted: list[bool]) -> None:
        self.rows = [row for row, stays in zip(self.rows, wanted, strict=True) if stays]
        self.positions = [each for each, stays in zip(self.positions, wanted, strict=True) if stays]

    def place(self, row: int) -> str:
        return self.sheet.place(self.positions[row])

    def header(self, role: str) -> str:
        return self.headers[self.roles[role][0]] if role in self.roles else ""

    def name(self, column: int) -> str:
        return quoted(self.headers[column]) if self.headers[column] else letter_of(column)

    def role(self, column: int) -> str | None:
        return next((role for role, columns in self.roles.items() if column in columns), None)

    def score(self, column: int, role: str) -> float:
        return self.evidence.get(column, {}).get(role, Evidence()).score

    def unread(self) -> list[int]:
        return [column for column in self.evidence if self.role(column) is None]

    def is_empty(self, role: str | int) -> bool:
        column = self._column(role)
        return column is None or all(is_nothing(row[column]) for row in self.rows)

    def own_columns(self) -> list[int]:
        """All but the runs of days or weeks under which a Gantt chart is drawn."""
        headers, counts = self.headers, Counter(self.headers)

        def is_drawn(at: int) -> bool:
            text = headers[at]
            timed = looks_like_date(text) or (re.search(r"\d", text) and unit_in(text))
            bare = not any(map(str.isalpha, text)) or (counts[text] > 2 and len(text) < 4)
            return bool(timed or bare) and not role_of(text, TASK_WORDS)

        runs = ((drawn, [*run]) for drawn, run in groupby(range(len(headers)), is_drawn))
        return [at for drawn, run in runs for at in run if not drawn or len(run) < 5 or run[0] < 2]

    def repeats_header(self, row: list[Cell]) -> bool:
        """Whether a row is the header again, in the same or in other words."""
        pairs = [pair for pair in zip(map(as_text, row), self.headers, strict=False) if all(pair)]
        roles = ([(role_of(each, TASK_WORDS) or (each,))[0] for each in pair] for pair in pairs)
        return sum(new == old for new, old in roles) >= max(2, min(3, len(pairs)))

    def is_gap(self, row: list[Cell]) -> bool:
        """Whether a row is empty or a title. Notes far to the right do not count."""
        headed = (at for at, header in enumerate(self.headers) if header)
        near = row[: next(chain(self.columns("name"), headed), len(row)) + _NEAR]
        return len(near) - near.count("") < 2

    def columns(self, *roles: str) -> list[int]:
        return [column for role in roles for column in self.roles.get(role, ())]

    def cells(self, role: str | int) -> list[Cell]:
        """The column with this role or number; blanks if there is none."""
        column = self._column(role)
        return [""] * len(self.rows) if column is None else [row[column] for row in self.rows]

    def texts(self, role: str | int) -> list[str]:
        return [cell if type(cell) is str else as_text(cell) for cell in self.cells(role)]

    def indents(self, role: str) -> list[int]:
        at, rows = self.roles[role][0], self.sheet.rows
        typed = {each: indent_of(rows[each][at]) if at < len(rows[each]) else 0 for each in self.positions}
        return [indent + 2 * self.steps.get((position, at), 0) for position, indent in typed.items()]

    def parse(
        self, role: str | int, read: Callable[[Cell], Value], lenient: Tally | None = None
    ) -> list[Value | None]:
        """A column's values, None for a blank. An error gets its place, or goes to `lenient` as a warning."""
        if (column := self._column(role)) is None:
            return [None] * len(self.rows)
        cells = self.cells(column)
        values: dict[Cell, Value | None] = {}
        for cell in dict.fromkeys(cells):
            try:
                refuse_error(cell)
                values[cell] = None if is_nothing(cell) else read(cell)
            except InputError as error:
                if lenient is None:
                    raise error.at(f"{self.place(cells.index(cell))}, column {self.name(column)}") from None
                values[cell] = None
                lenient.add(f"Some cells of {self.name(column)} could not be read", quoted(cell), "value")
        return [values[cell] for cell in cells]

    def _column(self, role: str | int) -> int | None:
        return role if isinstance(role, int) else self.roles[role][0] if role in self.roles else None
