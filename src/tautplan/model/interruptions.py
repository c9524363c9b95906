"""Where splittable tasks pause: wherever fixed work or a dip in capacity leaves no room for them.

That is known before any search, so such a task simply has a working time of its own.
"""

from functools import cache
from itertools import pairwise

from tautplan.model.fixed import fixed_slot, fixed_tasks
from tautplan.model.loads import load_steps, resource_uses
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.values import millionths
from tautplan.model.worktime import InterruptedTime, Span, WorkTime, unite


def find_interruptions(project: Project) -> dict[tuple[str, int], WorkTime]:
    """The working time that is left, by task and mode, where it is less than the calendars give.

    Only a demand that lasts the whole task counts, and only a lack of room that ends.
    """
    clock, fixed, work = project.clock, fixed_tasks(project), work_tasks(project)
    # What a pinned task with several modes holds is not known before the search.
    slots = {task.id: fixed_slot(project, task) for task in work if task.id in fixed and not task.modes}
    held = resource_uses(project, slots)

    @cache
    def lacks(resource_id: str, units: int) -> list[Span]:
        resource = project.resource_by_id[resource_id]
        steps = pairwise(load_steps(project, resource, held[resource_id]) if resource.levelled else ())
        return unite((step.tick, later.tick) for step, later in steps if step.load + units > step.capacity)

    @cache
    def time_left(time: WorkTime, demands: tuple[tuple[str, int], ...]) -> WorkTime | None:
        gaps = unite((time.worked(low), time.worked(high)) for each in demands for low, high in lacks(*each))
        return interrupted(time, tuple(gaps)) if gaps else None

    interrupted, found = cache(InterruptedTime), {}
    for task in work:
        if not task.splittable or task.pauses or task.id in fixed:
            continue
        for number, mode in enumerate(task.all_modes):
            even = [each for each in mode.demands if each in held and each not in task.contours]
            demands = tuple((each, millionths(mode.demands[each])) for each in even)
            together = mode.duration and not clock.resource_times(task, mode)
            if together and (left := time_left(clock.task_time(task, mode), demands)):
                found[task.id, number] = left
    return found
