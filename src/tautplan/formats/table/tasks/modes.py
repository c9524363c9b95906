"""How long each task takes and what it needs, in each of its modes."""

import re

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, key, keys, quoted
from tautplan.formats.table.tasks.reading import Demands, Entry, Reading
from tautplan.formats.table.tasks.resource_text import ResourceList
from tautplan.formats.table.tasks.resources import read_demands
from tautplan.formats.table.values.durations import Length

_MODE = re.compile(r'(?:"[^"]*"|[^|])+')
_SPANNING = set(keys("level of effort, loe, hammock"))


def read_work(reading: Reading, entries: list[Entry], roster: ResourceList) -> None:
    table = reading.table
    for entry in entries:
        if entry.summary and "duration" in table.roles:  # A formula or a word there is of no account.
            table.rows[entry.row][table.roles["duration"][0]] = ""
    lengths = table.parse("duration", reading.lengths.duration)
    demands, kinds = read_demands(reading, roster), table.texts("kind")
    listed = table.parse("modes", lambda cell: _listed_modes(reading, roster, cell))
    for entry in entries:
        row = entry.row
        if entry.summary:
            if any(demands[row]):
                reading.warnings.add(
                    "Resources on a summary are not levelled; put them on its tasks", entry.label
                )
            continue
        if listed[row] or entry.other_rows or len(demands[row]) > 1:
            rows = (row, *entry.other_rows)
            modes = listed[row] or [
                (lengths[each] or lengths[row], way) for each in rows for way in demands[each]
            ]
            (entry.length, entry.demands), entry.other_modes = modes[0], tuple(modes[1:])
        else:
            entry.length, entry.demands = lengths[row], demands[row][0]
        if kinds[row] and key(kinds[row]) in _SPANNING:
            entry.fields["level_of_effort"] = True
        elif kinds[row] and key(kinds[row]) == "startmilestone":
            entry.fields["start_milestone"] = True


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
