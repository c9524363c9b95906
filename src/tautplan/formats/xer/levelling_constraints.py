"""The constraints and resume dates that keep a levelling in P6, and the marks that show them to be ours.

A mark is a user field that records our date and the cells that it replaced. Once a planner has changed
the date it no longer matches its mark, and counts as theirs.
"""

import re
from collections.abc import Iterator, Mapping
from datetime import datetime

from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.file.tables import Row, XerFile
from tautplan.formats.xer.reading.constraints import SLOTS

_LABEL = "Tautplan"
_CONSTRAINT = (*SLOTS[0], *SLOTS[1])
_PAUSE = ("suspend_date", "resume_date")
_MARK = re.compile(r"Levelled to (.+); was (.+)")
_FREE = "free"


def replaced_cells(file: XerFile) -> Iterator[tuple[Row, dict[str, str]]]:
    """Each activity that still has our constraint, with the cells that it had before."""
    marks = {row["fk_id"]: _MARK.fullmatch(row["udf_text"]) for row in _mark_rows(file)}
    for row in file.rows("TASK") if marks else ():
        if mark := marks.get(row["task_id"]):
            for names in (_CONSTRAINT, _PAUSE):
                if mark[1] == _describe(row, names):
                    yield row, _cells(mark[2], names)


class LevellingConstraints:
    """The constraints of one levelling in a file. The constructor removes those of the last."""

    def __init__(self, editor: Editor) -> None:
        self._editor = editor
        self._field = _field(editor.file)
        for row, cells in list(replaced_cells(editor.file)):
            editor.update(row, **cells)
        for row in _mark_rows(editor.file):
            editor.remove(row)

    def add(self, row: Row, cells: Mapping[str, str | datetime]) -> None:
        names = tuple(name for name in (*_CONSTRAINT, *_PAUSE) if name in cells)
        before = _describe(row, names)
        self._editor.set_or_add(row, **cells)
        self._field = self._field or self._define_field()
        mark = f"Levelled to {_describe(row, names)}; was {before}"
        owner = {"udf_type_id": self._field, "fk_id": row["task_id"], "proj_id": row["proj_id"]}
        self._editor.append("UDFVALUE", owner | {"udf_date": "", "udf_number": "", "udf_text": mark})

    def _define_field(self) -> str:
        (key,) = self._editor.new_key("UDFTYPE", "udf_type_id").values()
        names = {"udf_type_name": f"user_field_{key}", "udf_type_label": _LABEL}
        kind = {"logical_data_type": "FT_TEXT", "super_flag": "N"}
        self._editor.append("UDFTYPE", {"udf_type_id": key, "table_name": "TASK"} | names | kind, "PROJECT")
        return key


def _field(file: XerFile) -> str | None:
    for row in file.rows("UDFTYPE") if _LABEL in file.text else ():
        if (row["table_name"], row["udf_type_label"]) == ("TASK", _LABEL):
            return row["udf_type_id"]
    return None


def _mark_rows(file: XerFile) -> list[Row]:
    key = _field(file)
    return [row for row in file.rows("UDFVALUE") if row["udf_type_id"] == key] if key else []


def _describe(row: Row, names: tuple[str, ...]) -> str:
    """Such as "CS_MSOA, 2027-03-03 08:00". Dates are in one form, whichever program saved them."""
    dates = {name: row.date(name) for name in names if "date" in name}
    texts = [date.isoformat(" ", "minutes") if (date := dates.get(name)) else row[name] for name in names]
    return ", ".join(texts).rstrip(", ") or _FREE


def _cells(description: str, names: tuple[str, ...]) -> dict[str, str]:
    texts = [] if description == _FREE else [text.strip() for text in description.split(",")]
    return dict.fromkeys(names, "") | dict(zip(names, texts, strict=False))
