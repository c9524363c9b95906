"""The one working time in which a project is stated, and the projects that have none."""

from collections.abc import Iterator

from tautplan.model.fixed import fixed_tasks, live_links
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.worktime import ALWAYS, WorkTime


class OffAxisError(Exception):
    """A fast search cannot state the project exactly, so the general one has to take it."""


def find_axis(project: Project) -> WorkTime:
    """The working time of all that can move."""
    fixed = fixed_tasks(project)
    times = set(_times(project, fixed)) if project.dated else {ALWAYS}
    if len(times) > 1 or any(task.modes and task.id in fixed for task in project.tasks):
        raise OffAxisError
    return next(iter(times), project.clock.project_time)


def _times(project: Project, fixed: set[str]) -> Iterator[WorkTime]:
    """Fixed tasks, and lags from or to them, come to plain dates, so their calendars do not matter."""
    clock = project.clock
    for task in work_tasks(project):
        for mode in () if task.id in fixed else task.all_modes:
            if mode.duration or task.remaining or task.start_milestone:
                yield clock.task_time(task, mode)
    for link in live_links(project):
        after = project.task_by_id[link.successor]
        if link.max_lag is not None or (link.lag and link.predecessor not in fixed and after.id not in fixed):
            yield clock.lag_time(link)
        if after.id in project.children and not link.to_start:
            yield clock.task_time(after, after)
