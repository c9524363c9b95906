"""The few tasks that best stand for a plan too long to show whole."""

from itertools import pairwise
from typing import NamedTuple

from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.report.outline import Row, outline
from tautplan.result import Result

MOST_TASKS_TO_ANALYSE = 2_000
"""A glance at a larger plan should not have to wait for its floats."""
_LEAST_OUTLINE_ROWS = 3


class Overview(NamedTuple):
    """What a report says of the whole result."""

    rows: list[Row]
    caption: str
    """What was chosen; empty if nothing is left out."""


def overview(result: Result, room: int) -> Overview:
    """Every task if all fit, or else the upper levels of the outline, or else a sample."""
    project = result.project
    if len(project.tasks) <= room:
        return Overview(outline(project), "")
    if rows := _upper_levels(project, room):
        return Overview(rows, f"Outline of {len(project.tasks) - len(project.children):,} tasks")
    return _sample(result, room)


def _upper_levels(project: Project, room: int) -> list[Row]:
    rows = outline(project) if project.children else []
    fitting: list[Row] = []
    for depth in range(max((row.depth for row in rows), default=0)):
        upper = [row for row in rows if row.depth <= depth]
        if len(upper) > room:
            break
        fitting = upper
    return fitting if len(fitting) >= _LEAST_OUTLINE_ROWS else []


def _sample(result: Result, room: int) -> Overview:
    """The longest task of each stretch of the schedule."""
    project, schedule = result.staffed, result.schedule
    assert schedule is not None
    tick = project.clock.tick

    def length(task: Task) -> int:
        return tick(schedule[task.id].finish) - tick(schedule[task.id].start)

    leaves = [task for task in project.tasks if task.id not in project.children]
    leaves.sort(key=lambda task: schedule[task.id].start)
    parts = min(room, len(leaves))
    edges = [part * len(leaves) // parts for part in range(parts + 1)]
    rows = [Row(max(leaves[first:end], key=length), 0) for first, end in pairwise(edges)]
    return Overview(rows, f"{len(rows)} of {len(leaves):,} tasks")
