"""Solve an undated project with plain links whose tasks have modes, or which has budgets."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.network import FORWARD, Integers
from tautplan.search.run import Outcome, Run
from tautplan.search.task_lists import list_by, make_sampler
from tautplan.solvers.rcpsp.bounds.lower_bound import LowerBound
from tautplan.solvers.rcpsp.disjunctive.search import search_shop
from tautplan.solvers.rcpsp.disjunctive.shop import is_shop, make_shop
from tautplan.solvers.rcpsp.instance import Instance, demand_table, make_work
from tautplan.solvers.rcpsp.multimode.evaluator import make_mode_evaluator
from tautplan.solvers.rcpsp.multimode.formulation import formulate_modes
from tautplan.solvers.rcpsp.multimode.lagrangian import price_modes
from tautplan.solvers.rcpsp.multimode.lowering import (
    MultimodeInstance,
    OverBudgetError,
    lift_multimode,
    lower_modes,
    lower_multimode,
)
from tautplan.solvers.rcpsp.proving import MakespanSubject
from tautplan.solvers.rcpsp.serial_scheme import decode_starts

_COST = 1.5


def solve_multimode(project: Project, run: Run, start: Mapping[str, Slot] | None) -> Outcome:
    try:
        instance = lower_multimode(project)
    except OverBudgetError as error:
        return Outcome(None, 0, 0, impossible=str(error))
    unit, horizon = instance.time_unit, int(instance.work.duration.sum())
    run.to_unit = lambda time: time * unit
    relaxed = _relaxation(instance)
    simple = LowerBound(relaxed)
    pricing = price_modes(instance)
    bound = max(simple.value, pricing.bound)
    problem = Problem(
        partial(make_mode_evaluator, instance, pricing.regret),
        make_sampler(instance.network, relaxed.work.duration),
        with_modes=True,
        cost=_COST,
        makespan_of=lambda best: int(best.rank[0]) if best.rank[0] <= horizon else None,
    )
    evolution = Evolution(problem, run, bound, _as_candidate(project, instance, start) if start else None)
    formulate = partial(formulate_modes, instance, pricing)
    subject = MakespanSubject(evolution, formulate, instance.work.duration, horizon, instance.budgets.first)
    if is_shop(instance.work) and not len(instance.budgets.limit):
        search_shop(
            make_shop(instance.work, instance.network, instance.budgets.first, pricing.regret), evolution
        )
    evolution.search()
    subject.prover.finish()
    best, slots = evolution.best, None
    if best.rank[0] <= horizon:
        picked = best.modes.tolist()
        chosen = _with_modes(instance, (instance.budgets.first[:-1] + best.modes).astype(np.int64))
        slots = lift_multimode(
            project, instance, decode_starts(chosen, list_by(chosen.network, best.start)), picked
        )
    return Outcome(slots, evolution.bound * unit, simple.critical_path * unit, subject.impossible)


def _as_instance(instance: MultimodeInstance, duration: Integers, demand: Integers) -> Instance:
    task, resource = np.nonzero(demand)
    uses = np.column_stack((task, resource, demand[task, resource]))
    return Instance(make_work(duration, uses, instance.work.capacity), instance.network, instance.time_unit)


def _with_modes(instance: MultimodeInstance, all_modes: Integers) -> Instance:
    return _as_instance(instance, instance.work.duration[all_modes], demand_table(instance.work)[all_modes])


def _relaxation(instance: MultimodeInstance) -> Instance:
    """Each task at its least duration and its least demands, all at once."""
    work, first = instance.work, instance.budgets.first[:-1]
    demand = np.minimum.reduceat(demand_table(work), first)
    return _as_instance(instance, np.minimum.reduceat(work.duration, first), demand)


def _as_candidate(project: Project, instance: MultimodeInstance, slots: Mapping[str, Slot]) -> Candidate:
    candidate = make_candidate(len(project.tasks), with_modes=True)
    candidate.modes[:] = lower_modes(project, instance, slots)
    candidate.start[:] = [slots[task.id].start // instance.time_unit for task in project.tasks]
    candidate.lists[FORWARD] = list_by(instance.network, candidate.start)
    all_modes = instance.budgets.first[:-1] + candidate.modes
    candidate.rank[:] = (candidate.start + instance.work.duration[all_modes]).max(), 0
    return candidate
