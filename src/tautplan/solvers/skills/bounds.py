"""Bounds from the work that skills are needed for, where the relaxation gives none."""

from bisect import bisect_left
from collections.abc import Sequence
from fractions import Fraction

from tautplan.model.fixed import fixed_tasks
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.skills import needs_team
from tautplan.model.task import Task
from tautplan.model.terms import peak_weight
from tautplan.model.worktime import WorkTime
from tautplan.solvers.skills.pools import Pool
from tautplan.solvers.skills.teams import follows_calendars, least_price

_BUSIEST = 8


def work_bound(project: Project, relaxed: Project, pools: Sequence[Pool], finish: int) -> int:
    """The first tick by which each pool, on its members' own calendars, can have done its skills' work.

    `finish` is that of a known schedule. `relaxed` tells when each task could work at all.
    """
    fixed, now = fixed_tasks(project), project.clock.now
    movable = [task for task in work_tasks(project) if task.id not in fixed and _least_length(project, task)]
    bound = 0
    for pool in pools[:_BUSIEST]:
        tasks = [task for task in movable if pool.skills & task.needs.keys()]
        work = sum(
            _least_length(project, task) * task.needs.get(each, 0) for task in tasks for each in pool.skills
        )
        relaxed_tasks = (relaxed.task_by_id[task.id] for task in tasks)
        anytime = {relaxed.clock.task_time(task, mode) for task in relaxed_tasks for mode in task.all_modes}
        own = all(follows_calendars(project, task) for task in tasks)
        supply = [
            (
                int(each.peak_capacity or 0),
                {project.clock.time_of(each.calendar)} if own and each.calendar else anytime,
            )
            for each in pool.resources
        ]
        if work:
            bound = max(bound, _first_with(work, supply, range(now, finish)))
    return bound


def _first_with(work: int, supply: list[tuple[int, set[WorkTime]]], ticks: range) -> int:
    """The supply is units, each of which works in some of these times."""

    def enough(tick: int) -> bool:
        return (
            sum(units * time.between(ticks.start, tick) for units, times in supply for time in times) >= work
        )

    return ticks.start + bisect_left(ticks, True, key=enough)


def _least_length(project: Project, task: Task) -> int:
    if not all(needs_team(task, mode) for mode in task.all_modes):
        return 0
    left = min(mode.duration for mode in task.all_modes) if task.remaining is None else task.remaining
    return project.clock.length(left, task.elapsed)


def load_bound(project: Project, objective: str) -> Fraction:
    """The peaks weigh at least as much as any one team. A whole unit's squared load is at least its load."""
    tasks = [task for task in work_tasks(project) if _least_length(project, task)]
    if objective == "peak":
        teams = (
            min(least_price(project, task, mode, peak_weight) for mode in task.all_modes) for task in tasks
        )
        return max(teams, default=Fraction())
    work = sum(_least_length(project, task) * sum(task.needs.values()) for task in tasks)
    return Fraction(work, project.clock.ticks_per_unit)
