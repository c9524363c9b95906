"""Find the header of the task list, and give each of its columns a role."""

from collections.abc import Callable, Iterator, Mapping
from itertools import zip_longest

from tautplan.errors import InputError
from tautplan.formats.table.columns.table import Roles, Table
from tautplan.formats.table.columns.vocabulary import ROLES, TASK_WORDS, Vocabulary, role_of
from tautplan.formats.table.sheets.cells import Cell, Sheet, as_text, clean, key, listed, quoted

HEADER_ROWS = 100
_MOST_COLUMNS = 2000
_MAIN_ROLES = "id, name, duration, predecessors, successors, resources, start, finish"
_ROLE_BY_KEY = {key(role): role for role in ROLES} | {"demand": "demand", "budget": "budget"}

Chosen = Mapping[str, str]
"""The user's header for a role. An empty one means that no column has the role."""


def chosen_columns(columns: Mapping[str, str]) -> Chosen:
    chosen = {}
    for name, header in columns.items():
        role = _ROLE_BY_KEY.get(key(name)) or TASK_WORDS.get(key(name), ("", 0))[0]
        if not role:
            raise InputError(
                f'--column knows no role "{name}". Write --column ROLE=HEADER, '
                f"with one of these roles: {', '.join(_ROLE_BY_KEY.values())}."
            )
        chosen[role] = header.strip()
    return chosen


def texts_of(row: list[Cell]) -> list[str]:
    return [as_text(clean(cell)) for cell in row[:_MOST_COLUMNS]]


def roles_of(headers: list[str], words: Vocabulary) -> Roles:
    ranked = [(found, column) for column, header in enumerate(headers) if (found := role_of(header, words))]
    roles: Roles = {}
    for (role, _), column in sorted(ranked):
        roles.setdefault(role, []).append(column)
    return roles


def is_task_list(roles: Roles) -> bool:
    named = roles.keys() & {"id", "name", "wbs"}
    timed = roles.keys() & {"duration", "effort", "modes"} or (
        "start" in roles and roles.keys() & {"finish", "due"}
    )
    return bool(named and timed)


def find_header(
    sheets: list[Sheet], chosen: Chosen, suffices: Callable[[Roles], bool]
) -> list[tuple[int, Table]]:
    """For each sheet with a task list, the header's position and an empty table. The fullest comes first."""
    tried = [list(_candidates(sheet, chosen)) for sheet in sheets]
    fitting = [
        [each for each in found if suffices(each[1].roles) and not _unmatched(each[1], chosen)]
        for found in tried
    ]
    best = [max(found, key=lambda each: len(each[1].roles)) for found in fitting if found]
    if not best:
        raise _no_header([each for found in tried for each in found], chosen)
    return sorted(best, key=lambda each: -len(each[1].roles))


def _candidates(sheet: Sheet, chosen: Chosen) -> Iterator[tuple[int, Table]]:
    above: list[str] = []
    for position, row in enumerate(sheet.rows[:HEADER_ROWS]):
        texts = texts_of(row)
        if sum(map(bool, texts)) > 1:
            yield position, _table(sheet, texts, above, chosen)
        above = texts


def _table(sheet: Sheet, texts: list[str], above: list[str], chosen: Chosen) -> Table:
    """A header that is merged over two rows stands in the upper one; a group heading runs to the right."""
    headers, groups, group = [], [], ""
    two_rows = sum(map(bool, above)) > 1
    for text, upper in zip_longest(texts, above[: len(texts)], fillvalue=""):
        group = upper or (group if text else "")
        if key(group) in ("actual", "baseline") and key(text).startswith(("start", "finish", "end", "dur")):
            text = f"{group} {text}"
        headers.append(text or (upper if two_rows and role_of(upper, TASK_WORDS) else ""))
        groups.append(group if text else "")
    roles = roles_of(headers, TASK_WORDS)
    for role, wanted in chosen.items():
        columns = _named_columns(headers, wanted)
        roles = {other: [each for each in roles[other] if each not in columns] for other in roles}
        roles[role] = columns
    return Table(sheet, headers, {role: columns for role, columns in roles.items() if columns}, groups=groups)


def _named_columns(headers: list[str], wanted: str) -> list[int]:
    """The column with this header, or those with these headers if commas part them."""
    for names in ([wanted], wanted.split(",")) if wanted else ():
        for spelling in (str.strip, key):
            spelled = [spelling(header) for header in headers]
            if all(spelling(name) and spelling(name) in spelled for name in names):
                return [spelled.index(spelling(name)) for name in names]
    return []


def _unmatched(table: Table, chosen: Chosen) -> list[str]:
    return [role for role, wanted in chosen.items() if wanted and not _named_columns(table.headers, wanted)]


def _no_header(tried: list[tuple[int, Table]], chosen: Chosen) -> InputError:
    if not tried:
        return InputError(
            "There is no task list: no row has two cells. A task list has a header such as "
            '"ID,Name,Duration,Predecessors,Resources", and a row for each task.'
        )
    position, table = max(tried, key=lambda each: _likeness(each[1]))
    headers = [header for header in table.headers if header]
    found = f"{table.sheet.place(position)} looks like the header: {listed(headers, 30)}."
    if unmatched := _unmatched(table, chosen):
        return InputError(
            f"--column {unmatched[0]}: no column is headed {quoted(chosen[unmatched[0]])}. {found}"
        )
    missing = [] if table.roles.keys() & {"id", "name", "wbs"} else ["name"]
    if not is_task_list({"name": [], **table.roles}) or not missing:
        missing.append("start" if is_task_list(table.roles) else "duration")
    example = " ".join(f'--column "{role}={_example(table, position, role)}"' for role in missing)
    return InputError(
        f"No column is known to hold the tasks' {' or '.join(missing)}. {found} Say which column is which "
        f"with --column ROLE=HEADER, for example: {example}. The main roles are {_MAIN_ROLES}."
    )


def _likeness(table: Table) -> tuple[int, int]:
    words = sum(any(map(str.isalpha, header)) for header in table.headers)
    return len(table.roles) if len(table.roles) > 1 else 0, words


def _example(table: Table, position: int, role: str) -> str:
    """The header of an unknown column whose cells could have this role."""
    known = {column for columns in table.roles.values() for column in columns}
    below = [texts_of(row) for row in table.sheet.rows[position + 1 : position + 6]]
    for column, header in enumerate(table.headers):
        cells = [row[column] for row in below if column < len(row) and row[column]]
        if header and cells and column not in known and cells[:2] != ["1", "2"]:
            numeric = all(cell[0].isdigit() and len(cell) < 10 for cell in cells)
            if numeric == (role == "duration"):
                return header
    return "HEADER"
