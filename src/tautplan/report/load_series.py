"""Each resource's load and capacity as a chart draws them."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from tautplan.model.loads import Step, load_steps, resource_uses
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Schedule, Slot, to_slots
from tautplan.model.skills import staffed
from tautplan.model.values import MILLIONTHS

Series = list[tuple[int, float]]
"""The units from each tick until the next."""
_Between = Callable[[str | None, int, int], int]
"""The working time between two ticks, on a calendar or on the project's."""


@dataclass(frozen=True)
class Load:
    """One resource's load over time, as a chart draws it."""

    series: Series
    overloads: list[tuple[int, int, float, float]]
    """The start, the finish, the capacity and the load of each stretch above the capacity."""
    use: float | None
    """The share of the capacity that is at work, between the first task and the last."""

    @property
    def peak(self) -> float:
        return max((units for _, units in self.series), default=0)


NO_LOAD = Load([], [], None)


def loads(project: Project, slots: Mapping[str, Slot]) -> dict[str, Load]:
    """The load of each renewable resource that has work to do."""
    found = {}
    # The same nights and weekends come up for every resource.
    between = cache(lambda calendar, start, finish: project.clock.time_of(calendar).between(start, finish))
    for resource_id, uses in resource_uses(project, slots).items():
        if uses:
            resource = project.resource_by_id[resource_id]
            found[resource_id] = _load(resource, list(load_steps(project, resource, uses)), between)
    return found


def loads_of(project: Project, schedule: Schedule) -> dict[str, Load]:
    return loads(staffed(project, schedule), to_slots(project, schedule))


def time_over(project: Project, resource: Resource, load: Load) -> float:
    """For how many periods or working days the load is above the capacity."""
    time = project.clock.time_of(resource.calendar)
    return project.clock.amount(sum(time.between(start, finish) for start, finish, *_ in load.overloads))


def capacity_series(project: Project, resource: Resource, start: int, finish: int) -> Series:
    """The capacity between two ticks. An unlimited resource has none."""
    if resource.capacity is None:
        return []
    series: Series = [(start, resource.capacity)]
    for moment, units in resource.changes.items():
        if (tick := project.clock.tick(moment)) <= start:
            series[0] = start, units
        elif tick < finish and units != series[-1][1]:
            series.append((tick, units))
    return series


def _load(resource: Resource, steps: list[Step], between: _Between) -> Load:
    drawn = _merged(_bridged(resource, steps, between))
    overloads = [
        (step.tick, after.tick, step.capacity / MILLIONTHS, step.load / MILLIONTHS)
        for step, after in pairwise(drawn)
        if resource.levelled and step.load > step.capacity
    ]
    series = [(step.tick, step.load / MILLIONTHS) for step in drawn]
    return Load(series, overloads, _use(resource, steps, between))


def _bridged(resource: Resource, steps: list[Step], between: _Between) -> list[Step]:
    """Work that goes on after a night or a weekend is drawn as one stretch, not as the teeth of a comb."""
    bridged = list(steps)
    for index in range(1, len(steps) - 1):
        before, step, after = steps[index - 1 : index + 2]
        gap = step.tick, after.tick
        if not (step.load or (between(resource.calendar, *gap) and between(None, *gap))):
            lower = before if before.load - before.capacity <= after.load - after.capacity else after
            bridged[index] = Step(step.tick, lower.load, lower.capacity)
    return bridged


def _merged(steps: list[Step]) -> list[Step]:
    return steps[:1] + [step for last, step in pairwise(steps) if step[1:] != last[1:]]


def _use(resource: Resource, steps: list[Step], between: _Between) -> float | None:
    busy = [index for index, step in enumerate(steps) if step.load]
    work = offered = 0
    for step, after in pairwise(steps[busy[0] : busy[-1] + 2] if busy else []):
        length = after.tick - step.tick if step.load else between(resource.calendar, step.tick, after.tick)
        work += step.load * length
        offered += step.capacity * length
    return work / offered if offered else None
