"""Divide a file's sheets into the task list, lists of resources and links, and settings."""

from itertools import takewhile

from tautplan.errors import InputError
from tautplan.formats.table.columns.header_text import role_of, roles_of
from tautplan.formats.table.columns.headers import begins_table
from tautplan.formats.table.columns.profile import kind_of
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
from tautplan.formats.table.sheets.cells import Cell, Sheet, as_text, clean, is_nothing, key, listed, texts_of
from tautplan.formats.table.words import (
    ESTIMATES,
    LINK_ROLES,
    LIST_ROLES,
    RESOURCE_WORDS,
    SETTINGS,
    TASK_WORDS,
    TOTALS,
)

_TIMES = ("duration", "effort", "start", "finish", "dates", "likely")


def lay_out(sheets: list[Sheet], tasks: Table, other_lists: list[Sheet]) -> Layout:
    """`tasks` comes with roles from its first rows, and is filled anew here with the rows that are tasks."""
    layout, sheet, width = Layout(tasks), tasks.sheet, len(tasks.headers)
    _take_side_table(layout)
    read_side_tables(layout, sheet, range(tasks.first - any(tasks.headers)))
    end = _fill_tasks(layout, trimmed=len(tasks.headers) < width)
    read_side_tables(layout, sheet, range(end, len(sheet.rows)))
    others = (
        each for each in sheets if each.rows and not any(each is known for known in (sheet, *other_lists))
    )
    if unused := [
        each.name for each in others if each.name != "Summary" and not read_other_sheet(layout, each)
    ]:
        layout.notes.append(f"Sheets that were not used: {listed(unused)}.")
    return layout


def _take_side_table(layout: Layout) -> None:
    """Capacities may stand to the right of the tasks, after an empty column."""
    tasks = layout.tasks
    gaps = [column for column, header in enumerate(tasks.headers) if not header]
    for gap in reversed(gaps[:20]):
        roles = roles_of([""] * gap + tasks.headers[gap:], RESOURCE_WORDS)
        if {"name", "capacity"} <= roles.keys() and min(tasks.roles.get("duration", [gap])) < gap:
            layout.resources.append(side := Table(tasks.sheet, tasks.headers, roles))
            for below in range(tasks.first, len(tasks.sheet.rows)):
                side.add(below, map(clean, tasks.sheet.rows[below]))
            tasks.headers = tasks.headers[:gap]
            tasks.roles = {role: columns for role, columns in tasks.roles.items() if max(columns) < gap}
            return


def _fill_tasks(layout: Layout, trimmed: bool) -> int:
    """Returns the position at which another block begins."""
    tasks, rows = layout.tasks, layout.tasks.sheet.rows
    labels = [tasks.roles[role][0] for role in ("id", "wbs", "name") if role in tasks.roles] or [0]
    settings = {role[8:]: columns[0] for role, columns in tasks.roles.items() if role.startswith("setting:")}
    # Links that were typed without quotes show as ids in the column of lengths after them.
    after_links = next(
        (
            at + 1
            for at in tasks.roles.get("predecessors", ())
            if tasks.role(at + 1) in ("duration", *ESTIMATES)
        ),
        0,
    )
    tasks.rows, tasks.positions = [], []
    width, after_gap, in_subitems = len(tasks.headers), False, False
    for position in range(tasks.first, len(rows)):
        row = [clean(cell) for cell in (rows[position][:width] if trimmed else rows[position])]
        if after_links and kind_of(row[after_links] if after_links < len(row) else "") == "code":
            spilt = [*takewhile(lambda cell: kind_of(cell) == "code", row[after_links - 1 :])]
            row[after_links - 1 : after_links - 1 + max(1, len(spilt))] = [
                ";".join(map(as_text, spilt)) or row[after_links - 1]
            ]
        if len(row) != width:
            row = _fitted(tasks, position, row)
        for name, column in settings.items():
            add_setting(layout, name, (tasks.sheet, position), [tasks.headers[column], row[column]])
            row[column] = ""
        filled = width - row.count("")
        if filled and after_gap and tasks.repeats_header(texts_of(row)):
            if tasks.rows and tasks.positions[-1] == position - 1:  # The title of the next group.
                del tasks.rows[-1], tasks.positions[-1]
        elif filled and after_gap and tasks.rows and _begins_block(layout, position):
            return position
        elif in_subitems := row[0] == "Subitems" or (in_subitems and row[0] == ""):
            if filled and not row[0]:
                layout.warnings.add(
                    "Subitems have columns of their own, and were left out", as_text(row[1]), "row"
                )
        elif filled and not _is_no_task(tasks, row, labels):
            tasks.rows.append(row)
            tasks.positions.append(position)
        after_gap = filled < 2
    return len(rows)


