"""A project as a classic problem in one calendar's working time: exactly if it can be, or else relaxed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.tables import (
    NEVER,
    SHARED,
    SPAN,
    Lowered,
    Records,
    Tables,
    held_uses,
    is_independent,
    node_of_each_mode,
)
from tautplan.solvers.rcpsp.instance import Instance, make_instance


class ClassicProblem(NamedTuple):
    """A general project as a classic instance.

    The project's nodes that can move come first, and then the dummies for lags and earliest starts.
    """

    instance: Instance
    calendar: int
    origin: int
    """The calendar's work at the instance's time 0."""
    lag_origins: Integers
    """The node before each lag's dummy. These dummies come last."""


def obstacle(lowered: Lowered) -> str:
    """The first feature that the classic problem cannot state, if there is one."""
    tables = lowered.tables
    nodes, arcs, movable = tables.nodes, tables.arcs, tables.first_fixed
    if len(tables.modes) > len(nodes):
        return "tasks with several modes"
    inner = (arcs.before < movable) & (arcs.after < movable)
    working = (tables.modes.length[:movable] > 0) | nodes.waits[:movable]
    calendars = {*tables.modes.calendar[:movable][working], *arcs.calendar[inner & (arcs.lag != 0)]}
    users, uses = held_uses(tables)
    features = {
        "maximum lags": len(lowered.max_lags),
        "deadlines": len(tables.deadlines),
        "links into pinned tasks": ((arcs.before < movable) & ~inner).any(),
        "pinned or started tasks that hold resources": (users >= movable).any(),
        "contours, saved pauses or independent resources": is_independent(tables.modes[:movable]).any()
        or not _whole(tables, users, uses).all(),
        "capacities that change over time": len(tables.pool.changes) > len(tables.pool.resources),
        "negative lags": (arcs.lag[inner] < 0).any(),
        "links other than finish-to-start": (inner & ~_finish_to_start(tables)).any(),
        "more than one calendar, elapsed times or tasks that have to pause": len(calendars) > 1,
    }
    return next((feature for feature, present in features.items() if present), "")


def main_calendar(tables: Tables) -> int:
    """The one in which most work is done."""
    movable = node_of_each_mode(tables) < tables.first_fixed
    modes, lagging = (
        tables.modes[movable],
        tables.arcs[(tables.arcs.lag != 0) & (tables.arcs.before < tables.first_fixed)],
    )
    waiting = tables.nodes.first_mode[tables.nodes.waits]
    for calendars, weights in ((modes.calendar, modes.length), (tables.modes.calendar[waiting], waiting + 1)):
        if weights.any():
            return int(np.bincount(calendars, weights).argmax())
    return int(lagging.calendar[0]) if len(lagging) else 0


def to_classic(tables: Tables, calendar: int, heads: Integers, least_finish: int) -> ClassicProblem:
    """The project must have one mode for each task. What the classic problem cannot state is left out.

    `heads` are the nodes' earliest starts (for a span, its finish), and `least_finish` is the fixed tasks'
    last, all in the calendar's working time.
    """
    size, modes, arcs = tables.first_fixed, tables.modes, tables.arcs
    duration = np.where(modes.calendar[:size] == calendar, modes.length[:size], 0)
    arcs = arcs[(arcs.before < size) & (arcs.after < size) & (arcs.lag >= 0) & _finish_to_start(tables)]
    lags = np.where(arcs.calendar == calendar, arcs.lag, 0)
    origin = int(heads[:size].min())
    heads = heads[:size] - origin
    implied = np.zeros(size, np.int64)
    np.maximum.at(implied, arcs.after, heads[arcs.before] + duration[arcs.before] + lags)
    held, lagging = np.flatnonzero(heads > implied), np.flatnonzero(lags)
    waits, wait_of = np.unique(heads[held], return_inverse=True)
    floor = [least_finish - origin] if least_finish - origin > (heads + duration).max() else []
    lag_dummies = size + len(waits) + len(floor) + np.arange(len(lagging))
    tails = arcs.before.astype(np.int64)
    tails[lagging] = lag_dummies
    pairs = np.concatenate(
        [(tails, arcs.after), (arcs.before[lagging], lag_dummies), (size + wait_of, held)], axis=1
    )
    durations = np.concatenate((duration, waits, np.array(floor, np.int64), lags[lagging]))
    users, held = held_uses(tables)
    uses = np.column_stack((users, held.resource, held.units))[_whole(tables, users, held)]
    instance = make_instance(durations, pairs.T, uses[uses[:, 0] < size], peak_capacities(tables))
    return ClassicProblem(instance, calendar, origin, arcs.before[lagging])


def peak_capacities(tables: Tables) -> Integers:
    pool = tables.pool
    if not len(pool.resources):
        return np.zeros(0, np.int64)
    return np.maximum.reduceat(pool.changes.capacity, pool.resources.first_change)


def _whole(tables: Tables, users: Integers, uses: Records) -> NDArray[np.bool_]:
    """Which uses last from their mode's start to its finish."""
    modes = tables.modes[users]
    return (uses.length == modes.length) & (uses.calendar == modes.calendar) & ~is_independent(modes)  # type: ignore[no-any-return]


def _finish_to_start(tables: Tables) -> NDArray[np.bool_]:
    """Which arcs are in effect finish-to-start: a milestone's two ends are one."""
    nodes, arcs = tables.nodes, tables.arcs
    instant = (tables.modes.length[nodes.first_mode] == 0) & (nodes.kind != SPAN) & (nodes.began == NEVER)
    from_finish, to_start = ~arcs.from_start | instant[arcs.before], arcs.to_start | instant[arcs.after]
    return from_finish & to_start & (arcs.kind != SHARED)  # type: ignore[no-any-return]
