"""Divide a file's sheets into the task list, lists of resources and links, and settings."""

from tautplan.errors import InputError
from tautplan.formats.table import words
from tautplan.formats.table.columns import side_tables
from tautplan.formats.table.columns.header_text import role_of, roles_of
from tautplan.formats.table.columns.headers import begins_table
from tautplan.formats.table.columns.profile import kind_of
from tautplan.formats.table.columns.side_tables import DIGIT, Layout, read_side_tables, side_table
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import Cell, Sheet, as_text, clean, is_nothing, key, listed, texts_of


def lay_out(sheets: list[Sheet], tasks: Table) -> Layout:
    """`tasks` has its roles from its first rows, and is filled anew. The `sheets` have no tasks."""
    layout, sheet, width = Layout(tasks), tasks.sheet, len(tasks.headers)
    _take_side_table(layout)
    read_side_tables(layout, sheet, range(tasks.first - any(tasks.headers)))
    end = _fill_tasks(layout, trimmed=len(tasks.headers) < width)
    _join_steps(tasks)
    read_side_tables(layout, sheet, range(end, len(sheet.rows)))
    others = (each for each in sheets if each.rows and each.name != "Summary")
    if unused := [each.name for each in others if not side_tables.read_other_sheet(layout, each)]:
        layout.notes.append(f"Sheets that were not used: {listed(unused)}.")
    return layout


def _take_side_table(layout: Layout) -> None:
    """Capacities may stand to the right of the tasks, after an empty column."""
    tasks = layout.tasks
    gaps = [column for column, header in enumerate(tasks.headers) if not header]
    for gap in reversed(gaps[:20]):
        roles = roles_of([""] * gap + tasks.headers[gap:], words.RESOURCE_WORDS)
        if {"name", "capacity"} <= roles.keys() and min(tasks.roles.get("duration", [gap])) < gap:
            layout.resources.append(side := Table(tasks.sheet, tasks.headers, roles))
            for below in range(tasks.first, len(tasks.sheet.rows)):
                side.add(below, map(clean, tasks.sheet.rows[below]))
            tasks.headers = tasks.headers[:gap]
            tasks.roles = {role: columns for role, columns in tasks.roles.items() if max(columns) < gap}
            return


def _fill_tasks(layout: Layout, trimmed: bool) -> int:
    """Returns the position at which another block begins."""
    tasks, rows, width = layout.tasks, layout.tasks.sheet.rows, len(layout.tasks.headers)
    labels = tasks.columns("id", "wbs", "name") or [0]
    settings = {role[8:]: columns[0] for role, columns in tasks.roles.items() if role.startswith("setting:")}
    lengths = tasks.columns("duration", *words.ESTIMATES)
    after_links = [at + 1 for at in tasks.columns("predecessors") if at + 1 in lengths]
    tasks.rows, tasks.positions, after_gap, in_subitems = [], [], False, False
    for position in range(tasks.first, len(rows)):
        row = [clean(cell) for cell in (rows[position][:width] if trimmed else rows[position])]
        for at in after_links:  # Links that were typed without quotes show as ids among the lengths.
            while at < len(row) and row[at - 1] != "" and kind_of(row[at]) == "code":
                row[at - 1 : at + 1] = [";".join(texts_of(row[at - 1 : at + 1]))]
        row = row if len(row) == width else _fitted(layout, position, row)
        for name, at in settings.items():
            side_tables.add_setting(layout, name, (tasks.sheet, position), [tasks.headers[at], row[at]])
            row[at] = ""
        filled = row.count("") < width
        if filled and after_gap and tasks.repeats_header(row):
            if tasks.rows and tasks.positions[-1] == position - 1:  # The title of the next group.
                del tasks.rows[-1], tasks.positions[-1]
        elif filled and after_gap and tasks.rows and _begins_block(layout, position):
            return position
        elif in_subitems := row[0] == "Subitems" or (in_subitems and row[0] == ""):
            if filled and not row[0]:
                layout.warnings.add("Subitems have other columns, and were left out", as_text(row[1]), "row")
        elif filled and not _is_no_task(tasks, row, labels):
            tasks.rows.append(row)
            tasks.positions.append(position)
        after_gap = "" in row[:3] and tasks.is_gap(row)
    return len(rows)


