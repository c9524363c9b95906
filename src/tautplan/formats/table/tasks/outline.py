"""Which tasks lie under which: by a parent column, levels, WBS codes, indentation or headings."""

import re
from collections.abc import Iterator, Sequence
from datetime import date

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, is_nothing, key, quoted
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.tasks.rows import restore_zeros
from tautplan.formats.table.values.dates import ORDERS, date_in
from tautplan.formats.table.values.durations import Scale
from tautplan.formats.table.words import LIST_ROLES
from tautplan.formats.tally import Tally

_LEVEL = re.compile(r"(\d{1,3})(\.0+)?|\d\.\d+[eE]\+?0+")
_NUMBERED = re.compile(r"(\d[\d.]*)(?:\s|(?<=\.)[^\W\d])")
_ZEROS = re.compile(r"(\.0+)*\.?$")

Days = tuple[date, date]
"""The first and the last day of a row."""


def read_outline(reading: Reading, references: References, headings: set[int]) -> None:
    entries, table = list(references.by_id.values()), reading.table
    if not (_by_parent(reading, references) or _by_level(reading, entries)):
        if column := _by_code(reading, entries):
            reading.note(f"The outline follows the codes in column {table.name(column[0])}.")
        elif _by_indent(reading, entries, headings):
            reading.note("The outline follows the indentation.")
        elif phases := _phases(reading, entries, headings):
            _nest(entries, [each.row not in phases for each in entries])
            dated = ", or whose dates just span the next rows'," * (phases != headings)
            reading.note(f"A row with only a name{dated} is a summary of the tasks below it.")
        if entries[0].parent is None and "keep_starts" not in reading.layout.settings:
            _under_title(reading, entries)
    for entry in entries:
        if entry.parent is not None:
            references.by_id[entry.parent].summary = True


def _by_parent(reading: Reading, references: References) -> bool:
    def parent_id(cell: Cell) -> str | None:
        text = references.text_of(cell)
        if (parent := references.find(text)) is None and text not in ("0", "-1"):
            raise InputError(f"there is no task {quoted(text)}.")
        return parent.id if parent else None

    parents = reading.table.parse("parent", parent_id, reading.warnings)
    for entry in references.by_id.values():
        entry.parent = parents[entry.row]
    return any(parents)


def _by_level(reading: Reading, entries: list[Entry]) -> bool:
    table = reading.table
    texts = table.texts("level")
    levels = [texts[entry.row] for entry in entries]
    if "level" not in table.roles or not all(is_nothing(text) or _LEVEL.fullmatch(text) for text in levels):
        table.roles.pop("level", None)
        return False
    depths = [1 if is_nothing(text) else float(text) for text in levels]
    # A bare "Level" may be a building's floor, where every row has work of its own.
    doubtful = key(table.header("level")) == "level" and "level" not in reading.options.columns
    parents, resources = _parents(entries, depths).values(), table.cells("resources")
    if doubtful and parents and not any(is_nothing(resources[parent.row]) for parent in parents):
        del table.roles["level"]
        return False
    return _nest(entries, depths)


def _by_code(reading: Reading, entries: list[Entry]) -> list[int]:
    """The column whose codes make an outline, if one does: WBS codes, ids, or the numbers before names."""
    table, role = reading.table, "wbs" if "wbs" in reading.table.roles else "id"
    texts, durations = restore_zeros(table, role), table.cells("duration")
    typed = [texts[each.row] for each in entries]
    # A1 lies under an A that has no duration.
    bare = {texts[each.row] for each in entries if "duration" in table.roles and durations[each.row] == ""}
    if letters := {*filter(str.isalpha, bare)}:
        typed = [re.sub(r"^\D+(?=\d)", lambda at: at[0] + "." * (at[0] in letters), each) for each in typed]
    if "." not in "".join(typed):
        role, typed = "name", [found[1] if (found := _NUMBERED.match(each.name)) else "" for each in entries]
        if typed.count("") > 0.2 * len(typed):
            return []
    codes = [_ZEROS.sub("", code) if code.endswith(("0", ".")) else code for code in typed]
    owners = dict(zip(codes[::-1], entries[::-1], strict=True))
    for code, entry in zip(codes, entries, strict=True):
        owners[code] = entry  # Where the numbering starts again, the latest counts.
        while entry.parent is None and (code := code[:200].rpartition(".")[0]):
            entry.parent = owners[code].id if code in owners else None
    nested = any(entry.parent for entry in entries)
    return table.roles[role] if nested and (role != "name" or _stands(reading, entries)) else []


