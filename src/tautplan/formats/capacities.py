"""The capacities of an imported plan: the user's first, then the file's, then what the tasks need."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from tautplan.formats.options import ReadOptions
from tautplan.model.project import find_resources, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.model.values import millionths
from tautplan.wording import first_few

_MOST_NAMED = 5


def settle_capacities(
    resources: Sequence[Resource], tasks: Sequence[Task], options: ReadOptions, absent: Collection[str] = ()
) -> tuple[list[Resource], list[str]]:
    """The resources to use, and warnings. `absent` holds the ids of those whose file gives no capacity.

    A capacity that is absent, or in the end below one task's demand, is raised to that demand.
    """
    given = {each.id for name in options.capacities for each in find_resources(resources, name)}
    needed = _largest_demands(tasks)
    settled, raised = [], []
    for resource in set_capacities(resources, options.capacities):
        need = needed.get(resource.id)
        if (
            need is not None
            and resource.capacity is not None
            and resource.renewable
            and resource.id not in given
        ):
            last = [resource.capacity, *resource.changes.values()][-1]
            if resource.id in absent:
                resource = replace(resource, capacity=need)
                raised.append((resource, "none", need))
            elif millionths(resource.peak_capacity or 0) < millionths(need):
                resource = _at_least(resource, need)
                raised.append((resource, f"{last:g}", need))
        settled.append(resource)
    return settled, _warnings(raised)


def _largest_demands(tasks: Sequence[Task]) -> dict[str, float]:
    needed: dict[str, float] = {}
    for task in tasks:
        if task.actual_finish is None and not task.level_of_effort:
            for mode in task.all_modes:
                for resource, units in mode.demands.items() if mode.duration else ():
                    needed[resource] = max(needed.get(resource, 0), units)
    return needed


def _at_least(resource: Resource, units: float) -> Resource:
    """Times at which the resource is away stay so, unless it is never there."""
    present = bool(resource.peak_capacity)

    def lift(capacity: float | None) -> float:
        return 0 if present and not capacity else units

    changes = {moment: lift(capacity) for moment, capacity in resource.changes.items()}
    return replace(resource, capacity=lift(resource.capacity), changes=changes)


def _warnings(raised: list[tuple[Resource, str, float]]) -> list[str]:
    if not raised:
        return []
    named = [f"{resource.name} ({was} to {now:g})" for resource, was, now in raised]
    subject = "1 capacity was" if len(raised) == 1 else f"{len(raised)} capacities were"
    return [
        f"{subject} absent or below one task's demand, and raised to that demand: "
        f"{first_few(named, _MOST_NAMED)}. "
        f'Give the real one with --capacity "{raised[0][0].name}=N".'
    ]
