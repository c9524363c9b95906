"""Random valid schedules, made by placing the tasks first and then adding the rules that they keep."""

import random
from dataclasses import replace
from datetime import date, datetime

from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Result, Task, check
from tautplan.analysis.scenarios.units import units_needed
from tautplan.model.fixed import fixed_slot
from tautplan.model.schedule import Slot, roll_up, to_schedule

CALENDARS = [
    Calendar("office", holidays=[date(2027, 3, 3)]),
    Calendar("long", dict.fromkeys(["mon", "tue", "wed", "thu", "fri", "sat"], "06:00-18:00")),
    Calendar("short", dict.fromkeys(["mon", "wed", "fri"], "08:00-12:00")),
    Calendar("night", dict.fromkeys(["mon", "tue", "thu", "sun"], "16:00-10:00")),
]


def result_of(project, schedule):
    """A result that holds just this schedule, with no search behind it."""
    figures = {"makespan": 0, "lower_bound": 0, "critical_path": 0, "seed": 1, "schedules": 0, "seconds": 0}
    result = Result(status="feasible", method="given", project=project, schedule=schedule, **figures)
    vars(result)["unlevelled"] = schedule
    return result


def planted_result(seed, dated):
    rng = random.Random(seed)
    dates = {"start": datetime(2027, 3, 1, 8), "calendars": CALENDARS} if dated else {}
    resources = [Resource(f"r{index}", None) for index in range(rng.randint(1, 3))]
    summaries = [Task("outer"), Task("inner", parent=rng.choice([None, "outer"]))]
    tasks = [_task(rng, index, resources, dated) for index in range(rng.randint(3, 10))]
    project = Project(summaries + tasks, resources, retained_logic=rng.random() < 0.5, **dates)
    slots = {}
    for task in tasks:
        ends = [0, *(slot.finish for slot in slots.values()), *(slot.start for slot in slots.values())]
        tick, mode = (
            rng.choice(ends) + rng.choice([0, 0, 0, 240 if dated else 1]),
            rng.randrange(len(task.all_modes)),
        )
        slots[task.id] = fixed_slot(project, replace(task, must_start=project.clock.moment(tick)), mode)
    project = _with_progress(rng, project, slots)
    schedule = to_schedule(project, slots)
    project = _with_capacities(rng, project, schedule, slots)
    for _ in range(rng.choice([10, 40])):
        try:
            tried = rng.choice([_with_link, _with_link, _with_date])(rng, project, roll_up(project, slots))
        except InputError:
            continue
        if not any(finding.fatal for finding in check(tried, schedule)):
            project = tried
    return result_of(project, schedule)


def _task(rng, index, resources, dated):
    def mode():
        demands = {each.id: rng.choice([0.5, 1, 1, 2]) for each in resources if rng.random() < 0.6}
        return Mode(rng.choice([0, 1, 1, 2, 3, 0.5 if dated else 5]), demands)

    return Task(
        f"t{index}",
        modes=[mode() for _ in range(rng.choice([1, 1, 1, 2]))],
        parent=["outer", "inner"][index] if index < 2 else rng.choice([None, None, "outer", "inner"]),
        calendar=rng.choice([None, None, "long", "short", "night"]) if dated else None,
        elapsed=dated and rng.random() < 0.1,
    )


def _changed(project, task, **fields):
    return replace(
        project, tasks=[replace(task, **fields) if each is task else each for each in project.tasks]
    )


def _with_progress(rng, project, slots):
    moment = project.clock.moment
    for task in project.tasks[2:]:
        slot, draw = slots[task.id], rng.random()
        if draw < 0.05:
            project = _changed(project, task, must_start=moment(slot.start))
        elif draw < 0.1 and not task.modes:
            project = _changed(
                project, task, actual_start=moment(slot.start), actual_finish=moment(slot.finish)
            )
        elif draw < 0.2 and task.duration:
            progress = {"actual_start": moment(0), "remaining": task.duration, "resume": moment(slot.start)}
            project = _changed(project, task, **progress)
            slots[task.id] = Slot(0, slot.finish, 0, slot.start)
    return project


def _with_capacities(rng, project, schedule, slots):
    bare = [replace(each, capacity=0, changes={project.clock.moment(10**6): 9}) for each in project.resources]
    needed = units_needed(replace(project, resources=bare), schedule)
    resources = [replace(each, capacity=max(2, needed.get(each.id, 0))) for each in project.resources]
    project = replace(project, resources=resources)
    for _ in range(3):
        slot, first = rng.choice(list(slots.values())), resources[0]
        change = project.clock.moment(rng.choice([slot.start, slot.finish]))
        low, high = rng.choice([0, 1, first.capacity - 1]), first.capacity
        before, after = rng.choice([(low, high), (high, low)])
        tried = replace(
            project, resources=[replace(first, capacity=before, changes={change: after}), *resources[1:]]
        )
        if not any(finding.fatal for finding in check(tried, schedule)):
            return tried
    return project


def _with_link(rng, project, slots):
    before, after = rng.sample(project.tasks, 2)
    link = Link(before.id, after.id, rng.choice(["FS", "FS", "SS", "FF", "SF"]))
    if rng.random() < 0.6:
        link = replace(link, elapsed=rng.random() < 0.2)
        origin = slots[before.id].start if link.from_start else slots[before.id].finish
        target = slots[after.id].work_start if link.to_start else slots[after.id].finish
        gap = project.clock.lag_time(link).between(origin, target) / project.clock.length(1, link.elapsed)
        slack = rng.choice([0, 0, 1, 2])
        related = after.parent == before.id or before.parent == after.id or {before.id, after.id} & {"outer"}
        if rng.random() < 0.3 and not related:
            link = replace(link, lag=None, max_lag=gap + slack)
        else:
            link = replace(link, lag=gap - slack)
    return replace(project, links=[*project.links, link])


def _with_date(rng, project, slots):
    task = rng.choice(project.tasks)
    slot, slack = slots[task.id], project.clock.length(rng.choice([0, 0, 1, 2]))
    field, tick = rng.choice(
        [
            ("start_no_earlier", slot.start),
            ("finish_no_earlier", slot.finish),
            ("start_no_later", slot.start + slack),
            ("deadline", slot.finish + slack),
        ]
    )
    return _changed(project, task, **{field: project.clock.moment(tick)})