def _fitted(tasks: Table, position: int, row: list[Cell]) -> list[Cell]:
    """A list that was typed without quotes spills into further cells, and is joined again."""
    width = len(tasks.headers)
    spilt = max((at for at, cell in enumerate(row, 1) if cell != ""), default=0) - width
    if spilt > 0 and tasks.sheet.lines is not None and not side_table(tasks.sheet, position):
        lists = [at for role in LIST_ROLES for at in tasks.roles.get(role, ())]
        links = [
            at
            for at in lists
            if tasks.role(at) in LINK_ROLES and len({kind_of(each) for each in row[at : at + spilt + 1]}) == 1
        ]
        if (column := width - 1 if width - 1 in lists else next(iter(links), None)) is None:
            raise InputError(
                f"{tasks.sheet.place(position)} has {len(row)} cells, but the header has {width}. "
                "Put quotes round a cell that holds the separator, or give each column a header."
            )
        row[column : column + spilt + 1] = [
            ";".join(filter(None, texts_of(row[column : column + spilt + 1])))
        ]
    return row[:width] + [""] * (width - len(row))


def _is_no_task(tasks: Table, row: list[Cell], labels: list[int]) -> bool:
    """Whether the row is a total, capacities, units or the header again. What it tells is kept."""
    label = row[labels[0]]
    if not isinstance(label, str) or label[-1:].isdigit():
        return False
    word = key(next((cell for cell in [*(row[column] for column in labels), *row] if cell != ""), ""))
    if all(is_nothing(row[column]) for column in tasks.roles.get("predecessors", ())):
        total = word in TOTALS or (not label and key(next(filter(None, row), "")) in TOTALS)
        if total or is_capacity_row(tasks, row, word):
            return True
    if any(DIGIT.search(as_text(row[columns[0]])) for role, columns in tasks.roles.items() if role in _TIMES):
        return False
    words = {
        row[columns[0]]
        for role, columns in tasks.roles.items()
        if role in _TIMES and kind_of(row[columns[0]]) == "text"
    }
    if (
        again := len(words) > 2
        or tasks.repeats_header(texts_of(row))
        or (not tasks.rows and _is_units_row(tasks, row))
    ):
        tasks.units = tasks.units or row
    return again


def _is_units_row(tasks: Table, row: list[Cell]) -> bool:
    in_brackets = all(text[0] in "([" and text[-1] in ")]" for text in texts_of(row) if text)
    # A row that names a task is one, even if its duration is in words, as in "one day".
    names = [row[column] for column in tasks.roles.get("name", tasks.roles.get("id", []))[:1]]
    named = any(as_text(name)[:1] not in "([" and not role_of(name, TASK_WORDS) for name in names)
    timed = any(row[columns[0]] for role, columns in tasks.roles.items() if role in _TIMES)
    return in_brackets or (timed and not named)


def _begins_block(layout: Layout, position: int) -> bool:
    sheet = layout.tasks.sheet
    texts = [text for text in texts_of(sheet.rows[position]) if text]
    if len(texts) == 1:
        following = next(
            (each for each in range(position + 1, len(sheet.rows))[:3] if any(sheet.rows[each])), position
        )
        return SETTINGS.get(key(texts[0])) in LISTS or bool(side_table(sheet, following))
    if (key(texts[0]) in SETTINGS and len(texts) == 2) or side_table(sheet, position):
        return True
    if other := begins_table(sheet, position):
        layout.warnings.add(
            "Another table stands below the tasks, and was not read", sheet.place(position), "place"
        )
    return other
