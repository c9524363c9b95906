"""Run the evolution on a project with maximum lags."""

from collections.abc import Mapping
from functools import partial
from math import inf

import numpy as np

from tautplan.model.features import BUDGETS
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.network import FORWARD, Integers
from tautplan.search.run import Outcome, Run
from tautplan.search.task_lists import list_by, make_sampler
from tautplan.solvers.rcpsp.formulation import formulate_lags
from tautplan.solvers.rcpsp.max_lags.bounds import quick_bound, refuted_bound
from tautplan.solvers.rcpsp.max_lags.decoder import left_justify
from tautplan.solvers.rcpsp.max_lags.distance_matrix import Contradiction, TemporalAnalysis, analyse_lags
from tautplan.solvers.rcpsp.max_lags.evaluator import NO_SCHEDULE, make_lag_evaluator, urgency
from tautplan.solvers.rcpsp.max_lags.infeasibility import explain
from tautplan.solvers.rcpsp.max_lags.lowering import LagInstance, lower
from tautplan.solvers.rcpsp.multimode.lowering import OverBudgetError, usable_modes
from tautplan.solvers.rcpsp.proving import MakespanSubject

_LEAST_COST, _TASKS_A_COST = 3, 40
"""A placing costs some classic ones, and one more for every so many tasks in its block."""
_MOST_STEPS, _STEPS_A_SECOND = 1_100_000_000, 200_000_000
"""What may go into the longest paths between all pairs."""


def solve_lags(project: Project, run: Run, start: Mapping[str, Slot] | None) -> Outcome:
    try:
        if BUDGETS in project.features:
            usable_modes(project, project.tasks)
    except OverBudgetError as error:
        return Outcome(None, 0, 0, impossible=str(error))
    instance = lower(project)
    unit = instance.time_unit
    run.to_unit = lambda time: time * unit
    temporal = analyse_lags(instance, min(_MOST_STEPS, _STEPS_A_SECOND * (run.budget.time_limit or inf)))
    if isinstance(temporal, Contradiction):
        return Outcome(None, 0, 0, explain(project, instance, temporal))
    given = None if start is None else _as_candidate(instance, temporal, start)
    evolution = _evolution(instance, temporal, run, given)
    formulate = partial(formulate_lags, instance.work, instance.arcs, instance.release)
    subject = MakespanSubject(
        evolution, formulate, instance.work.duration, _horizon(instance), has_close_bound=False
    )
    evolution.search()
    subject.prover.finish()
    best = evolution.best
    slots = (
        None
        if _makespan(best) is None
        else _lift(instance, left_justify(instance, temporal.matrix, best.start))
    )
    return Outcome(slots, evolution.bound * unit, temporal.critical_path * unit, subject.impossible)


def _horizon(instance: LagInstance) -> int:
    """Time that no duration and no lag covers can be cut out of any schedule."""
    reach = instance.work.duration.copy()
    np.maximum.at(reach, instance.arcs[:, 0], instance.arcs[:, 2])
    return int(instance.release.max() + reach.sum())


def _evolution(
    instance: LagInstance, temporal: TemporalAnalysis, run: Run, given: Candidate | None
) -> Evolution:
    longest = 0 if given is None else int(given.rank[0])
    sampler = make_sampler(temporal.network, instance.work.duration)._replace(
        tail=urgency(instance, temporal)
    )
    cost = _LEAST_COST + float(temporal.matrix.block[:, 1].mean()) / _TASKS_A_COST
    problem = Problem(
        lambda: make_lag_evaluator(instance, temporal, longest), sampler, cost=cost, makespan_of=_makespan
    )
    evolution = Evolution(problem, run, quick_bound(instance.work, temporal.matrix), given)

    def raise_bound_once() -> None:
        if (makespan := _makespan(evolution.best)) is not None:
            evolution.bound = evolution.target = refuted_bound(
                instance.work, temporal.matrix, evolution.bound, makespan
            )
            evolution.after_batch = lambda: None

    evolution.after_batch = raise_bound_once
    return evolution


def _makespan(candidate: Candidate) -> int | None:
    return int(candidate.rank[0]) if candidate.rank[0] < NO_SCHEDULE else None


def _as_candidate(instance: LagInstance, temporal: TemporalAnalysis, slots: Mapping[str, Slot]) -> Candidate:
    """Rounding starts down keeps them valid, since all durations and lags are whole units."""
    starts = np.array([slots[task.id].start for task in instance.tasks], np.int64) // instance.time_unit
    candidate = make_candidate(len(starts))
    candidate.lists[FORWARD], candidate.start[:] = list_by(temporal.network, starts), starts
    candidate.rank[:] = (starts + instance.work.duration).max(), 0
    return candidate


def _lift(instance: LagInstance, starts: Integers) -> dict[str, Slot]:
    ticks = (starts * instance.time_unit).tolist()
    return {
        task.id: Slot(tick, tick + int(task.duration))
        for task, tick in zip(instance.tasks, ticks, strict=True)
    }
