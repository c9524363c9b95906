"""The search on a plan: a first pass, then sampling or evolution, then a polish."""

from math import inf

import numpy as np

from tautplan.engine.lists import Sampler
from tautplan.engine.plan.relist import make_lister
from tautplan.engine.plan.score import INVALID, Standing, finish_of, make_scale, score_of
from tautplan.engine.plan.serial import make_decoder
from tautplan.engine.rng import make_rng
from tautplan.instance.arrays import BACKWARD, FORWARD, Indices
from tautplan.instance.plan.arrays import TASK, Records
from tautplan.methods.evolve import policy
from tautplan.methods.evolve.candidate import WORST, Candidate, make_candidate
from tautplan.methods.evolve.epoch import Problem
from tautplan.methods.evolve.search import Evolution
from tautplan.methods.plan.evaluator import Judge, Plain, PlanEvaluator
from tautplan.methods.plan.refine import AS_IT_IS, POLISH, SAMPLE, Refiner, Spell, refine
from tautplan.methods.plan.survey import Survey
from tautplan.methods.run import Run

COST = 4.0
"""Roughly how many times slower than the classic decoder a task is placed."""
POLISH_SHARE = 0.08
_POLISHES_A_TASK = 40
_OWN_STREAMS = 2**40


class PlanSearch:
    """`floor` is a standing that cannot be beaten. The survey's horizon must not move any more."""

    def __init__(
        self, survey: Survey, run: Run, unlevelled: Records, latest: Records, floor: Standing
    ) -> None:
        self._survey, self._run, self._floor = survey, run, floor
        plan, size = survey.plan, survey.plan.size
        spans = (unlevelled.finish - unlevelled.start)[plan.nodes.kind == TASK]
        typical = max(1, int(spans.sum(dtype=float) / max(1, np.count_nonzero(spans))))
        self._scale = make_scale(survey.lowered)
        self._judge = Judge(plan.dues, self._scale, unlevelled.start[:size].copy(), typical)
        self._urgency = np.array([-latest.start[:size], unlevelled.finish[:size]])
        self._with_modes = len(plan.jobs) > len(plan.nodes)
        self.best = make_candidate(size, self._with_modes)
        self._anchor = floor.finish
        self._evaluator = self._make_evaluator()
        rng = make_rng(run.budget.seed, _OWN_STREAMS)
        self._refiner = Refiner(
            self.best, make_candidate(size, self._with_modes), latest.finish[:size].copy(), rng
        )

    @property
    def target(self) -> int:
        return score_of(self._scale, self._floor)

    def offer(self, order: Indices) -> None:
        """Decode a list, and keep it if it is the best so far. This is not counted."""
        given = self._candidate(order)
        refine(self._refiner._replace(best=given), self._evaluator, Spell(AS_IT_IS, 1.0, 1, -1))
        self._keep(given)

    def times(self) -> Records | None:
        """The best schedule, if it is valid."""
        if self.best.rank[0] >= INVALID:
            return None
        self.offer(self.best.lists[FORWARD])
        return self._evaluator.forward.times.copy()

    def sample(self) -> None:
        self._run.default_to(max(1, policy.default_schedules(self._survey.plan.size) // 200))
        self._refine(SAMPLE, inf, self.target)

    def evolve(self) -> None:
        survey, size = self._survey, self._survey.plan.size
        scratch = np.zeros((2, size), np.uint32)
        sampler = Sampler(survey.network, self._urgency, scratch[0], scratch[1])
        problem = Problem(self._make_evaluator, sampler, 2, self._with_modes, COST, self._finish_of)
        evolution = Evolution(problem, self._run, self._floor.finish, self.best)
        evolution.target = self.target
        self._keep(evolution.search(1 - POLISH_SHARE))

    def polish(self) -> None:
        """Among equally good schedules, look for one that leaves tasks early and moves few."""
        if self.best.rank[1]:
            self._refine(POLISH, _POLISHES_A_TASK * self._survey.plan.size, -1)

    def report(self) -> None:
        self._run.report(self._finish_of(self.best), self._floor.finish)

    def _finish_of(self, candidate: Candidate) -> int | None:
        return finish_of(self._scale, int(candidate.rank[0]))

    def _candidate(self, order: Indices) -> Candidate:
        candidate = make_candidate(len(order), self._with_modes)
        candidate.lists[FORWARD], candidate.lists[BACKWARD] = order, order[::-1]
        return candidate

    def _keep(self, candidate: Candidate) -> None:
        if candidate.rank.tolist() < self.best.rank.tolist():
            for target, source in zip(self.best, candidate, strict=True):
                target[...] = source
            self._anchor = self._finish_of(candidate) or self._anchor

    def _make_evaluator(self) -> PlanEvaluator:
        survey = self._survey
        return PlanEvaluator(
            forward=make_decoder(survey.plan),
            backward=make_decoder(survey.mirrored),
            judge=self._judge,
            lister=make_lister(survey.network),
            spare=np.zeros(survey.plan.size, np.uint32),
            anchor=np.array([WORST, self._anchor]),
            chooser=Plain(),
            keeper=Plain(),
        )

    def _refine(self, move: int, most: float, target: int) -> None:
        run, until = self._run, self._run.schedules + most
        length = policy.longest_stint(self._survey.plan.size, COST) / 4
        while not run.over and self.best.rank[0] > target:
            budget = run.budget
            schedules = min(length, until - run.schedules, (budget.schedules or inf) - run.schedules)
            candidates = int(min(length, (budget.iterations or inf) - run.iterations))
            spent, made = refine(
                self._refiner, self._evaluator, Spell(move, float(schedules), candidates, target)
            )
            run.schedules, run.iterations = run.schedules + spent, run.iterations + made
            self.report()
            if not made:
                return
