"""The fields that every table of results gives for a task."""

from collections.abc import Iterable
from typing import Any

from tautplan.analysis import analyse
from tautplan.model.task import Task
from tautplan.model.values import collector_paused
from tautplan.result import Result


def task_rows(result: Result) -> list[dict[str, Any]]:
    """A row for each task, or none without a schedule. Dates are datetimes, and `held_by` is a list of ids.

    Only a task with several modes has `mode`, and only one with needs `assigned`. `reason` is the kind,
    and `why` the sentence.
    """
    if result.schedule is None:
        return []
    with collector_paused():
        return rows_of(result, result.project.tasks)


def rows_of(result: Result, tasks: Iterable[Task]) -> list[dict[str, Any]]:
    analysis, resources = analyse(result), result.project.resource_by_id
    assert result.schedule is not None
    rows = []
    for task in tasks:
        place, facts = result.schedule[task.id], analysis[task.id]
        reason = facts.reason
        row: dict[str, Any] = {"id": task.id, "name": task.name, "start": place.start, "finish": place.finish}
        if task.modes:
            row["mode"] = place.mode
        if task.needs:
            row["assigned"] = {skill: list(members) for skill, members in place.assigned.items()}
        row["unlevelled_start"] = facts.unlevelled_start
        row["unlevelled_finish"] = facts.unlevelled_finish
        row["shift"] = facts.shift
        row["free_float"] = facts.free_float
        row["total_float"] = facts.total_float
        row["critical"] = facts.critical
        row["reason"] = reason.kind
        row["held_by"] = list(reason.tasks)
        row["waits_for"] = None if reason.resource is None else resources[reason.resource].name
        row["why"] = analysis.sentence(task.id)
        rows.append(row)
    return rows
