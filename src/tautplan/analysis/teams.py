"""Who does a task, and where all those with a skill are while a task waits for one."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from tautplan.analysis.reason import Reason
from tautplan.model.loads import Use, resource_uses
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.skills import Team, team_units
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule


class Whereabouts(NamedTuple):
    """Those with a skill, in the last tick that a task waits. Its own members who are free are left out."""

    skill: str
    busy: list[str]
    off: list[str]
    free: list[str]
    """These three hold names."""
    tasks: tuple[str, ...]
    """The ids of those that keep them busy."""


class Roster:
    """What each resource is doing at any tick."""

    def __init__(self, placed: IndexedSchedule) -> None:
        self._placed, self._project = placed, placed.project

    @cached_property
    def _uses(self) -> dict[str, tuple[list[Use], list[int]]]:
        """Each skilled resource's uses by their starts, and the last end up to each."""
        uses = resource_uses(self._project, dict(zip(self._placed.ids, self._placed.slots, strict=True)))
        ordered = {each.id: sorted(uses[each.id]) for each in self._project.resources if each.skills}
        return {each: (own, list(accumulate((use[1] for use in own), max))) for each, own in ordered.items()}

    def whereabouts(self, task: int, reason: Reason) -> Whereabouts | None:
        """None unless the resource that the task waits for is assigned to it for a skill."""
        team, tick = self._placed.slots[task].assigned, (reason.tick or 0) - 1
        skill = next((skill for skill, members in team.items() if reason.resource in members), None)
        if skill is None:
            return None
        found, own, tasks = Whereabouts(skill, [], [], [], ()), team_units(team), list(reason.tasks)
        for resource in sorted(self._project.qualified[skill], key=lambda each: each.id != reason.resource):
            running = self._running(resource, tick)
            spare = self._capacity(resource, tick) - sum(use[2] for use in running)
            if resource.id == reason.resource or (running and spare < MILLIONTHS * max(1, own[resource.id])):
                found.busy.append(resource.name)
                tasks += [use[3] for use in running]
            elif spare < MILLIONTHS or not self._works(resource, tick):
                found.off.append(resource.name)
            elif resource.id not in own:
                found.free.append(resource.name)
        return found._replace(tasks=tuple(dict.fromkeys(tasks)))

    def _running(self, resource: Resource, tick: int) -> list[Use]:
        uses, last_ends = self._uses[resource.id]
        begun = uses[bisect_right(last_ends, tick) : bisect_right(uses, tick, key=lambda use: use[0])]
        return [use for use in begun if use[1] > tick]

    def _capacity(self, resource: Resource, tick: int) -> float:
        passed = bisect_right(list(resource.changes), tick, key=self._project.clock.tick)
        capacity = [resource.capacity, *resource.changes.values()][passed]
        return float("inf") if capacity is None else millionths(capacity)

    def _works(self, resource: Resource, tick: int) -> bool:
        return (
            not resource.calendar
            or self._project.clock.time_of(resource.calendar).between(tick, tick + 1) > 0
        )


def member_names(project: Project, members: Sequence[str]) -> list[str]:
    """Such as "Kim" and "2 of Yard crew"."""
    named = ((project.resource_by_id[each].name, units) for each, units in Counter(members).items())
    return [name if units == 1 else f"{units} of {name}" for name, units in named]


def team_text(project: Project, team: Team) -> str:
    """Such as "Kim, Lee (weld); Pat (fit)"."""
    return "; ".join(
        f"{', '.join(member_names(project, members))} ({skill})" for skill, members in team.items()
    )
