"""The evolution of task lists on one axis, for tardiness, priorities, cost and peaks."""

from math import floor, ldexp, log2

import numpy as np

from tautplan.search.evolution.candidate import Candidate
from tautplan.search.evolution.restart import Problem
from tautplan.search.justification import make_sorter
from tautplan.search.mode_budgets import make_budget_state
from tautplan.search.run import Run
from tautplan.search.task_lists import make_sampler
from tautplan.solvers.exact.evolution import join
from tautplan.solvers.objectives.axis.capacities import ChosenCapacities
from tautplan.solvers.objectives.axis.evaluator import OVER_BUDGET, GivenCapacities, Goal, ListEvaluator
from tautplan.solvers.objectives.axis.list_instance import ListInstance
from tautplan.solvers.objectives.axis.lowering import AxisInstance
from tautplan.solvers.objectives.axis.prices import price_costs
from tautplan.solvers.objectives.axis.proof import ObjectiveSubject
from tautplan.solvers.objectives.due_groups import due_groups
from tautplan.solvers.objectives.evolving import ObjectiveEvolution
from tautplan.solvers.objectives.incumbent import Incumbent, Slots
from tautplan.solvers.objectives.portfolio import make_portfolio
from tautplan.solvers.rcpsp.instance import demand_table
from tautplan.solvers.rcpsp.multimode.lagrangian import price_modes

_TOP_RATE = 20
"""In mean durations."""
_SCORE_BITS, _VALUE_BITS = 57, 40
_LATE_SHARE = 0.3
"""Roughly the share of the due groups that one step of delay makes later."""
_FINE = 0.8
"""For a step past the limit, in what a step is worth."""
_HOPELESS = 0.03
_COST = 1.5


class ListSearch:
    """One run of the evolution, with the prover beside it. The constructor raises `OffAxisError`."""

    def __init__(self, axis: AxisInstance, incumbent: Incumbent) -> None:
        self._instance = instance = ListInstance(axis, incumbent)
        self._incumbent, self._start = incumbent, instance.candidate(incumbent.slots)
        self._peak_weights = np.array(instance.peak_weights(), float)
        self._goal = goal = self._make_goal()
        self._regret = np.zeros(len(goal.mode_cost))
        if goal.mode_cost.any():
            self._regret = price_costs(axis, instance.classic, goal, incumbent)
        elif len(goal.mode_cost) > instance.size:
            self._regret = price_modes(instance.classic).regret
        self._record = self._score(self._start)
        self._evaluators: list[ListEvaluator] = []

    def search(self, run: Run) -> None:
        instance, incumbent = self._instance, self._incumbent
        shortest = np.minimum.reduceat(instance.work.duration, instance.first[:-1])
        # A backward list says nothing of due dates or releases.
        directions = 1 if len(self._goal.due.weight) or instance.release.any() else 2
        sampler, with_modes = make_sampler(instance.classic.network, shortest), len(self._start.modes) > 0
        problem = Problem(self._make_evaluator, sampler, directions, with_modes, _COST)
        self._evolution = evolution = ObjectiveEvolution(problem, run, incumbent, self._start, self._lift)
        evolution.after_batch = self._share_record
        subject = ObjectiveSubject(instance, incumbent, evolution, self._take) if incumbent.shown else None
        prover = join(evolution, subject, has_close_bound=False) if subject and subject.is_exact else None
        evolution.search()
        if prover:
            prover.finish()

    def _make_evaluator(self) -> ListEvaluator:
        instance, goal, work = self._instance, self._goal, self._instance.work
        shares = (demand_table(work) / np.maximum(work.capacity, 1)).sum(axis=1) * work.duration
        evaluator = ListEvaluator(
            decoder=instance.decoder(),
            sorter=make_sorter(instance.size),
            budgets=make_budget_state(*instance.classic.budgets, self._regret),
            goal=goal,
            portfolio=make_portfolio(
                instance.classic.network, goal.due, np.minimum.reduceat(shares, instance.first[:-1])
            ),
            capacities=self._capacities() if instance.objective == "peak" else GivenCapacities(),
            floor=np.array([instance.release, np.zeros_like(instance.release)]),
            slack_end=np.zeros(instance.size, np.int64),
            mode=np.full(instance.size + 1, len(work.duration)),
            price=goal.mode_cost if goal.mode_cost.any() else self._regret,
            top_rate=_TOP_RATE * float(work.duration.mean()),
            record=np.array([self._record]),
        )
        self._evaluators.append(evaluator)
        return evaluator

    def _share_record(self) -> None:
        self._record = min(self._record, int(self._evolution.best.rank[0]))
        for evaluator in self._evaluators:
            evaluator.record[0] = self._record

    def _take(self, slots: Slots) -> None:
        """A schedule from the prover."""
        candidate = self._instance.candidate(slots)
        candidate.rank[:] = self._score(candidate), 0
        self._evolution.offer(candidate)
        self._incumbent.offer(slots)

    def _capacities(self) -> ChosenCapacities:
        instance, least = self._instance, self._instance.least_peaks()
        guess, now = instance.capacities_of(self._start), np.zeros(len(least), np.uint8)
        return ChosenCapacities(least, instance.work.capacity, guess, self._peak_weights, instance.reach, now)

    def _make_goal(self) -> Goal:
        instance = self._instance
        due = instance.due_table(due_groups(instance.axis.project, instance.objective))
        costs, overhead = np.array(instance.mode_costs(), float), float(instance.overhead())
        goal = Goal(
            due, costs, overhead, instance.limit, 0.0, 1.0, 2 * instance.horizon + instance.reach, 0.0
        )
        value, makespan = self._value(goal, self._start)
        makespan, spread = max(1, makespan), np.maximum.reduceat(costs, instance.first[:-1]).sum()
        tradable = value if instance.objective == "peak" else spread
        worth = float(tradable / makespan + _LATE_SHARE * due.weight.sum() + overhead) or 1.0
        bits = min(_SCORE_BITS - goal.horizon.bit_length(), _VALUE_BITS)
        scale = ldexp(1, bits - floor(log2(value + spread + worth * makespan)))
        hopeless = _HOPELESS * worth * makespan * scale * (goal.horizon + 1)
        return goal._replace(fine=_FINE * worth, scale=scale, hopeless=hopeless)

    def _value(self, goal: Goal, candidate: Candidate) -> tuple[float, int]:
        """The value and the makespan, as the evaluator has them."""
        instance, due = self._instance, goal.due
        mode = instance.first[:-1] + instance.modes_of(candidate)
        finish = candidate.start + instance.work.duration[mode]
        value = goal.overhead * finish.max() + goal.mode_cost[mode].sum()
        if len(due.weight):
            late = np.maximum.reduceat(finish[due.members], due.first[:-1]) - due.due
            value += (due.weight * late.clip(min=0)).sum()
        value += (self._peak_weights * instance.capacities_of(candidate)).sum()
        return float(value), int(finish.max())

    def _score(self, candidate: Candidate) -> int:
        value, makespan = self._value(self._goal, candidate)
        return int(value * self._goal.scale + 0.5) * (self._goal.horizon + 1) + makespan

    def _lift(self, best: Candidate) -> Slots | None:
        instance = self._instance
        return None if best.rank[0] >= OVER_BUDGET else instance.lift(best.start, instance.modes_of(best))
