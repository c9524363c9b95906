"""Who can do what, and the project in which the choice has been made."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from copy import copy
from dataclasses import replace
from itertools import pairwise
from typing import TYPE_CHECKING, Protocol

from tautplan.limits import MAX_TEAM
from tautplan.model.features import NEEDS
from tautplan.model.resource import Resource
from tautplan.model.task import NO_NEEDS, Mode, Task
from tautplan.model.values import MILLIONTHS, FrozenMap, assign, millionths
from tautplan.wording import counted, first_few

if TYPE_CHECKING:
    from tautplan.model.project import Project

Team = Mapping[str, Sequence[str]]
"""Resource ids by skill, with one entry for each unit."""
NOBODY: FrozenMap[str, tuple[str, ...]] = FrozenMap()
_MOST_NAMED = 6


class HasTeam(Protocol):
    """A placement or a slot."""

    @property
    def assigned(self) -> Team: ...


def needs_team(task: Task, mode: Mode | Task) -> bool:
    """Only work that is still to do, and is levelled, takes anybody."""
    left = mode.duration if task.remaining is None else task.remaining
    return bool(task.needs and left) and task.actual_finish is None and not task.level_of_effort


def team_units(team: Team) -> Counter[str]:
    return Counter(resource for members in team.values() for resource in members)


def staffed(project: "Project", places: Mapping[str, HasTeam] | None) -> "Project":
    """The project without needs, in which each task has plain demands for those who are assigned to it."""
    if NEEDS not in project.features:
        return project
    teams = {task_id: place.assigned for task_id, place in (places or {}).items()}
    # A copy is not validated again: a team that is too large for a resource is the checker's to report.
    plain = copy(project)
    tasks = (with_team(task, teams.get(task.id, NOBODY)) if task.needs else task for task in project.tasks)
    assign(plain, "tasks", tuple(tasks))
    return plain


def with_team(task: Task, team: Team) -> Task:
    units = team_units(team)
    if task.modes:
        modes = [Mode(mode.duration, demands_with(mode, units)) for mode in task.modes]
        return replace(task, modes=modes, needs=NO_NEEDS)
    left = task.duration if task.remaining is None else task.remaining
    contours = {
        resource: _raised(contour, left, units[resource]) for resource, contour in task.contours.items()
    }
    return replace(task, demands=demands_with(task, units), contours=contours, needs=NO_NEEDS)


def demands_with(mode: Mode | Task, units: Mapping[str, int]) -> dict[str, float]:
    return {**mode.demands, **{each: mode.demands.get(each, 0) + more for each, more in units.items()}}


def _raised(
    contour: Sequence[tuple[float, float, float]], length: float, more: int
) -> Sequence[tuple[float, float, float]]:
    """A contour with more units from the task's start to its finish."""
    if not more:
        return contour
    edges = sorted({0, length, *(edge for stretch in contour for edge in stretch[:2])})
    return [
        (low, high, more * (low < length) + sum(units for start, end, units in contour if start <= low < end))
        for low, high in pairwise(edges)
    ]


def spare_units(project: "Project", task: Task, mode: Mode | Task) -> dict[str, int]:
    """The most units that each qualified resource can give to the task's needs, beside its plain demands."""
    wanted = sum(task.needs.values())
    able = (each for skill in task.needs for each in project.qualified.get(skill, ()))
    return {each.id: min(units, wanted) for each in able if (units := _spare(each, mode))}


def _spare(resource: Resource, mode: Mode | Task) -> int:
    if (peak := resource.peak_capacity) is None:
        return MAX_TEAM
    return max(0, (millionths(peak) - millionths(mode.demands.get(resource.id, 0))) // MILLIONTHS)


class Matching:
    """A team that grows by one unit at a time, whose members change skills to make room.

    If units are offered cheapest first, the team is the cheapest that there is.
    """

    def __init__(self, project: "Project", needs: Mapping[str, int]) -> None:
        self._resources, self._needs = project.resource_by_id, needs
        self.members: dict[str, list[str]] = {skill: [] for skill in needs}
        self.missing = sum(needs.values())

    def fill(self, spare: Mapping[str, int]) -> "Matching":
        """Offer these units, in their order."""
        for resource, units in spare.items():
            for _ in range(units):
                if not (self.missing and self._join(resource, set())):
                    break
                self.missing -= 1
        return self

    def short_skills(self) -> list[str]:
        """A skill that lacks units, and the others that those who have it are covering."""
        short = [next(skill for skill, units in self._needs.items() if len(self.members[skill]) < units)]
        for wanted in short:
            for skill, members in self.members.items():
                if skill not in short and any(wanted in self._resources[each].skills for each in members):
                    short.append(skill)
        return short

    def _join(self, resource: str, tried: set[str]) -> bool:
        skills = [each for each in self._resources[resource].skills if each in self._needs]
        for skill in skills:
            if len(self.members[skill]) < self._needs[skill]:
                self.members[skill].append(resource)
                return True
        for skill in skills:
            if skill not in tried:
                tried.add(skill)
                for member in dict.fromkeys(self.members[skill]):
                    if self._join(member, tried):
                        self.members[skill][self.members[skill].index(member)] = resource
                        return True
        return False


def shortage(project: "Project", task: Task, mode: Mode | Task) -> str:
    """Why no team can ever do the task in this mode, or "" if one can."""
    spare = spare_units(project, task, mode)
    if not (matching := Matching(project, task.needs).fill(spare)).missing:
        return ""
    skills = matching.short_skills()
    able = {each.id: each for skill in skills for each in project.qualified.get(skill, ())}
    if not able:
        known = first_few(list(project.qualified), 20)
        hint = f" The resources' skills are: {known}." if known else ""
        return f"it needs the skill {skills[0]}, which no resource has; add it to the skills of one.{hint}"
    wanted = " and ".join(f"{task.needs[skill]} of {skill}" for skill in skills)
    names = first_few([each.name for each in able.values()], _MOST_NAMED)
    beside = " beside its own demands" * any(each in mode.demands for each in able)
    return (
        f"it needs {wanted}, but {names} can give only {sum(spare.get(each, 0) for each in able)}{beside}"
        f"{', and a unit covers one skill at a time' * (len(skills) > 1)}. "
        "Lower the need, raise a capacity, or give another resource the skill."
    )


def team_faults(project: "Project", task: Task, mode: Mode | Task, team: Team) -> Iterator[str]:
    """Where those who are assigned to a task do not match its needs. Their time is not looked at."""
    resources = project.resource_by_id
    for skill in {**task.needs, **team}:
        members, wanted = team.get(skill, ()), task.needs.get(skill, 0)
        if len(members) != wanted and (members or needs_team(task, mode)):
            yield f"needs {wanted} of the skill {skill}, but has {len(members)} assigned"
        for member in dict.fromkeys(members):
            if member not in resources:
                yield f"has {member} assigned, but the project has no resource with that id"
            elif skill not in resources[member].skills:
                yield f"has {resources[member].name} assigned, who lacks the skill {skill}"
    for member, units in team_units(team).items():
        if member in resources and units > (most := _spare(resources[member], mode)):
            name = resources[member].name
            yield f"has {counted(units, 'unit')} of {name} assigned, who can give it only {most}"
