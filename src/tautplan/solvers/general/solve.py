"""Solve any project."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.jit.ahead import expect
from tautplan.model.objective import MAKESPAN
from tautplan.model.project import Project
from tautplan.model.saved_dates import valid_saved_slots
from tautplan.model.schedule import Schedule, Slot, to_schedule
from tautplan.search.evolution.policy import default_schedules
from tautplan.search.evolution.restart import breeding_calls, migration_calls
from tautplan.search.methods import Grasp, method_name
from tautplan.search.run import Outcome, Run
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.classic.lowering import obstacle
from tautplan.solvers.general.classic.solve import as_classic, solve_as_classic
from tautplan.solvers.general.decoder.serial_scheme import Pass
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.tables import Records
from tautplan.solvers.general.search.objective import ObjectiveValue
from tautplan.solvers.general.search.phases import GeneralSearch
from tautplan.support import unsupported

Slots = Mapping[str, Slot]
_POLISH_AFTER_CLASSIC = 0.03
_WRAP_UP = 6.5
"""The time to lift and check a schedule and to find its bottlenecks, in multiples of the time to lower."""


class Solution(NamedTuple):
    """A valid schedule, and how good it is."""

    slots: Slots
    times: Records
    value: ObjectiveValue


def solve_general(project: Project, method: str | Grasp, run: Run, start: Slots | None) -> Outcome:
    began = run.seconds
    instance = GeneralInstance(project)
    run.reserved_seconds += _WRAP_UP * (run.seconds - began)
    name, feature = method_name(method), _beyond_classic(instance)
    if feature and name not in ("auto", "lft"):
        raise InputError(f"The method {name} cannot honour {feature}; use auto or lft.")
    run.to_unit = lambda tick: project.clock.span(0, tick)
    bounds = LowerBounds(instance)
    if bounds.impossible:
        return Outcome(None, bounds.finish, bounds.critical_path, bounds.impossible)
    saved, given = (
        _solution_of_slots(instance, valid_saved_slots(project)),
        _solution_of_slots(instance, start),
    )
    found = _without_levelling(instance)
    # Slack in a planner's own dates is meant. In those of an earlier levelling it is time to win back.
    planners_own = not (project.source and project.source.levelled)
    if found and saved and planners_own and _deadlines_of(saved) <= _deadlines_of(found):
        found, run.schedules = saved, 1
    elif found and found.value == bounds.value:
        run.schedules = 1
    else:
        starts = [each for each in (found, saved, given) if each]
        found = _search(instance, bounds, method, run, starts)
    if saved and not (found and MAKESPAN.rank(project, found.slots) < MAKESPAN.rank(project, saved.slots)):
        found = saved
    if given and not (found and MAKESPAN.rank(project, found.slots) <= MAKESPAN.rank(project, given.slots)):
        found = given
    run.report(found.value.finish if found else None, bounds.finish)
    return Outcome(found.slots if found else None, bounds.finish, bounds.critical_path, bounds.impossible)


def unlevelled_general(project: Project, schedule: Schedule | None) -> Schedule | None:
    """None if the maximum lags cannot hold. Without a schedule, each task takes its shortest mode."""
    instance = GeneralInstance(project, pausing=False)
    modes = instance.modes_by(instance.tables.modes.length)
    if schedule is not None and instance.has_modes:
        modes = instance.tables.nodes.first_mode + [
            schedule[task.id].mode - 1 for task in instance.numbering.owners
        ]
    times = instance.unlevelled(modes)[0]
    return None if times.stranded.any() else to_schedule(project, instance.slots_of(times))


def _beyond_classic(instance: GeneralInstance) -> str:
    """The first feature that keeps a project from the fast path, if there is one."""
    return next(iter(unsupported("general as rcpsp", instance.project)), "") or obstacle(instance.lowered)


def _without_levelling(instance: GeneralInstance) -> Solution | None:
    """The unlevelled dates, if they overload nothing. With modes there may be better ones."""
    modes = instance.modes_by(instance.tables.modes.length)
    spending, amounts = instance.lowered.budgets
    if instance.has_modes and (spending[modes].sum(axis=0, dtype=float) > amounts).any():
        return None
    times, order = instance.unlevelled(modes)
    if times.stranded.any() or instance.overloads(times, order):
        return None
    return _solution_of_times(instance, times)


def _search(
    instance: GeneralInstance, bounds: LowerBounds, method: str | Grasp, run: Run, starts: list[Solution]
) -> Solution | None:
    instance.searching = True
    search = GeneralSearch(instance, bounds, run)
    if bounds.impossible:
        return None
    if _beyond_classic(instance):
        if method == "auto":
            expect(lambda: [*breeding_calls(search.problem()), *migration_calls()])
        search.first_pass()
        for start in starts:
            search.offer(instance.list_by(start.times.start), start.times.mode)
        (search.improve if method == "auto" else search.sample)()
    else:
        best = min(starts, key=lambda start: start.value, default=None)
        order = instance.list_by(best.times.start) if best else None
        classic = as_classic(instance, bounds.earliest)
        if method == "auto":
            run.default_to(default_schedules(classic.instance.size))
        with _keeping_back(run, _POLISH_AFTER_CLASSIC if method == "auto" else 0):
            order, bound = solve_as_classic(instance, classic, method, run, order)
        bounds.raise_to(bound)
        if method != "auto":
            return _solution_of_times(instance, instance.decode(order, Pass()))
        search.offer(order)
    if method == "auto":
        search.polish()
    times = search.best_times()
    return None if times is None else _solution_of_times(instance, times)


@contextmanager
def _keeping_back(run: Run, share: float) -> Iterator[None]:
    """Hide a share of the budget."""
    whole, seconds = run.budget, share * (run.budget.time_limit or 0)
    schedules, iterations = (
        count and count - int(share * count) for count in (whole.schedules, whole.iterations)
    )
    if share:
        run.budget = replace(whole, schedules=schedules, iterations=iterations)
    run.reserved_seconds += seconds
    yield
    run.reserved_seconds -= seconds
    if share:
        run.budget = whole


def _deadlines_of(solution: Solution) -> tuple[int, int]:
    return solution.value.missed, solution.value.tardiness


def _solution_of_times(instance: GeneralInstance, times: Records) -> Solution:
    return Solution(instance.slots_of(times), times, instance.value(times))


def _solution_of_slots(instance: GeneralInstance, slots: Slots | None) -> Solution | None:
    if not slots:
        return None
    times = instance.times_of(slots)
    return Solution(slots, times, instance.value(times))
