"""Each objective's formula, in exact numbers. It shares no logic with the searches, which it checks.

Times are periods, or working days of the project's calendar. `slots` holds the tasks that do work.
"""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import pairwise

from tautplan.model.features import PRIORITIES
from tautplan.model.loads import Step, load_steps, resource_uses
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot, idle_tasks, last_finish, roll_up, work_tasks
from tautplan.model.task import NORMAL_PRIORITY, Task
from tautplan.model.values import MILLIONTHS, Moment, millionths

Slots = Mapping[str, Slot]


def makespan(project: Project, slots: Slots) -> Fraction:
    return working_span(project, 0, last_finish(slots))


def urgent_finish(project: Project, slots: Slots) -> Fraction:
    """The mean finish of the tasks of the highest priority; 0 if all tasks have the same."""
    return next(iter(finishes_by_priority(project, slots)), Fraction())


def finishes_by_priority(project: Project, slots: Slots) -> tuple[Fraction, ...]:
    worked, unit = project.clock.project_time.worked, project.clock.ticks_per_unit
    return tuple(
        Fraction(sum(max(0, worked(slots[task].finish) - worked(0)) for task in level), unit * len(level))
        for level in priority_levels(project)
    )


def priority_levels(project: Project) -> list[list[str]]:
    """The ids of the unfinished tasks of each priority, the highest first. The lowest goes before nobody,
    and is left out. A task that has the default priority takes its summary's.
    """
    if PRIORITIES not in project.features:
        return []
    levels: dict[int, list[str]] = {}
    for task in work_tasks(project):
        if task.actual_finish is None:
            levels.setdefault(priority_of(project, task), []).append(task.id)
    return [levels[priority] for priority in sorted(levels, reverse=True)[:-1]]


def priority_of(project: Project, task: Task) -> int:
    while task.priority == NORMAL_PRIORITY and task.parent is not None:
        task = project.task_by_id[task.parent]
    return task.priority


def weighted_tardiness(project: Project, slots: Slots) -> Fraction:
    """The sum of weight × time past `due`."""
    late = tardy_tasks(project, slots)
    return sum((exactly(project.task_by_id[task].weight) * time for task, time in late.items()), Fraction())


def tardy_tasks(project: Project, slots: Slots) -> dict[str, Fraction]:
    """The time by which each task or summary finishes past its due date, if it does."""
    whole, tick = roll_up(project, slots), project.clock.tick
    times = (
        (task.id, working_span(project, tick(due), whole[task.id].finish)) for task, due in due_dates(project)
    )
    return {task: time for task, time in times if time > 0}


def due_dates(project: Project) -> list[tuple[Task, Moment]]:
    idle = idle_tasks(project)
    return [(task, task.due) for task in project.tasks if task.due is not None and task.id not in idle]


def cost(project: Project, slots: Slots) -> Fraction:
    """What each task costs in its mode, and the overhead of each period or working day."""
    work = sum((mode_cost(project, task, slots[task.id].mode) for task in work_tasks(project)), Fraction())
    return work + exactly(project.overhead) * makespan(project, slots)


def mode_cost(project: Project, task: Task, mode: int) -> Fraction:
    """The sum of rate × units × working time for renewable resources, and of rate × units for budgets."""
    clock, option, total = project.clock, task.all_modes[mode], Fraction()
    for resource_id, units in option.demands.items():
        resource = project.resource_by_id[resource_id]
        if not resource.rate:
            continue
        used = Fraction(millionths(units), MILLIONTHS)
        if resource.renewable:
            ticks = sum(
                millionths(held) * (clock.length(end, task.elapsed) - clock.length(begin, task.elapsed))
                for begin, end, held in task.contours.get(resource_id, [(0, option.duration, units)])
            )
            used = Fraction(ticks, MILLIONTHS * clock.ticks_per_unit)
        total += exactly(resource.rate) * used
    return total


def weighted_peaks(project: Project, slots: Slots) -> Fraction:
    """The sum of each renewable resource's highest load, times its rate if it has one."""
    return sum((peak_weight(resource) * peak for resource, peak in peaks(project, slots)), Fraction())


def peak_weight(resource: Resource) -> Fraction:
    return exactly(resource.rate or 1)


def peaks(project: Project, slots: Slots) -> Iterator[tuple[Resource, Fraction]]:
    for resource, steps in _loads(project, slots):
        yield resource, Fraction(max((step.load for step in steps), default=0), MILLIONTHS)


def squared_load(project: Project, slots: Slots) -> Fraction:
    """The sum of load² over the renewable resources, and over each period or day's worth of working time."""
    total = sum(
        step.load**2 * (following.tick - step.tick)
        for _, steps in _loads(project, slots)
        for step, following in pairwise(steps)
    )
    return Fraction(total, MILLIONTHS**2 * project.clock.ticks_per_unit)


def exactly(number: float) -> Fraction:
    """A number as it was typed, so that 0.1 + 0.2 ties with 0.3."""
    return Fraction(number) if isinstance(number, int) else Fraction(repr(float(number)))


def as_plain(value: Fraction) -> float:
    """As an int if it is whole."""
    return int(value) if value.denominator == 1 else float(value)


def working_span(project: Project, start: int, finish: int) -> Fraction:
    return Fraction(project.clock.project_time.between(start, finish), project.clock.ticks_per_unit)


def _loads(project: Project, slots: Slots) -> Iterator[tuple[Resource, list[Step]]]:
    for resource_id, uses in resource_uses(project, slots).items():
        resource = project.resource_by_id[resource_id]
        yield resource, list(load_steps(project, resource, uses))
