"""A seeded generator of large dated plans."""

import random
from datetime import date, datetime, timedelta

from tautplan.model.calendar import WEEKDAYS, Calendar
from tautplan.model.link import Link, LinkType
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.task import Task

_START = datetime(2027, 1, 4, 8)
_PACKAGE = 25
"""The tasks under one summary."""
_DURATIONS = (1, 2, 3, 3, 5, 5, 5, 8, 10, 10, 15, 20)
_LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF")
_LINK_WEIGHTS = (16, 3, 1)
_DAYS_A_PACKAGE = 75
_WORKDAYS_A_YEAR = 250
_BUSY_SHARE = 0.75


def generate_plan(tasks: int, resources: int, years: float = 5, seed: int = 1) -> Project:
    """Streams of work packages on five calendars, with crews sized so that levelling takes about `years`."""
    rng = random.Random(seed)
    days = years * _WORKDAYS_A_YEAR
    streams = max(1, round(tasks / _PACKAGE * _DAYS_A_PACKAGE / (0.7 * days)))
    work: list[Task] = []
    links: list[Link] = []
    for package, first in enumerate(range(0, tasks, _PACKAGE)):
        crews = rng.sample(range(resources), min(resources, 6))
        members = [
            _task(rng, f"T{each}", f"P{package}", crews)
            for each in range(first, min(tasks, first + _PACKAGE))
        ]
        work += [Task(f"P{package}", name=f"Package {package + 1}"), *members]
        links += _links_within(rng, members)
        if package >= streams:
            links.append(Link(f"P{package - streams}", f"P{package}"))
            if rng.random() < 0.5:
                links.append(Link(f"T{rng.randrange((package - streams + 1) * _PACKAGE)}", members[-1].id))
    calendars = _calendars(round(2 * years))
    pool = _resources(rng, work, resources, days, calendars)
    return Project(work, pool, links, name=f"Generated plan {seed}", start=_START, calendars=calendars)


def _task(rng: random.Random, task_id: str, parent: str, crews: list[int]) -> Task:
    if rng.random() < 0.04:
        return Task(task_id, parent=parent)
    chosen = rng.sample(crews, min(len(crews), rng.choice((1, 1, 2))))
    return Task(
        task_id,
        rng.choice(_DURATIONS),
        {f"R{each}": rng.choice((1, 1, 1, 2)) for each in chosen},
        parent=parent,
    )


def _links_within(rng: random.Random, members: list[Task]) -> list[Link]:
    links = []
    for index, task in enumerate(members[1:], 1):
        near = members[max(0, index - 6) : index]
        for before in rng.sample(near, min(len(near), rng.choice((1, 1, 2)))):
            kind = rng.choices(_LINK_TYPES, _LINK_WEIGHTS)[0]
            lag = rng.choice((1, 2, 5, -1)) if rng.random() < (0.15 if kind == "FS" else 0.6) else 0
            links.append(Link(before.id, task.id, kind, lag))
    return links


def _calendars(years: int) -> list[Calendar]:
    holidays = [
        date(_START.year + year, month, day)
        for year in range(years + 1)
        for month, day in ((1, 1), (5, 1), (12, 24), (12, 25), (12, 26), (12, 31))
    ]
    summer = [
        date(_START.year + year, 8, 1) + timedelta(day) for year in range(years + 1) for day in range(14)
    ]
    return [
        Calendar("Office", holidays=holidays),
        Calendar("Site", dict.fromkeys(WEEKDAYS[:6], ("07:00-12:00", "13:00-16:00")), holidays=holidays),
        Calendar("Shop", holidays=[*holidays, *summer]),
        Calendar(
            "Four long days", dict.fromkeys(WEEKDAYS[:4], ("07:00-12:00", "12:30-17:30")), holidays=holidays
        ),
        Calendar("Every day", dict.fromkeys(WEEKDAYS, ("08:00-12:00", "13:00-17:00"))),
    ]


def _resources(
    rng: random.Random, tasks: list[Task], count: int, days: float, calendars: list[Calendar]
) -> list[Resource]:
    work = dict.fromkeys((f"R{index}" for index in range(count)), 0.0)
    for task in tasks:
        for resource, units in task.demands.items():
            work[resource] += units * task.duration
    return [
        Resource(
            resource,
            max(2, round(amount / days / _BUSY_SHARE + 0.5)),
            name=f"Crew {resource[1:]}",
            calendar=rng.choice([calendars[0], *calendars]).id,
        )
        for resource, amount in work.items()
    ]
