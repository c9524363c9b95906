"""Section 3, last part: a random schedule, with each D' drawn around the bottleneck problem's solution."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.grasp.bottleneck import (
    Bottleneck,
    make_bottleneck,
    set_lateness,
    solve_bottleneck,
)
from tautplan.solvers.rcpsp.instance import Instance, Work, use_rows
from tautplan.solvers.rcpsp.parallel_scheme import (
    DECISION,
    STARTED,
    Stage,
    advance,
    begin,
    find_decision_set,
    fits,
    insert_sorted,
    make_stage,
    start_task,
)


class Construction(NamedTuple):
    """The state of the randomised construction."""

    stage: Stage
    bottleneck: Bottleneck
    utilisation: Integers


def make_construction(instance: Instance, latest_start: Integers) -> Construction:
    bottleneck = make_bottleneck(latest_start, len(instance.work.capacity))
    return Construction(make_stage(instance), bottleneck, utilisation(instance.work))


def utilisation(work: Work) -> Integers:
    """Each task's sum of demand over capacity, in billionths."""
    task, resource, units = use_rows(work).T
    shares = np.bincount(task, units / work.capacity[resource], len(work.duration))
    return np.array(np.rint(shares * 1e9), np.int64)


@routine
def construct(construction: Construction, probability: float, rng: Rng) -> None:
    """Leave a schedule in the construction's stage."""
    stage = construction.stage
    begin(stage)
    while True:
        if find_decision_set(stage):
            set_lateness(construction.bottleneck, stage)
            solve_bottleneck(construction.bottleneck, stage)
            before = stage.state[STARTED]
            _start_random_subset(construction, probability, rng)
            if stage.state[STARTED] == before:
                _fill_at_random(stage, rng)
        if not advance(stage):
            return


@inline
def _start_random_subset(construction: Construction, probability: float, rng: Rng) -> None:
    """Go through D^1 and then D^0, each by falling utilisation, and take a task with probability p."""
    stage = construction.stage
    decision = stage.decision[: stage.state[DECISION]]
    for position in range(len(decision)):
        insert_sorted(decision, position, decision[position], construction.utilisation, -1)
    for wanted in (True, False):
        for task in decision:
            offered = construction.bottleneck.chosen[task] == wanted and fits(stage, task, stage.free)
            if offered and uniform(rng) < probability:
                start_task(stage, task)


@inline
def _fill_at_random(stage: Stage, rng: Rng) -> None:
    for left in range(stage.state[DECISION], 0, -1):
        pick = below(rng, left)
        task, stage.decision[pick] = stage.decision[pick], stage.decision[left - 1]
        if fits(stage, task, stage.free):
            start_task(stage, task)
