"""The paper's two sampling rivals: regret-biased choice by a priority rule, in the parallel scheme.

The first pass is greedy: it always takes the most urgent task, as a planning tool's levelling does.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine
from tautplan.jit.rng import Rng, uniform
from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.instance import Instance
from tautplan.solvers.rcpsp.multi_pass import Pass, pass_variants
from tautplan.solvers.rcpsp.parallel_scheme import (
    ACTIVE,
    TIME,
    Stage,
    add_demand,
    advance,
    begin,
    find_decision_set,
    fits,
    make_stage,
    start_task,
)


class Sampling(NamedTuple):
    """The state of regret-biased sampling with one priority rule."""

    stage: Stage
    worst_case_slack: bool
    """The rule: WCS, or else the latest finish time, LFT."""
    latest_start: Integers
    priority: Integers
    """For each task of the decision set; less is more urgent."""
    free: Integers


def make_sampling(instance: Instance, rule: str, latest_start: Integers) -> Sampling:
    scratch = np.zeros(instance.size, np.int64)
    return Sampling(make_stage(instance), rule == "wcs", latest_start, scratch, instance.work.capacity.copy())


@pass_variants.of(Sampling)
def _sample(sampling: Sampling, this: Pass) -> float:
    stage = sampling.stage
    begin(stage)
    while True:
        count = find_decision_set(stage)
        if count:
            _prioritise(sampling, count)
            start_task(stage, stage.decision[_pick(sampling.priority[:count], this.number > 0, this.rng)])
        elif not advance(stage):
            break
    for task in range(len(this.finish)):
        this.finish[task] = stage.finish[task]
    return 1.0


@inline
def _prioritise(sampling: Sampling, count: int) -> None:
    stage = sampling.stage
    for index, task in enumerate(stage.decision[:count]):
        if sampling.worst_case_slack:
            worst_start = stage.state[TIME]
            for other in stage.decision[:count]:
                if other != task:
                    worst_start = max(worst_start, _start_behind(sampling, task, other))
            sampling.priority[index] = sampling.latest_start[task] - worst_start
        else:
            sampling.priority[index] = sampling.latest_start[task] + stage.duration[task]


@routine
def _start_behind(sampling: Sampling, task: int, other: int) -> int:
    """When the task could start, if the other started now."""
    stage, free = sampling.stage, sampling.free
    for resource in range(len(free)):
        free[resource] = stage.free[resource] - stage.demand[other, resource]
    start = stage.state[TIME]
    other_finish: int = start + stage.duration[other]
    for running in stage.active[: stage.state[ACTIVE]]:
        if fits(stage, task, free):
            break
        add_demand(stage, running, free, 1)
        start = stage.finish[running]
    return min(start, other_finish) if fits(stage, task, free) else other_finish


@inline
def _pick(priority: Integers, biased: bool, rng: Rng) -> int:
    """An index, with a chance proportional to its regret plus one."""
    best, worst, total = 0, priority[0], 0.0
    for index, value in enumerate(priority):
        best = index if value < priority[best] else best
        worst, total = max(worst, value), total + value
    if biased:
        ticket = uniform(rng) * ((worst + 1.0) * len(priority) - total)
        for index, value in enumerate(priority):
            ticket -= worst - value + 1
            if ticket < 0:
                return index
    return best
