"""Divide a file's sheets into the task list, lists of resources and links, and settings."""

from tautplan.errors import InputError
from tautplan.formats.table.columns.headers import roles_of, texts_of
from tautplan.formats.table.columns.side_tables import (
    DIGIT,
    LISTS,
    Layout,
    add_setting,
    is_capacity_row,
    read_other_sheet,
    read_side_tables,
    side_table,
)
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.columns.vocabulary import (
    RESOURCE_WORDS,
    SETTING_WORDS,
    TASK_WORDS,
    TOTALS,
    role_of,
)
from tautplan.formats.table.sheets.cells import Cell, Sheet, as_text, clean, is_nothing, key, listed
from tautplan.formats.table.values.durations import unit_in

_TIMES = ("duration", "effort", "start", "finish")


def lay_out(sheets: list[Sheet], position: int, tasks: Table, other_lists: list[Sheet]) -> Layout:
    """`tasks` has its header at `position` of its sheet, and is filled here."""
    layout = Layout(tasks)
    _take_side_table(layout, position)
    read_side_tables(layout, tasks.sheet, range(position))
    end = _fill_tasks(layout, position + 1)
    read_side_tables(layout, tasks.sheet, range(end, len(tasks.sheet.rows)))
    unused = []
    for sheet in sheets:
        has_tasks = any(sheet is each for each in (tasks.sheet, *other_lists))
        if not has_tasks and sheet.name != "Summary" and sheet.rows and not read_other_sheet(layout, sheet):
            unused.append(sheet.name)
    if unused:
        layout.notes.append(f"Sheets that were not used: {listed(unused)}.")
    return layout


def _take_side_table(layout: Layout, position: int) -> None:
    """Capacities may stand to the right of the tasks, after an empty column."""
    tasks = layout.tasks
    gaps = [column for column, header in enumerate(tasks.headers) if not header]
    for gap in reversed(gaps[:20]):
        roles = roles_of([""] * gap + tasks.headers[gap:], RESOURCE_WORDS)
        if {"name", "capacity"} <= roles.keys() and min(tasks.roles.get("duration", [gap])) < gap:
            side = Table(tasks.sheet, list(tasks.headers), roles)
            for below in range(position + 1, len(tasks.sheet.rows)):
                row = tasks.sheet.rows[below]
                side.add(below, map(clean, row))
                row[gap:] = []
            layout.resources.append(side)
            left = {role: [each for each in columns if each < gap] for role, columns in tasks.roles.items()}
            tasks.headers, tasks.roles = (
                tasks.headers[:gap],
                {role: left[role] for role in left if left[role]},
            )
            return


def _fill_tasks(layout: Layout, first: int) -> int:
    """Add the rows that are tasks. Returns the position at which another block begins."""
    tasks, rows = layout.tasks, layout.tasks.sheet.rows
    labels = [tasks.roles[role][0] for role in ("id", "wbs", "name") if role in tasks.roles]
    settings = {role[8:]: columns[0] for role, columns in tasks.roles.items() if role.startswith("setting:")}
    width, after_gap = len(tasks.headers), False
    for position in range(first, len(rows)):
        row = [clean(cell) for cell in rows[position]]
        if len(row) != width:
            row = _fitted(tasks, position, row)
        for name, column in settings.items():
            add_setting(layout, name, (tasks.sheet, position), [tasks.headers[column], row[column]])
            row[column] = ""
        filled = width - row.count("")
        if filled and after_gap and _begins_block(tasks, position):
            return position
        if filled and not _is_no_task(layout, row, labels):
            tasks.rows.append(row)
            tasks.positions.append(position)
        after_gap = filled < 2
    return len(rows)


def _fitted(tasks: Table, position: int, row: list[Cell]) -> list[Cell]:
    width = len(tasks.headers)
    beyond = [as_text(cell) for cell in row[width:] if cell != ""]
    if beyond and tasks.sheet.lines is not None and not side_table(tasks.sheet, position):
        if not any(
            width - 1 in tasks.roles.get(role, ()) for role in ("predecessors", "successors", "resources")
        ):
            raise InputError(
                f"{tasks.sheet.place(position)} has {len(row)} cells, but the header has {width}. "
                "Put quotes round a cell that holds the separator, or give each column a header."
            )
        row[width - 1] = ";".join([as_text(row[width - 1]), *beyond])
    return row[:width] + [""] * (width - len(row))


def _is_no_task(layout: Layout, row: list[Cell], labels: list[int]) -> bool:
    """Whether the row is a total, capacities, units or the header again. What it tells is kept."""
    tasks = layout.tasks
    label = row[labels[0]]
    if not isinstance(label, str) or label[-1:].isdigit():
        return False
    word = key(next((cell for cell in [*(row[column] for column in labels), *row] if cell != ""), ""))
    linked = any(not is_nothing(row[column]) for column in tasks.roles.get("predecessors", ()))
    if not linked and (word in TOTALS or (not label and key(next(filter(None, row), "")) in TOTALS)):
        return True
    if not linked and is_capacity_row(tasks, row, word):
        return True
    if any(DIGIT.search(as_text(row[columns[0]])) for role, columns in tasks.roles.items() if role in _TIMES):
        return False
    repeats = sum(
        (role_of(row[columns[0]], TASK_WORDS) or ("",))[0] == role for role, columns in tasks.roles.items()
    )
    if repeats > 2 or row == tasks.headers:
        tasks.units = tasks.units or row
        return True
    if not tasks.rows and not tasks.units and _is_units_row(tasks, row):
        tasks.units = row
        return True
    return False


def _is_units_row(tasks: Table, row: list[Cell]) -> bool:
    texts = [as_text(cell) for cell in row if cell != ""]
    in_brackets = all(text[0] in "([" and text[-1] in ")]" for text in texts)
    # A row that names a task is one, even if its duration is in words, as in "one day".
    names = [row[column] for column in tasks.roles.get("name", tasks.roles.get("id", []))[:1]]
    named = any(as_text(name)[:1] not in "([" and not role_of(name, TASK_WORDS) for name in names)
    has_unit = any(unit_in(row[column]) for column in tasks.roles.get("duration", ()))
    return in_brackets or (has_unit and not named)


def _begins_block(tasks: Table, position: int) -> bool:
    rows = tasks.sheet.rows
    texts = [text for text in texts_of(rows[position]) if text]
    if len(texts) == 1:
        following = next((each for each in range(position + 1, len(rows))[:3] if any(rows[each])), position)
        title = key(texts[0])
        return SETTING_WORDS.get(title, ("",))[0] in LISTS or bool(side_table(tasks.sheet, following))
    return (key(texts[0]) in SETTING_WORDS and len(texts) == 2) or bool(side_table(tasks.sheet, position))
