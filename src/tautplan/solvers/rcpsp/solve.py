"""Run a method on the classic problem."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.ahead import expect
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.search.evolution import policy
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem, migration_calls
from tautplan.search.methods import Grasp
from tautplan.search.network import FORWARD, Integers
from tautplan.search.run import Outcome, Run
from tautplan.search.task_lists import list_by, make_sampler, tails
from tautplan.solvers.rcpsp.block_decoder import suits_blocks
from tautplan.solvers.rcpsp.bounds.lower_bound import LowerBound, tightening_calls
from tautplan.solvers.rcpsp.decomposition.search import WindowSearch
from tautplan.solvers.rcpsp.disjunctive.search import search_shop
from tautplan.solvers.rcpsp.disjunctive.shop import is_shop, make_shop
from tautplan.solvers.rcpsp.evaluator import make_classic_evaluator, make_utilisation
from tautplan.solvers.rcpsp.formulation import formulate
from tautplan.solvers.rcpsp.grasp.iteration import make_iteration
from tautplan.solvers.rcpsp.instance import Instance
from tautplan.solvers.rcpsp.lowering import lift, lower, lower_starts
from tautplan.solvers.rcpsp.multi_pass import Passes
from tautplan.solvers.rcpsp.packed_start import PackedStart
from tautplan.solvers.rcpsp.priority_rules import make_sampling
from tautplan.solvers.rcpsp.proving import MakespanSubject
from tautplan.solvers.rcpsp.serial_scheme import decode_starts
from tautplan.solvers.rcpsp.twins import TwinBreeder

_BOUND_STEPS_A_SECOND = 2e7
"""A few percent of the time goes to the bound."""
_MOST_BOUND_STEPS = 5e7
_SHAVE_FROM = 0.02
_WRAP_UP = 5.0
"""Lifting and checking a schedule take about this many times as long as lowering its project."""


class Found(NamedTuple):
    """A method's schedule and bounds, in the instance's own unit."""

    starts: Integers
    lower_bound: int
    critical_path: int


def solve_classic(
    project: Project, method: str | Grasp, run: Run, start: Mapping[str, Slot] | None
) -> Outcome:
    began = run.seconds
    instance = lower(project)
    run.reserved_seconds += _WRAP_UP * (run.seconds - began)
    unit = instance.time_unit
    run.to_unit = lambda time: time * unit
    found = solve_instance(instance, method, run, lower_starts(project, instance, start) if start else None)
    return Outcome(
        lift(project, instance, found.starts), found.lower_bound * unit, found.critical_path * unit
    )


def solve_instance(instance: Instance, method: str | Grasp, run: Run, start: Integers | None = None) -> Found:
    """Any method but `exact`. The schedule is left-justified, and no longer than `start`.

    The caller sets `run.to_unit` for times in the instance's unit.
    """
    if not instance.size:
        return Found(np.zeros(0, np.int64), 0, 0)
    bound = LowerBound(instance)
    starts = (
        _evolve(instance, run, bound, start) if method == "auto" else _sample(instance, method, run, bound)
    )
    if start is not None and _makespan(instance, start) <= _makespan(instance, starts):
        starts = start
    return Found(decode_starts(instance, list_by(instance.network, starts)), bound.value, bound.critical_path)


def _makespan(instance: Instance, starts: Integers) -> int:
    return int((starts + instance.work.duration).max())


def _bound_effort(evolution: Evolution) -> float:
    return min(_MOST_BOUND_STEPS, evolution.likely_seconds * _BOUND_STEPS_A_SECOND)


def _evolve(instance: Instance, run: Run, bound: LowerBound, start: Integers | None) -> Integers:
    sampler = make_sampler(instance.network, instance.work.duration)
    problem = Problem(
        partial(make_classic_evaluator, instance),
        sampler,
        utilisation=make_utilisation(instance.work, instance.size),
    )
    if suits_blocks(instance):
        problem = replace(problem, make_timed_breeder=partial(TwinBreeder, instance))
    evolution = Evolution(
        problem, run, bound.value, None if start is None else _as_candidate(instance, start)
    )
    expect(lambda: [*tightening_calls(), *migration_calls()])
    duration, formulation_within = instance.work.duration, partial(formulate, instance.work, instance.network)
    subject = MakespanSubject(evolution, formulation_within, duration, int(duration.sum()))
    stages = [(0.0, False)] if subject.prover.is_on else [(_SHAVE_FROM, True), (0.0, False)]

    def tighten() -> None:
        """The quick rules at once; shaving if the bound is not met early on, and no prover does better."""
        if stages and evolution.done >= stages[-1][0]:
            shaving = stages.pop()[1]
            value = bound.tighten(int(evolution.best.rank[0]), _bound_effort(evolution), shaving)
            evolution.bound = evolution.target = max(evolution.bound, value)

    evolution.after_batch = tighten
    packing = policy.packing_share(instance.size, len(instance.work.capacity), evolution.schedules_left)
    if packing and (packed := PackedStart(instance, evolution).search(until=packing)) is not None:
        evolution.offer(_as_candidate(instance, packed))
    if is_shop(instance.work):
        search_shop(make_shop(instance.work, instance.network), evolution)
    share = min(1.0, packing + policy.whole_share(instance.size))
    evolution.search(until=share)
    if share < 1 and not evolution.finished:
        windows = WindowSearch(instance, evolution)
        if 3 * windows.width <= instance.size:
            windows.search()
        else:  # So many tasks run at once that a window would hold most of them.
            evolution.search()
    subject.prover.finish()
    bound.value = evolution.bound
    return evolution.best.start


def _as_candidate(instance: Instance, starts: Integers) -> Candidate:
    candidate = make_candidate(instance.size)
    candidate.lists[FORWARD], candidate.start[:] = list_by(instance.network, starts), starts
    candidate.rank[:] = _makespan(instance, starts), 0
    return candidate


def _sample(instance: Instance, method: str | Grasp, run: Run, bound: LowerBound) -> Integers:
    duration = instance.work.duration
    latest_start = bound.critical_path - tails(instance.network, duration)[FORWARD]
    make_worker: Callable[[], Any]
    if method in ("lft", "wcs"):
        run.default_to(max(1, policy.default_schedules(instance.size) // 200))
        make_worker = partial(make_sampling, instance, str(method), latest_start)
    else:
        run.default_to(policy.default_schedules(instance.size))
        grasp = method if isinstance(method, Grasp) else Grasp()
        make_worker = partial(make_iteration, instance, latest_start, grasp.descent, grasp.probability)
    bound.tighten(int(duration.sum()), _MOST_BOUND_STEPS / 50)
    return Passes(make_worker, instance.size, run).best_finishes(bound.value) - duration
