"""The parallel scheme (section 2 of the paper): step through time, and at each stage start some tasks."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers, Network
from tautplan.search.task_lists import arcs_of
from tautplan.solvers.rcpsp.instance import Instance, demand_table

TIME, ACTIVE, ELIGIBLE, DECISION, STARTED = range(5)


class Stage(NamedTuple):
    """A partial schedule at the schedule time t_n."""

    duration: Integers
    demand: Integers
    capacity: Integers
    network: Network
    state: Integers
    """The schedule time, and the lengths of the four lists."""
    active: Indices
    """A_n, by rising finish."""
    eligible: Indices
    """The tasks not yet started whose predecessors are complete."""
    decision: Indices
    """D_n: the eligible tasks that fit."""
    started: Indices
    """In the end, the schedule's task list."""
    free: Integers
    waiting: Indices
    finish: Integers
    """-1 until a task starts."""


def make_stage(instance: Instance) -> Stage:
    work, size = instance.work, instance.size
    active, eligible, decision, started, waiting = np.zeros((5, size), np.uint32)
    return Stage(
        duration=work.duration,
        demand=demand_table(work),
        capacity=work.capacity,
        network=instance.network,
        state=np.zeros(5, np.int64),
        active=active,
        eligible=eligible,
        decision=decision,
        started=started,
        free=work.capacity.copy(),
        waiting=waiting,
        finish=np.zeros(size, np.int64),
    )


@inline
def fits(stage: Stage, task: int, free: Integers) -> bool:
    enough = True
    for resource in range(len(free)):
        enough &= stage.demand[task, resource] <= free[resource]
    return enough


@inline
def add_demand(stage: Stage, task: int, free: Integers, sign: int) -> None:
    for resource in range(len(free)):
        free[resource] += sign * stage.demand[task, resource]


@routine
def begin(stage: Stage) -> None:
    """Step 1: nothing is scheduled."""
    for field in range(len(stage.state)):
        stage.state[field] = 0
    for resource in range(len(stage.free)):
        stage.free[resource] = stage.capacity[resource]
    for task in range(len(stage.duration)):
        stage.finish[task] = -1
        stage.waiting[task] = stage.network.first[FORWARD, task + 1] - stage.network.first[FORWARD, task]
        if not stage.waiting[task]:
            _push(stage, stage.eligible, ELIGIBLE, task)


@routine
def find_decision_set(stage: Stage) -> int:
    """Step 2.2, returning the size of D_n. Milestones complete at once, and release their successors."""
    state, kept, position = stage.state, 0, 0
    state[DECISION] = 0
    while position < state[ELIGIBLE]:
        task = stage.eligible[position]
        position += 1
        if not stage.duration[task]:
            stage.finish[task] = state[TIME]
            _push(stage, stage.started, STARTED, task)
            _complete(stage, task)
        elif stage.finish[task] < 0:
            stage.eligible[kept] = task
            kept += 1
            if fits(stage, task, stage.free):
                _push(stage, stage.decision, DECISION, task)
    state[ELIGIBLE] = kept
    return state[DECISION]  # type: ignore[no-any-return]


@routine
def start_task(stage: Stage, task: int) -> None:
    """Step 2.6."""
    stage.finish[task] = stage.state[TIME] + stage.duration[task]
    add_demand(stage, task, stage.free, -1)
    _push(stage, stage.started, STARTED, task)
    insert_sorted(stage.active, stage.state[ACTIVE], task, stage.finish, 1)
    stage.state[ACTIVE] += 1


@routine
def advance(stage: Stage) -> bool:
    """Step 2.1: go to the next finish. False if nothing is running, which ends the schedule."""
    state, running = stage.state, 0
    if not state[ACTIVE]:
        return False
    state[TIME] = stage.finish[stage.active[0]]
    for task in stage.active[: state[ACTIVE]]:
        if stage.finish[task] == state[TIME]:
            add_demand(stage, task, stage.free, 1)
            _complete(stage, task)
        else:
            stage.active[running] = task
            running += 1
    state[ACTIVE] = running
    return True


@inline
def insert_sorted(tasks: Indices, count: int, task: int, key: Integers, sign: int) -> None:
    """Insert into `tasks[:count]`, which is by rising key, or by falling key if `sign` is -1."""
    while count and sign * key[tasks[count - 1]] > sign * key[task]:
        tasks[count] = tasks[count - 1]
        count -= 1
    tasks[count] = task


@inline
def _push(stage: Stage, tasks: Indices, length: int, task: int) -> None:
    tasks[stage.state[length]] = task
    stage.state[length] += 1


@inline
def _complete(stage: Stage, task: int) -> None:
    for arc in arcs_of(stage.network, BACKWARD, task):
        after = stage.network.arcs[BACKWARD, arc]
        stage.waiting[after] -= 1
        if not stage.waiting[after]:
            _push(stage, stage.eligible, ELIGIBLE, after)
