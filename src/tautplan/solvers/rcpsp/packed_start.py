"""Give a large project's search a head start: pack it several times, each with a slightly other weighting."""

from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np

from tautplan.search.evolution.candidate import WORST
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers, Network
from tautplan.search.task_lists import list_by
from tautplan.search.threads import thread_pool
from tautplan.solvers.rcpsp.instance import Instance
from tautplan.solvers.rcpsp.packing import POOL, PriorityWeights, make_packer, pack_more
from tautplan.solvers.rcpsp.parallel_scheme import ELIGIBLE, STARTED, Stage, make_stage
from tautplan.solvers.rcpsp.serial_scheme import decode_list, make_decoder

_FIRST_URGENCIES = (0.04, 0.15)
_STEPS_A_PLACING = 8
"""A packing counts as the schedules that could have been decoded in its time."""
_MOST_SHARE = 0.5
_LEAST_SCHEDULES = 100
_THOROUGH_FROM = 400
"""From so many tasks on, the evolution adds little to a packing, and a decode costs far less than one.

So packings are then made from either end of the project, and each is justified before it is judged.
"""
_JUSTIFICATIONS = 2
_TURNING_CHANCE = 0.3


class _Recipe(NamedTuple):
    """How to pack: with which weights, and from which end."""

    weights: PriorityWeights
    direction: int = FORWARD


class _Packing(NamedTuple):
    """One run of the packer: its schedule, its recipe and its cost in schedules."""

    makespan: int
    starts: Integers | None
    recipe: _Recipe
    cost: float


class PackedStart:
    """The search over the packer's weights for a good first schedule."""

    def __init__(self, instance: Instance, evolution: Evolution) -> None:
        self._instance, self._evolution, self._run = instance, evolution, evolution.run
        self._thorough = instance.size >= _THOROUGH_FROM
        self._best = _Packing(WORST, None, _Recipe(PriorityWeights(_FIRST_URGENCIES[0], 0.5, 0.3)), 0.0)

    def search(self, until: float) -> Integers | None:
        """The best starts by this share of the budget; None if the budget allows no packing at all."""
        evolution, run, recipes = self._evolution, self._run, self._recipes()
        if evolution.schedules_left < _LEAST_SCHEDULES:
            return None
        with thread_pool(run.budget.workers) as threads:
            batch = threads.size if evolution.timed else len(_FIRST_URGENCIES)
            while evolution.done < until and not run.stopped and self._best.makespan > evolution.bound:
                pack = partial(self._pack, _MOST_SHARE * evolution.schedules_left / batch)
                for packing in threads.map(pack, list(islice(recipes, batch))):
                    run.schedules, run.iterations = run.schedules + packing.cost, run.iterations + 1
                    self._best = min(self._best, packing, key=lambda each: each.makespan)
                if self._best.starts is None:
                    break
                run.report(min(self._best.makespan, int(evolution.best.rank[0])), evolution.bound)
        return self._best.starts

    def _recipes(self) -> Iterator[_Recipe]:
        """Two fixed ones, and then a random walk from the best so far."""
        for urgency in _FIRST_URGENCIES:
            yield _Recipe(self._best.recipe.weights._replace(urgency=urgency))
        rng = np.random.default_rng(self._run.budget.seed % 2**64)
        while True:
            weights, direction = self._best.recipe
            urgency, bulk, unison = (weights * rng.uniform(0.8, 1.22, 3) ** 2).tolist()
            if self._thorough and rng.random() < _TURNING_CHANCE:
                direction = 1 - direction
            yield _Recipe(PriorityWeights(min(urgency, 2.0), min(bulk, 1.0), min(unison, 1.0)), direction)

    def _pack(self, allowance: float, recipe: _Recipe) -> _Packing:
        """It is given up as soon as it looks set to cost more schedules than the allowance."""
        instance, size, run = self._instance, self._instance.size, self._run
        if recipe.direction == BACKWARD:
            instance = instance._replace(network=Network(*(rows[::-1].copy() for rows in instance.network)))
        stage, tail = make_stage(instance), self._evolution.problem.sampler.tail[recipe.direction]
        packer, reserve = make_packer(stage, tail, recipe.weights), np.zeros(0, np.uint32)
        cost = 0.0
        while not cost or stage.state[STARTED] < size:
            steps = pack_more(packer, not cost)
            cost += (steps + 1) / (_STEPS_A_PLACING * size)
            reserve = _keep_back(stage, reserve, tail)
            out_of_time = run.stopped or (self._evolution.timed and run.done > _MOST_SHARE)
            if out_of_time or cost > allowance * (0.3 + 0.7 * stage.state[STARTED] / size):
                return _Packing(WORST, None, recipe, min(cost, allowance))
        starts = (
            stage.finish - stage.duration
            if recipe.direction == FORWARD
            else stage.finish.max() - stage.finish
        )
        if self._thorough:
            starts, cost = _justified(self._instance, starts), cost + 2 * _JUSTIFICATIONS
        return _Packing(int((starts + stage.duration).max()), starts, recipe, max(cost, 1.0))


def _justified(instance: Instance, starts: Integers) -> Integers:
    decoder, finish = make_decoder(instance), starts + instance.work.duration
    order = list_by(instance.network, finish)
    for direction in (BACKWARD, FORWARD) * _JUSTIFICATIONS:
        order = order[np.argsort(finish[order], kind="stable")[::-1]]
        decode_list(decoder, direction, order)
        finish = decoder.finish[:-1]
    return finish - instance.work.duration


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
