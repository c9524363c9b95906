"""Give a large project's search a head start: pack it several times, each with a slightly other weighting."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from tautplan.search.evolution.candidate import WORST
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.network import FORWARD, Indices, Integers
from tautplan.search.threads import thread_pool
from tautplan.solvers.rcpsp.instance import Instance
from tautplan.solvers.rcpsp.packing import POOL, PriorityWeights, make_packer, pack_more
from tautplan.solvers.rcpsp.parallel_scheme import ELIGIBLE, STARTED, Stage, make_stage

_FIRST_URGENCIES = (0.04, 0.15)
_STEPS_A_PLACING = 8
"""A packing counts as the schedules that could have been decoded in its time."""
_MOST_SHARE = 0.5
_LEAST_SCHEDULES = 100


class _Packing(NamedTuple):
    """One run of the packer: its schedule, its weights and its cost in schedules."""

    makespan: int
    starts: Integers | None
    weights: PriorityWeights
    cost: float


class PackedStart:
    """The search over the packer's weights for a good first schedule."""

    def __init__(self, instance: Instance, evolution: Evolution) -> None:
        self._instance, self._evolution, self._run = instance, evolution, evolution.run
        self._tail = evolution.problem.sampler.tail[FORWARD]
        self._best = _Packing(WORST, None, PriorityWeights(_FIRST_URGENCIES[0], 0.5, 0.3), 0.0)

    def search(self, until: float) -> Integers | None:
        """The best starts by this share of the budget; None if the budget allows no packing at all."""
        evolution, run, weightings = self._evolution, self._run, self._weightings()
        if evolution.schedules_left < _LEAST_SCHEDULES:
            return None
        with thread_pool(run.budget.workers) as threads:
            batch = threads.size if evolution.timed else len(_FIRST_URGENCIES)
            while evolution.done < until and not run.stopped and self._best.makespan > evolution.bound:
                pack = partial(self._pack, _MOST_SHARE * evolution.schedules_left / batch)
                for packing in threads.map(pack, list(islice(weightings, batch))):
                    run.schedules, run.iterations = run.schedules + packing.cost, run.iterations + 1
                    self._best = min(self._best, packing, key=lambda each: each.makespan)
                if self._best.starts is None:
                    break
                run.report(min(self._best.makespan, int(evolution.best.rank[0])), evolution.bound)
        return self._best.starts

    def _weightings(self) -> Iterator[PriorityWeights]:
        """Two fixed ones, and then a random walk from the best so far."""
        for urgency in _FIRST_URGENCIES:
            yield self._best.weights._replace(urgency=urgency)
        rng = np.random.default_rng(self._run.budget.seed % 2**64)
        while True:
            urgency, bulk, unison = (self._best.weights * rng.uniform(0.8, 1.22, 3) ** 2).tolist()
            yield PriorityWeights(min(urgency, 2.0), min(bulk, 1.0), min(unison, 1.0))

    def _pack(self, allowance: float, weights: PriorityWeights) -> _Packing:
        """It is given up as soon as it looks set to cost more schedules than the allowance."""
        size, run, stage = self._instance.size, self._run, make_stage(self._instance)
        packer, reserve = make_packer(stage, self._tail, weights), np.zeros(0, np.uint32)
        cost = 0.0
        while not cost or stage.state[STARTED] < size:
            steps = pack_more(packer, not cost)
            cost += (steps + 1) / (_STEPS_A_PLACING * size)
            reserve = _keep_back(stage, reserve, self._tail)
            out_of_time = run.stopped or (self._evolution.timed and run.done > _MOST_SHARE)
            if out_of_time or cost > allowance * (0.3 + 0.7 * stage.state[STARTED] / size):
                return _Packing(WORST, None, weights, min(cost, allowance))
        return _Packing(int(stage.finish.max()), stage.finish - stage.duration, weights, max(cost, 1.0))


def _keep_back(stage: Stage, reserve: Indices, tail: Integers) -> Indices:
    """Leave a pool of the most urgent tasks eligible, and return the others."""
    tasks = np.concatenate((reserve, stage.eligible[: stage.state[ELIGIBLE]]))
    if not len(reserve) and len(tasks) <= POOL:
        return reserve
    tasks = tasks[stage.finish[tasks] < 0]
    tasks = tasks[np.argsort(-tail[tasks], kind="stable")]
    stage.state[ELIGIBLE] = count = min(len(tasks), POOL)
    stage.eligible[:count] = tasks[:count]
    return tasks[count:]
