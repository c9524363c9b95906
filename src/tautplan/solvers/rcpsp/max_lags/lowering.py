"""Lower an undated project with maximum lags to least distances between starts."""

from typing import NamedTuple

import numpy as np

from tautplan.model.graphs import strong_components
from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.instance import Work, make_work
from tautplan.solvers.rcpsp.lowering import lower_demands


class LagInstance(NamedTuple):
    """An instance of RCPSP/max.

    Tasks that lags tie to each other both ways form a cycle structure, and are numbered together.
    """

    tasks: list[Task]
    work: Work
    arcs: Integers
    """Rows (before, after, lag): `after` starts at least `lag` after `before` does. The lag has any sign."""
    link: Integers
    """For each arc, twice the position of its link in the project, plus one for a maximum lag."""
    release: Integers
    structure: Integers
    """Each task's cycle structure. No arc leads to a lower one."""
    time_unit: int


def lower(project: Project) -> LagInstance:
    rows = np.array(_arcs(project), np.int64).reshape(-1, 4)
    structure = np.array(strong_components(len(project.tasks), rows[:, :2].tolist()))
    order = np.argsort(structure, kind="stable")
    rows[:, :2] = np.argsort(order)[rows[:, :2]]
    tasks = [project.tasks[position] for position in order]
    duration = np.array([task.duration for task in tasks], np.int64)
    release = np.array([_release(project, task) for task in tasks], np.int64)
    unit = int(np.gcd.reduce(np.concatenate((duration, release, rows[:, 2])))) or 1
    rows[:, 2] //= unit
    work = make_work(duration // unit, *lower_demands(project, tasks))
    return LagInstance(tasks, work, rows[:, :3], rows[:, 3], release // unit, structure[order], unit)


def _arcs(project: Project) -> list[tuple[float, ...]]:
    index = {task.id: position for position, task in enumerate(project.tasks)}
    length = project.clock.lag_length
    rows: list[tuple[float, ...]] = []
    for position, link in enumerate(project.links):
        before, after = index[link.predecessor], index[link.successor]
        shift = 0 if link.from_start else project.tasks[before].duration
        shift -= 0 if link.to_start else project.tasks[after].duration
        if link.lag is not None:
            rows.append((before, after, shift + length(link, link.lag), 2 * position))
        if link.max_lag is not None:
            rows.append((after, before, -shift - length(link, link.max_lag), 2 * position + 1))
    return rows


def _release(project: Project, task: Task) -> float:
    tick = project.clock.tick
    return max(0, tick(task.start_no_earlier or 0), tick(task.finish_no_earlier or 0) - task.duration)
