"""The dates that a plan was saved with, as a search sees them."""

from dataclasses import replace

from tautplan.model.checker import Checker
from tautplan.model.features import NEEDS
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, saved_schedule, work_slots


def valid_saved_slots(project: Project) -> dict[str, Slot] | None:
    """Saved dates do not say who covers a task's needs."""
    if NEEDS in project.features or (saved := saved_schedule(project)) is None:
        return None
    slots = work_slots(project, saved)
    return None if any(finding.fatal for finding in Checker(project, slots).findings()) else slots


def without_saved_dates(project: Project) -> Project:
    """A search may keep saved dates that are valid, however much time could be saved."""
    tasks = [
        task if task.saved_start is None else replace(task, saved_start=None, saved_finish=None)
        for task in project.tasks
    ]
    return replace(project, tasks=tasks)
