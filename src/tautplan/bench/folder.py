"""A folder of instances, and the published values in its reference.csv."""

import csv
import io
import math
import re
from collections.abc import Mapping
from fnmatch import fnmatch
from pathlib import Path
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.files import open_source
from tautplan.formats.registry import readable_extensions
from tautplan.formats.text import decode_text

REFERENCE_FILE = "reference.csv"
_OWN_COLUMNS = ("critical_path", "lower_bound", "best_known")


class Reference(NamedTuple):
    """What is published about one instance."""

    critical_path: float | None = None
    lower_bound: float | None = None
    best_known: float | None = None
    infeasible: bool = False
    solvers: Mapping[str, float] = {}
    """The makespan in each further column."""

    @property
    def optimum(self) -> float | None:
        return self.best_known if self.lower_bound == self.best_known else None


def select(folder: Path, match: str | None = None, every: int = 1) -> list[Path]:
    """Every so many of the matching files, from the first, in natural order: 2 comes before 10."""
    try:
        files = [path for path in folder.iterdir() if path.is_file() and path.name != REFERENCE_FILE]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}. Name a folder of instances.") from None
    if match is None:
        extensions = set(readable_extensions()) - {".txt"}  # More often a note than an instance.
        files = [path for path in files if path.suffix.lower() in extensions]
    files = [path for path in files if fnmatch(path.name, match or "*") and not path.name.startswith(".")]
    if not files:
        wanted = f'matches "{match}"' if match else "has an extension that Tautplan reads; use --match"
        raise InputError(f"{folder}: No file in it {wanted}.")
    return sorted(files, key=lambda path: (natural_key(path.name), path.name))[::every]


def natural_key(name: str) -> list[int | str]:
    parts = re.split(r"([0-9]+)", name.casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)]


def read_references(folder: Path) -> dict[str, Reference]:
    """By file name; empty if the folder has no reference file."""
    path = folder / REFERENCE_FILE
    if not path.exists():
        return {}
    data = open_source(path).data
    try:
        return _parse(decode_text(data).text.lstrip())
    except (InputError, csv.Error) as error:
        raise InputError(f"{path}: {error}") from None


def _parse(text: str) -> dict[str, Reference]:
    lines = csv.reader(io.StringIO(text, newline=""), delimiter=max(",;\t", key=text[:200].count))
    header = [name.strip().lower() for name in next(lines, [])]
    if "file" not in header:
        raise InputError(f'line 1: there is no column "file"; name them file, {", ".join(_OWN_COLUMNS)}.')
    references = {}
    for line in lines:
        cells = {column: cell.strip() for column, cell in zip(header, line, strict=False) if cell.strip()}
        if name := cells.pop("file", ""):
            numbers = {
                column: number for column, cell in cells.items() if (number := _number(cell)) is not None
            }
            for column in cells.keys() - numbers.keys():
                if column in _OWN_COLUMNS and cells[column].lower() != "infeasible":
                    raise InputError(
                        f'line {lines.line_num}: {column} is "{cells[column]}"; give a number or infeasible.'
                    )
            path, bound, best = (numbers.pop(column, None) for column in _OWN_COLUMNS)
            references[name] = Reference(path, bound, best, best is None and "best_known" in cells, numbers)
    return references


def _number(cell: str) -> float | None:
    try:
        number = float(cell)
    except ValueError:
        return None
    return None if not math.isfinite(number) else int(number) if number.is_integer() else number
