"""Times, lengths and lists as sentences give them."""

from collections.abc import Sequence
from datetime import datetime

from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.model.values import Moment, show_moment
from tautplan.wording import counted

MOST_NAMED = 4


def when(moment: Moment) -> str:
    return f"on {show_moment(moment)}" if isinstance(moment, datetime) else f"at {moment}"


def task_name(task: Task) -> str:
    return f"task {task.id}" if task.name == task.id else task.label


def length(project: Project, amount: float, elapsed: bool = False) -> str:
    if not project.dated:
        return counted(amount, "period")
    return counted(amount, "elapsed day" if elapsed else "working day")


def listed(names: Sequence[str], more: int = 0) -> str:
    """ "A, B and C"; a long list ends in a count."""
    if len(names) + more > MOST_NAMED:
        names = [*names[: MOST_NAMED - 1], f"{len(names) + more - MOST_NAMED + 1} more"]
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else "".join(names)
