"""Write CSV and TSV: one rectangle, a row for each task, so that any program can load it."""

import csv
import io
import re
from datetime import date, datetime

from tautplan.formats.table.sheets.cells import Cell
from tautplan.formats.table.sheets.delimited import FORMULA
from tautplan.formats.table.values.lists import spell_named_lists
from tautplan.formats.table.values.numbers import spell_number
from tautplan.formats.table.writing.cell_text import CellText
from tautplan.formats.table.writing.columns import Columns, all_columns, settings
from tautplan.model.project import Project
from tautplan.result import Result

_HARMLESS = re.compile(r"-|[-+]?\d+([.,]\d+)?")


def write_csv(content: Project | Result) -> bytes:
    return _write(content, ",")


def write_tsv(content: Project | Result) -> bytes:
    return _write(content, "\t")


def _write(content: Project | Result, separator: str) -> bytes:
    project, columns = all_columns(content, resource_weeks=False)
    height = len(project.tasks)
    for name, values in (settings(project, columns) | _capacities(project)).items():
        # Values run down their column, and the last row takes those that are left.
        cells: list[Cell] = [*values[: height - 1], ";".join(map(_text, values[height - 1 :]))]
        columns[name] = (cells + [""] * height)[:height]
    buffer = io.StringIO(newline="")
    writer = csv.writer(buffer, delimiter=separator)
    writer.writerow(map(_inert, columns))
    writer.writerows(zip(*(map(_inert, cells) for cells in columns.values()), strict=True))
    text = buffer.getvalue()
    return text.encode("ascii" if text.isascii() else "utf-8-sig", "replace")  # Excel needs the mark.


def _capacities(project: Project) -> Columns:
    spelling = CellText(project)
    found: Columns = {}
    for resource in project.resources:
        text = spelling.units(resource.id, resource.peak_capacity) + "[1]" * (resource.peak_capacity == 1)
        found.setdefault("capacities" if resource.renewable else "budgets", []).append(text)
        if resource.skills:
            skills = spell_named_lists({spelling.resource_names[resource.id]: resource.skills})
            found.setdefault("resource_skills", []).append(skills)
        if resource.rate:
            found.setdefault("resource_rates", []).append(spelling.units(resource.id, resource.rate))
    return found


def _text(cell: Cell) -> str:
    if isinstance(cell, date):
        return cell.isoformat(" ", "minutes") if isinstance(cell, datetime) else cell.isoformat()
    return cell if isinstance(cell, str) else str(cell) if isinstance(cell, int) else spell_number(cell)


def _inert(cell: Cell) -> str:
    text = _text(cell)
    return f"'{text}" if FORMULA.match(text) and not _HARMLESS.fullmatch(text) else text
