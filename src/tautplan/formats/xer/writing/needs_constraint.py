"""Which tasks stand later than their links and dates alone would put them."""

from collections.abc import Mapping

from tautplan.model.fixed import fixed_tasks
from tautplan.model.precedence import Precedence
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, work_tasks


def tasks_needing_constraint(project: Project, slots: Mapping[str, Slot]) -> set[str]:
    """If these keep their dates, a critical-path calculation puts all others where they are."""
    precedence, fixed, waiting = Precedence(project), fixed_tasks(project), set()
    for task in work_tasks(project):
        slot, time = slots[task.id], project.clock.task_time(task, task)
        if task.id not in fixed and all(
            time.between(bound.tick, slot.work_start if bound.to_start else slot.finish) > 0
            for bound in precedence.bounds(task, slots)
        ):
            waiting.add(task.id)
    return waiting
