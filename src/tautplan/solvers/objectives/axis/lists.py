"""The evolution of task lists on one axis: its problem, from a project and an objective."""

import os
from math import floor, ldexp, log2

import numpy as np

from tautplan.jit.vectors import WINDOW
from tautplan.model import terms
from tautplan.model.values import MILLIONTHS
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.evolution.restart import Problem
from tautplan.search.justification import make_sorter
from tautplan.search.mode_budgets import Reals, make_budget_state
from tautplan.search.network import FORWARD, Integers, make_network, row_of_each, row_starts
from tautplan.search.run import Run
from tautplan.search.task_lists import list_by, make_sampler
from tautplan.solvers.objectives.axis.capacities import ChosenCapacities
from tautplan.solvers.objectives.axis.evaluator import OVER_BUDGET, GivenCapacities, Goal, ListEvaluator
from tautplan.solvers.objectives.axis.lowering import AxisInstance, OffAxisError
from tautplan.solvers.objectives.axis.prices import price_costs
from tautplan.solvers.objectives.due_groups import DueGroup, DueTable, due_groups, make_due_table
from tautplan.solvers.objectives.evolving import evolve
from tautplan.solvers.objectives.incumbent import Incumbent, Slots
from tautplan.solvers.objectives.portfolio import make_portfolio
from tautplan.solvers.rcpsp.instance import Work, demand_table, make_work
from tautplan.solvers.rcpsp.multimode.lagrangian import price_modes
from tautplan.solvers.rcpsp.multimode.lowering import MultimodeInstance
from tautplan.solvers.rcpsp.profiles.byte_profile import MAX_CAPACITY, make_byte_profile
from tautplan.solvers.rcpsp.profiles.step_profile import make_step_profile
from tautplan.solvers.rcpsp.serial_scheme import Decoder, make_leads, suits_bytes


def T(name, default):
    return float(os.environ.get(name, default))


_TOP_RATE = 20
"""In mean durations."""
_SCORE_BITS = 59


