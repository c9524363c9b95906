"""The general search: a first pass, then sampling or evolution, then a polish."""

from copy import deepcopy
from functools import partial
from math import inf
from typing import Any

import numpy as np

from tautplan.jit.rng import make_rng
from tautplan.search.evolution import policy
from tautplan.search.evolution.candidate import WORST, Candidate, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.search.run import Run
from tautplan.search.task_lists import Sampler
from tautplan.search.threads import thread_pool
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.decoder.relisting import make_lister
from tautplan.solvers.general.decoder.serial_scheme import Pass, make_decoder
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.tables import TASK, Records
from tautplan.solvers.general.proof.subject import GeneralSubject, Scoring
from tautplan.solvers.general.search.evaluator import GeneralEvaluator, ObjectiveData, Plain
from tautplan.solvers.general.search.local_search import (
    AS_IT_IS,
    FIRST,
    POLISH,
    SAMPLE,
    Batch,
    LocalSearch,
    refine,
)
from tautplan.solvers.general.search.objective import INVALID, finish_of, make_scale, score_of

_POLISH_SHARE = 0.08
_POLISHES_A_TASK = 60
_BOUND_STEPS_A_SECOND, _MOST_BOUND_STEPS = 1e7, 2e7
_COUNTED_LANES = 2
_OWN_STREAMS = 2**40


