"""Numbers as they are typed in any country."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable
from functools import cached_property

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, quoted
from tautplan.limits import MAX_NUMBER

NUMBER = r"(?:\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
_SIGNED = re.compile(f"[-+]?{NUMBER}")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d?\d?(?:[{mark}]\d{{3}})+(?:[^\d{mark}]\d+)?") for mark in ".,"}
_EITHER = re.compile(r"[-+]?[1-9]\d?\d?[.,]\d{3}")
_CLEARLY_DECIMAL = re.compile(r"(?<![\d.,])(?:\d+([.,])(?:\d\d?|\d{4,})|0([.,])\d+)(?![\d.,])")


def plain(cell: Cell) -> str:
    """A cell with full-width digits, odd spaces and dashes made ordinary."""
    text = as_text(cell)
    return text if text.isascii() else re.sub("[−–]", "-", unicodedata.normalize("NFKC", text))


class Numbers:
    """The numbers of one file. The option, or else its other numbers, tell what the mark in 1.234 is."""

    def __init__(self, mark: str | None, others: Callable[[], Iterable[Cell]]) -> None:
        if mark not in (None, ".", ","):
            raise InputError(f'The decimal mark is {mark!r}; give --decimal "." or ",".')
        self._given = mark
        self._others = others

    @cached_property
    def mark(self) -> str | None:
        if self._given:
            return self._given
        texts = {cell for cell in self._others() if isinstance(cell, str)}
        marks = {found[1] or found[2] for text in texts for found in _CLEARLY_DECIMAL.finditer(text)}
        return marks.pop() if len(marks) == 1 else None

    def read(self, cell: Cell) -> float:
        """A number of 0 or more."""
        if (number := self.signed(cell)) < 0:
            raise InputError(f"{quoted(cell)} is negative; give 0 or more.")
        return number

    def signed(self, cell: Cell) -> float:
        number = cell if isinstance(cell, int | float) else self._from_text(plain(cell).strip())
        if not math.isfinite(number) or abs(number) > MAX_NUMBER:
            raise InputError(f"{quoted(cell)} is beyond the limit of {MAX_NUMBER:,}; correct it.")
        return int(number) if number == int(number) else number

    def units(self, cell: Cell) -> float:
        """So many units, or a percentage of one."""
        text = plain(cell).strip()
        return self.read(text[:-1]) / 100 if text.endswith("%") else self.read(cell)

    def _from_text(self, text: str) -> float:
        if not _SIGNED.fullmatch(text):
            raise InputError(f"{quoted(text)} is no number; correct it.")
        digits = re.sub("[ '’]", "", text)
        marks = [char for char in digits if char in ".,"]
        if _EITHER.fullmatch(digits):
            if self.mark is None:
                raise InputError(f'in {quoted(text)}, "{marks[0]}" may be a decimal mark or group thousands.')
            if marks[0] != self.mark:
                digits = digits.replace(marks[0], "")
        elif len(marks) > 1:
            if not _GROUPED[marks[0]].fullmatch(digits):
                raise InputError(f"{quoted(text)} is no number; correct it.")
            digits = digits.replace(marks[0], "")
        return float(digits.replace(",", "."))


def spell_number(number: float) -> str:
    """A number that reads back the same in any country: never with exactly three decimals."""
    text = f"{number:.9f}".rstrip("0").rstrip(".")
    return f"{text}0" if _EITHER.fullmatch(text) else text
