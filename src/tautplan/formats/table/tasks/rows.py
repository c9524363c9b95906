"""Which rows are tasks, and their ids and names."""

import re

from tautplan.errors import InputError
from tautplan.formats.table.columns.profile import CODE, kind_of
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import is_nothing, listed, quoted, refuse_error
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.words import ESTIMATES, LINK_ROLES, LIST_ROLES
from tautplan.limits import MAX_TASKS

_WHOLE = re.compile(r"\d{1,15}\.0+|\d(\.\d{1,15})?[eE]\+?\d\d?")
_TIMES = ("duration", "effort", *ESTIMATES, "modes", "start", "finish", "dates")
_CONTENT = (*_TIMES, *LIST_ROLES, "level", "parent", "wbs", "milestone", "deadline")


def read_entries(reading: Reading) -> tuple[list[Entry], set[int]]:
    """The tasks, and which rows are headings: a name with nothing beside it."""
    table = reading.table
    if len(table.rows) > MAX_TASKS:
        raise InputError(f"The list has {len(table.rows):,} rows; the limit is {MAX_TASKS:,}. Split it.")
    headings = _drop_remarks(reading)
    ids, names = read_ids(table), table.texts("name")
    modes, linked = (
        "mode" in table.roles,
        reading.layout.links or not all(map(table.is_empty, (*LINK_ROLES, "parent"))),
    )
    entries: dict[str, Entry] = {}
    last: Entry | None = None
    for row, (task_id, name) in enumerate(zip(ids, names, strict=True)):
        first = last if modes and last and not task_id and name in ("", last.name) else entries.get(task_id)
        if first and (modes or _continues(table, first.row, row)):
            first.other_rows += (row,)
            continue
        if first and linked:
            raise _repeated(reading, first, row)
        if first:
            reading.warnings.add(
                "Where an id is used again, the later task is known by its row", quoted(task_id), "id"
            )
        if first or not task_id:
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


def _continues(table: Table, first: int, row: int) -> bool:
    """Whether a row only adds a link or a resource to the task of an earlier one."""
    old, new = table.rows[first], table.rows[row]
    same = (table.roles[role][0] for role in ("name", *_TIMES) if role in table.roles)
    return all(new[column] in ("", old[column]) for column in same)


def _drop_remarks(reading: Reading) -> set[int]:
    """A bare name is a heading if the list begins with one and tasks follow it. Otherwise it is a remark."""
    table = reading.table
    columns = [column for role in _CONTENT for column in table.roles.get(role, ())]
    ids, names = table.texts("id"), table.texts("name")
    own = table.roles.get("name", [-1])[0] not in (-1, *table.roles.get("id", ()))
    mentioned = (
        "\n".join(text for role in LINK_ROLES for text in table.texts(role)) if own and not all(names) else ""
    )
    empty = [all(is_nothing(row[column]) for column in columns) for row in table.rows]
    for row, task_id in enumerate(ids if own else ()):
        # Words in the column of ids may be a heading or a footnote too.
        if (
            empty[row]
            and not names[row]
            and not CODE.fullmatch(task_id)
            and task_id not in mentioned
            and task_id[:1].isalpha()
        ) or (empty[row] and not names[row] and " " in task_id):
            names[row], ids[row] = task_id, ""
            table.rows[row][table.roles["name"][0]], table.rows[row][table.roles["id"][0]] = task_id, ""
    # A row with no name is the sum of a group, or what is left of a template, unless it has links or people.
    for row in (row for row, name in enumerate(names) if own and not name and not table.numbered):
        cells = {
            role: table.rows[row][columns[0]] for role, columns in table.roles.items() if role in _CONTENT
        }
        timed = any(kind_of(cells.get(role, "")) and cells[role] not in (0, "0") for role in _TIMES)
        closes = row + 1 == len(names) or table.positions[row + 1] > table.positions[row] + 1
        if all(is_nothing(cells.get(role, "")) for role in (*LIST_ROLES, "modes")) and (
            not timed or (closes and not ids[row] and any(names))
        ):
            empty[row], ids[row] = (
                True,
                ids[row] if ids[row] and (ids[row] in mentioned or not any(names)) else "",
            )
    bare = [is_empty and not task_id for is_empty, task_id in zip(empty, ids, strict=True)]
    if all(bare):
        raise reading.error(0, "no task has a duration or dates; add them.")
    last_task = len(bare) - 1 - bare[::-1].index(False)
    numbered = "id" not in table.roles
    named = next(row for row in range(len(bare)) if names[row] or not bare[row])
    stays = [
        not bare[row] or bool(names[row] and row < last_task and (bare[named] or numbered))
        for row in range(len(bare))
    ]
    if texts := [names[row] for row, kept in enumerate(stays) if names[row] and not kept]:
        reading.notes.append(f"Rows with no id, duration or dates were left out: {listed(texts, 3)}.")
    if nameless := [
        row
        for row, kept in enumerate(stays)
        if not (kept or names[row]) and any(table.rows[row][each] for each in columns)
    ]:
        reading.notes.append(
            f"Rows with no name were left out, the first at {table.place(nameless[0]).lower()}."
        )
    table.keep(stays)
    kept_bare = [is_bare for is_bare, kept in zip(bare, stays, strict=True) if kept]
    return {row for row, is_bare in enumerate(kept_bare) if is_bare and kept_bare[0]}


def _repeated(reading: Reading, first: Entry, row: int) -> InputError:
    table = reading.table
    hint = 'If the rows are ways to do one task, add a column "Mode".'
    if isinstance(table.cells("id")[row], float) and "." in first.id:
        hint = f"A workbook keeps {first.id}0 as {first.id} unless the column is formatted as text."
    earlier = table.place(first.row).rsplit(", ", 1)[-1].lower()
    return reading.error(
        row, f"the id {quoted(first.id)} is used in {earlier} too; give each task its own. {hint}"
    )
