"""A block of rows under a header, with the role of each column."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TypeVar

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, Sheet, as_text, clean, is_nothing, quoted, refuse_error

Value = TypeVar("Value")
Roles = dict[str, list[int]]
"""For each role its columns, the best first."""


@dataclass
class Table:
    sheet: Sheet
    headers: list[str]
    roles: Roles
    rows: list[list[Cell]] = field(default_factory=list)
    """Trimmed, and as wide as the header."""
    positions: list[int] = field(default_factory=list)
    """Where each row stands in the sheet."""
    groups: list[str] = field(default_factory=list)
    """The heading above each header."""
    units: list[Cell] = field(default_factory=list)
    """A row of units below the header."""
    capacities: dict[int, Cell] = field(default_factory=dict)
    """A row of capacities, by column."""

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

    def series(self, role: str) -> list[int]:
        """The best column, and those numbered like it: "Predecessor 1", "Predecessor 2"."""
        columns = self.roles.get(role, [])
        return [
            column
            for column in columns
            if self.headers[column] == self.header(role) or self.headers[column][-1:].isdigit()
        ]

    def cells(self, role: str | int) -> list[Cell]:
        """The column with this role or number; blanks if there is none."""
        column = self._column(role)
        return [""] * len(self.rows) if column is None else [row[column] for row in self.rows]

    def texts(self, role: str | int) -> list[str]:
        return [cell if type(cell) is str else as_text(cell) for cell in self.cells(role)]

    def untrimmed(self, role: str) -> list[Cell]:
        column = self.roles[role][0]
        rows = (self.sheet.rows[position] for position in self.positions)
        return [row[column] if column < len(row) and clean(row[column]) != "" else "" for row in rows]

    def parse(self, role: str | int, read: Callable[[Cell], Value]) -> list[Value | None]:
        """A column's values, None for a blank. Each spelling is read once, and an error gets its place."""
        if (column := self._column(role)) is None:
            return [None] * len(self.rows)
        cells = self.cells(column)
        values: dict[Cell, Value | None] = {}
        for cell in dict.fromkeys(cells):
            try:
                refuse_error(cell)
                values[cell] = None if is_nothing(cell) else read(cell)
            except InputError as error:
                raise error.at(
                    f"{self.place(cells.index(cell))}, column {quoted(self.headers[column])}"
                ) from None
        return [values[cell] for cell in cells]

    def _column(self, role: str | int) -> int | None:
        return role if isinstance(role, int) else self.roles[role][0] if role in self.roles else None
