"""Teams of one task, as units by resource id."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from itertools import islice

from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.skills import Matching, Team, needs_team, spare_units, team_units
from tautplan.model.task import Mode, Task


def tasks_with_teams(project: Project) -> list[Task]:
    return [
        task
        for task in project.tasks
        if task.needs and any(needs_team(task, each) for each in task.all_modes)
    ]


def team_of(project: Project, task: Task, units: Mapping[str, int]) -> Team:
    """Who covers which skill, given units that can cover them all."""
    return Matching(project, task.needs).fill(units).members


def least_price(
    project: Project, task: Task, mode: Mode | Task, price: Callable[[Resource], Fraction]
) -> Fraction:
    """The summed prices of the cheapest team's units."""
    spare = spare_units(project, task, mode)
    prices = {each: price(project.resource_by_id[each]) for each in spare}
    if not any(prices.values()):
        return Fraction()
    team = team_of(project, task, {each: spare[each] for each in sorted(spare, key=prices.__getitem__)})
    return sum((prices[each] * units for each, units in team_units(team).items()), Fraction())


def few_teams(project: Project, task: Task, mode: Mode | Task, most: int) -> list[Counter[str]] | None:
    """Every team that can do the task in this mode, or None if there are more than `most`."""
    spare = spare_units(project, task, mode)
    if Matching(project, task.needs).fill(spare).missing:
        return []
    teams = list(islice(_by_exchanges(project, task, spare), most + 1))
    return teams if len(teams) <= most else None


def _by_exchanges(project: Project, task: Task, spare: Mapping[str, int]) -> Iterator[Counter[str]]:
    """Teams are the bases of a matroid, so exchanging one unit at a time leads from any to all."""
    found = [team_units(team_of(project, task, spare))]
    yield found[0]
    for team in found:
        for leaving in team:
            for joining in (each for each, units in spare.items() if team[each] < units):
                other = team - Counter([leaving]) + Counter([joining])
                if other not in found and not Matching(project, task.needs).fill(other).missing:
                    found.append(other)
                    yield other


def calendar_ids(project: Project, task: Task, mode: Mode | Task) -> set[str]:
    """The calendars that a task works on whoever is chosen. With none at all, it is on the project's."""
    resources = (project.resource_by_id[each] for each in mode.demands if follows_calendars(project, task))
    return set(filter(None, (task.calendar, *(each.calendar for each in resources if each.renewable))))


def follows_calendars(project: Project, task: Task) -> bool:
    """Whether the calendars of a task's resources count."""
    return project.dated and not (task.elapsed or task.ignore_resource_calendars)
