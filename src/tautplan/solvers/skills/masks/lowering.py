"""Lower a project to the fast path for skills, and lift its schedules back."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot
from tautplan.search.network import Integers, make_network, row_starts
from tautplan.solvers.rcpsp.lowering import lower_links
from tautplan.solvers.skills.masks.matching import Needs
from tautplan.solvers.skills.masks.serial_scheme import Decoder, Instance
from tautplan.solvers.skills.pools import Pool, scarcity
from tautplan.solvers.skills.teams import team_of
from tautplan.support import unsupported

_BITS = 63
_MOST_TASKS = 2000
"""A task looks through all the steps after its release, which takes quadratic time."""
_MOST_SPARED = 100


def suits_masks(project: Project) -> bool:
    """Each whole unit of a resource gets a bit, and a plain demand is a need that only those bits cover."""
    if unsupported("skill masks", project) or len(project.tasks) > _MOST_TASKS:
        return False
    capacities = [each.capacity for each in project.resources if each.skills or each.levelled]
    demands = (units for task in project.tasks for units in task.demands.values())
    return (
        all(type(each) is int for each in (*capacities, *demands)) and sum(filter(None, capacities)) <= _BITS
    )


def order_units(project: Project, pools: list[Pool]) -> list[Resource]:
    """The resource of each bit, the least wanted first."""
    wanted = scarcity(pools)
    resources = sorted(project.resources, key=lambda each: (wanted[each.id], len(each.skills), each.rate))
    return [each for each in resources for _ in range(int(each.capacity or 0))]


def lower(project: Project, units: Sequence[Resource], pools: list[Pool]) -> Instance:
    bits: Counter[str] = Counter()
    for position, resource in enumerate(units):
        bits[resource.id] |= 1 << position
    able = {skill: sum(bits[each.id] for each in resources) for skill, resources in project.qualified.items()}
    rows = []
    for number, task in enumerate(project.tasks):
        if task.duration:
            rows += [(number, bits[each], count) for each, count in task.demands.items() if bits[each]]
            rows += [(number, able[skill], count) for skill, count in task.needs.items()]
    size = len(project.tasks)
    tasks, masks, counts = np.array(rows, np.int64).reshape(-1, 3).T.copy()
    useful = np.zeros(size, np.int64)
    np.bitwise_or.at(useful, tasks, masks)
    team_size = np.bincount(tasks, counts, size).astype(np.int64)
    return Instance(
        np.array([task.duration for task in project.tasks], np.int64),
        make_network(size, lower_links(project)),
        Needs(row_starts(tasks, size), masks, counts, useful, team_size),
        _spared([sum(bits[each.id] for each in pool.resources) for pool in pools[:_MOST_SPARED]]),
    )


def _spared(pools: list[int]) -> Integers:
    """Nobody, each pool, and as many arbitrary sets, so that any team can come up."""
    arbitrary = [
        (number * 0x9E3779B97F4A7C15) ** 3 % 2**127 >> 64 for number in range(1, max(16, len(pools)))
    ]
    return np.array([0, *pools, *arbitrary], np.int64)


def lift(project: Project, units: Sequence[Resource], decoder: Decoder) -> dict[str, Slot]:
    """The schedule that was last decoded, forward."""
    slots = {}
    for task, finish, team in zip(
        project.tasks, decoder.finish.tolist(), decoder.team.tolist(), strict=False
    ):
        slots[task.id] = Slot(finish - int(task.duration), finish)
        if task.needs and team:
            taken = Counter(each.id for position, each in enumerate(units) if team >> position & 1)
            taken.subtract({each: int(count) for each, count in task.demands.items()})
            slots[task.id] = slots[task.id]._replace(assigned=team_of(project, task, taken))
    return slots
