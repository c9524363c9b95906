"""The few tasks that best stand for a plan too long to show whole."""

from heapq import nlargest
from typing import NamedTuple

from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.report.outline import Row, outline
from tautplan.result import Result

_LEAST_OUTLINE_ROWS = 3


class Overview(NamedTuple):
    rows: list[Row]
    caption: str
    """What was chosen; empty if nothing is left out."""


def overview(result: Result, room: int) -> Overview:
    """Every task if all fit, or else the upper levels of the outline, or else the longest tasks."""
    project = result.project
    if len(project.tasks) <= room:
        return Overview(outline(project), "")
    if rows := _upper_levels(project, room):
        return Overview(rows, f"Outline of {len(project.tasks):,} tasks")
    return _longest(result, room)


def _upper_levels(project: Project, room: int) -> list[Row]:
    rows = outline(project) if project.children else []
    fitting: list[Row] = []
    for depth in range(max((row.depth for row in rows), default=0)):
        upper = [row for row in rows if row.depth <= depth]
        if len(upper) > room:
            break
        fitting = upper
    return fitting if len(fitting) >= _LEAST_OUTLINE_ROWS else []


def _longest(result: Result, room: int) -> Overview:
    project, schedule = result.project, result.schedule
    assert schedule is not None
    tick = project.clock.tick

    def length(task: Task) -> int:
        return tick(schedule[task.id].finish) - tick(schedule[task.id].start)

    leaves = [task for task in project.tasks if task.id not in project.children]
    chosen = sorted(nlargest(room, leaves, key=length), key=lambda task: schedule[task.id].start)
    return Overview([Row(task, 0) for task in chosen], f"Longest {len(chosen)} of {len(leaves):,} tasks")
