"""Which mode a task runs in, and what stands in the way of a shorter one."""

from collections import Counter
from collections.abc import Iterator

from tautplan.analysis.words import length, listed
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, work_tasks
from tautplan.model.task import Mode, Task
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.result import Result
from tautplan.wording import show_number


def demand_totals(project: Project, schedule: Schedule) -> Counter[str]:
    """The demands of all tasks on each resource, in millionths. For a budget, that is what is spent."""
    spent: Counter[str] = Counter()
    for task in work_tasks(project):
        for resource, units in task.all_modes[schedule[task.id].mode - 1].demands.items():
            spent[resource] += millionths(units)
    return spent


def mode_sentences(result: Result, task: Task) -> Iterator[str]:
    if not task.modes or result.schedule is None:
        return
    project, chosen = result.project, result.schedule[task.id].mode
    current = task.modes[chosen - 1]
    yield f"It runs in mode {chosen} of {len(task.modes)}: {_describe(project, task, current)}."
    spent = demand_totals(project, result.schedule)
    for position, mode in enumerate(task.modes, 1):
        if mode.duration < current.duration:
            obstacle = next(_obstacles(project, spent, current, mode), "")
            yield f"Mode {position} is shorter ({_describe(project, task, mode)}){obstacle}."


def _describe(project: Project, task: Task, mode: Mode) -> str:
    needs = [
        f"{show_number(units)} of {project.resource_by_id[each].name}" for each, units in mode.demands.items()
    ]
    return length(project, mode.duration, task.elapsed) + (f" with {listed(needs)}" if needs else "")


def _obstacles(project: Project, spent: Counter[str], current: Mode, shorter: Mode) -> Iterator[str]:
    for resource_id, units in shorter.demands.items():
        resource = project.resource_by_id[resource_id]
        if (capacity := resource.peak_capacity) is None:
            continue
        if resource.renewable:
            if shorter.duration and millionths(units) > millionths(capacity):
                yield f", but the capacity of {resource.name} is only {show_number(capacity)}"
            continue
        extra = millionths(units) - millionths(current.demands.get(resource_id, 0))
        if extra > (left := millionths(capacity) - spent[resource_id]):
            yield (
                f", but needs {show_number(extra / MILLIONTHS)} more of {resource.name}, "
                f"which has {show_number(left / MILLIONTHS)} left"
            )
