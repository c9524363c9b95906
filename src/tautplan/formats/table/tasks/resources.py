"""The resources of a task list: their capacities, and what each row demands."""

import re
from collections.abc import Sequence
from typing import Any

from tautplan.errors import InputError
from tautplan.formats.capacities import settle_capacities
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.evidence import CAPACITY_IN_HEADER
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import Cell, as_text, key, listed, quoted
from tautplan.formats.table.tasks.reading import Demands, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.tasks.resource_text import ListedResource, ResourceList
from tautplan.formats.table.values.durations import Scale, unit_in
from tautplan.formats.table.values.lists import read_list, read_named_lists
from tautplan.formats.table.values.numbers import NUMBER, plain
from tautplan.formats.table.words import NO, word_set
from tautplan.model.project import set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.wording import folded

_USED_UP = word_set("used_up")
_RATE = re.compile(rf"\D{{0,5}}?({NUMBER})[^\d/]{{0,5}}?(?:(?:/| per )(.+))?")
_ASSIGNMENT = re.compile(r"(\d+):(\d+(?:[.,]\d+)?)")


def read_roster(reading: Reading) -> ResourceList:
    roster = ResourceList(reading.numbers)
    for table in reading.layout.resources:
        _read_list(reading, roster, table)

    def amounts(setting: str) -> list[tuple[ListedResource, float | None]]:
        table = reading.layout.settings.get(setting)
        cells = table.parse(0, lambda cell: [*map(roster.entry, roster.items(cell))]) if table else []
        return [entry for entries in cells for entry in entries or ()]

    for setting in ("capacities", "budgets"):
        for member, capacity in amounts(setting):
            member.capacity, member.stated, member.renewable = capacity, True, setting == "capacities"
    for member, rate in amounts("rates"):
        member.rate = rate or 0, ""
    if values := reading.layout.settings.get("skills"):
        for name, skills in read_named_lists(" | ".join(values.texts(0))):
            roster.member(name).skills = skills
    return roster


def _rate(reading: Reading, cell: Cell, header: str) -> tuple[float, str]:
    """Such as "$50/h". Without a unit, in the cell or the header, it is for a day."""
    if not (found := _RATE.fullmatch(plain(cell)[:60])):
        raise InputError("it is no rate.")
    unit = unit_in(found[2] or re.sub(r"^std|ly\b", "", header.lower()))
    return reading.numbers.read(found[1] if isinstance(cell, str) else cell), unit[0] if unit else ""


def _read_list(reading: Reading, roster: ResourceList, table: Table) -> None:
    """A GanttProject list has no capacities, and MS Project gives them in percent."""
    ids, kinds, weeks, skills = map(table.texts, ("id", "kind", "calendar", "skills"))
    typed, renewables = table.texts("capacity"), table.texts("renewable")
    units, budgets = (table.parse(each, lambda at: [roster.capacity(at)]) for each in ("capacity", "budget"))
    rates = table.parse("rate", lambda cell: _rate(reading, cell, table.header("rate")), reading.warnings)
    members = []
    for row, name in enumerate(table.texts("name")):
        if name or ids[row]:
            members.append((ids[row], member := roster.member(name or ids[row])))
            used_up = key(kinds[row]) in _USED_UP or key(renewables[row]) in NO
            member.renewable = not (used_up or (budgets[row] and not units[row]))
            member.week, member.skills = weeks[row] or None, read_list(skills[row])
            member.rate = rates[row] or (0, "")
            for capacity in units[row] or budgets[row] or ():
                scaled = "%" in table.header("capacity") and "%" not in typed[row] and (capacity or 0) >= 10
                _state(member, capacity / 100 if capacity and scaled else capacity, table.place(row))
    for other_name, member in members:
        if other_name:
            roster.alias(other_name, member)


def _state(member: ListedResource, capacity: float | None, place: str) -> None:
    if member.stated and member.capacity != capacity:
        raise InputError(f"{place}: {quoted(member.name)} has a second capacity; keep one.")
    member.capacity, member.stated = capacity, True


def read_demands(reading: Reading, roster: ResourceList) -> list[list[Demands]]:
    """For each row its demands; several sets where it offers a choice."""
    table = reading.table
    numeric = {at: _resource_in_header(table, roster, at) for at in sorted(table.columns("demand", "budget"))}
    ways: list[list[Demands]] = [[{}]] * len(table.rows)
    for added in _named_demands(reading, roster):
        ways = [
            old if not new else new if old == [{}] else [first | second for first in old for second in new]
            for old, new in zip(ways, added, strict=True)
        ]
    for column, member in numeric.items():
        units = table.parse(column, lambda cell: 1 if key(cell) == "x" else reading.numbers.units(cell))
        for row, amount in enumerate(units):
            if amount:
                ways[row] = [demands | {member.name: amount} for demands in ways[row]]
    _read_capacities_beside(reading, roster, ways)
    return ways


