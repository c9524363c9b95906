"""Seeded projects with needs, and the slow, plain way to their best schedules."""

import random
from collections import Counter
from dataclasses import replace
from itertools import combinations_with_replacement, product

from tautplan import InputError, Project, Resource, Task
from tests.random_plans import ALL_FEATURES, random_plan, some_features


def small_project(seed, size=5):
    """Undated, with plain links: tasks compete for three or four people or crews, and a crane."""
    rng = random.Random(seed)
    resources = [
        Resource(
            name,
            rng.choice([1, 1, 1, 2]),
            skills=rng.sample("abc", rng.randint(1, 2)),
            rate=rng.randint(1, 5),
        )
        for name in "pqrs"[: rng.randint(3, 4)]
    ]
    resources.append(Resource("crane", 1))
    tasks = []
    while len(tasks) < size:
        task = Task(
            len(tasks),
            rng.randint(1, 5),
            {rng.choice(resources).id: 1} if rng.random() < 0.3 else {},
            needs=Counter(rng.choices("abc", k=rng.randint(1, 2))),
            predecessors=[each for each in range(len(tasks)) if rng.random() < 0.15],
            due=rng.randint(2, 7),
            weight=rng.randint(1, 4),
        )
        tasks += [task] * bool(teams_of(task, resources))
    return Project(tasks, resources, overhead=rng.randint(0, 6))


def plan_with_needs(seed, size=None):
    """A random plan, some of whose resources have skills, and some of whose tasks need them."""
    rng, plan = random.Random(seed), random_plan(seed, some_features(seed, ALL_FEATURES), size)
    calendars = [None, *(each.id for each in plan.calendars)]
    resources = [
        replace(each, skills="a") if each.renewable and rng.random() < 0.5 else each
        for each in plan.resources
    ]
    shared = rng.random() < 0.5 and [rng.choice(calendars)]
    resources += [
        Resource(name, skills=skills, calendar=rng.choice(shared or calendars), rate=rng.randint(0, 3))
        for name, skills in (("kim", ["a", "b"]), ("lee", ["b"]))
    ]
    tasks = [
        replace(task, needs=Counter(rng.choice(["a", "b", "b", "ab", "bb"])))
        if task.id not in plan.children and rng.random() < 0.6
        else task
        for task in plan.tasks
    ]
    return replace(plan, tasks=tasks, resources=resources)


def teams_of(task, resources):
    """Every way to cover the task's needs, as its whole demands."""
    by_skill = [
        combinations_with_replacement([each.id for each in resources if skill in each.skills], units)
        for skill, units in task.needs.items()
    ]
    capacity = {each.id: each.capacity for each in resources}
    teams = {tuple(sorted(sum(parts, ()))) for parts in product(*by_skill)}
    demands = [Counter(team) + Counter(task.demands) for team in sorted(teams)]
    return [each for each in demands if all(units <= capacity[name] for name, units in each.items())]


def staffings(project):
    """The project once for each choice of all teams, with those as plain demands."""

    def choices(task):
        able = [
            [each.id for each in project.resources if skill in each.skills]
            for skill in Counter(task.needs).elements()
        ]
        for team in sorted({tuple(sorted(team)) for team in product(*able)}):
            modes = [replace(mode, demands=Counter(team) + Counter(mode.demands)) for mode in task.modes]
            if all(
                units <= (project.resource_by_id[each].peak_capacity or 9)
                for each, units in Counter(team).items()
            ):
                yield replace(
                    task,
                    needs={},
                    modes=modes,
                    demands={} if modes else Counter(team) + Counter(task.demands),
                )

    for tasks in product(*(list(choices(task)) if task.needs else [task] for task in project.tasks)):
        try:
            yield replace(project, tasks=tasks)
        except InputError:
            continue


def brute_force(project):
    """The least makespan, tardiness and cost of a `small_project`, over all orders and all teams."""
    tasks, resources = project.tasks, project.resource_by_id
    teams = {task.id: teams_of(task, project.resources) for task in tasks}
    before = {
        task.id: [link.predecessor for link in project.links if link.successor == task.id] for task in tasks
    }
    best = dict.fromkeys(("makespan", "tardiness", "cost"), 10**9)

    def place(finishes, load, last_start, spent):
        if len(finishes) == len(tasks):
            makespan = max(finishes.values())
            tardiness = sum(task.weight * max(0, finishes[task.id] - task.due) for task in tasks)
            for name, value in zip(
                best, (makespan, tardiness, spent + project.overhead * makespan), strict=True
            ):
                best[name] = min(best[name], value)
        for task in tasks:
            if task.id in finishes or not all(each in finishes for each in before[task.id]):
                continue
            for team in teams[task.id]:
                start = max([0, *(finishes[each] for each in before[task.id])])
                while any(
                    load[name, start + period] + units > resources[name].capacity
                    for name, units in team.items()
                    for period in range(task.duration)
                ):
                    start += 1
                # Every active schedule comes from a list in the order of its starts.
                if (start, task.id) > last_start:
                    more = Counter(
                        {
                            (name, start + period): team[name]
                            for name in team
                            for period in range(task.duration)
                        }
                    )
                    cost = task.duration * sum(resources[name].rate * units for name, units in team.items())
                    place(
                        {**finishes, task.id: start + task.duration},
                        load + more,
                        (start, task.id),
                        spent + cost,
                    )

    place({}, Counter(), (-1, ""), 0)
    return best
