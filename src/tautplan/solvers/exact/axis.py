"""The one working time in which a project is stated, and the projects that have none."""

from collections.abc import Iterator

from tautplan.errors import InputError
from tautplan.model.fixed import fixed_tasks, live_links
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.worktime import ALWAYS, WorkTime


def find_axis(project: Project) -> WorkTime:
    """The working time of all that can move. Refuses a project that cannot be stated exactly in it."""
    fixed = fixed_tasks(project)
    for task in project.tasks:
        if task.id in fixed and task.modes:
            raise _refusal(f"a pinned task with several modes, such as {task.label}")
    if not project.dated:
        return ALWAYS
    users: dict[WorkTime, str] = {}
    for time, user in _times(project, fixed):
        users.setdefault(time, user)
        if len(users) > 1:
            feature = "elapsed times beside working time" if ALWAYS in users else "more than one calendar"
            raise _refusal(f"{feature}: {' and '.join(users.values())} run in different working time")
    return next(iter(users), project.clock.project_time)


def _refusal(feature: str) -> InputError:
    return InputError(f"The method exact cannot honour {feature}. Use the method auto.")


def _times(project: Project, fixed: set[str]) -> Iterator[tuple[WorkTime, str]]:
    """Fixed tasks, and lags from or to them, come to plain dates, so their calendars do not matter."""
    clock, tasks = project.clock, project.task_by_id
    for task in work_tasks(project):
        for mode in () if task.id in fixed else task.all_modes:
            if mode.duration or task.remaining or task.start_milestone:
                yield clock.task_time(task, mode), f"task {task.label}"
    for link in live_links(project):
        before, after = tasks[link.predecessor], tasks[link.successor]
        if link.max_lag is not None or (link.lag and before.id not in fixed and after.id not in fixed):
            yield clock.lag_time(link), f"the lag from {before.label} to {after.label}"
        if after.id in project.children and not link.to_start:
            yield clock.task_time(after, after), f"summary {after.label}"