class GeneralSearch:
    """The search on a general project. The constructor extends the calendars and adds the work bound."""

    def __init__(self, instance: GeneralInstance, bounds: LowerBounds, run: Run) -> None:
        self._instance, self._bounds, self._run = instance, bounds, run
        size, lengths = instance.tables.size, instance.tables.modes.length
        shortest = instance.modes_by(lengths)
        unlevelled = instance.unlevelled(shortest)[0]
        self._latest = instance.latest_times(instance.mirrored, bounds.finish, shortest)[:size]
        self._by_latest_finish = instance.list_by(self._latest.finish)
        instance.decode(self._by_latest_finish, Pass(), instance.modes_by(-lengths), max_lags=False)
        if instance.has_max_lags:  # They can stretch a schedule far beyond that pass.
            instance.reach(instance.lowered.horizon)
        bounds.count_work()
        spans = (unlevelled.finish - unlevelled.start)[instance.tables.nodes.kind == TASK]
        typical = max(1, int(spans.sum(dtype=float) / max(1, np.count_nonzero(spans))))
        self._scale = make_scale(instance.lowered)
        self._judge = ObjectiveData(
            instance.tables.deadlines, self._scale, unlevelled.start[:size].copy(), typical
        )
        self._urgency = np.array([-self._latest.start, unlevelled.finish[:size]])
        # Roughly how many times slower than the classic decoder a task is placed.
        self._cost = 4.0 * (1.5 if instance.has_modes else 1) * (3 if instance.has_max_lags else 1)
        self.best = make_candidate(size, instance.has_modes)
        self._provers_times: Records | None = None
        self._lanes: list[tuple[LocalSearch, GeneralEvaluator]] = []

    def first_pass(self) -> None:
        spending, amounts = self._instance.lowered.budgets
        cheapest = self._instance.modes_by((spending / (amounts + 1)).sum(axis=1))
        self.offer(self._by_latest_finish, cheapest, FIRST)
        self._run.schedules, self._run.iterations = self._run.schedules + 1, self._run.iterations + 1
        self._report()

    def offer(self, order: Indices, modes: Integers | None = None, move: int = AS_IT_IS) -> None:
        """Decode a list, and keep it if it is the best so far. This is not counted."""
        self._keep(self._evaluate(order, modes, move))

    def _evaluate(self, order: Indices, modes: Integers | None, move: int = AS_IT_IS) -> Candidate:
        given = make_candidate(len(order), self._instance.has_modes)
        given.lists[FORWARD], given.lists[BACKWARD] = order, order[::-1]
        if modes is not None:
            given.modes[:] = (modes - self._instance.tables.nodes.first_mode)[: len(given.modes)]
        local, evaluator = self._lane(0)
        refine(local._replace(best=given), evaluator, Batch(move, 1.0, 1, -1))
        return given

    def sample(self) -> None:
        self._run.default_to(max(1, policy.default_schedules(self._instance.tables.size) // 200))
        self._refine(SAMPLE, self._target)

    def problem(self) -> Problem:
        """The project as the evolution sees it."""
        instance, size = self._instance, self._instance.tables.size
        scratch = np.zeros((2, size), np.uint32)
        sampler = Sampler(instance.network, self._urgency, scratch[0], scratch[1])
        return Problem(
            self._make_evaluator,
            sampler,
            2,
            instance.has_modes,
            self._cost,
            self._finish_of,
            network=instance.search_network,
        )

    def improve(self) -> None:
        instance, bounds, problem = self._instance, self._bounds, self.problem()
        evolution = Evolution(problem, self._run, bounds.finish, self.best)
        seconds = evolution.likely_seconds
        bounds.relax_to_classic(
            self._finish_of(self.best) or 0, min(_MOST_BOUND_STEPS, seconds * _BOUND_STEPS_A_SECOND)
        )
        evolution.bound, evolution.target = bounds.finish, self._target
        subject = GeneralSubject(
            instance, bounds, evolution, Scoring(self._evaluate, partial(score_of, self._scale))
        )
        evolution.search(1 - _POLISH_SHARE)
        subject.prover.finish()
        self._keep(evolution.best)
        self._provers_times = subject.own_times

    def polish(self) -> None:
        """Among equally good schedules, look for one that leaves tasks early and moves few."""
        size = self._instance.tables.size
        if self.best.rank[1]:
            self._refine(
                POLISH, -1, most=min(_POLISHES_A_TASK * size, policy.default_schedules(size) / self._cost / 2)
            )

    def best_times(self) -> Records | None:
        """The best schedule, if it is valid."""
        found = [] if self._provers_times is None else [self._provers_times]
        if self.best.rank[0] < INVALID:
            modes = self._instance.tables.nodes.first_mode.astype(np.int64)
            modes[: len(self.best.modes)] += self.best.modes
            found.insert(0, self._instance.repeat(self.best.lists[FORWARD], modes))
        return min(found, key=self._instance.value) if len(found) > 1 else next(iter(found), None)

    @property
    def _target(self) -> int:
        return score_of(self._scale, self._bounds.value)

    def _report(self) -> None:
        self._run.report(self._finish_of(self.best), self._bounds.finish)

    def _finish_of(self, candidate: Candidate) -> int | None:
        return finish_of(self._scale, int(candidate.rank[0]))

    def _keep(self, candidate: Candidate) -> None:
        if candidate.rank.tolist() <= self.best.rank.tolist():
            self.best = deepcopy(candidate)

    def _lane(self, index: int) -> tuple[LocalSearch, GeneralEvaluator]:
        while index >= len(self._lanes):
            child = make_candidate(self._instance.tables.size, self._instance.has_modes)
            rng = make_rng(self._run.budget.seed, _OWN_STREAMS + len(self._lanes))
            self._lanes.append(
                (LocalSearch(child, child, self._latest.finish.copy(), rng), self._make_evaluator())
            )
        return self._lanes[index]

    def _make_evaluator(self) -> GeneralEvaluator:
        """The code for modes and maximum lags is compiled only for a project that has them."""
        instance = self._instance
        chooser: Any = Plain()
        unscheduler: Any = Plain()
        if instance.has_modes:
            from tautplan.solvers.general.search.modes import make_chooser

            chooser = make_chooser(instance)
        if instance.unschedules:
            from tautplan.solvers.general.search.max_lags import make_search_unscheduler

            unscheduler = make_search_unscheduler(instance.lowered)
        return GeneralEvaluator(
            forward=instance.decoder(),
            backward=make_decoder(instance.mirrored),
            objective=self._judge,
            lister=make_lister(instance.search_network),
            spare=np.zeros(instance.tables.size, np.uint32),
            anchor=np.array([WORST, self._finish_of(self.best) or self._bounds.finish]),
            chooser=chooser,
            unscheduler=unscheduler,
        )

    def _refine(self, move: int, target: int, most: float = inf) -> None:
        """Lanes work on copies of the best, and meet after each batch. Counted work has a fixed number."""
        run, budget, last = self._run, self._run.budget, self._run.schedules + most
        lanes = _COUNTED_LANES if budget.counted else budget.workers
        length = round(policy.longest_batch(self._instance.tables.size, self._cost) / 4)

        def work(lane: tuple[LocalSearch, GeneralEvaluator]) -> tuple[Candidate, float, int]:
            best = deepcopy(self.best)
            return best, *refine(lane[0]._replace(best=best), lane[1], batch)

        with thread_pool(min(lanes, budget.workers)) as threads:
            while not run.over and self.best.rank[0] > target:
                schedules = min(last, budget.schedules or inf) - run.schedules
                candidates = (budget.iterations or inf) - run.iterations
                if not (count := int(min(lanes, schedules, candidates))):
                    return
                batch = Batch(
                    move, float(min(length, schedules / count)), int(min(length, candidates / count)), target
                )
                for best, spent, made in threads.map(work, [self._lane(index) for index in range(count)]):
                    run.schedules, run.iterations = run.schedules + spent, run.iterations + made
                    self._keep(best)
                self._report()
