"""A plan as a classic problem in one calendar's working time: exactly if it can be, or else relaxed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.tables import (
    NEVER,
    SHARED,
    SPAN,
    Lowered,
    Plan,
    job_of_each_use,
    node_of_each_job,
)
from tautplan.solvers.rcpsp.instance import Instance, make_instance


class Classic(NamedTuple):
    """The plan's nodes that can move come first, and then the dummies for lags and earliest starts."""

    instance: Instance
    calendar: int
    origin: int
    """The calendar's work at the instance's time 0."""
    lag_origins: Integers
    """The node before each lag's dummy. These dummies come last."""


def obstacle(lowered: Lowered) -> str:
    """The first feature that the classic problem cannot state, if there is one."""
    plan = lowered.plan
    nodes, arcs, movable = plan.nodes, plan.arcs, plan.first_fixed
    if len(plan.jobs) > len(nodes):
        return "tasks with several modes"
    inner = (arcs.before < movable) & (arcs.after < movable)
    working = (plan.jobs.length[:movable] > 0) | nodes.waits[:movable]
    calendars = {*plan.jobs.calendar[:movable][working], *arcs.calendar[inner & (arcs.lag != 0)]}
    features = {
        "maximum lags": len(lowered.max_lags),
        "deadlines": len(plan.dues),
        "links into pinned tasks": ((arcs.before < movable) & ~inner).any(),
        "pinned or started tasks that hold resources": (job_of_each_use(plan) >= movable).any(),
        "capacities that change over time": len(plan.pool.changes) > len(plan.pool.resources),
        "negative lags": (arcs.lag[inner] < 0).any(),
        "links other than finish-to-start": (inner & ~_finish_to_start(plan)).any(),
        "more than one calendar, or elapsed times": len(calendars) > 1,
    }
    return next((feature for feature, present in features.items() if present), "")


def main_calendar(plan: Plan) -> int:
    """The one in which most work is done."""
    movable = node_of_each_job(plan) < plan.first_fixed
    jobs, lagging = (
        plan.jobs[movable],
        plan.arcs[(plan.arcs.lag != 0) & (plan.arcs.before < plan.first_fixed)],
    )
    waiting = plan.nodes.first_job[plan.nodes.waits]
    for calendars, weights in ((jobs.calendar, jobs.length), (plan.jobs.calendar[waiting], waiting + 1)):
        if weights.any():
            return int(np.bincount(calendars, weights).argmax())
    return int(lagging.calendar[0]) if len(lagging) else 0


def to_classic(plan: Plan, calendar: int, heads: Integers, least_finish: int) -> Classic:
    """The plan must have one mode for each task. What the classic problem cannot state is left out.

    `heads` are the nodes' earliest starts (for a span, its finish), and `least_finish` is the fixed tasks'
    last, all in the calendar's working time.
    """
    size, jobs, arcs = plan.first_fixed, plan.jobs, plan.arcs
    duration = np.where(jobs.calendar[:size] == calendar, jobs.length[:size], 0)
    arcs = arcs[(arcs.before < size) & (arcs.after < size) & (arcs.lag >= 0) & _finish_to_start(plan)]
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
    uses = np.column_stack((job_of_each_use(plan), plan.uses.resource, plan.uses.units))
    instance = make_instance(durations, pairs.T, uses[uses[:, 0] < size], peak_capacities(plan))
    return Classic(instance, calendar, origin, arcs.before[lagging])


def peak_capacities(plan: Plan) -> Integers:
    pool = plan.pool
    if not len(pool.resources):
        return np.zeros(0, np.int64)
    return np.maximum.reduceat(pool.changes.capacity, pool.resources.first_change)


def _finish_to_start(plan: Plan) -> NDArray[np.bool_]:
    """Which arcs are in effect finish-to-start: a milestone's two ends are one."""
    nodes, arcs = plan.nodes, plan.arcs
    instant = (plan.jobs.length[nodes.first_job] == 0) & (nodes.kind != SPAN) & (nodes.began == NEVER)
    from_finish, to_start = ~arcs.from_start | instant[arcs.before], arcs.to_start | instant[arcs.after]
    return from_finish & to_start & (arcs.kind != SHARED)  # type: ignore[no-any-return]
