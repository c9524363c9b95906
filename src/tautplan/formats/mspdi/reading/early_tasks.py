"""Tasks that lie before the project's start, where MS Project lets a date or a link put them."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime

from tautplan.model.link import Link
from tautplan.model.task import Task


def allow_early_tasks(
    start: datetime, tasks: list[Task], links: Sequence[Link]
) -> tuple[datetime, list[Task]]:
    """The start of the first such task, and the tasks, of which the file's start date binds the others."""
    summaries = {task.parent for task in tasks}
    before = {
        task.id: task.saved_start
        for task in tasks
        if isinstance(task.saved_start, datetime) and task.saved_start < start
    }
    early = _drawn_early(tasks, links, before) - summaries
    if all(task.actual_finish is not None for task in tasks if task.id in early):
        return start, tasks

    def bounded(task: Task) -> Task:
        if task.id in summaries or task.pinned or task.actual_start is not None:
            return task
        if task.id not in early:
            return replace(task, start_no_earlier=max(start, task.start_no_earlier or start))
        if _has_latest_date(task):
            return replace(task, start_no_earlier=task.saved_start)
        return task

    return min(before[task_id] for task_id in early), [*map(bounded, tasks)]


def _drawn_early(tasks: list[Task], links: Sequence[Link], before: dict[str, datetime]) -> set[str]:
    """Those of the tasks saved before the start that have a reason to be there. The others are stale."""
    if not before:
        return set()
    driven: dict[str, list[str]] = defaultdict(list)
    for link in links:
        driven[link.predecessor].append(link.successor)
    reached = [link.successor for link in links if not link.to_start or (link.lag or 0) < 0]
    for task in tasks:
        dated = task.start_no_earlier or task.finish_no_earlier or _has_latest_date(task)
        if dated or task.pinned or task.actual_start is not None:
            reached.append(task.id)
    below: dict[str | None, list[str]] = defaultdict(list)
    for task in tasks:
        below[task.parent].append(task.id)
    parents = {task.id: task.parent for task in tasks}
    early: set[str] = set()
    while reached:
        if (task_id := reached.pop()) in before and task_id not in early:
            early.add(task_id)
            reached += below.get(task_id, ())
            above: str | None = task_id
            while above is not None:
                reached += driven.pop(above, ())
                above = parents[above]
    return early


def _has_latest_date(task: Task) -> bool:
    """Whether a no-later-than date is what pulled the task to where it was saved."""
    pairs = ((task.start_no_later, task.saved_start), (task.deadline, task.saved_finish))
    return any(latest is not None and latest == saved for latest, saved in pairs)
