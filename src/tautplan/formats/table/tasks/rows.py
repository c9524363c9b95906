"""Which rows are tasks, and their ids and names."""

import re
from itertools import compress, islice

from tautplan.errors import InputError
from tautplan.formats.table.columns.profile import CODE, kind_of
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import is_nothing, key, listed, quoted, refuse_error
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.words import LINK_ROLES, LIST_ROLES, NO, TIME_ROLES
from tautplan.limits import MAX_TASKS

_WHOLE = re.compile(r"\d{1,15}\.0+|\d(\.\d{1,15})?[eE]\+?\d\d?")
_CONTENT = (*LIST_ROLES, "level", "parent", "wbs", "milestone", "deadline")


def read_entries(reading: Reading) -> tuple[list[Entry], set[int]]:
    """The tasks, and which rows are headings: a name with nothing beside it."""
    table = reading.table
    if len(table.rows) > MAX_TASKS:
        raise InputError(f"The list has {len(table.rows):,} rows; the limit is {MAX_TASKS:,}. Split it.")
    headings = _drop_remarks(reading)
    ids, names = read_ids(table), table.texts("name")
    modes = "mode" in table.roles
    linked = reading.layout.links or not all(map(table.is_empty, (*LINK_ROLES, "parent")))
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
            reading.warn("Where an id comes again, the later task is known by its row", quoted(task_id), "id")
        if first or not task_id:
            task_id = f"row {row + 1}" if "id" in table.roles else str(len(entries) + 1)
        last = entries[task_id] = Entry(row, task_id, name)
    for entry in entries.values() if 2 * names.count("") < len(names) and not table.numbered else ():
        if not (entry.name or ids[entry.row]):
            reading.warn("Rows with no name or id were read as tasks", table.place(entry.row), "row")
    if "id" not in table.roles:
        reading.note("There is no column of ids, so the tasks are numbered from 1.")
    return list(entries.values()), headings


def active_entries(reading: Reading, entries: dict[str, Entry]) -> dict[str, Entry]:
    """Without the inactive tasks. A summary stays while it has an active task."""
    if not any(flags := reading.table.texts("active")):
        return entries
    staying: set[str] = set()
    for entry in entries.values():
        above = None if entry.summary or key(flags[entry.row]) in NO else entry.id
        while above is not None and above not in staying:
            staying.add(above)
            above = entries[above].parent
    for entry in (entry for entry in entries.values() if entry.id not in staying):
        reading.warn("Inactive tasks were left out, with their links", entry.label)
    return {task_id: entry for task_id, entry in entries.items() if task_id in staying}


def read_ids(table: Table) -> list[str]:
    ids = table.texts("id")
    if any(text[:1] == "#" for text in ids):
        table.parse("id", refuse_error)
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
    return all(new[at] in ("", old[at]) for at in table.columns("name", *TIME_ROLES))


def _drop_remarks(reading: Reading) -> set[int]:
    """A bare name is a heading if tasks follow it, and the list is dated or begins with one."""
    table, dated = reading.table, not reading.table.is_empty("start")
    bare, names = _bare_rows(table, dated), table.texts("name")
    if all(bare):
        raise reading.error(0, "no task has a duration or dates; add them.")
    last_task = _last_task(table, bare, dated)
    bare[last_task + 1 :] = [True] * (len(bare) - last_task - 1)
    first_is_bare = next(is_bare for is_bare, name in zip(bare, names, strict=True) if name or not is_bare)
    headed = dated or first_is_bare
    may_stay = headed or "id" not in table.roles
    stays = [not bare[row] or bool(name and row < last_task and may_stay) for row, name in enumerate(names)]
    if texts := [name for name, kept in zip(names, stays, strict=True) if name and not kept]:
        reading.note(f"Rows with no id, duration or dates were left out: {listed(texts, 3)}.")
    content = table.columns(*TIME_ROLES, *LIST_ROLES)
    nameless = (row for row, kept in enumerate(stays) if not (kept or names[row]))
    for row in islice((row for row in nameless if any(kind_of(table.rows[row][at]) for at in content)), 1):
        reading.note(f"Rows with no name are no tasks, and were left out, as in {table.place(row).lower()}.")
    if len(texts) > sum(stays):
        reading.warn("Most rows have no duration or dates, and were left out", quoted(texts[0]), "row")
    table.keep(stays)
    return {row for row, is_bare in enumerate(compress(bare, stays)) if is_bare and headed}


def _last_task(table: Table, bare: list[bool], dated: bool) -> int:
    """Below a dated list, a legend or a template's spare rows begin with a remark or after a gap."""
    last, content = len(bare) - 1 - bare[::-1].index(False), table.columns(*TIME_ROLES, *LINK_ROLES)
    ids, people = table.texts("id"), table.texts("resources")
    for row in range(last, 0, -1) if dated else ():
        if any(kind_of(table.rows[row][at]) for at in content) or (ids[row] and kind_of(people[row])):
            break
        after_gap = table.positions[row] > table.positions[row - 1] + 1
        heads_spares = row == last < len(ids) - 1 and ids[row + 1].startswith(f"{ids[row]}.")
        if bare[row] or heads_spares or (after_gap and not ids[row]):
            last = row - 1
    return last


def _bare_rows(table: Table, dated: bool) -> list[bool]:
    """Which rows have neither an id nor anything to schedule. A template's formulas give 0 for nothing."""
    ids, names, id_columns = table.texts("id"), table.texts("name"), table.roles.get("id", [])
    times, rest = table.columns(*TIME_ROLES), {*table.columns(*_CONTENT)} - {*id_columns}
    has_names = any(names) and table.roles["name"] != id_columns
    links = "\n".join(text for role in LINK_ROLES for text in table.texts(role)) if not all(names) else ""
    bare, last_named = [], max((row for row, name in enumerate(names) if name), default=-1)
    # A chart may have a second row under each task, for what really happened.
    paired = last_named > 3 and all(names[:last_named:2]) and not any(names[1:last_named:2])
    for row, cells in enumerate(table.rows):
        if ids[row] and (names[row] or not has_names or ids[row] in links):
            bare.append(False)
            continue
        nameless = has_names and not (names[row] or table.numbered)
        blanks = (0, "0", "0:00") if nameless or dated else ()
        timed = any(kind_of(cells[at]) and cells[at] not in blanks for at in times)
        alone = all(is_nothing(cells[at]) for at in rest)
        closes_group = row >= last_named or table.positions[row + 1] > table.positions[row] + 1
        spare = nameless and not ids[row] and (paired or (alone and closes_group))
        bare.append(spare or (alone and not timed))
        if bare[-1] and ids[row][:1].isalpha() and not CODE.fullmatch(ids[row]):  # A heading among the ids.
            cells[table.roles["name"][0]], cells[table.roles["id"][0]] = ids[row], ""
    return bare


def _repeated(reading: Reading, first: Entry, row: int) -> InputError:
    table = reading.table
    hint = 'If the rows are ways to do one task, add a column "Mode".'
    if isinstance(table.cells("id")[row], float) and "." in first.id:
        hint = f"A workbook keeps {first.id}0 as {first.id} unless the column is formatted as text."
    earlier = table.place(first.row).rsplit(", ", 1)[-1].lower()
    return reading.error(row, f"the id {quoted(first.id)} is used in {earlier} too; change one. {hint}")
