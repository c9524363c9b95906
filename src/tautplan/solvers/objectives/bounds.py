"""What no schedule that keeps every deadline can beat, for each objective."""

from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from math import gcd
from typing import NamedTuple

import numpy as np

from tautplan.model import terms
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.values import MILLIONTHS
from tautplan.model.work import pieces_of, shape_of
from tautplan.model.worktime import WorkTime, unite
from tautplan.search.network import Integers
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.mirror import without_deadlines
from tautplan.solvers.general.lowering.tables import Records, is_independent
from tautplan.solvers.objectives.due_groups import due_groups
from tautplan.solvers.objectives.incumbent import Incumbent, Slots

_MOST_MARKS = 40


class _Demand(NamedTuple):
    """The least that a task takes of a resource in any mode, between its earliest and latest tick."""

    begin: int
    end: int
    work: int
    peak: int
    squares: int
    """The squared load, if it overlaps with no other task."""


class _Users(NamedTuple):
    """A resource's demands, the calendars in which they can fall, and the divisor of all their units."""

    demands: list[_Demand]
    times: set[WorkTime]
    units: set[int]


def value_bounds(instance: GeneralInstance, earliest: Records, incumbent: Incumbent) -> tuple[Fraction, ...]:
    """One for each number in `Rank.value`. `earliest` has times that no schedule can beat."""
    project, name = instance.project, incumbent.objective.name
    if name == "priority":
        return terms.finishes_by_priority(project, instance.slots_of(earliest))
    if name == "tardiness":
        return (_least_tardiness(project, instance.slots_of(earliest), incumbent.lower_bound),)
    if name == "cost":
        return (least_cost(project, incumbent.lower_bound),)
    if name == "makespan":
        return (terms.working_span(project, 0, incumbent.lower_bound),)
    assert incumbent.limit is not None
    total = Fraction()
    for resource, users in _users(instance, earliest, incumbent.limit).items():
        peak, squares = _least_loads(users)
        if name == "peak":
            total += terms.peak_weight(project.resource_by_id[resource]) * Fraction(peak, MILLIONTHS)
        else:
            total += Fraction(squares, MILLIONTHS**2 * project.clock.ticks_per_unit)
    return (total,)


def least_cost(project: Project, least_finish: int) -> Fraction:
    """Each task in its cheapest mode, and the overhead of the least makespan."""
    work = sum(
        min(terms.mode_cost(project, task, mode) for mode in range(len(task.all_modes)))
        for task in work_tasks(project)
    )
    return work + terms.exactly(project.overhead) * terms.working_span(project, 0, least_finish)


def _least_tardiness(project: Project, earliest: Slots, least_finish: int) -> Fraction:
    """Each task at its earliest; and one of them has to be the last."""
    extra: Counter[str] = Counter()
    for tasks, due, weight in due_groups(project, "tardiness"):
        reached = max(due, *(earliest[task].finish for task in tasks))
        if (later := terms.working_span(project, reached, least_finish)) > 0:
            extra.update(dict.fromkeys(tasks, terms.exactly(weight) * later))
    return terms.weighted_tardiness(project, earliest) + min(extra[task] for task in earliest)


def _users(instance: GeneralInstance, earliest: Records, limit: int) -> dict[str, _Users]:
    project, numbering = instance.project, instance.numbering
    instance.reach(limit)
    mirrored = without_deadlines(instance.mirrored)
    begins, ends = earliest.start.tolist(), [limit] * len(earliest)
    if not (instance.has_modes or is_independent(mirrored.modes).any()):
        ends = instance.latest_times(mirrored, limit).finish.tolist()
    found: dict[str, _Users] = {}
    for node in numbering.work.values():
        task, first_mode = numbering.owners[node], int(instance.tables.nodes.first_mode[node])
        usable = [mode for mode in range(len(task.all_modes)) if instance.usable[first_mode + mode]]
        takes: dict[str, list[list[int]]] = {}
        for at, mode in enumerate(usable if task.actual_finish is None else ()):
            for piece in pieces_of(project, task, mode, shape_of(project, task, mode, pausing=False)):
                own = takes.setdefault(piece.resource, [[0, 0, 0] for _ in usable])[at]
                own[:] = (
                    own[0] + piece.units * piece.length,
                    max(own[1], piece.units),
                    own[2] + piece.units**2 * piece.length,
                )
                users = found.setdefault(piece.resource, _Users([], set(), set()))
                users.times.add(piece.time)
                users.units.add(piece.units)
        for resource, modes in takes.items():
            found[resource].demands.append(
                _Demand(begins[node], ends[node], *map(min, zip(*modes, strict=True)))
            )
    return found


def _least_loads(users: _Users) -> tuple[int, int]:
    """The least peak and squared load, if work could be spread at will within each task's window."""
    demands, unit = users.demands, gcd(*users.units) or 1
    peak, squares = max(each.peak for each in demands), 0
    for work, length in _densest_first(users):
        low, higher = divmod(work // unit, length)
        peak = max(peak, (low + bool(higher)) * unit)
        squares += (low * low * (length - higher) + (low + 1) ** 2 * higher) * unit * unit
    return peak, max(squares, sum(each.squares for each in demands))


def _densest_first(users: _Users) -> Iterator[tuple[int, int]]:
    """The work and the length of each level of the flattest load, by Yao, Demers and Shenker's rule:
    the stretch that is densest with the tasks inside it gets them alone, and is taken out.
    """
    begins, ends = np.array([each[:2] for each in users.demands], np.int64).T
    marks = np.unique([begins, ends])
    marks = marks[np.unique(np.linspace(0, len(marks) - 1, _MOST_MARKS).round().astype(int))]
    lengths = np.diff(_worked(users.times, marks))
    works = np.array([each.work for each in users.demands], object)
    first, last = np.searchsorted(marks, begins, "right") - 1, np.searchsorted(marks, ends)
    while len(works):
        inside = np.zeros((len(marks), len(marks)))
        np.add.at(inside, (first, last), works.astype(float))
        inside = inside[::-1].cumsum(axis=0)[::-1].cumsum(axis=1)
        reached = np.append(0, lengths.cumsum())
        room = reached - reached[:, None]
        density = np.where(room > 0, inside / np.maximum(room, 1), 0)
        low, high = np.unravel_index(density.argmax(), density.shape)
        if not density[low, high]:
            return
        taken = (first >= low) & (last <= high)
        yield int(works[taken].sum()), int(room[low, high])
        lengths[low:high], works, first, last = 0, works[~taken], first[~taken], last[~taken]


def _worked(times: set[WorkTime], ticks: Integers) -> Integers:
    """The working ticks of any of these calendars, from the first of the rising `ticks` to each."""
    low, high = int(ticks[0]), int(ticks[-1])
    if len(times) == 1:
        return np.array([next(iter(times)).between(low, tick) for tick in ticks.tolist()])
    spans = np.array(unite(span for time in times for span in time.spans(low, high)), np.int64).reshape(-1, 2)
    return (ticks[:, None].clip(spans[:, 0], spans[:, 1]) - spans[:, 0]).sum(axis=1)  # type: ignore[no-any-return]
