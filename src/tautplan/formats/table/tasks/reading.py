"""What the steps of reading a task list share."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.side_tables import Layout
from tautplan.formats.table.sheets.cells import Cell
from tautplan.formats.table.values.durations import Length, Lengths
from tautplan.formats.table.values.numbers import Numbers

Demands = dict[str, float]


@dataclass(slots=True)
class Entry:
    """A task while it is being read."""

    row: int
    id: str
    name: str
    parent: str | None = None
    summary: bool = False
    length: Length | None = None
    demands: Demands = field(default_factory=dict)
    other_modes: tuple[tuple[Length | None, Demands], ...] = ()
    other_rows: tuple[int, ...] = ()
    """The rows that give further modes, links or resources."""
    duration: float = 0
    fields: dict[str, Any] = field(default_factory=dict)
    """Further arguments of its `Task`."""

    @property
    def label(self) -> str:
        return self.id if self.name in ("", self.id) else f'{self.id} "{self.name}"'


class Reading:
    """A task list with its roles, the user's options, and the notes and warnings so far."""

    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self.layout, self.table, self.options = layout, layout.tasks, options
        self.notes, self.warnings = layout.notes, layout.warnings
        self.note, self.warn = layout.notes.append, layout.warnings.add
        self.shares_done: dict[str, float] = {}
        self.numbers = Numbers(options.decimal, self._numeric_cells)
        self.lengths = Lengths(self.numbers, self.table.header("duration"))

    def error(self, row: int, message: str) -> InputError:
        return InputError(f"{self.table.place(row)}: {message}")

    def _numeric_cells(self) -> Iterator[Cell]:
        for role in ("duration", "effort", "remaining", "lag", "units", "capacity", "complete", "likely"):
            yield from self.table.cells(role)
        for table in self.layout.resources:
            yield from table.cells("capacity")
