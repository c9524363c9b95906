"""Pools of resources that some skills depend on.

By Hall's theorem, the needs of the tasks that run at one moment can all be covered just if no pool is asked
for more than it has. That lets people change tasks at any moment, so it is a relaxation.
"""

from collections import Counter
from typing import NamedTuple

from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.skills import needs_team

_MOST_COMPARED = 600
_MOST_UNIONS = 24


class Pool(NamedTuple):
    """Resources, and the skills that only they have."""

    resources: list[Resource]
    skills: frozenset[str]
    pressure: float
    """The work of those skills for each unit: roughly the least time that it takes."""


def find_pools(project: Project) -> list[Pool]:
    """The pool of each skill, and the busiest unions of pools that overlap. The busiest comes first."""
    work: Counter[str] = Counter()
    for task in project.tasks:
        for skill, units in task.needs.items():
            if lengths := [mode.duration for mode in task.all_modes if needs_team(task, mode)]:
                work[skill] += units * min(lengths)  # type: ignore[assignment]
    limited = [each for each in project.resources if each.skills and each.levelled]
    bit = {resource.id: 1 << position for position, resource in enumerate(limited)}
    members = {
        skill: sum(bit[each.id] for each in able)
        for skill in work
        if (able := project.qualified.get(skill, ())) and all(each.levelled for each in able)
    }

    def pool(mask: int) -> Pool:
        resources = [each for each in limited if bit[each.id] & mask]
        skills = [skill for skill, own in members.items() if not own & ~mask]
        units = sum(each.peak_capacity or 0 for each in resources)
        return Pool(resources, frozenset(skills), sum(work[skill] for skill in skills) / (units or 1))

    singles = list(dict.fromkeys(members.values()))
    unions = sorted(map(pool, _unions(singles)), key=lambda each: -each.pressure)
    return sorted([*map(pool, singles), *unions[:_MOST_UNIONS]], key=lambda each: -each.pressure)


def _unions(singles: list[int]) -> list[int]:
    """Each connected group as a whole, and then smaller unions for as long as they are not too many."""
    groups: list[int] = []
    for mask in singles:
        groups = [each for each in groups if not each & mask] + [
            mask | sum(each for each in groups if each & mask)
        ]
    found, known = list(singles), {*singles, *groups}
    for mask in found:
        for other in singles if len(found) < len(singles) + _MOST_COMPARED else ():
            if mask & other and mask | other not in known:
                known.add(mask | other)
                found.append(mask | other)
    return [each for each in groups if each not in singles] + found[len(singles) :]


def scarcity(pools: list[Pool]) -> Counter[str]:
    """How much each resource is wanted elsewhere. A task takes the least wanted that will do."""
    wanted: Counter[str] = Counter()
    for pool in pools:
        for resource in pool.resources:
            wanted[resource.id] += (pool.pressure / (pools[0].pressure or 1)) ** 4  # type: ignore[assignment]
    return wanted
