"""From a file to its task list, with each column in its final role."""

import re
from collections.abc import Callable

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.headers import Chosen, chosen_columns, find_header
from tautplan.formats.table.columns.layout import lay_out
from tautplan.formats.table.columns.side_tables import DIGIT, Layout
from tautplan.formats.table.columns.table import Roles, Table
from tautplan.formats.table.sheets.cells import Sheet, is_nothing, key, listed, quoted
from tautplan.formats.table.sheets.delimited import read_delimited
from tautplan.formats.table.values.dates import looks_like_date
from tautplan.formats.text import decode_text
from tautplan.model.project import Source

_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_CODE = re.compile(r"[A-Za-z]{0,3}[-_.]?\d[\d.]*|[A-Z]{1,2}|[a-z]")
# These headers have other meanings too, so they count only above dates.
_DOUBTFUL = {"start": "from", "finish": "to", "start_no_earlier": "release"}
_OUTLINE_CODE = re.compile(r"\d[\d.]*")


def open_table(source: Source, options: ReadOptions, suffices: Callable[[Roles], bool]) -> Layout:
    sheets, notes = _sheets(source, options)
    chosen = chosen_columns(options.columns)
    (position, table), *others = find_header(_wanted(sheets, options.sheet), chosen, suffices)
    if others:
        names = listed([other.sheet.name for _, other in others])
        notes.append(f"The tasks are those of sheet {quoted(table.sheet.name)}; for {names}, use --sheet.")
    layout = lay_out(sheets, position, table, [other.sheet for _, other in others])
    layout.notes[:0] = notes
    if not table.rows:
        raise InputError(f"{table.sheet.place(position)} is a header with no tasks under it; add some.")
    _settle_names(table, chosen)
    _settle_times(layout, chosen)
    return layout


def _sheets(source: Source, options: ReadOptions) -> tuple[list[Sheet], list[str]]:
    if source.data.startswith(_WORKBOOK_MARKS):
        from tautplan.formats.table.sheets.workbook import read_workbook  # Late, since text needs none of it.

        return read_workbook(source.data, options.sheet), []
    if options.sheet is not None:
        raise InputError("It is a text file, which has no sheets; leave out --sheet.")
    decoded = decode_text(source.data, options.encoding)
    return [read_delimited(decoded.text)], decoded.notes


def _wanted(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    found = [each for each in sheets if each.name == name] or [
        each for each in sheets if key(each.name) == key(name)
    ]
    if not found:
        names = listed([sheet.name for sheet in sheets], 30)
        raise InputError(f"There is no sheet {quoted(name)}. Give --sheet one of these: {names}.")
    return found[:1]


def _settle_names(table: Table, chosen: Chosen) -> None:
    """Without a column of ids, WBS codes serve, or a first column such as "Activity" with A, B and C."""
    roles = table.roles
    levels = [text for text in table.texts("level") if text]
    if any("." in text.rstrip("0.") for text in levels) and all(map(_OUTLINE_CODE.fullmatch, levels)):
        roles.setdefault("wbs", roles.pop("level"))
    if "id" in roles or "id" in chosen:
        return
    for role in ("wbs", "name"):
        for column in sorted(roles.get(role, ()))[:1]:
            codes = [text for text in table.texts(column) if text]
            unique = len(set(codes)) == len(codes) or "mode" in roles
            if (role == "wbs" and len(set(codes)) > len(table.rows) * 0.7) or (
                unique and all(map(_CODE.fullmatch, codes))
            ):
                roles["id"] = [column]
                if role == "name" and len(roles["name"]) > 1:
                    roles["name"].remove(column)
                return


def _settle_times(layout: Layout, chosen: Chosen) -> None:
    table, roles = layout.tasks, layout.tasks.roles
    for role in ("duration", "start", "finish", "complete", "deadline", "start_no_earlier"):
        # Of two columns for one role, an empty one is passed over.
        if len(columns := roles.get(role, [])) > 1:
            columns.sort(key=lambda column: all(map(is_nothing, table.cells(column))))
    if "complete" not in chosen and any(map(looks_like_date, table.cells("complete")[:20])):
        roles.setdefault("finish" if "finish" not in roles else "actual_finish", roles.pop("complete"))
    for role, word in _DOUBTFUL.items():
        texts = table.texts(role)[:20] if key(table.header(role)) == word and role not in chosen else []
        periods = role == "start_no_earlier" and any(map(str.isdecimal, texts))
        if texts and not periods and not any(map(looks_like_date, texts)):
            del roles[role]
    if "due" in roles:
        spans = "start" in roles and not roles.keys() & {"finish", "duration"}
        role = "finish" if spans else "deadline"
        if roles.setdefault(role, roles["due"]) is roles["due"]:
            layout.notes.append(f"The column {quoted(table.header('due'))} was read as the {role}.")
        del roles["due"]
    effort = roles.pop("effort", [])
    if effort and "duration" not in roles and not {"start", "finish"} <= roles.keys():
        roles["duration"] = [
            next((each for each in effort if DIGIT.search("".join(table.texts(each)))), effort[0])
        ]
        layout.notes.append(f"The column {quoted(table.header('duration'))} was read as the duration.")
