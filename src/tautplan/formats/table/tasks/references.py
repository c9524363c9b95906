"""Find the task that a cell refers to: by id, WBS code or name."""

import re
from functools import cached_property

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, quoted
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.rows import restore_zeros
from tautplan.wording import folded

_POINT_ZERO = re.compile(r"0*(\d+?)(\.0+)?")
_PREFIXED = re.compile(r"(?:#|task ?|row ?)(\S+)")


class References:
    """The tasks of a list, by every text that a cell may use for one."""

    def __init__(self, reading: Reading, entries: list[Entry]) -> None:
        self.by_id = {entry.id: entry for entry in entries}
        self._table = reading.table

    def find(self, text: str) -> Entry | None:
        if entry := self.by_id.get(text):
            return entry
        word = folded(text)
        spellings = [word, *(got[1] for form in (_POINT_ZERO, _PREFIXED) if (got := form.fullmatch(word)))]
        for known in (self._by_code, self._by_name):
            for spelling in spellings:
                if len(fitting := known.get(spelling, ())) > 1:
                    tasks = " and ".join(entry.label for entry in fitting[:2])
                    raise InputError(f"{quoted(text)} fits both {tasks}; use the id.")
                if fitting:
                    return fitting[0]
        return None

    def text_of(self, cell: Cell) -> str:
        """A workbook turns what looks like a number or a date into one, and may lose what was typed."""
        text, grouped = as_text(cell), f"{cell:,.15g}" if isinstance(cell, float) else ""
        if grouped and text not in self.by_id and {*grouped.split(",")} <= self.by_id.keys():
            return grouped  # The links 113,109 were taken for thousands.
        if isinstance(cell, str) or text.isdecimal():
            return text
        if isinstance(cell, float) and f"{text}0" in self.by_id:
            raise InputError(f"the number {text} may be task {text} or {text}0. Format the column as text.")
        if text not in self.by_id and text not in self._by_code:
            raise InputError(
                f"the workbook holds {text} as a {'number' if isinstance(cell, float) else 'date'}, and no "
                'task has that id. Format the column as text, and part ids with ";".'
            )
        return text

    @cached_property
    def _by_code(self) -> dict[str, list[Entry]]:
        """Ids in another case or with other zeros, and then WBS codes."""
        known: dict[str, list[Entry]] = {}
        for entry in self.by_id.values():
            code = folded(entry.id)
            known.setdefault(found[1] if (found := _POINT_ZERO.fullmatch(code)) else code, []).append(entry)
        codes: dict[str, list[Entry]] = {}
        if "wbs" in self._table.roles:
            texts = restore_zeros(self._table, "wbs")
            for entry in self.by_id.values():
                if not texts[entry.row].isdecimal():  # A plain number would hide a mistyped id.
                    codes.setdefault(folded(texts[entry.row]), []).append(entry)
        for texts in map(self._table.texts, self._table.roles.get("id", ())[1:]):  # Such as Jira's issue id.
            codes |= {folded(texts[entry.row]): [entry] for entry in self.by_id.values()}
        return codes | known

    @cached_property
    def _by_name(self) -> dict[str, list[Entry]]:
        known: dict[str, list[Entry]] = {}
        for entry in self.by_id.values():
            if entry.name:
                known.setdefault(folded(entry.name), []).append(entry)
        return known
