"""Level a plan whose saved dates come from an earlier run. They stay, unless better ones are found."""

from collections.abc import Callable, Mapping
from dataclasses import replace

from tautplan.methods.run import Outcome
from tautplan.model.checker import Checker
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, saved_schedule, to_slots, work_tasks


def relevel(project: Project, search: Callable[[Project], Outcome]) -> Outcome:
    outcome = search(without_saved_dates(project))
    if (saved := saved_schedule(project)) is None:
        return outcome
    slots = to_slots(project, {task.id: saved[task.id] for task in work_tasks(project)})
    earlier = _standing(project, slots)
    found = None if earlier is None or outcome.slots is None else _standing(project, outcome.slots)
    return outcome if earlier is None or (found and found < earlier) else replace(outcome, slots=slots)


def without_saved_dates(project: Project) -> Project:
    """A search keeps saved dates that are valid, however much time could be saved."""
    tasks = [
        task if task.saved_start is None else replace(task, saved_start=None, saved_finish=None)
        for task in project.tasks
    ]
    return replace(project, tasks=tasks)


def _standing(project: Project, slots: Mapping[str, Slot]) -> tuple[int, int] | None:
    """The deadlines missed and the finish, if the schedule is valid."""
    missed = 0
    for finding in Checker(project, slots).findings():
        if finding.fatal:
            return None
        missed += finding.kind == "late"
    return missed, max(slot.finish for slot in slots.values())
