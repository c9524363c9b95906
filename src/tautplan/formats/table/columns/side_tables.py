"""What stands around a task list or on other sheets: resources, links, holidays and settings."""

import re
from dataclasses import dataclass, field

from tautplan.formats.table import words
from tautplan.formats.table.columns.header_text import roles_of
from tautplan.formats.table.columns.headers import HEADER_ROWS
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import Cell, Sheet, as_text, clean, is_nothing, key, texts_of
from tautplan.formats.table.values.dates import looks_like_date
from tautplan.formats.tally import Tally
from tautplan.wording import folded

_RESOURCE_TITLES = words.word_set("resource_titles")
_SETTING_TITLES = words.word_set("setting_titles")
LISTS = ("holidays", "capacities", "budgets")
DIGIT = re.compile(r"\d")


@dataclass
class Layout:
    """The task list of a file, and the tables and settings around it."""

    tasks: Table
    resources: list[Table] = field(default_factory=list)
    links: list[Table] = field(default_factory=list)
    assignments: list[Table] = field(default_factory=list)
    settings: dict[str, Table] = field(default_factory=dict)
    """The values of each setting, as a table of one column."""
    notes: list[str] = field(default_factory=list)
    warnings: Tally = field(default_factory=Tally)

    def setting(self, name: str) -> str:
        return self.settings[name].texts(0)[0] if name in self.settings else ""

    def resource_names(self) -> set[str]:
        names = [name for each in self.resources for role in ("name", "id") for name in each.texts(role)]
        stated = (each.texts(0) for name, each in self.settings.items() if name in ("capacities", "budgets"))
        return {*map(folded, names + re.split(r"\[[^]]*\]|[;,]", ";".join(map(";".join, stated))))}


def side_table(sheet: Sheet, position: int) -> Table | None:
    """An empty table, if this row is the header of resources, of assignments or of links."""
    headers = texts_of(sheet.rows[position])
    roles, of_tasks = roles_of(headers, words.RESOURCE_WORDS), roles_of(headers, words.TASK_WORDS)
    if "duration" in of_tasks and "calendar" not in roles:
        return None
    assigning = roles_of(headers, words.ASSIGNMENT_WORDS)
    planned = of_tasks.keys() & {"capacity", "start"} and not re.search("(?i)assign|rsrc", sheet.name)
    if {"task", "resource"} <= assigning.keys() and not planned:
        return Table(sheet, headers, assigning)
    about_resources = "resources" in of_tasks or key(sheet.name) in _RESOURCE_TITLES
    facts = {"capacity", "budget", "role", *(("skills", "rate") if about_resources else ())}
    if roles.keys() & {"name", "id"} and roles.keys() & facts:
        return Table(sheet, headers, roles)
    roles = roles_of(headers, words.LINK_WORDS)
    # A list of holidays or of absences has "From" and "To" as well, but dates under them.
    below = sheet.rows[position + 1 : position + 2]
    if {"from", "to"} <= roles.keys() and not any(looks_like_date(cell) for row in below for cell in row):
        return Table(sheet, headers, roles)
    return None


def read_other_sheet(layout: Layout, sheet: Sheet) -> bool:
    title, everything = key(sheet.name), range(len(sheet.rows))
    if words.SETTINGS.get(title) == "holidays":
        _read_holidays(layout, sheet, everything)
        return True
    if title == "agenda" and key(sheet.rows[0][0]) == "workinghours":
        _read_agenda(layout, sheet)
        return True
    if title in _SETTING_TITLES or any(side_table(sheet, position) for position in everything[:HEADER_ROWS]):
        read_side_tables(layout, sheet, everything)
        return True
    return title in _RESOURCE_TITLES and _read_bare_capacities(layout, sheet, everything)