def _resource_in_header(table: Table, roster: ResourceList, column: int) -> ListedResource:
    header = table.headers[column] or f"Column {table.name(column)}"
    stated = None if roster.find(header) else CAPACITY_IN_HEADER.fullmatch(plain(header[:200]))
    member = roster.member(stated[1] if stated else header)
    member.renewable &= table.role(column) != "budget" and not (stated and key(stated[2] or "") == "budget")
    if (capacity := stated[3] if stated else table.capacities.get(column)) is not None:
        member.capacity, member.stated = roster.capacity(capacity), True
    return member


def _named_demands(reading: Reading, roster: ResourceList) -> list[list[list[Demands] | None]]:
    table = reading.table
    assigned = [text for text in table.texts("assignments") if text]
    if assigned and all(_ASSIGNMENT.match(text) and roster.find(text.split(":")[0]) for text in assigned):
        return [table.parse("assignments", lambda cell: [_gantt_project_demands(reading, roster, cell)])]
    columns = table.roles.get("resources") or table.roles.get("assignments", [])
    for column in columns:
        roster.learn(table.cells(column))
    found = [table.parse(column, roster.ways) for column in columns]
    for row, units in enumerate(table.parse("units", reading.numbers.units) if len(found) == 1 else ()):
        if units is not None and (ways := found[0][row]):
            found[0][row] = [{name: units if own == 1 else own for name, own in way.items()} for way in ways]
    return found


def add_assignments(
    reading: Reading, references: References, roster: ResourceList, demands: list[list[Demands]]
) -> None:
    """A list of its own, as MS Project and P6 export it. It follows the tasks' order, where names repeat."""
    rows: dict[str, list[int]] = {}
    for entry in references.by_id.values() if reading.layout.assignments else ():
        for text in {entry.id, entry.name}:
            rows.setdefault(folded(text), []).append(entry.row)
    for table in reading.layout.assignments:
        at, given, units = 0, set(), table.parse("units", reading.numbers.units, reading.warnings)
        for task, name, amount in zip(table.texts("task"), table.texts("resource"), units, strict=True):
            fitting = [row for row in rows.get(folded(task), ()) if (row, name) not in given]
            if name and fitting:
                given.add((at := next((row for row in fitting if row >= at), fitting[0]), name))
                demands[at] = [{roster.member(name).name: amount or 1} | way for way in demands[at]]
            elif name and folded(task) not in rows:
                reading.warn("Assignments to tasks that are not listed were left out", quoted(task))


def _gantt_project_demands(reading: Reading, roster: ResourceList, cell: Cell) -> Demands:
    pairs = _ASSIGNMENT.findall(as_text(cell))
    return {roster.member(number).name: reading.numbers.read(load) / 100 for number, load in pairs}


def _read_capacities_beside(reading: Reading, roster: ResourceList, ways: list[list[Demands]]) -> None:
    """A column "Capacity" in the task list belongs to the one resource of each row."""
    table = reading.table
    if not any(demands for row in ways for demands in row):
        table.roles.pop("capacity", None)
    for row, capacity in enumerate(table.parse("capacity", lambda cell: [roster.capacity(cell)])):
        names = list(ways[row][0])
        if capacity and len(names) > 1:
            raise reading.error(row, "it has one capacity for several resources; list capacities apart.")
        if capacity and names:
            _state(roster.members[names[0]], capacity[0], table.place(row))


def to_resources(
    reading: Reading, roster: ResourceList, tasks: Sequence[Task], scale: Scale
) -> tuple[list[Resource], list[str]]:
    """The resources, and warnings. A capacity that was typed into the file is never raised."""
    options, resources = reading.options, []
    for name, each in roster.members.items():
        capacity, (rate, per) = each.capacity if each.stated or not each.renewable else 1, each.rate
        rate = round(rate * scale.period / scale.days(per, False), 6) if per and each.renewable else rate
        facts: dict[str, Any] = {"calendar": each.week, "skills": each.skills, "rate": rate}
        resources.append(Resource(name, capacity, renewable=each.renewable, **facts))
    given = set_capacities(resources, options.capacities)
    kept = (old for old, new in zip(resources, given, strict=True) if old is new)
    unknown = [each for each in kept if not roster.members[each.id].stated]
    if unlimited := [each.name for each in unknown if not each.renewable]:
        reading.note(f"These have no budget, and limit nothing: {listed(unlimited, 5)}.")
    modes = (mode for task in tasks for mode in task.all_modes)
    whole = {name for mode in modes for name, units in mode.demands.items() if units >= 1}
    if shared := [each.name for each in unknown if each.renewable and each.id not in whole]:
        reading.note(f"A capacity of 1 is assumed for {listed(shared, 5)}; see --capacity.")
    absent = [each for each in unknown if each.id in whole]
    raised, _, warnings = settle_capacities(absent, tasks, ReadOptions(), {each.id for each in absent})
    by_id = {each.id: each for each in raised}
    return [by_id.get(each.id, each) for each in given], warnings
