"""Lower an undated project with plain links to the classic problem, and lift its start times back."""

from collections.abc import Mapping, Sequence

import numpy as np

from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Mode, Task
from tautplan.model.values import collector_paused, millionths
from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.instance import Instance, make_instance


def lower(project: Project) -> Instance:
    """The tasks keep their order."""
    uses, capacities = lower_demands(project, project.tasks)
    return make_instance([task.duration for task in project.tasks], lower_links(project), uses, capacities)


def lower_links(project: Project) -> Integers:
    index = {task.id: position for position, task in enumerate(project.tasks)}
    before = [index[link.predecessor] for link in project.links]
    after = [index[link.successor] for link in project.links]
    return np.array([before, after], np.int64).T


def lower_demands(project: Project, all_modes: Sequence[Mode | Task]) -> tuple[list[int], list[int]]:
    """Flat rows (way, resource, units) on the levelled resources, and those resources' capacities."""
    levelled = [resource for resource in project.resources if resource.levelled]
    index = {resource.id: position for position, resource in enumerate(levelled)}
    uses: list[int] = []
    for position, mode in enumerate(all_modes):
        for resource, units in mode.demands.items():
            if resource in index:
                uses += position, index[resource], millionths(units)
    return uses, [millionths(resource.capacity or 0) for resource in levelled]


@collector_paused()
def lift(project: Project, instance: Instance, starts: Integers) -> dict[str, Slot]:
    ticks = starts * instance.time_unit
    finishes = ticks + instance.work.duration * instance.time_unit
    slots = map(Slot, ticks.tolist(), finishes.tolist())
    return dict(zip(project.task_by_id, slots, strict=True))


def lower_starts(project: Project, instance: Instance, slots: Mapping[str, Slot]) -> Integers:
    """A valid schedule's starts. Rounding down keeps it valid, since all durations are whole units."""
    return np.array([slots[task.id].start for task in project.tasks], np.int64) // instance.time_unit