def read_side_tables(layout: Layout, sheet: Sheet, positions: range) -> None:
    table: Table | None = None
    tasks, after_gap = layout.tasks, True
    for position in positions:
        row = [clean(cell) for cell in sheet.rows[position]]
        filled = [cell for cell in row if cell != ""]
        setting = words.SETTINGS.get(key(filled[0])) if filled else ""
        may_begin = len(filled) > 1 and (after_gap or table is None or not table.rows)
        if may_begin and (begun := side_table(sheet, position)):
            table = begun
            lists = {"from": layout.links, "task": layout.assignments}
            next((lists[role] for role in lists if role in table.roles), layout.resources).append(table)
        elif setting in LISTS and (len(filled) == 1 or not DIGIT.search(as_text(filled[1]))):
            table, block = None, _block(sheet, range(position + 1, positions.stop))
            if setting == "holidays":
                _read_holidays(layout, sheet, block)
            elif block and not side_table(sheet, block[0]):
                _read_bare_capacities(layout, sheet, block)
        elif table is not None and not (after_gap and (setting or len(filled) == 1)):
            if filled and key(filled[0]) not in words.TOTALS:
                table.add(position, row)
        elif filled and not (sheet is tasks.sheet and is_capacity_row(tasks, row, key(filled[0]))):
            _read_labelled(layout, (sheet, position), filled)
        after_gap = len(filled) < 2


def _read_agenda(layout: Layout, sheet: Sheet) -> None:
    """ProTrack's calendar: a yes or no beside each hour and each weekday, and a column of holidays."""
    rows = [[*texts_of(row), *[""] * 5] for row in sheet.rows[1:]]
    days = ",".join(row[3] for row in rows if key(row[4]) in words.YES)
    hours = "".join("x" if key(row[1]) in words.YES else " " for row in rows[:24])
    shifts = (f"{run.start():02}:00-{run.end():02}:00" for run in re.finditer("x+", hours))
    add_setting(layout, "week", (sheet, 1), ["Working days", " ".join([days, *shifts])])
    _read_holidays(layout, sheet, range(len(sheet.rows)))


def _block(sheet: Sheet, positions: range) -> range:
    """The rows up to the next empty one."""
    end = next((each for each in positions if not any(texts_of(sheet.rows[each]))), positions.stop)
    return range(positions.start, end)


def _read_labelled(layout: Layout, where: tuple[Sheet, int], filled: list[Cell]) -> None:
    """A label and its value, in two cells or as "label: value" in one."""
    for index, cell in enumerate(filled[:20]):
        label, _, value = as_text(cell).partition(":")
        if name := words.SETTINGS.get(key(label)):
            values = [value.strip()] if value.strip() else filled[index + 1 :]
            for each in values if name in (*LISTS, "skills", "rates") else values[:1]:
                add_setting(layout, name, where, [label, each])


def add_setting(layout: Layout, name: str, where: tuple[Sheet, int], pair: list[Cell]) -> None:
    (sheet, position), (label, value) = where, pair
    if not is_nothing(value):
        layout.settings.setdefault(name, Table(sheet, [as_text(label)], {})).add(position, [value])


def _read_holidays(layout: Layout, sheet: Sheet, positions: range) -> None:
    for position in positions:
        days = [cell for cell in map(clean, sheet.rows[position]) if looks_like_date(cell)]
        for day in days if len(days) != 2 else [" to ".join(map(as_text, days))]:
            add_setting(layout, "holidays", (sheet, position), ["Holidays", day])


def _read_bare_capacities(layout: Layout, sheet: Sheet, positions: range) -> bool:
    """Names with a number beside each, or a row of names above a row of numbers."""
    rows = {each: [cell for cell in texts_of(sheet.rows[each]) if cell] for each in positions}
    rows = {position: row for position, row in rows.items() if row}
    table = Table(sheet, ["Resource", "Capacity"], {"name": [0], "capacity": [1]})
    pairs = list(rows.items())
    if len(rows) == 2 and not any(text[0].isdigit() for text in rows[min(rows)]):
        names, numbers = (texts_of(sheet.rows[position]) for position in rows)
        if rows[max(rows)][0][0].isdigit() or len(rows[max(rows)]) != 2:
            pairs = [(max(rows), list(pair)) for pair in zip(names, numbers, strict=False)]
    for position, pair in pairs:
        if len(pair) == 2 and pair[1][:1].isdigit():
            table.add(position, pair)
    layout.resources.append(table)
    return bool(table.rows)


def is_capacity_row(tasks: Table, row: list[Cell], word: str) -> bool:
    row = (row + [""] * len(tasks.headers))[: len(tasks.headers)]
    found = words.TASK_WORDS.get(word, ("",))[0] in ("capacity", "setting:capacities")
    if not found or any(not is_nothing(row[column]) for column in tasks.columns("duration")):
        return False
    tasks.capacities = {column: cell for column, cell in enumerate(row) if DIGIT.search(as_text(cell))}
    return True
