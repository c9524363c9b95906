"""Which tasks P6's critical-path calculation would not put where the schedule has them."""

from collections.abc import Mapping

from tautplan.model.fixed import fixed_tasks
from tautplan.model.link import Link
from tautplan.model.precedence import Precedence, lineage
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, link_bound, work_tasks
from tautplan.model.task import Task
from tautplan.model.work import shape_of


def tasks_needing_constraint(project: Project, slots: Mapping[str, Slot]) -> set[str]:
    """If these keep their dates, P6 puts all others where they are."""
    precedence, fixed = Precedence(project), fixed_tasks(project)
    free = [task for task in work_tasks(project) if task.id not in fixed]
    late = [task for task in free if task.just_in_time and task.actual_start is None]
    without_float = _without_free_float(project, late, slots)
    driving = dict(slots)

    def waits(task: Task) -> bool:
        return precedence.waits(task, driving, slots[task.id])

    # P6 moves an As Late As Possible activity only after it has placed the successors, from its early dates.
    while moved := [task.id for task in without_float if task.id in driving and waits(task)]:
        for task_id in moved:
            del driving[task_id]
    kept = {task.id for task in without_float}
    return {task.id for task in free if waits(task)}.union(task.id for task in late) - kept


def _without_free_float(project: Project, tasks: list[Task], slots: Mapping[str, Slot]) -> list[Task]:
    """Those that stand where P6 would put them: against a successor, or at their project's finish."""
    if not tasks:
        return []
    leaving: dict[str, list[Link]] = {}
    for link in project.links:
        if not project.task_by_id[link.successor].level_of_effort:
            leaving.setdefault(link.predecessor, []).append(link)
    finishes: dict[str, int] = {}
    for task in work_tasks(project):
        if not task.just_in_time:
            top, finish = _top(project, task), slots[task.id].finish
            finishes[top] = max(finish, finishes.get(top, finish))

    def is_tight(task: Task) -> bool:
        slot = slots[task.id]
        shape = shape_of(project, task, slot.mode)
        if task.id not in leaving:
            return not shape.time.between(slot.finish, finishes.get(_top(project, task), slot.start - 1))
        if any(project.task_by_id[link.successor].actual_start for link in leaving[task.id]):
            return False  # In P6 even completed work has early dates, which would hold it back.
        start = shape.time.add(slot.start, 1)
        later = Slot(shape.time.next_start(start) if shape.length else start, shape.finish(start))
        return any(
            link_bound(project, link, later) > (after.work_start if link.to_start else after.finish)
            for link in leaving[task.id]
            for after in [slots[link.successor]]
        )

    return list(filter(is_tight, tasks))


def _top(project: Project, task: Task) -> str:
    """The summary that stands for a task's own project."""
    *_, top = lineage(project, task)
    return top.id
