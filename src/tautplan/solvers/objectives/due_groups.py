"""Tardiness and priorities as the searches see them: groups of tasks, each with a due date and a weight."""

from collections.abc import Mapping
from math import ldexp
from typing import NamedTuple

import numpy as np

from tautplan.model import terms
from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import Indices, Integers

_BITS_A_LEVEL, _BITS_FOR_LEVELS = 14, 28
"""A priority outweighs the next by up to 2**14. Many priorities have to share the bits of a score."""


class DueGroup(NamedTuple):
    """Tasks whose last finish costs `weight` for each tick past `due`."""

    tasks: list[str]
    due: int
    weight: float


class DueTable(NamedTuple):
    """Due groups for a kernel. Group g has the tasks `members[first[g]:first[g + 1]]`."""

    first: Indices
    members: Indices
    due: Reals
    weight: Reals


def due_groups(project: Project, objective: str) -> list[DueGroup]:
    """A priority is a weight on each task's finish, so high that the lower ones only break its ties."""
    if objective == "tardiness":
        tick = project.clock.tick
        return [
            DueGroup(_work_under(project, task), tick(due), float(task.weight))
            for task, due in terms.due_dates(project)
            if task.weight
        ]
    levels = terms.priority_levels(project)[::-1] if objective == "priority" else []
    gaps = max(1, len(levels) - 1)
    bits = min(_BITS_A_LEVEL * gaps, _BITS_FOR_LEVELS)
    return [
        DueGroup([task], 0, ldexp(1 + bits * rank % gaps / gaps, bits * rank // gaps))
        for rank, level in enumerate(levels)
        for task in level
    ]


def make_due_table(groups: list[DueGroup], index: Mapping[str, int], due: Reals | Integers) -> DueTable:
    """`index` numbers the tasks, and `due` has each group's date in the kernel's own time."""
    return DueTable(
        np.cumsum([0, *(len(group.tasks) for group in groups)]).astype(np.uint32),
        np.array([index[task] for group in groups for task in group.tasks], np.uint32),
        np.array(due, np.float64),
        np.array([group.weight for group in groups], np.float64),
    )


def _work_under(project: Project, task: Task) -> list[str]:
    if task.id in project.children:
        return [each for child in project.children[task.id] for each in _work_under(project, child)]
    return [] if task.level_of_effort else [task.id]
