"""Seeded random projects of the classic kind, and slow, plain code to compare the engine with."""

import itertools
import random

from tautplan import Link, Mode, Project, Resource, Task


def random_project(seed, tasks=None, resources=None, longest=None, most_units=None):
    """Milestones, tasks in any order, several sources and sinks, and any number of resources."""
    rng = random.Random(seed)
    tasks = rng.randint(1, 25) if tasks is None else tasks
    resources = rng.choice([0, 1, 2, 4, 5, 11]) if resources is None else resources
    longest = longest or rng.choice([1, 5, 16, 17, 70, 150])
    most_units = most_units or rng.choice([1, 4, 30, 255])
    pool = [Resource(f"r{index}", rng.randint(1, most_units)) for index in range(resources)]
    share, density = rng.choice([0.3, 0.7, 1]), rng.choice([0, 0.1, 0.3])
    work = [
        Task(
            f"t{index}",
            0 if rng.random() < 0.15 else rng.randint(1, longest),
            {each.id: rng.randint(0, each.capacity) for each in pool if rng.random() < share},
        )
        for index in range(tasks)
    ]
    links = [
        (a.id, b.id) for index, a in enumerate(work) for b in work[index + 1 :] if rng.random() < density
    ]
    rng.shuffle(work)
    return Project(work, pool, links)


def degenerate_project(seed, modes=False, lags=False, tasks=None):
    """Few tasks, of which some or all have no duration or no demand, on resources that may have no capacity.

    With `modes` there is a budget too. With `lags`, links are of every type, with leads and lags.
    """
    rng = random.Random(seed)
    pool = [Resource(f"r{index}", rng.choice([0, 1, 1, 2, 3])) for index in range(rng.randint(0, 3))]
    budget = [Resource("money", rng.randint(0, 4), renewable=False)] if modes and rng.random() < 0.6 else []
    instant, idle = rng.choice([0.2, 0.5, 1]), rng.choice([0, 0.2, 0.5, 1])

    def mode():
        demands = {each.id: rng.randint(0, each.capacity) * (rng.random() >= idle) for each in pool + budget}
        return Mode(rng.randint(1, 3) * (rng.random() >= instant), demands)

    work = []
    for index in range(tasks or rng.randint(1, 4)):
        first, *others = (mode() for _ in range(rng.randint(1, 3) if modes else 1))
        name = f"t{index}"
        work.append(
            Task(name, modes=[first, *others]) if others else Task(name, first.duration, first.demands)
        )
    kinds, gaps = (["FS", "SS", "FF", "SF"], [-3, -1, 0, 0, 2]) if lags else (["FS"], [0])
    links = [
        Link(before.id, after.id, rng.choice(kinds), rng.choice(gaps))
        for before, after in itertools.combinations(work, 2)
        if rng.random() < 0.4
    ]
    rng.shuffle(work)
    return Project(work, pool + budget, links)


def predecessors(project):
    before = {task.id: set() for task in project.tasks}
    for link in project.links:
        before[link.successor].add(link.predecessor)
    return before


def naive_start(project, finishes, task, before):
    """The task's earliest start beside those that have finishes."""
    placed = [(project.task_by_id[other], finish) for other, finish in finishes.items()]

    def fits(time):
        running = [other for other, finish in placed if finish - other.duration <= time < finish]
        return all(
            sum(each.demands.get(resource, 0) for each in [task, *running])
            <= project.resource_by_id[resource].capacity
            for resource in task.demands
        )

    ready = max((finishes[other] for other in before[task.id]), default=0)
    begins = [finish - other.duration for other, finish in placed]
    for start in sorted({ready, *(finish for _, finish in placed if finish > ready)}):
        if all(fits(time) for time in [start, *begins] if start <= time < start + task.duration):
            return start
    raise AssertionError("a task always fits after all the others")


def naive_finishes(project, order):
    """The serial scheme on a list of task positions."""
    before, finishes = predecessors(project), {}
    for task in (project.tasks[position] for position in order):
        finishes[task.id] = naive_start(project, finishes, task, before) + task.duration
    return [finishes[task.id] for task in project.tasks]


def brute_force_makespan(project):
    """The optimum, from every list in which the starts do not fall."""
    before = predecessors(project)
    best = sum(task.duration for task in project.tasks)

    def extend(finishes, last_start):
        nonlocal best
        if len(finishes) == len(project.tasks):
            best = min(best, max(finishes.values(), default=0))
        for task in project.tasks:
            if task.id not in finishes and before[task.id] <= finishes.keys():
                start = naive_start(project, finishes, task, before)
                if start >= last_start and start + task.duration < best:
                    extend({**finishes, task.id: start + task.duration}, start)

    extend({}, 0)
    return best


def random_shop(seed, tasks=None, modes=None, width=None):
    """One-unit resources on any network. A mode takes up to `width` of them, or none, and maybe no time."""
    rng = random.Random(seed)
    pool = [Resource(f"r{index}", 1) for index in range(rng.randint(3, 5))]
    modes, width = modes or rng.choice([1, 3]), width or rng.choice([1, 1, 3])

    def mode():
        held = rng.sample(pool, rng.randint(1, width) * (rng.random() > 0.1))
        return Mode(rng.randint(1, 9) * (rng.random() > 0.1), {each.id: 1 for each in held})

    work = []
    for index in range(tasks or rng.randint(4, 30)):
        first, *others = (mode() for _ in range(rng.randint(1, modes)))
        name = f"t{index}"
        work.append(
            Task(name, modes=[first, *others]) if others else Task(name, first.duration, first.demands)
        )
    if rng.random() < 0.4:
        links = [(a.id, b.id) for a, b in itertools.pairwise(work) if rng.random() < 0.7]
    else:
        links = [(a.id, b.id) for a, b in itertools.combinations(work, 2) if rng.random() < 2 / len(work)]
    rng.shuffle(work)
    return Project(work, pool, links)
