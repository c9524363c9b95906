"""People with their days off and rates, and their allocations to tasks."""

from collections import Counter
from collections.abc import Collection
from datetime import date
from itertools import accumulate

from lxml.etree import _Element as Element

from tautplan.errors import InputError
from tautplan.formats.ganttproject.attributes import day, fault, number, text
from tautplan.formats.tally import Tally
from tautplan.limits import MAX_YEARS
from tautplan.model.resource import Resource


def read_resources(root: Element, start: date, warnings: Tally) -> list[Resource]:
    """Each is one person, whom GanttProject shows as overloaded above 100%."""
    days_off = _days_off(root, start, warnings)
    resources: dict[str, Resource] = {}
    for element in root.iterfind("resources/resource"):
        if not (key := text(element, "id")) or key in resources:
            raise fault(element, "id", "give each resource a number of its own")
        edges = sorted(days_off.get(key, Counter()).items())
        away = accumulate(change for _, change in edges)
        rates = [
            number(rate, "value") for rate in element.iterfind("rate") if text(rate, "name") == "standard"
        ]
        resources[key] = Resource(
            key,
            name=text(element, "name"),
            changes={edge: 0 if count else 1 for (edge, _), count in zip(edges, away, strict=True)},  # type: ignore[misc]
            rate=rates[0] if rates else 0,
        )
    return list(resources.values())


def _days_off(root: Element, start: date, warnings: Tally) -> dict[str, Counter[date]]:
    """For each resource, by how many its spells off change on each day. A spell ends before its `end`."""
    found: dict[str, Counter[date]] = {}
    for element in root.iterfind("vacations/vacation"):
        try:
            first, back = day(element, "start"), day(element, "end")
        except InputError:
            warnings.add("Days off without valid dates are left out", f"line {element.sourceline}", "entry")
            continue
        first = max(first, start)
        if first < back and back.year - start.year < MAX_YEARS // 2:
            found.setdefault(text(element, "resourceid"), Counter()).update({first: 1, back: -1})
    return found


def read_demands(
    root: Element, tasks: Collection[str], resources: Collection[str], warnings: Tally
) -> dict[str, dict[str, float]]:
    """The units of each resource, by task."""
    demands: dict[str, dict[str, float]] = {}
    for element in root.iterfind("allocations/allocation"):
        task, resource = text(element, "task-id"), text(element, "resource-id")
        try:
            units: float | None = number(element, "load", 100) / 100
        except InputError:
            units = None
        if units is None or task not in tasks or resource not in resources:
            message = "Allocations without a valid load, task or resource are left out"
            warnings.add(message, f"line {element.sourceline}", "allocation")
        else:
            demands.setdefault(task, {})[resource] = units
    return demands
