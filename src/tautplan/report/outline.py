"""The order in which a chart lists tasks."""

from collections.abc import Iterable
from typing import NamedTuple

from tautplan.analysis.teams import member_names
from tautplan.model.project import Project
from tautplan.model.skills import Team
from tautplan.model.task import Task


class Row(NamedTuple):
    """One task's row in an outline."""

    task: Task
    depth: int


def row_name(project: Project, task: Task, team: Team) -> str:
    """A task's name, and those who are assigned to it."""
    members = member_names(project, [each for own in team.values() for each in own])
    return f"{task.name} ({', '.join(members)})" if members else task.name


def outline(project: Project) -> list[Row]:
    """The tasks in the project's order, except that each summary is followed by its own."""
    rows: list[Row] = []

    def add(tasks: Iterable[Task], depth: int) -> None:
        for task in tasks:
            rows.append(Row(task, depth))
            if task.id in project.children:
                add(project.children[task.id], depth + 1)

    add((task for task in project.tasks if task.parent is None), 0)
    return rows
