"""Which rows are tasks, and their ids and names."""

import re
from collections import Counter

from tautplan.errors import InputError
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.columns.vocabulary import NO
from tautplan.formats.table.sheets.cells import is_nothing, key, listed, quoted, refuse_error
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.limits import MAX_TASKS

_WHOLE = re.compile(r"\d{1,15}\.0+|\d(\.\d{1,15})?[eE]\+?\d\d?")
_CONTENT = (
    "duration",
    "modes",
    "start",
    "finish",
    "predecessors",
    "successors",
    "resources",
    "level",
    "parent",
    "wbs",
    "milestone",
    "deadline",
)


def read_entries(reading: Reading) -> tuple[list[Entry], set[int]]:
    """The tasks, and which rows are headings: a name with nothing beside it."""
    table = reading.table
    if len(table.rows) > MAX_TASKS:
        raise InputError(f"The list has {len(table.rows):,} rows; the limit is {MAX_TASKS:,}. Split it.")
    headings = _drop_remarks(reading)
    ids, names = read_ids(table), table.texts("name")
    modes = "mode" in table.roles
    entries: dict[str, Entry] = {}
    last: Entry | None = None
    for row, (task_id, name) in enumerate(zip(ids, names, strict=True)):
        repeats_last = last is not None and not task_id and name in ("", last.name)
        if modes and (first := last if repeats_last else entries.get(task_id)):
            first.other_rows += (row,)
            continue
        if task_id in entries:
            raise _repeated(reading, entries[task_id], row)
        if not task_id:
            task_id = f"row {row + 1}" if "id" in table.roles else str(len(entries) + 1)
        last = entries[task_id] = Entry(row, task_id, name)
    if "id" not in table.roles:
        reading.notes.append("There is no column of ids, so the tasks are numbered from 1.")
    return list(entries.values()), headings


def read_ids(table: Table) -> list[str]:
    ids = table.texts("id")
    for text in ids:
        if text[:1] == "#":
            table.parse("id", refuse_error)
            break
    if all(not text or _WHOLE.fullmatch(text) for text in ids):  # As data frames write whole numbers.
        return [text and f"{float(text):.15g}" for text in ids]
    return restore_zeros(table, "id") if table.sheet.lines is None else ids


def restore_zeros(table: Table, role: str) -> list[str]:
    """A workbook keeps a typed 2.10 as the number 2.1. After 2.9, that can only be 2.10."""
    codes, seen = table.texts(role), set()
    for row, cell in enumerate(table.cells(role)):
        code = codes[row]
        if isinstance(cell, float) and code in seen and "." in code:
            whole, part = code.split(".")
            if part.isdecimal() and f"{whole}.{int(part) * 10 - 1}" in seen:
                codes[row] = f"{code}0"
        seen.add(codes[row])
    return codes


def inactive_rows(reading: Reading) -> set[int]:
    return {row for row, text in enumerate(reading.table.texts("active")) if text and key(text) in NO}


def _drop_remarks(reading: Reading) -> set[int]:
    """A bare name is a heading if the list begins with one and tasks follow it. Otherwise it is a remark."""
    table = reading.table
    columns = [column for role in _CONTENT for column in table.roles.get(role, ())]
    ids, names = table.texts("id"), table.texts("name")
    bare = [
        not task_id and all(is_nothing(row[column]) for column in columns)
        for task_id, row in zip(ids, table.rows, strict=True)
    ]
    # Text in the first column, where the ids are, may be a heading or a footnote too.
    for row, task_id in enumerate(
        ids if "name" in table.roles and table.roles["name"] != table.roles.get("id") else ()
    ):
        if not names[row] and " " in task_id and table.rows[row].count("") == len(table.headers) - 1:
            bare[row], names[row] = True, task_id
            table.rows[row][table.roles["name"][0]], table.rows[row][table.roles["id"][0]] = task_id, ""
    if all(bare):
        raise reading.error(0, "no task has a duration or dates; add them.")
    last_task = len(bare) - 1 - bare[::-1].index(False)
    numbered = "id" not in table.roles
    stays = [
        not bare[row] or bool(names[row] and row < last_task and (bare[0] or numbered))
        for row in range(len(bare))
    ]
    if dropped := [row for row, kept in enumerate(stays) if not kept]:
        texts = [next(filter(None, (names[row], *map(str, table.rows[row])))) for row in dropped]
        reading.notes.append(f"Rows with no id, duration or dates were left out: {listed(texts, 3)}.")
        table.keep(stays)
    kept_bare = [is_bare for is_bare, kept in zip(bare, stays, strict=True) if kept]
    return {row for row, is_bare in enumerate(kept_bare) if is_bare and kept_bare[0]}


def _repeated(reading: Reading, first: Entry, row: int) -> InputError:
    table = reading.table
    hint = 'If the rows are ways to do one task, add a column "Mode".'
    if isinstance(table.cells("id")[row], float) and "." in first.id:
        hint = f"A workbook keeps {first.id}0 as {first.id} unless the column is formatted as text."
    elif Counter(table.texts("id"))[first.id] > 3:
        hint = 'If the column holds no ids, give --column "id=HEADER", or --column id= to number the tasks.'
    earlier = table.place(first.row).rsplit(", ", 1)[-1].lower()
    return reading.error(
        row, f"the id {quoted(first.id)} is used in {earlier} too; give each task its own. {hint}"
    )
