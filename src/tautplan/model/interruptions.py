"""Where splittable tasks pause: wherever fixed work or a dip in capacity leaves no room for them.

That is known before any search, so such a task simply has a working time of its own.
"""

from functools import cache
from itertools import pairwise

from tautplan.model.fixed import fixed_slot, fixed_tasks
from tautplan.model.loads import load_steps, resource_uses
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.task import Mode, Task
from tautplan.model.values import millionths
from tautplan.model.worktime import InterruptedTime, Span, WorkTime, unite


def find_interruptions(project: Project) -> dict[tuple[str | int, ...], WorkTime]:
    """The working time that is left, by task and mode, where it is less than the calendars give.

    Independent resources pause apart, so their keys end in the resource. A lack of room must end to count.
    """
    clock, fixed, work = project.clock, fixed_tasks(project), work_tasks(project)
    # What a pinned task with several modes holds is not known before the search.
    slots = {task.id: fixed_slot(project, task) for task in work if task.id in fixed and not task.modes}
    held = resource_uses(project, slots, pausing=False)

    @cache
    def lacks(resource_id: str, units: int) -> list[Span]:
        resource = project.resource_by_id[resource_id]
        steps = pairwise(load_steps(project, resource, held[resource_id]) if resource.levelled else ())
        return unite((step.tick, later.tick) for step, later in steps if step.load + units > step.capacity)

    @cache
    def time_left(time: WorkTime, demands: tuple[tuple[str, int], ...]) -> WorkTime | None:
        gaps = unite((time.worked(low), time.worked(high)) for each in demands for low, high in lacks(*each))
        return interrupted(time, tuple(gaps)) if gaps else None

    interrupted = cache(InterruptedTime)
    found: dict[tuple[str | int, ...], WorkTime | None] = {}
    for task in work:
        if not task.splittable or task.pauses or task.id in fixed:
            continue
        for number, mode in enumerate(task.all_modes):
            own_times = clock.resource_times(task, mode)
            steady = {each: steady_units(task, mode, each, bool(own_times)) for each in mode.demands}
            demands = tuple((each, units) for each, units in steady.items() if units and each in held)
            if own_times:
                found |= {
                    (task.id, number, each[0]): time_left(own_times[each[0]], (each,)) for each in demands
                }
            elif mode.duration:
                found[task.id, number] = time_left(clock.task_time(task, mode), demands)
    return {key: time for key, time in found.items() if time is not None}


def steady_units(task: Task, mode: Mode | Task, resource: str, alone: bool) -> int:
    """The least that is held from the task's start to its finish, or if `alone` to the resource's own."""
    if (contour := task.contours.get(resource)) is None:
        return millionths(mode.demands[resource])
    starts, finishes, units = zip(*contour, strict=True)
    left = task.duration if task.remaining is None else task.remaining
    unbroken = starts == (0, *finishes[:-1]) and (alone or finishes[-1] >= left)
    return millionths(min(units)) if unbroken else 0
