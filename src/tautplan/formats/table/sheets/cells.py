"""Cells and sheets, whichever kind of file they came from."""

import re
import unicodedata
from dataclasses import dataclass
from datetime import date
from functools import lru_cache

from tautplan.errors import InputError
from tautplan.wording import first_few

Cell = str | float | date
"""An empty cell is the empty text. Only a workbook has numbers and dates."""

NOT_CALCULATED = "#NOT CALCULATED"
_ERROR = re.compile(r"#(N/A|NV|[A-Z/0]+[!?]|#+)")
_PADDING = " \t\r\n\0\xa0\u2003\u2009\u200b\u202f\u3000\ufeff"
_NOTHING = {"", "-", "--", "---", "–", "—", "−", "/", "n/a", "n.a.", "na", "nil", "null", "nan", "nat"}
_NOTHING |= {"none", "keine", "keiner", "aucun", "aucune", "ninguna", "ninguno", "nenhuma"}
_NOTHING |= {"нет", "无", "なし", "없음"}
_MOST_COLUMNS = 2000
_SYMBOLS = str.maketrans({"%": "percent", "#": "no", "№": "no", "°": "o"})


@dataclass
class Sheet:
    """The rows of a text file, or of one sheet of a workbook."""

    name: str
    """Empty for a text file."""
    rows: list[list[Cell]]
    lines: list[int] | None = None
    """In a text file, the line on which each row begins."""

    def place(self, row: int) -> str:
        return f'Sheet "{self.name}", row {row + 1}' if self.lines is None else f"Line {self.lines[row]}"


def clean(cell: Cell) -> Cell:
    if not isinstance(cell, str):
        return cell
    text = cell.strip(_PADDING)
    return text if text.isascii() else unicodedata.normalize("NFC", text.replace("\xa0", " "))


def as_text(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return str(cell) if isinstance(cell, date) else f"{cell:.15g}"


def texts_of(row: list[Cell]) -> list[str]:
    return [as_text(clean(cell)) for cell in row[:_MOST_COLUMNS]]


def is_error(cell: Cell) -> bool:
    return cell == NOT_CALCULATED or (isinstance(cell, str) and bool(_ERROR.fullmatch(cell)))


def is_nothing(cell: Cell) -> bool:
    """Whether a cell is empty, or holds one of the usual ways to say so."""
    return isinstance(cell, str) and cell.lower() in _NOTHING


def refuse_error(cell: Cell) -> None:
    if cell == NOT_CALCULATED:
        raise InputError("its formula has no saved value. Open the workbook, let it calculate, and save it.")
    if is_error(cell):
        raise InputError(f"it holds the spreadsheet error {cell}. Correct the formula, or type the value.")


def indent_of(cell: Cell) -> int:
    if not isinstance(cell, str) or cell[:1] not in _PADDING or not cell.strip(_PADDING):
        return 0
    lead = cell[: len(cell) - len(cell.lstrip(_PADDING))]
    return len(lead) + 3 * (lead.count("\t") + lead.count("\u3000"))


@lru_cache(maxsize=4096)
def key(cell: Cell) -> str:
    """A word without its case, accents, spaces and punctuation."""
    text = unicodedata.normalize("NFKD", as_text(cell).translate(_SYMBOLS)).casefold()
    return "".join(filter(str.isalnum, text))


def quoted(cell: Cell) -> str:
    """A cell as a message shows it."""
    text = as_text(cell)
    return f'"{text}"' if len(text) <= 60 else f'"{text[:57]}..."'


def listed(names: list[str], most: int = 12) -> str:
    return first_few(list(map(quoted, names)), most)
