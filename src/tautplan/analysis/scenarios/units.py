"""Added units: a project with them, the ones that a schedule needs, and the resources worth adding to."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import replace
from math import gcd

from tautplan.analysis import analyse
from tautplan.analysis.modes import demand_totals
from tautplan.model.loads import load_steps, resource_uses
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Schedule, work_slots
from tautplan.model.skills import staffed
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.result import Result

Added = Mapping[str, int]
"""Whole units more, by resource id."""


def with_added(project: Project, added: Added) -> Project:
    """Where a capacity changes over time, the units are there all the time."""

    def raised(resource: Resource) -> Resource:
        if not (more := added.get(resource.id)) or resource.capacity is None:
            return resource
        changes = {moment: units + more for moment, units in resource.changes.items()}
        return replace(resource, capacity=resource.capacity + more, changes=changes)

    return replace(project, resources=list(map(raised, project.resources))) if added else project


def units_needed(project: Project, schedule: Schedule) -> dict[str, int]:
    """The whole units that each resource lacks for a schedule, at its worst."""
    project = staffed(project, schedule)
    uses, spent = resource_uses(project, work_slots(project, schedule)), demand_totals(project, schedule)
    needed = {}
    for resource in project.resources:
        if resource.capacity is None:
            continue
        lack = spent[resource.id] - millionths(resource.capacity)
        if resource.renewable:
            steps = load_steps(project, resource, uses[resource.id])
            lack = max((step.load - step.capacity for step in steps), default=0)
        if lack > 0:
            needed[resource.id] = -(-lack // MILLIONTHS)
    return needed


def least_useful(project: Project, resource_id: str) -> int:
    """One unit; but for a budget that is spent in round sums, enough to reach the next such sum."""
    resource = project.resource_by_id[resource_id]
    if resource.renewable or resource.capacity is None:
        return 1
    demands = (mode.demands.get(resource_id, 0) for task in project.tasks for mode in task.all_modes)
    round_sum = gcd(*map(millionths, demands)) or 1
    return -(-(round_sum - millionths(resource.capacity) % round_sum) // MILLIONTHS)


def binding_resources(result: Result, allowed: Collection[str]) -> list[str]:
    """Those that a task waits for, that a shorter mode needs more of, or that unlevelled dates overload.

    The ones that hold the most critical tasks come first.
    """
    project, analysis = result.staffed, analyse(result)
    assert result.schedule is not None
    critical: Counter[str] = Counter()
    others = Counter(units_needed(project, result.unlevelled or result.schedule).keys())
    for task in project.tasks:
        held = analysis.waits_for(task.id)
        current = task.all_modes[result.schedule[task.id].mode - 1]
        for mode in task.modes:
            if mode.duration < current.duration:
                held += [each for each, units in mode.demands.items() if units > current.demands.get(each, 0)]
        (critical if analysis[task.id].critical else others).update(set(held))
    binding = [each for each in allowed if critical[each] or others[each]]
    return _unlike(result.project, sorted(binding, key=lambda each: (-critical[each], -others[each])))


def _unlike(project: Project, resource_ids: list[str]) -> list[str]:
    """One more of a person is one more of any colleague who has the same skills, calendar and rate."""
    named = {each for task in project.tasks for mode in task.all_modes for each in mode.demands}
    first: dict[object, str] = {}
    for each in map(project.resource_by_id.__getitem__, resource_ids):
        kind = each.id if each.id in named else (frozenset(each.skills), each.calendar, each.rate)
        first.setdefault(kind, each.id)
    return list(first.values())
