"""Which tasks lie under which: by a parent column, levels, WBS codes, indentation or headings."""

import re
from collections.abc import Sequence
from datetime import date

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, is_nothing, key, quoted
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.tasks.rows import restore_zeros
from tautplan.formats.table.values.dates import ORDERS, date_in
from tautplan.formats.table.values.durations import Scale
from tautplan.formats.tally import Tally

_LEVEL = re.compile(r"(\d{1,3})(\.0+)?|\d\.\d+[eE]\+?0+")
_NUMBERED = re.compile(r"(\d[\d.]*)\s")
_ZEROS = re.compile(r"(\.0+)*\.?$")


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
    starts, finishes = reading.table.cells("start"), reading.table.cells("finish")
    for order in ORDERS[:2] if len(entries) < 2000 and "keep_starts" not in reading.layout.settings else ():
        firsts = [date_in(starts[each.row], order) or date.min for each in entries]
        lasts = [date_in(finishes[each.row], order) or date.max for each in entries]
        days, phases, at, held = [*zip(firsts, lasts, strict=True)], set(headings), 0, 0
        while at < len(days):
            (first, last), end = days[at], at + 1
            while end < len(days) and first <= firsts[end] and lasts[end] <= last:
                if entries[end].row in headings:
                    break
                end += 1
            inner = days[at + 1 : end]
            spans = len({*inner}) > 1 and (min(inner)[0], max(each[1] for each in inner)) == (first, last)
            if spans or entries[at].row in headings:
                phases.add(entries[at].row)
                at, held = end - 1, held + end - at
            at += 1
        if len(phases) > max(2, len(headings)) and held > 0.7 * len(days) and entries[0].row in phases:
            return phases
    return headings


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