def _stands(reading: Reading, entries: list[Entry]) -> bool:
    """An outline that only the names suggest is undone if a summary is shorter than one of its tasks."""
    role = "likely" if reading.table.is_empty("duration") else "duration"
    lengths = reading.table.parse(role, reading.lengths.duration, Tally())
    days = {each.id: length.amount(Scale()) for each in entries if (length := lengths[each.row])}
    longer = [each for each in entries if 0 < days.get(each.parent or "", 0) < days.get(each.id, 0)]
    if undone := 10 * len(longer) > len({each.parent for each in entries}):
        for entry in longer:
            reading.warn("The names make no outline, since tasks would outlast their summary", entry.label)
        for entry in entries:
            entry.parent = None
    return not undone


def _by_indent(reading: Reading, entries: list[Entry], headings: set[int]) -> bool:
    """One stray space, or one indented row under a task with a duration, makes no outline."""
    table, starts = reading.table, reading.table.cells("start")
    for role in (role for role in ("name", "id") if role in table.roles):
        if not any(typed := table.indents(role)):
            continue
        least = min(indents := [typed[entry.row] for entry in entries])
        depths = [(indent - least) // 2 for indent in indents]
        for at in range(1, len(entries) - 1) if headings else ():  # A slip of formatting under a heading.
            alone = depths[at + 1] > depths[at] >= max(depths[at + 2 : at + 3], default=0)
            if alone and entries[at].row not in headings and not is_nothing(starts[entries[at].row]):
                depths[at] = depths[at + 1]
        parents, durations = _parents(entries, depths), table.cells("duration")
        if len(parents) > 1 or any(is_nothing(durations[parent.row]) for parent in parents.values()):
            return _nest(entries, depths) and _stands(reading, entries)
    return False


def _phases(reading: Reading, entries: list[Entry], headings: set[int]) -> set[int]:
    """The headings, and rows that only their font marked, if there are several and they hold most tasks."""
    tried = len(entries) < 2000 and "keep_starts" not in reading.layout.settings
    for days in _days(reading, entries) if tried else ():
        first = int(entries[0].row not in headings and _just_spans(days[0], days[1:]))  # The project's row.
        at, phases, loose, held = first, set(headings), set(), 0
        while at < len(days):
            end = at + 1
            while end < len(days) and entries[end].row not in headings and _within(days[end], days[at]):
                end += 1
            if entries[at].row in headings or _just_spans(days[at], days[at + 1 : end]):
                phases.add(entries[at].row)
                at, held = end - 1, held + end - at
            elif not headings and end == at + 2 and days[at] != days[at + 1]:  # A phase with one task.
                loose.add(entries[at].row)
            at += 1
        if len(phases) > max(2, len(headings)) and held > 0.7 * len(days) and entries[first].row in phases:
            return phases | loose
    return headings


def _under_title(reading: Reading, entries: list[Entry]) -> None:
    """A first row with no links, people or code is the project, if its dates hold the summaries below."""
    title, *tops = (each for each in entries if each.parent is None)
    table, parents, most = reading.table, {each.parent for each in entries}, max(2, 0.7 * len(tops))
    plain = all(is_nothing(table.rows[title.row][at]) for at in table.columns(*LIST_ROLES, "wbs"))
    if not plain or title.id in parents or sum(each.id in parents for each in tops) < most:
        return
    for own, *days in _days(reading, [title, *tops]):
        if date.min < own[0] and own[1] < date.max and sum(_within(each, own) for each in days) >= most:
            reading.note(f"The first row, {quoted(title.name)}, is a summary of the whole list.")
            for entry in tops:
                entry.parent = title.id
            return


def _days(reading: Reading, entries: list[Entry]) -> Iterator[list[Days]]:
    """The entries' dates in each order of day and month."""
    starts, finishes = reading.table.cells("start"), reading.table.cells("finish")
    for order in ORDERS[:2]:
        firsts = [date_in(starts[each.row], order) or date.min for each in entries]
        lasts = [date_in(finishes[each.row], order) or date.max for each in entries]
        yield [*zip(firsts, lasts, strict=True)]


def _within(inner: Days, outer: Days) -> bool:
    return outer[0] <= inner[0] and inner[1] <= outer[1]


def _just_spans(outer: Days, inner: list[Days]) -> bool:
    return len({*inner}) > 1 and (min(inner)[0], max(last for _, last in inner)) == outer


def _parents(entries: list[Entry], depths: Sequence[float]) -> dict[str, Entry]:
    """For each task's id, the last task before it that is less deep."""
    parents = {}
    above: list[tuple[float, Entry]] = []
    for entry, depth in zip(entries, depths, strict=True) if min(depths) < max(depths) else ():
        while above and above[-1][0] >= depth:
            above.pop()
        if above:
            parents[entry.id] = above[-1][1]
        above.append((depth, entry))
    return parents


def _nest(entries: list[Entry], depths: Sequence[float]) -> bool:
    parents = _parents(entries, depths)
    for entry in entries:
        entry.parent = parents[entry.id].id if entry.id in parents else None
    return bool(parents)
