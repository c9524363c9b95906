"""Find the task list on a sheet: the row that is its header, if it has one, and where it ends."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest

from tautplan.formats.table.columns.evidence import weigh
from tautplan.formats.table.columns.header_text import role_of
from tautplan.formats.table.columns.profile import VALUES, kind_of
from tautplan.formats.table.columns.roles import Chosen, assign, missing, named_columns
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import Sheet, clean, key, texts_of
from tautplan.formats.table.words import ESTIMATES, LINK_ROLES, LIST_ROLES, TASK_WORDS

HEADER_ROWS = 100
_TRIED_HEADERS = 3
_TRIED_ROWS = 200
_NEAR_COLUMNS = 60


def known_roles(table: Table) -> int:
    """How many roles a table's headers name. Links count for three, if it has any."""
    known = {role for role in table.roles if role_of(table.header(role), TASK_WORDS)} - {*ESTIMATES[::2]}
    return len(known) + 2 * any(not table.is_empty(role) for role in LINK_ROLES if role in known)


def find_tables(sheets: list[Sheet], chosen: Chosen) -> list[Table]:
    """The best reading of each sheet, from its first rows. The most complete task list comes first."""

    def merit(table: Table) -> tuple[bool, bool, int, int]:
        matched = all(named_columns(table, wanted) for wanted in chosen.values() if wanted)
        return matched, not missing(table), known_roles(table), len(table.roles)

    found = []
    for sheet in sheets:
        tables = [*_candidates(sheet, chosen)]
        for table in tables:
            weigh(table)
            assign(table, chosen)
        found += [max(tables, key=lambda each: (not _above_header(each), merit(each)))] if tables else []
    return sorted(found, key=lambda table: merit(table)[:3], reverse=True)


def _above_header(table: Table) -> bool:
    """A chart's legend has words such as "Plan duration", but the header of the names stands below it."""
    top = [table.header("name"), *table.texts("name")[:1]]
    return [role_of(text, TASK_WORDS) is not None for text in top] == [False, True]


def likeness(sheet: Sheet, position: int) -> int:
    """How much a row looks like a header: by known words, and by words that stand above numbers or dates."""
    near = sheet.rows[position : position + 9]
    row, *below = ([clean(cell) for cell in each[:_NEAR_COLUMNS]] for each in near)
    known = len({found[0] for cell in row if len(key(cell)) > 1 and (found := role_of(cell, TASK_WORDS))})
    words = 0
    for column, cell in enumerate(row):
        if kind_of(cell) in VALUES:  # The days of a Gantt chart may follow a header.
            words *= words > 1
            break
        if kind_of(cell) and row.count(cell) == 1:
            kinds = [kind for each in below if column < len(each) and (kind := kind_of(each[column]))]
            words += 2 * sum(kind in VALUES for kind in kinds) > len(kinds)
    return 2 * known + words if known > 1 or (words and len(row) - row.count("") > 1) else 0


def begins_table(sheet: Sheet, position: int) -> bool:
    cells = [kind for cell in sheet.rows[position][:_NEAR_COLUMNS] if (kind := kind_of(clean(cell)))]
    return len(cells) > 2 and VALUES.isdisjoint(cells[:4]) and likeness(sheet, position) > 1


def _candidates(sheet: Sheet, chosen: Chosen) -> Iterator[Table]:
    """A table under each of the likeliest headers. One that comes again further down counts only once."""
    texts = enumerate(map(texts_of, sheet.rows[:HEADER_ROWS]))
    rows = {at: row for at, row in texts if len(row) - row.count("") > 1}
    named = {key(wanted) for wanted in chosen.values() if len(wanted) > 2 and wanted[0] != "#"}
    firsts = sorted({tuple(row): at for at, row in reversed(rows.items())}.values())
    scores = {at: likeness(sheet, at) + 9 * bool(named and named & {*map(key, rows[at])}) for at in firsts}
    likeliest = sorted(filter(scores.get, firsts), key=lambda at: -scores[at])[:_TRIED_HEADERS]
    for at in sorted(likeliest):
        yield _table(sheet, at + 1, *_two_rows(rows[at], rows.get(at - 1, [])))
    if rows and not likeliest:
        has_values = bool(VALUES & {*map(kind_of, rows[at := firsts[0]])})
        yield _table(sheet, at + (not has_values), [] if has_values else rows[at], [])


def _two_rows(texts: list[str], above: list[str]) -> tuple[list[str], list[str]]:
    """A header that is merged over two rows stands in the upper one; a group heading runs to the right."""
    headers, groups, group = list[str](), [], ""
    for text, upper in zip_longest(texts, above[: len(texts)], fillvalue=""):
        group = upper or (group if text else "")
        joined = f"{group} {text}"
        qualified = re.match("(actual|baseline)(start|finish|end|dur)", key(joined)) and group
        if text and (qualified or (upper and role_of(joined, TASK_WORDS) and not role_of(text, TASK_WORDS))):
            text = joined
        adjoins = not any(headers) or headers[-1]
        spans_both = role_of(upper, TASK_WORDS) or (sum(map(bool, above)) > 2 and kind_of(upper) == "text")
        headers.append(text or (upper if adjoins and spans_both and len(upper) < 30 else ""))
        groups.append(group if text else "")
    return headers, groups


def _table(sheet: Sheet, first: int, headers: list[str], groups: list[str]) -> Table:
    positions = range(first, len(sheet.rows))[:_TRIED_ROWS]
    widths = Counter(len(texts_of(sheet.rows[each])) for each in positions if len(sheet.rows[each]) > 1)
    overflows = headers and (role_of(headers[-1], TASK_WORDS) or ("",))[0] in LIST_ROLES
    width = max(len(headers), 0 if overflows else max(widths, key=widths.__getitem__, default=0))
    headers, groups = ((each + [""] * width)[:width] for each in (headers, groups))
    table, after_gap = Table(sheet, headers, groups=groups, first=first), False
    for position in positions:
        row = [clean(cell) for cell in sheet.rows[position][:width]]
        repeats = after_gap and table.repeats_header(row)
        if after_gap and table.rows and not repeats and begins_table(sheet, position):
            break
        if row.count("") < len(row) and not repeats:
            table.add(position, row)
        after_gap = table.is_gap(row)
    return table
