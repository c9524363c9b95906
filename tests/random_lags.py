"""Seeded random projects with maximum lags, and brute force over start times."""

import itertools
import random

from tautplan import Link, Placement, Project, Resource, Task, check
from tests.random_projects import degenerate_project


def random_lag_project(seed, tasks=None, scale=1):
    """Any link type, lags of any sign, earliest dates and milestones. Some have no schedule.

    With a large `scale` the numbers are too big for the byte profile.
    """
    rng = random.Random(seed)
    pool = [Resource(f"r{index}", rng.randint(2, 3) * scale) for index in range(rng.choice([1, 2, 6]))]
    work = [
        Task(
            f"t{index}",
            rng.choice([0, 1, 2, 2, 3]),
            {each.id: rng.randint(1, each.capacity) for each in pool if rng.random() < 0.7},
            start_no_earlier=rng.choice([None, None, None, 2]),
            finish_no_earlier=rng.choice([None] * 7 + [4]),
        )
        for index in range(tasks or rng.randint(2, 4))
    ]
    links = [Link(work[0].id, work[-1].id, "SS", None, max_lag=rng.randint(0, 3))]
    for before, after in itertools.combinations(work, 2):
        if rng.random() < 0.5:
            lag = rng.choice([None, 0, 0, 1, -2])
            most = rng.randint(0, 2) if lag is None or rng.random() < 0.5 else None
            links.append(Link(before.id, after.id, rng.choice(["FS", "SS", "FF", "SF"]), lag, max_lag=most))
    rng.shuffle(work)
    return Project(work, pool, links)


def degenerate_lag_project(seed):
    """A `degenerate_project` with leads and every link type, and maximum lags that may be 0 or negative."""
    rng, project = random.Random(-seed), degenerate_project(seed, lags=True, tasks=2 + seed % 3)
    before, after = sorted(task.id for task in rng.sample(list(project.tasks), 2))
    limit = Link(before, after, rng.choice(["FS", "SS", "FF", "SF"]), None, max_lag=rng.randint(-2, 2))
    return Project(project.tasks, project.resources, [*project.links, limit])


def planted_lag_project(seed, tasks, window=8, scale=1):
    """Lags drawn round a hidden schedule, so that one exists. Returns the project and that schedule."""
    rng = random.Random(seed)
    pool = [Resource(f"r{index}", 10 * scale) for index in range(3)]
    lanes, work, schedule = [0, 0], [], {}
    for index in range(tasks):
        lane = lanes.index(min(lanes))
        task = Task(f"t{index}", rng.randint(1, 9), {each.id: rng.randint(0, 5 * scale) for each in pool})
        schedule[task.id] = Placement(lanes[lane], lanes[lane] + task.duration)
        lanes[lane] += task.duration + rng.randint(0, 1)
        work.append(task)
    links = []
    for index, task in enumerate(work):
        if place := index % window:
            before = work[index - rng.randint(1, min(place, 4))]
            gap = schedule[task.id].start - schedule[before.id].start
            links.append(Link(before.id, task.id, "SS", rng.randint(0, gap), max_lag=gap + rng.randint(0, 6)))
        elif index and rng.random() < 0.8:
            links.append(Link(work[max(0, index - rng.randint(1, 4 * window))].id, task.id, "SS"))
    return Project(work, pool, links), schedule


def brute_force_lags(project):
    """The least makespan of a small undated project, or None. Only the checker's word counts."""
    reach = sum(abs(link.lag or 0) + max(0, -(link.max_lag or 0)) for link in project.links)
    best = [4 + reach + sum(task.duration for task in project.tasks) + 1, None]
    prefixes = []
    for count in range(1, len(project.tasks) + 1):
        ids = {task.id for task in project.tasks[:count]}
        links = [link for link in project.links if {link.predecessor, link.successor} <= ids]
        prefixes.append(Project(project.tasks[:count], project.resources, links))

    def clashes(schedule):
        return bool(check(prefixes[len(schedule) - 1], schedule))

    def extend(schedule):
        if len(schedule) == len(project.tasks):
            best[:] = [max(place.finish for place in schedule.values())] * 2
            return
        task = project.tasks[len(schedule)]
        for start in itertools.count():
            longer = {**schedule, task.id: Placement(start, start + task.duration)}
            if max(place.finish for place in longer.values()) >= best[0]:
                return
            if not clashes(longer):
                extend(longer)

    extend({})
    return best[1]