class ListSearch:
    """The search for tardiness, priorities, cost or peaks. The constructor raises `OffAxisError`.

    After the instance's tasks come a dummy for each lag, and for peaks one for each resource.
    """

    def __init__(self, axis: AxisInstance, incumbent: Incumbent) -> None:
        self._axis, self._incumbent, self._name = axis, incumbent, incumbent.objective.name
        _require_plain(axis, self._name)
        self._lags = [arc for arc in axis.arcs if arc.lag]
        self._opening = axis.opening(incumbent.slots)
        self._used = np.unique(axis.uses[:, 1]) if self._name == "peak" else np.zeros(0, np.int64)
        self._size = len(axis.tasks) + len(self._lags) + len(self._used)
        self._floor = np.zeros((2, self._size), np.int64)
        self._floor[FORWARD, : len(axis.tasks)] = axis.release
        self._instance = self._lower()
        work, first = self._instance.work, self._instance.budgets.first[:-1]
        self._horizon = int(np.maximum.reduceat(work.duration, first).sum() + axis.release.max())
        limit = incumbent.limit
        self._limit = self._horizon if limit is None else min(axis.steps_at(limit), self._horizon)
        self._bytes = suits_bytes(work) and self._horizon <= 4 * work.duration.sum()
        if self._name == "peak" and not (self._bytes and len(self._used)):
            raise OffAxisError

    def search(self, run: Run) -> None:
        instance, incumbent = self._instance, self._incumbent
        work, first = instance.work, instance.budgets.first[:-1]
        start, costs = self._candidate(incumbent.slots), self._mode_costs()
        goal = self._goal(start, costs)
        regret = np.zeros(len(costs))
        if costs.any():
            regret = price_costs(self._axis, instance, costs, goal, incumbent)
        elif len(costs) > self._size:
            regret = price_modes(instance).regret
        shares = (demand_table(work) / np.maximum(work.capacity, 1)).sum(axis=1) * work.duration
        shares = np.minimum.reduceat(shares, first)
        record = np.array([self._score(goal, start)])
        evaluators: list[ListEvaluator] = []

        def make_evaluator() -> ListEvaluator:
            evaluators.append(
                ListEvaluator(
                    decoder=self._decoder(),
                    sorter=make_sorter(self._size),
                    budgets=make_budget_state(*instance.budgets, regret),
                    goal=goal,
                    portfolio=make_portfolio(instance.network, goal.due, shares),
                    capacities=self._capacities(start),
                    floor=self._floor.copy(),
                    slack_end=np.zeros(self._size, np.int64),
                    mode=np.full(self._size + 1, len(work.duration)),
                    price=costs if costs.any() and T("PURE", 1) else regret,
                    top_rate=T("RATE", _TOP_RATE) * float(work.duration.mean()),
                    record=record.copy(),
                    tune=np.array([T("HARVEST", 1), T("A", 0), T("B", 0), T("C", 0)]),
                )
            )
            return evaluators[-1]

        def share_record(best: Candidate) -> None:
            record[0] = min(record[0], best.rank[0])
            for evaluator in evaluators:
                evaluator.record[:] = record

        sampler = make_sampler(instance.network, np.minimum.reduceat(work.duration, first))
        reversible = not len(goal.due.weight) and not self._floor.any()
        with_modes = len(start.modes) > 0
        problem = Problem(
            make_evaluator, sampler, 1 + int(reversible * T("REV", 1)), with_modes, cost=T("COST", 1.5)
        )
        evolve(problem, run, incumbent, start, self._lift, share_record)

    def _lower(self) -> MultimodeInstance:
        axis, lags = self._axis, self._lags
        pairs = [(arc.before, arc.after) for arc in axis.arcs if not arc.lag]
        for dummy, arc in enumerate(lags, len(axis.tasks)):
            pairs += [(arc.before, dummy), (dummy, arc.after)]
        waits = np.array([arc.lag for arc in lags] + [0] * len(self._used), np.int64)
        duration = np.concatenate((axis.duration, waits))
        supplies = {each.resource.id: each.steps[0][1] for each in axis.formulation.supplies}
        totals = np.bincount(axis.uses[:, 1], axis.uses[:, 2], len(axis.resources)).clip(max=2**61)
        capacity = [
            supplies.get(each.id, int(total) + 1) for each, total in zip(axis.resources, totals, strict=True)
        ]
        work = (
            self._all_work(duration, capacity)
            if len(self._used)
            else make_work(duration, axis.uses, capacity)
        )
        network = make_network(self._size, pairs)
        return MultimodeInstance(work, network, axis.budgets(len(waits)), axis.modes, axis.step)

    def _all_work(self, duration: Integers, capacity: list[int]) -> Work:
        """For peaks, a resource counts even if it cannot be overloaded."""
        uses = self._axis.uses
        mode, resource, units = uses[np.lexsort((uses[:, 1], uses[:, 0]))].T
        resource = np.searchsorted(self._used, resource)
        self._divisor = np.zeros(len(self._used), np.int64)
        np.gcd.at(self._divisor, resource, units)
        units = units // self._divisor[resource]
        peaks = dict(terms.peaks(self._axis.project, self._incumbent.slots))
        self._peaks = (
            np.array([int(peaks[self._axis.resources[each]] * MILLIONTHS) for each in self._used])
            // self._divisor
        )
        # Far above the known peaks no capacity is of use, unless it is the only one that lets a mode run.
        most = np.minimum(np.array(capacity)[self._used] // self._divisor, MAX_CAPACITY)
        if (self._peaks > most).any() or (units > most[resource]).any():
            raise OffAxisError
        return Work(duration, row_starts(mode, len(duration)), resource.astype(np.uint32), units, most)

    def _decoder(self) -> Decoder:
        work, network = self._instance.work, self._instance.network
        room = 2 * self._horizon + self._reach
        profile = make_byte_profile(work, room) if self._bytes else make_step_profile(work)
        finish = np.zeros(self._size + 1, np.int64)
        return Decoder(profile, work.duration, network, make_leads(network), finish, self._size)

    @property
    def _reach(self) -> int:
        return (self._limit * 5 // 4 // WINDOW + 1) * WINDOW if self._name == "peak" else 0

    def _capacities(self, start: Candidate) -> ChosenCapacities | GivenCapacities:
        if self._name != "peak":
            return GivenCapacities()
        work, first = self._instance.work, self._instance.budgets.first[:-1]
        demand = demand_table(work)
        energy = np.minimum.reduceat(demand * work.duration[:, None], first).sum(axis=0)
        least = np.maximum(np.minimum.reduceat(demand, first).max(axis=0), -(-energy // max(1, self._limit)))
        now = np.zeros(len(least), np.uint8)
        return ChosenCapacities(least, work.capacity, self._peaks, self._peak_weights(), self._reach, now)

    def _peak_weights(self) -> Reals:
        rates = [float(terms.peak_weight(self._axis.resources[each])) for each in self._used]
        return np.array(rates) * self._divisor / MILLIONTHS

    def _mode_costs(self) -> Reals:
        """What each mode costs more than its task's cheapest."""
        axis, first = self._axis, self._instance.budgets.first
        costs = np.zeros(first[-1])
        if self._name == "cost":
            costs[: len(axis.owners)] = [float(terms.mode_cost(axis.project, *each)) for each in axis.owners]
        return costs - np.minimum.reduceat(costs, first[:-1])[row_of_each(first)]  # type: ignore[no-any-return]

    def _due_table(self) -> DueTable:
        """A fixed task in a group makes it late up to its own finish in any case."""
        axis, formulation = self._axis, self._axis.formulation
        groups = []
        for tasks, due, weight in due_groups(axis.project, self._name):
            fixed = [formulation.fixed[task].finish for task in tasks if task not in axis.index]
            if len(fixed) < len(tasks):
                groups.append(
                    DueGroup([task for task in tasks if task in axis.index], max([due, *fixed]), weight)
                )
        times = np.array([formulation.time(group.due) - formulation.earliest for group in groups]) / axis.step
        return make_due_table(groups, axis.index, np.maximum(times, 0))

    def _goal(self, start: Candidate, costs: Reals) -> Goal:
        axis, due = self._axis, self._due_table()
        overhead = (
            axis.project.overhead * axis.step / axis.project.clock.ticks_per_unit * (self._name == "cost")
        )
        goal = Goal(due, costs, float(overhead), self._limit, 0.0, 1.0, 2 * self._horizon + self._reach, 0.0)
        value, makespan = self._value(goal, start)
        # What one step more of time is worth, roughly.
        spread = np.maximum.reduceat(costs, self._instance.budgets.first[:-1]).sum()
        worth = (spread + value * (self._name == "peak")) / max(1, makespan) + due.weight.sum() * T(
            "DW", 0.3
        ) + overhead or 1.0
        room = (
            _SCORE_BITS
            - goal.horizon.bit_length()
            - floor(log2(value + spread + worth * max(1, makespan)))
            - 2
        )
        scale = ldexp(1, min(room, 40 - floor(log2(value + spread + worth))))
        hopeless = T("HOPE", 0.03) * worth * makespan * scale * (goal.horizon + 1)
        return goal._replace(fine=T("FINE", 1.5) * worth, scale=scale, hopeless=hopeless)

    def _value(self, goal: Goal, candidate: Candidate) -> tuple[float, int]:
        """The value and the makespan, as the evaluator has them."""
        mode = self._instance.budgets.first[:-1].astype(np.int64)
        mode[: len(self._axis.tasks)] += (
            candidate.modes[: len(self._axis.tasks)] if len(candidate.modes) else 0
        )
        finish, due = candidate.start + self._instance.work.duration[mode], goal.due
        value = goal.overhead * finish.max() + goal.mode_cost[mode].sum()
        if len(due.weight):
            late = np.maximum.reduceat(finish[due.members], due.first[:-1]) - due.due
            value += (due.weight * late.clip(min=0)).sum()
        if self._name == "peak":
            value += (self._peak_weights() * self._peaks).sum()
        return float(value), int(finish.max())

    def _score(self, goal: Goal, candidate: Candidate) -> int:
        value, makespan = self._value(goal, candidate)
        return int(value * goal.scale + 0.5) * (goal.horizon + 1) + makespan

    def _candidate(self, slots: Slots) -> Candidate:
        axis, tasks = self._axis, len(self._axis.tasks)
        starts, modes = axis.lower(slots)
        candidate = make_candidate(self._size, len(axis.owners) > tasks or self._name == "peak")
        finishes = starts + axis.duration[axis.first[:-1] + modes]
        candidate.start[: tasks + len(self._lags)] = [*starts, *(finishes[arc.before] for arc in self._lags)]
        candidate.lists[FORWARD] = list_by(self._instance.network, candidate.start)
        if len(candidate.modes):
            candidate.modes[:tasks] = modes
        if self._name == "peak":
            candidate.modes[-len(self._used) :] = self._peaks
        return candidate

    def _lift(self, best: Candidate) -> Slots | None:
        if best.rank[0] >= OVER_BUDGET:
            return None
        modes = best.modes if len(best.modes) else np.zeros(self._size)
        return self._axis.lift(best.start, modes.astype(np.int64), self._opening)


def _require_plain(axis: AxisInstance, objective: str) -> None:
    """The classic profiles have constant capacities, and a list's arcs run from a finish to a start."""
    formulation = axis.formulation
    instant = np.maximum.reduceat(axis.duration, axis.first[:-1]) == 0
    from_finish_to_start = all(
        arc.lag >= 0
        and (arc.from_finish or instant[arc.before])
        and (instant[arc.after] or not arc.to_finish)
        for arc in axis.arcs
    )
    changing = any(len(supply.steps) > 1 for supply in formulation.supplies)
    max_lags = any(each.rule.kind == "max_lag" for each in formulation.time_lags)
    held = objective == "peak" and any(axis.fixed_uses.values())
    own_time = formulation.axis is not axis.project.clock.project_time and objective != "peak"
    if formulation.deadlines or changing or max_lags or held or own_time or not from_finish_to_start:
        raise OffAxisError
