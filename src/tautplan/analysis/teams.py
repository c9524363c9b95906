"""Who does a task, and where all those with a skill are while a task waits for one."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate
from typing import NamedTuple

from tautplan.analysis.reason import Reason
from tautplan.limits import MAX_TEAM
from tautplan.model.loads import Use, resource_uses
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.skills import Matching, Team
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule


class Whereabouts(NamedTuple):
    """Where those with some skills are, in the last tick that a task waits."""

    skills: list[str]
    short: bool
    """Whether no team is free for want of these skills. Otherwise the task waits for one who is chosen."""
    busy: list[str]
    off: list[str]
    free: list[str]
    """These three hold names."""
    tasks: list[str]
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
        project, team, tick = self._project, self._placed.slots[task].assigned, (reason.tick or 0) - 1
        if not (skills := [skill for skill, members in team.items() if reason.resource in members][:1]):
            return None
        needs = {skill: len(members) for skill, members in team.items()}
        able = {each.id: each for skill in needs for each in project.qualified[skill]}
        running = {each.id: self._running(each, tick) for each in able.values()}
        spare = {name: self._spare(each, tick, running[name]) for name, each in able.items()}
        matching = Matching(project, needs).fill(spare)
        found = Whereabouts(
            matching.short_skills() if matching.missing else skills, bool(matching.missing), [], [], [], []
        )
        for resource in sorted(able.values(), key=lambda each: each.id != reason.resource):
            if not set(resource.skills).isdisjoint(found.skills):
                if running[resource.id]:
                    found.busy.append(resource.name)
                    found.tasks.extend(use[3] for use in running[resource.id])
                elif not spare[resource.id]:
                    found.off.append(resource.name)
                elif found.short or resource.id not in team[skills[0]]:
                    found.free.append(resource.name)
        return found._replace(tasks=list(dict.fromkeys(found.tasks)))

    def _running(self, resource: Resource, tick: int) -> list[Use]:
        uses, last_ends = self._uses[resource.id]
        begun = uses[bisect_right(last_ends, tick) : bisect_right(uses, tick, key=lambda use: use[0])]
        return [use for use in begun if use[1] > tick]

    def _spare(self, resource: Resource, tick: int, running: list[Use]) -> int:
        clock = self._project.clock
        if resource.calendar and not clock.time_of(resource.calendar).between(tick, tick + 1):
            return 0
        passed = bisect_right(list(resource.changes), tick, key=clock.tick)
        if (capacity := [resource.capacity, *resource.changes.values()][passed]) is None:
            return MAX_TEAM
        return max(0, (millionths(capacity) - sum(use[2] for use in running)) // MILLIONTHS)


def member_names(project: Project, members: Sequence[str]) -> list[str]:
    """Such as "Kim" and "2 of Yard crew"."""
    named = ((project.resource_by_id[each].name, units) for each, units in Counter(members).items())
    return [name if units == 1 else f"{units} of {name}" for name, units in named]


def team_text(project: Project, team: Team) -> str:
    """Such as "Kim, Lee (weld); Pat (fit)"."""
    return "; ".join(
        f"{', '.join(member_names(project, members))} ({skill})" for skill, members in team.items()
    )
