"""The fields of a task that each have a column to themselves: priority, weight, needs, pauses, contours."""

import re
from collections.abc import Callable
from typing import Any

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, key
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.resource_text import ResourceList
from tautplan.formats.table.values.durations import Scale
from tautplan.formats.table.values.lists import split_outside_quotes
from tautplan.formats.table.words import FLAGS, PRIORITIES, YES
from tautplan.model.task import HIGHEST_PRIORITY


def read_fields(reading: Reading, entries: list[Entry], roster: ResourceList, scale: Scale) -> None:
    table, skills = reading.table, ResourceList(reading.numbers)
    for member in roster.members.values():
        member.skills = [skills.member(skill).name for skill in member.skills]
    if not skills.members and not table.is_empty("needs"):
        column = table.name(table.roles.pop("needs")[0])
        reading.warn("No resource has skills, so needs were not read", column, "column")

    def priority(cell: Cell) -> int:
        number = PRIORITIES.get(key(cell)) or reading.numbers.read(cell)
        if number not in range(HIGHEST_PRIORITY + 1):
            raise InputError("it is no priority.")
        return int(number)

    def days(text: str) -> float:
        return reading.lengths.duration(text).amount(scale)

    def contours(cell: Cell) -> dict[str, list[tuple[float, float, float]]]:
        stretches: dict[str, list[tuple[float, float, float]]] = {}
        for who, start, finish in _items(cell, "(.+) from (.+) to (.+)"):
            member, units = roster.entry(who)
            stretches.setdefault(member.name, []).append((days(start), days(finish), units or 0))
        return stretches

    readers: dict[str, Callable[[Cell], Any]] = {
        "priority": priority,
        "weight": reading.numbers.read,
        "needs": lambda cell: {each.name: units for each, units in map(skills.entry, skills.items(cell))},
        "pauses": lambda cell: [(days(after), days(rest)) for rest, after in _items(cell, "(.+) after (.+)")],
        "contours": contours,
        **dict.fromkeys(FLAGS, lambda cell: key(cell) in YES),
    }
    for field in (field for field in readers if field in table.roles):
        values = table.parse(field, readers[field], reading.warnings)
        for entry in entries:
            if values[entry.row] is not None and not (entry.summary and field not in ("priority", "weight")):
                entry.fields[field] = values[entry.row]
        if field == "priority" and 0 < max(filter(None, values), default=0) <= 10:
            reading.note("A higher priority goes first. If 1 is meant to, write P1, P2 and P3.")


def _items(cell: Cell, pattern: str) -> list[tuple[str, ...]]:
    found = [re.fullmatch(pattern, item.strip()[:300]) for item in split_outside_quotes(as_text(cell), ";")]
    if not all(found):
        raise InputError("it does not have the form.")
    return [each.groups() for each in found if each]
