"""Text with separators, as a sheet."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from tautplan.errors import InputError
from tautplan.formats.table.columns.header_text import role_of
from tautplan.formats.table.sheets.cells import Cell, Sheet
from tautplan.formats.table.words import TASK_WORDS
from tautplan.limits import MAX_FILE_BYTES, MAX_SHEET_CELLS, MAX_TASKS

FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")
"""Text that a spreadsheet would run. It is written after an apostrophe, which reading takes off again."""

_SEPARATORS = ",;\t|"
_SEPARATOR_LINE = re.compile(r'"?sep=(.)"?[,;\t ]*(?=[\r\n])', re.IGNORECASE)
_MARKDOWN = re.compile(r"(?m)^(```\w*|\|[-:| ]+\|)(?=\r?$)")
_SAMPLE_ROWS = 100


def read_delimited(text: str) -> Sheet:
    # The limit is global and can only be set. One cell may well list thousands of predecessors.
    csv.field_size_limit(max(csv.field_size_limit(), MAX_FILE_BYTES))
    text = text.lstrip("\ufeff").rstrip("\x1a")
    if "```" in text or "|" in text:
        text = _MARKDOWN.sub("", text)
    if declared := _SEPARATOR_LINE.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        sample = text[:100_000]
        separator = max(_SEPARATORS, key=lambda each: _fitness(sample, each))
    if text.count(separator) > MAX_SHEET_CELLS or max(map(text.count, "\r\n")) > 2 * MAX_TASKS:
        raise InputError(
            f"The file is beyond the limit of {MAX_SHEET_CELLS:,} cells or {2 * MAX_TASKS:,} lines. Split it."
        )
    lines, rows = [*zip(*_rows(text, separator), strict=True)] or [(), ()]
    return Sheet("", [[*map(_unescaped, row)] for row in rows] if "'" in text else [*rows], [*lines])


def _rows(text: str, separator: str) -> Iterator[tuple[int, list[Cell]]]:
    # Spaces before a bare cell may be an outline, so they are skipped only where they hide quotes.
    if f'{separator} "' in text:
        text = re.sub(rf'(?m)(?:^|(?<={re.escape(separator)})) *("[^"]*(?:""[^"]*)*")', r"\1", text)
    # Only a row with an open quote runs on into the empty line that is added here.
    lines = io.StringIO(text, newline="").readlines()
    reader = csv.reader([*lines, ""], delimiter=separator)
    line = 1
    try:
        for row in reader:
            if line > len(lines):
                return
            if reader.line_num > len(lines):
                raise csv.Error("a quote is opened and never closed")
            yield line, row  # type: ignore[misc]
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"Line {line} cannot be split into cells: {error}. Correct it.") from None


def _fitness(sample: str, separator: str) -> tuple[int, int]:
    """The most headers that a row then shows, and how many rows agree on a width."""
    rows = list(islice(csv.reader(io.StringIO(sample, newline=""), delimiter=separator), _SAMPLE_ROWS))
    known = max((len({role_of(cell, TASK_WORDS) for cell in row[:200]} - {None}) for row in rows), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    return known if known > 1 else 0, max(widths.values(), default=0)


def _unescaped(cell: Cell) -> Cell:
    return cell[1:] if isinstance(cell, str) and cell[:1] == "'" and FORMULA.match(cell) else cell
