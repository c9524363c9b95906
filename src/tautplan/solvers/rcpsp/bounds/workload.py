"""The work bound with heads and tails, on real resources and on rounded ones.

Tasks that all start after h and leave q to the end need h + q + their work over the capacity.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.instance import Work, use_rows

_BUSIEST = 6
_ROUNDINGS = np.arange(1, 7)[:, None]


class Load(NamedTuple):
    """A constraint that every schedule obeys: the tasks that run at once need at most the capacity."""

    units: Integers
    capacity: int


def busiest_loads(work: Work) -> Iterator[Load]:
    """The resources with the most work, each followed by its best rounding if that has more."""
    task, resource, units = use_rows(work).T
    periods = np.bincount(resource, units / work.capacity[resource] * work.duration[task], len(work.capacity))
    for busy in np.argsort(-periods, kind="stable")[:_BUSIEST]:
        load = Load(np.zeros(len(work.duration), np.int64), int(work.capacity[busy]))
        load.units[task[resource == busy]] = units[resource == busy]
        yield load
        rounded = _best_rounding(load, work.duration)
        if rounded.units / rounded.capacity @ work.duration > periods[busy] * (1 + 1e-9):
            yield rounded


def _best_rounding(load: Load, duration: Integers) -> Load:
    """Dual feasible functions: they count a demand of 6 in 10 as a whole, since no two such fit."""
    capacity = load.capacity
    levels, level_of = np.unique(load.units, return_inverse=True)
    small = np.append(capacity - levels[2 * levels > capacity][:16] + 1, 1)[:, None].clip(
        max=(capacity + 1) // 2
    )
    extremes = np.where(levels > capacity - small, capacity, np.where(levels < small, 0, levels))
    if capacity < 2**59:
        parts, rest = np.divmod(levels * (_ROUNDINGS + 1), capacity)
        stairs = np.where(rest == 0, parts * _ROUNDINGS, parts * (_ROUNDINGS + 1))
        units = np.vstack((extremes, stairs))
    else:
        units = extremes
    capacities = np.append(np.full(len(extremes), capacity), _ROUNDINGS * (_ROUNDINGS + 1))[: len(units)]
    best = np.argmax(units @ np.bincount(level_of, duration) / capacities)
    return Load(units[best][level_of], int(capacities[best]))


def workload_bound(load: Load, duration: Integers, windows: Integers) -> int:
    """`windows` holds each task's head in row 0 and its tail in row 1."""
    using = np.flatnonzero(load.units)
    periods = load.units[using] / load.capacity * duration[using]
    bound = 0
    for near, far in (windows[:, using], windows[::-1, using]):
        order = np.argsort(-near)
        # The margin keeps the rounding of floats from ever raising the bound.
        needed = np.ceil(periods[order].cumsum() * (1 - 1e-15 * (len(order) + 4))).astype(np.int64)
        bound = max(bound, int((near[order] + needed + np.minimum.accumulate(far[order])).max(initial=0)))
    return bound
