"""Which rows are tasks, and their ids and names."""

import re
from itertools import compress, takewhile

from tautplan.errors import InputError
from tautplan.formats.table.columns.profile import CODE, kind_of
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import is_nothing, listed, quoted, refuse_error
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.words import ESTIMATES, LINK_ROLES, LIST_ROLES
from tautplan.limits import MAX_TASKS

_WHOLE = re.compile(r"\d{1,15}\.0+|\d(\.\d{1,15})?[eE]\+?\d\d?")
_TIMES = ("duration", "effort", *ESTIMATES, "modes", "start", "finish", "dates")
_CONTENT = (*LIST_ROLES, "level", "parent", "wbs", "milestone", "deadline")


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
    """A bare name is a heading if tasks follow it, and the list is dated or begins with one."""
    table, dated = reading.table, not reading.table.is_empty("start")
    bare, names = _bare_rows(table, dated), table.texts("name")
    if all(bare):
        raise reading.error(0, "no task has a duration or dates; add them.")
    last_task = len(bare) - 1 - bare[::-1].index(False)
    # A template's spare rows come after a remark, and have codes but nothing else.
    content = [at for role in (*_TIMES, *LIST_ROLES) for at in table.roles.get(role, ())]
    for row in takewhile(
        lambda row: all(is_nothing(table.rows[row][at]) for at in content), range(last_task, 0, -1)
    ):
        if dated and bare[row]:
            bare[row:], last_task = [True] * (len(bare) - row), row - 1
    headed = dated or next(is_bare for is_bare, name in zip(bare, names, strict=True) if name or not is_bare)
    may_stay = headed or "id" not in table.roles
    stays = [not bare[row] or bool(name and row < last_task and may_stay) for row, name in enumerate(names)]
    if texts := [name for name, kept in zip(names, stays, strict=True) if name and not kept]:
        reading.notes.append(f"Rows with no id, duration or dates were left out: {listed(texts, 3)}.")
    if len(texts) > sum(stays):
        reading.warnings.add(
            "Most rows have no duration or dates, and were left out", quoted(texts[0]), "row"
        )
    table.keep(stays)
    return {row for row, is_bare in enumerate(compress(bare, stays)) if is_bare and headed}


def _bare_rows(table: Table, dated: bool) -> list[bool]:
    """Which rows have neither an id nor anything to schedule. A template's formulas give 0 for nothing."""
    ids, names, id_columns = table.texts("id"), table.texts("name"), table.roles.get("id", [])
    times, rest = ([at for role in roles for at in table.roles.get(role, ())] for roles in (_TIMES, _CONTENT))
    has_names = any(names) and table.roles["name"] != id_columns
    links = "\n".join(text for role in LINK_ROLES for text in table.texts(role)) if not all(names) else ""
    bare, last_named = [], max((row for row, name in enumerate(names) if name), default=-1)
    for row, cells in enumerate(table.rows):
        if ids[row] and (names[row] or not has_names or ids[row] in links):
            bare.append(False)
            continue
        nameless, alone = (
            has_names and not (names[row] or table.numbered),
            all(is_nothing(cells[at]) or at in id_columns for at in rest),
        )
        timed = any(
            kind_of(cells[at]) and not ((nameless or dated) and cells[at] in (0, "0", "0:00")) for at in times
        )
        closes_group = row >= last_named or table.positions[row + 1] > table.positions[row] + 1
        bare.append(alone and (not timed or (nameless and closes_group and not ids[row])))
        if bare[-1] and ids[row][:1].isalpha() and not CODE.fullmatch(ids[row]):  # A heading among the ids.
            cells[table.roles["name"][0]], cells[table.roles["id"][0]] = ids[row], ""
    return bare


def _repeated(reading: Reading, first: Entry, row: int) -> InputError:
    table = reading.table
    hint = 'If the rows are ways to do one task, add a column "Mode".'
    if isinstance(table.cells("id")[row], float) and "." in first.id:
        hint = f"A workbook keeps {first.id}0 as {first.id} unless the column is formatted as text."
    earlier = table.place(first.row).rsplit(", ", 1)[-1].lower()
    return reading.error(
        row, f"the id {quoted(first.id)} is used in {earlier} too; give each task its own. {hint}"
    )
