"""The parallel scheme as a packer: at each stage, start the set of tasks that fills the resources best.

Where many tasks are ready at once, this wastes far less than any order that the serial scheme is given.
Scores use no function but the square root, so they are the same on every processor.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import copy_into, inline, kernel, routine, unsigned
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.parallel_scheme import (
    ACTIVE,
    ELIGIBLE,
    STARTED,
    TIME,
    Stage,
    add_demand,
    advance,
    begin,
    find_decision_set,
    fits,
    start_task,
)

Reals = NDArray[np.float64]

POOL = 512
"""The eligible tasks to choose among. The caller keeps the less urgent ones back."""
_SHORTLIST = 96
_OPENERS = 32
_ENDINGS = 1024


class PriorityWeights(NamedTuple):
    """The weights of the packer's priority rule."""

    urgency: float
    """How fast a task's score falls as its tail is shorter than the longest, for each mean duration."""
    bulk: float
    """From 0 to 1: how much a large demand counts above its size, as small ones are needed to fill gaps."""
    unison: float
    """The bonus for finishing with a running task, which frees more room at once."""


class Packer(NamedTuple):
    """The parallel scheme's state, with the scores that choose which tasks start together."""

    stage: Stage
    weights: PriorityWeights
    tail: Reals
    """In mean durations."""
    share: Reals
    """Each demand over its capacity."""
    worth: Reals
    work_left: Reals
    price: Reals
    endings: Integers
    """A hash table of the running tasks' finishes."""
    shortlist: Indices
    """The decision set's best tasks, by falling score."""
    score: Reals
    free: Integers


def make_packer(stage: Stage, tail: Integers, weights: PriorityWeights) -> Packer:
    share = stage.demand / stage.capacity
    return Packer(
        stage=stage,
        weights=weights,
        tail=tail / max(stage.duration.sum() / len(tail), 1e-9),
        share=share,
        worth=share * (1 - weights.bulk + weights.bulk * np.sqrt(share)),
        work_left=(share * stage.duration[:, None]).sum(axis=0),
        price=np.zeros(len(stage.capacity)),
        endings=np.zeros(_ENDINGS, np.int64),
        shortlist=np.zeros(_SHORTLIST + 1, np.uint32),
        score=np.zeros(_SHORTLIST + 1),
        free=stage.capacity.copy(),
    )


@kernel
def pack_more(packer: Packer, fresh: bool) -> int:
    """Start about half a pool of tasks, or fewer if the pool overflows. Returns the steps of work."""
    stage, state, steps = packer.stage, packer.stage.state, 0
    if fresh:
        begin(stage)
    goal = state[STARTED] + POOL // 2
    while state[STARTED] < goal and state[ELIGIBLE] <= 2 * POOL:
        count = find_decision_set(stage)
        listed = _shortlist(packer, count)
        opener, best = 0, 0.0
        for rival in range(min(listed, _OPENERS)):
            filled = _fill(packer, listed, rival, False)
            if filled > best:
                opener, best = rival, filled
        if listed:
            _fill(packer, listed, opener, True)
        steps += state[ELIGIBLE] + state[ACTIVE] + 4 * count + listed * min(listed, _OPENERS)
        if listed == count and not advance(stage):
            break
    return steps


@inline
def _set_prices(packer: Packer) -> None:
    """The resources with the most work left decide the makespan, so only they are dear."""
    most = 1e-9
    for left in packer.work_left:
        most = max(most, left)
    for resource, left in enumerate(packer.work_left):
        packer.price[resource] = _eighth_power(max(left, 0.0) / most)


@inline
def _eighth_power(value: float) -> float:
    for _ in range(3):
        value *= value
    return value


@routine
def _shortlist(packer: Packer, count: int) -> int:
    stage, weights, listed, longest = packer.stage, packer.weights, 0, 0.0
    _set_prices(packer)
    for task in stage.decision[:count]:
        longest = max(longest, packer.tail[task])
    for task in stage.decision[:count]:
        score, finish = 1e-6, stage.state[TIME] + stage.duration[task]
        for resource, price in enumerate(packer.price):
            score += price * packer.worth[task, unsigned(resource)]
        score *= 1 + weights.unison * (packer.endings[unsigned(finish % _ENDINGS)] == finish)
        score /= _eighth_power(1 + weights.urgency * (longest - packer.tail[task]) / 8)
        place = listed
        while place and packer.score[unsigned(place - 1)] < score:
            here, above = unsigned(place), unsigned(place - 1)
            packer.shortlist[here], packer.score[here] = packer.shortlist[above], packer.score[above]
            place -= 1
        packer.shortlist[unsigned(place)], packer.score[unsigned(place)] = task, score
        listed = min(listed + 1, _SHORTLIST)
    return listed


@routine
def _fill(packer: Packer, listed: int, opener: int, start: bool) -> float:
    """The summed score of the opener and of each other task that then still fits, best first."""
    stage, total = packer.stage, 0.0
    copy_into(packer.free, stage.free)
    for turn in range(-1, listed):
        place = unsigned(opener if turn < 0 else turn)
        task = packer.shortlist[place]
        if fits(stage, task, packer.free) and turn != opener:
            add_demand(stage, task, packer.free, -1)
            total += packer.score[place]
            if start:
                _start(packer, task)
    return total


@routine
def _start(packer: Packer, task: int) -> None:
    stage = packer.stage
    start_task(stage, task)
    packer.endings[stage.finish[task] % _ENDINGS] = stage.finish[task]
    for resource in range(len(packer.work_left)):
        packer.work_left[resource] -= packer.share[task, resource] * stage.duration[task]
