"""How long each task takes and what it needs, in each of its modes."""

import re
from itertools import product

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, is_nothing, key, quoted
from tautplan.formats.table.tasks.reading import Demands, Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.tasks.resource_text import ResourceList
from tautplan.formats.table.tasks.resources import add_assignments, read_demands
from tautplan.formats.table.values.dates import UNDECIDED
from tautplan.formats.table.values.durations import Length, expected, unit_in
from tautplan.formats.table.words import ESTIMATES

_MODE = re.compile(r'(?:"[^"]*"|[^|])+')
_KINDS = dict.fromkeys(("levelofeffort", "loe", "hammock"), "level_of_effort")
_KINDS["startmilestone"] = "start_milestone"


def read_work(reading: Reading, references: References, entries: list[Entry], roster: ResourceList) -> None:
    table = reading.table
    summaries = [entry for entry in entries if entry.summary]
    for entry, at in product(summaries, table.columns("duration", "effort", *ESTIMATES)):
        table.rows[entry.row][at] = ""  # A formula or a word there is of no account.
    lengths, demands, kinds = _durations(reading), read_demands(reading, roster), table.texts("kind")
    add_assignments(reading, references, roster, demands)
    listed = table.parse("modes", lambda cell: _listed_modes(reading, roster, cell))
    for entry in entries:
        row, rows = entry.row, (entry.row, *entry.other_rows)
        if entry.summary:
            if any(demands[row]):
                reading.warn("Resources on a summary are not levelled; put them on its tasks", entry.label)
            continue
        if entry.other_rows and "mode" not in table.roles:
            demands[row] = [{name: units for each in rows for name, units in demands[each][0].items()}]
            rows = (row,)
        if listed[row] or len(rows) > 1 or len(demands[row]) > 1:
            modes = listed[row] or [(lengths[at] or lengths[row], way) for at in rows for way in demands[at]]
            (entry.length, entry.demands), entry.other_modes = modes[0], tuple(modes[1:])
        else:
            entry.length, entry.demands = lengths[row], demands[row][0]
        if kinds[row] and (field := _KINDS.get(key(kinds[row]))):
            entry.fields[field] = True
    if "effort" in table.roles:
        _share_work(reading, entries, roster)


def _durations(reading: Reading) -> list[Length | None]:
    """Each row's duration, or else the mean of its estimates."""
    table, read = reading.table, reading.lengths.duration
    lengths = table.parse("duration", lambda cell: None if as_text(cell).lower() in UNDECIDED else read(cell))
    if table.columns(*ESTIMATES) and not all(lengths):
        lenient = None if table.is_empty("duration") else reading.warnings
        points = zip(*(table.parse(role, read, lenient) for role in ESTIMATES), strict=True)
        for row, (least, likely, most) in enumerate(points):
            reading.lengths.estimated |= not lengths[row] and bool(least and most)
            lengths[row] = lengths[row] or (expected(least, likely, most) if least and most else likely)
    if reading.lengths.estimated:
        reading.note("Estimates count as (least + 4 × most likely + most) / 6, and a range as its middle.")
    return lengths


def _share_work(reading: Reading, entries: list[Entry], roster: ResourceList) -> None:
    """A task with neither a duration nor two dates takes its work divided by its units."""
    table, header = reading.table, reading.table.header("effort")
    ends = zip(table.cells("start"), table.cells("finish"), strict=True)
    spans = [not any(map(is_nothing, pair)) for pair in ends]
    if not (lacking := [each for each in entries if not (each.length or each.summary or spans[each.row])]):
        return
    from_jira = key(header) == "originalestimate" and key(table.header("id")).startswith("issue")
    unit = ("second", False) if from_jira else unit_in(header)
    works = table.parse("effort", lambda cell: reading.lengths.duration(cell).with_unit(unit))

    def length(work: Length | None, demands: Demands) -> Length | None:
        units = sum(units for name, units in demands.items() if roster.members[name].renewable)
        return work and work.times(1 / (units or 1))

    for entry in lacking:
        work = works[entry.row]
        entry.length = length(work, entry.demands)
        entry.other_modes = tuple((own or length(work, way), way) for own, way in entry.other_modes)
    reading.note(f"A task with no duration takes its {quoted(header)} divided by its units.")


def _listed_modes(reading: Reading, roster: ResourceList, cell: Cell) -> list[tuple[Length | None, Demands]]:
    """Such as "6: Fitter[2] | 4: Fitter[3];Crane". A bare number only counts the modes."""
    modes: list[tuple[Length | None, Demands]] = []
    text = as_text(cell)
    for mode in [] if text.isdecimal() else _MODE.findall(text):
        duration, colon, resources = mode.partition(":")
        if not colon:
            raise InputError(f'{quoted(mode)} is no mode; write modes like "6: Fitter[2] | 4: Fitter[3]".')
        length = reading.lengths.duration(duration.strip())
        modes += [(length, way) for way in roster.ways(resources.strip())]
    return modes