def _join_steps(tasks: Table) -> None:
    """An outline may step to the right by a column for each level. It is read as one column, indented."""
    for first in (at for at in range(len(tasks.headers))[:3] if tasks.role(at) not in words.TIME_ROLES):
        end = first + 1
        while tasks.headers[end : end + 1] == [""] and _is_step(tasks, first, end):
            end += 1
        for position, row in zip(tasks.positions, tasks.rows, strict=True) if end > first + 1 else ():
            depth = next((at for at, cell in enumerate(row[first:end]) if cell != ""), 0)
            row[first], row[first + depth] = row[first + depth], row[first]
            tasks.steps[position, first] = depth


def _is_step(tasks: Table, first: int, column: int) -> bool:
    """Whether a column has cells only where those before it have none, and none above their first."""
    taken = [any(cell != "" for cell in row[first:column]) for row in tasks.rows]
    own = [row for row, cell in enumerate(tasks.cells(column)) if cell != ""]
    return len(own) > 1 and any(taken[: own[0]]) and not any(taken[row] for row in own)


def _fitted(layout: Layout, position: int, row: list[Cell]) -> list[Cell]:
    """A list or a remark that was typed without quotes spills into further cells, and is joined again."""
    tasks, width = layout.tasks, len(layout.tasks.headers)
    count = 1 + max((at for at, cell in enumerate(row, 1) if cell != ""), default=0) - width
    if count > 1 and tasks.sheet.lines is not None and not side_table(tasks.sheet, position):
        at, place = _spilling_column(tasks, row, count), tasks.sheet.place(position)
        if at is None:
            raise InputError(
                f"{place} has {len(row)} cells, but the header has {width}. "
                "Put quotes round a cell that holds the separator, or give each column a header."
            )
        if is_remark := tasks.role(at) is None:
            layout.warnings.add("Cells beyond the header were joined to the last column", place, "line")
        row[at : at + count] = [(", " if is_remark else ";").join(filter(None, texts_of(row[at:][:count])))]
    return row[:width] + [""] * (width - len(row))


def _spilling_column(tasks: Table, row: list[Cell], count: int) -> int | None:
    """A last column of lists, links of one kind, or else a last column of words that has no role."""
    last = len(tasks.headers) - 1
    if tasks.role(last) in words.LIST_ROLES:
        return last
    remarks = tasks.role(last) is None and kind_of(row[last]) == "text"
    for at in tasks.columns(*words.LINK_ROLES):
        kinds = {*map(kind_of, row[at:][:count])}
        if len(kinds) == 1 and not (remarks and kinds == {"text"}):
            return at
    return last if remarks else None


def _is_no_task(tasks: Table, row: list[Cell], labels: list[int]) -> bool:
    """Whether the row is a total, capacities, units or the header again. What it tells is kept."""
    if not isinstance(label := row[labels[0]], str) or label[-1:].isdigit():
        return False
    word = key(next((cell for cell in [*(row[at] for at in labels), *row] if cell != ""), ""))
    if all(is_nothing(row[at]) for at in tasks.columns("predecessors")):
        total = word in words.TOTALS or (not label and key(next(filter(None, row), "")) in words.TOTALS)
        if total or side_tables.is_capacity_row(tasks, row, word):
            return True
    times = {as_text(row[at]) for at in tasks.columns(*words.TIME_ROLES)} - {""}
    if any(map(DIGIT.search, times)):
        return False
    # A row that names a task is one, even if its duration is in words, as in "one day".
    names = [as_text(row[at]) for at in tasks.columns("name", "id")[:1]]
    named = any(name[:1] not in "([" and not role_of(name, words.TASK_WORDS) for name in names)
    in_brackets = all(text[0] in "([" and text[-1] in ")]" for text in texts_of(row) if text)
    under_header = not tasks.rows or (bool(tasks.units) and times <= {*texts_of(tasks.units)})
    units = under_header and (in_brackets or bool(times and not named))
    if again := units or sum(map(bool, map(kind_of, times))) > 2 or tasks.repeats_header(row):
        tasks.units = tasks.units or row
    return again


def _begins_block(layout: Layout, position: int) -> bool:
    sheet = layout.tasks.sheet
    texts = [text for text in texts_of(sheet.rows[position]) if text]
    setting = words.SETTINGS.get(key(texts[0])) if texts else None
    if len(texts) == 1:
        below = [at for at in range(position + 1, len(sheet.rows))[:3] if any(sheet.rows[at])]
        return setting in side_tables.LISTS or bool(below and side_table(sheet, below[0]))
    if (setting and len(texts) == 2) or side_table(sheet, position):
        return True
    if other := begins_table(sheet, position):
        layout.warnings.add("Another table below the tasks was not read", sheet.place(position), "place")
    return other
