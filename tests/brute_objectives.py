"""Tiny projects with due dates, rates and priorities, and each objective's optimum by trying every schedule.

The formulas here count period by period, and share nothing with the model's.
"""

import itertools
import random
from dataclasses import replace
from fractions import Fraction

from tautplan import Link, Mode, Project, Resource, Task

HORIZON = 6


def tiny_project(seed, general=False):
    """Four undated tasks. With `general` it has what the fast searches cannot state."""
    rng = random.Random(seed)
    changes = {rng.randint(1, 3): 2, rng.randint(4, 5): 4} if general and rng.random() < 0.4 else {}
    resources = [
        Resource("crew", rng.randint(3, 5), rate=rng.choice([0, 1, 2.5]), changes=changes),
        Resource("van", rng.choice([2, 3, None]), rate=rng.choice([0, 3])),
        Resource("cash", rng.randint(6, 12), renewable=False, rate=rng.choice([0, 0.25, 4])),
    ]

    def mode():
        demands = {"crew": rng.randint(0, 3), "van": rng.randint(0, 2), "cash": rng.randint(0, 3)}
        return Mode(rng.choice([0, 1, 1, 1, 2, 2]), demands)

    tasks = [
        Task(
            f"t{index}",
            modes=[mode() for _ in range(2 if index < 2 and rng.random() < 0.7 else 1)],
            parent="part" if index % 2 else None,
            due=rng.choice([None, 0, 1, 2, 3]),
            weight=rng.choice([0, 0.5, 1, 3]),
            priority=rng.choice([100, 500, 500, 900]),
            start_no_earlier=rng.choice([None, None, None, 1]),
            deadline=rng.choice([None, None, 3, 5]) if general else None,
        )
        for index in range(4)
    ]
    if general and not tasks[3].modes and tasks[3].duration == 2:
        tasks[3] = replace(tasks[3], contours={"crew": [(0, 1, 1), (1, 2, 2)]})
    links = [
        Link(
            before.id, after.id, rng.choice(["FS", "SS", "FF"]) if general else "FS", rng.choice([0, 0, 0, 1])
        )
        for before, after in itertools.combinations(tasks, 2)
        if rng.random() < 0.25
    ]
    if general and links and rng.random() < 0.3:
        links[0] = replace(links[0], max_lag=links[0].lag + 1)
    summary = Task("part", due=rng.choice([None, 2, 4]), weight=2)
    return Project([summary, *tasks], resources, links, overhead=rng.choice([0, 0, 1, 5]))


def every_schedule(project):
    """Each valid schedule within the horizon, as {id: (start, finish, mode)}, with its loads."""
    tasks = [task for task in project.tasks if task.id not in project.children]

    def extend(placed, loads):
        if len(placed) == len(tasks):
            yield placed, loads
            return
        task = tasks[len(placed)]
        for mode, start in itertools.product(task.all_modes, range(task.start_no_earlier or 0, HORIZON)):
            more = placed | {task.id: (start, start + mode.duration, mode)}
            if start + mode.duration <= HORIZON and all(_kept(link, more) for link in project.links):
                raised = _with_load(project, loads, task, start, mode)
                if raised is not None:
                    yield from extend(more, raised)

    return extend({}, {})


def _kept(link, placed):
    if link.predecessor not in placed or link.successor not in placed:
        return True
    gap = placed[link.successor][link.type[1] == "F"] - placed[link.predecessor][link.type[0] == "F"]
    return link.lag <= gap and (link.max_lag is None or gap <= link.max_lag)


def _with_load(project, loads, task, start, mode):
    loads = dict(loads)
    for name, demand in mode.demands.items():
        resource = project.resource_by_id[name]
        stretches = task.contours.get(name, [(0, mode.duration, demand)])
        cells = [(start + step, units) for begin, end, units in stretches for step in range(begin, end)]
        for period, units in cells if resource.renewable else [(None, demand)]:
            loads[name, period] = loads.get((name, period), 0) + units
            capacity = [resource.capacity, *(each for at, each in resource.changes.items() if at <= period)][
                -1
            ]
            if capacity is not None and loads[name, period] > capacity:
                return None
    return loads


def figures(project, placed, loads):
    """The finish, the overrun of each deadline, and each objective's value."""
    finish = {task: end for task, (_, end, _) in placed.items()}
    makespan = max(finish.values())
    levels = sorted({project.task_by_id[task].priority for task in placed}, reverse=True)[:-1]
    urgency = [
        [end for task, end in finish.items() if project.task_by_id[task].priority == each] for each in levels
    ]
    finish["part"] = max(finish[task.id] for task in project.children["part"])
    rate = {each.id: each.rate for each in project.resources}
    timed = {cell: load for cell, load in loads.items() if cell[1] is not None}
    values = {
        "makespan": makespan,
        "priority": tuple(Fraction(sum(each), len(each)) for each in urgency),
        "tardiness": sum(t.weight * max(0, finish[t.id] - t.due) for t in project.tasks if t.due is not None),
        "cost": sum(rate[name] * load for (name, _), load in loads.items()) + project.overhead * makespan,
        "peak": sum(
            (rate[name] or 1) * max((load for cell, load in timed.items() if cell[0] == name), default=0)
            for name in ("crew", "van")
        ),
        "smooth": sum(load * load for load in timed.values()),
    }
    overruns = [finish[task.id] - task.deadline for task in project.tasks if task.deadline is not None]
    return overruns, values


def best_of(schedules, objective, finish_by):
    """The least (deadlines missed, their tardiness, value, makespan, priorities) among these `figures`."""

    def rank(overruns, values):
        late = [each for each in (*overruns, values["makespan"] - (finish_by or HORIZON)) if each > 0]
        return len(late), sum(late), values[objective], values["makespan"], values["priority"]

    return min(rank(*each) for each in schedules)
