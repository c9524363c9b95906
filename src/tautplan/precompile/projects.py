"""Small projects of every kind, each hard enough that its search runs to the end."""

import random
from dataclasses import replace
from datetime import datetime
from itertools import cycle, pairwise, permutations
from typing import Any

from tautplan.model.calendar import WEEKDAYS, Calendar
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.task import Mode, Task

_CREWS = ("a", "b", "c", "d")
_CHAINS = 10


def classic(size: int = 50, *, large_numbers: bool = False) -> Project:
    """Chains of tasks that compete for four crews. Large numbers call for the profile of steps."""
    rng, scale = random.Random(size), 1000 if large_numbers else 1
    tasks = []
    for index in range(size):
        demands = {crew: rng.randint(scale, 7 * scale) for crew in _CREWS}
        tasks.append(Task(str(index), rng.randint(1, 9), demands))
    links = [Link(before.id, after.id) for before, after in zip(tasks, tasks[_CHAINS:], strict=False)]
    return Project(tasks, [Resource(crew, 13 * scale, rate=1) for crew in _CREWS], links)


def job_shop(size: int = 12) -> Project:
    rng, machines = random.Random(size), [f"M{number}" for number in range(size)]
    jobs = [
        [Task(f"{job} on {each}", rng.randint(1, 99), {each: 1}) for each in rng.sample(machines, size)]
        for job in range(size)
    ]
    links = [Link(before.id, after.id) for job in jobs for before, after in pairwise(job)]
    return Project([task for job in jobs for task in job], [Resource(each, 1) for each in machines], links)


def with_modes(project: Project) -> Project:
    """Each task may go faster for money."""

    def choice(task: Task) -> Task:
        modes = [Mode(task.duration + 1, task.demands), Mode(task.duration, {**task.demands, "money": 1})]
        return replace(task, duration=0, demands={}, modes=modes)

    money = Resource("money", len(project.tasks) // 2, renewable=False, rate=5)
    return replace(project, tasks=list(map(choice, project.tasks)), resources=[*project.resources, money])


def with_max_lags(project: Project, most: int = 20) -> Project:
    links = [
        replace(link, max_lag=most) if index % 5 == 0 else link for index, link in enumerate(project.links)
    ]
    return replace(project, links=links)


def as_plan(project: Project) -> Project:
    """Two calendars keep it off the fast paths."""
    calendars = [Calendar("office"), Calendar("site", dict.fromkeys(WEEKDAYS[:6], ("08:00-16:00",)))]
    tasks = [replace(task, calendar=calendars[index % 2].id) for index, task in enumerate(project.tasks)]
    return replace(
        project, tasks=tasks, start=datetime(2027, 1, 4, 8), calendars=calendars, calendar="office"
    )


def with_needs(project: Project) -> Project:
    """Each task also needs two of six people."""
    teams = list(permutations(("weld", "fit", "wire"), 2))
    people = [Resource(f"p{n}", 1, skills=pair[: 1 + n % 2], rate=n + 1) for n, pair in enumerate(teams)]
    tasks = [replace(task, needs=dict.fromkeys(pair, 1)) for task, pair in zip(project.tasks, cycle(teams))]
    return replace(project, tasks=tasks, resources=[*project.resources, *people])


def with_goals(project: Project) -> Project:
    """Priorities and due dates, so that every objective has something to weigh."""
    return with_fields(project, priority=900, due=project.start or 0)


def with_fields(project: Project, **fields: Any) -> Project:
    """Every third task gets these."""
    tasks = [replace(task, **fields) if index % 3 == 0 else task for index, task in enumerate(project.tasks)]
    return replace(project, tasks=tasks)
