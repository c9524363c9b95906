"""The reading of a task list as data: each column, its role, the alternatives, and why."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Column:
    """One column of a task list, and the role that it was given, if any."""

    position: int
    """Counted from 1. As "#3", it names the column in `read(columns=...)`."""
    letter: str
    header: str
    role: str | None
    alternatives: Sequence[str]
    """Other roles that it could have, the likeliest first."""
    why: str


@dataclass(frozen=True)
class ColumnReading:
    """The best reading of a task list, whether or not it makes a plan."""

    sheets: Sequence[str]
    sheet: str
    rows: Sequence[Sequence[str]]
    """The first rows of tasks, with a text for each of the columns."""
    columns: Sequence[Column]
    roles: Mapping[str, str]
    """Every role that can be chosen, with a label for planners."""
    refusal: str | None
    """The error that `read` raises with the same options."""
