"""Solve any project as a plan."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.model.project import Project
from tautplan.model.saved_dates import valid_saved_slots
from tautplan.model.schedule import Schedule, Slot, to_schedule
from tautplan.search.evolution.policy import default_schedules
from tautplan.search.methods import Grasp, method_name
from tautplan.search.run import Outcome, Run
from tautplan.solvers.general.bounds.lower_bounds import Floor
from tautplan.solvers.general.classic.lowering import obstacle
from tautplan.solvers.general.classic.solve import as_classic, solve_as_classic
from tautplan.solvers.general.decoder.serial_scheme import Pass
from tautplan.solvers.general.instance import Survey
from tautplan.solvers.general.lowering.tables import Records
from tautplan.solvers.general.search.objective import Standing
from tautplan.solvers.general.search.phases import PlanSearch

Slots = Mapping[str, Slot]
_POLISH_AFTER_CLASSIC = 0.03
_WRAP_UP = 2.0
"""The time to lift and check a schedule, in multiples of the time to lower the plan."""


class Rated(NamedTuple):
    """A valid schedule, and how good it is."""

    slots: Slots
    times: Records
    standing: Standing


def solve_plan(project: Project, method: str | Grasp, run: Run, start: Slots | None) -> Outcome:
    began = run.seconds
    survey = Survey(project)
    run.reserved_seconds += _WRAP_UP * (run.seconds - began)
    name, feature = method_name(method), obstacle(survey.lowered)
    if feature and name not in ("auto", "lft"):
        raise InputError(f"The method {name} cannot honour {feature}; use auto or lft.")
    run.to_unit = lambda tick: project.clock.span(0, tick)
    floor = Floor(survey)
    if floor.impossible:
        return Outcome(None, floor.finish, floor.critical_path, floor.impossible)
    saved, given = _rate_slots(survey, valid_saved_slots(project)), _rate_slots(survey, start)
    found = _without_levelling(survey)
    # Slack in a planner's own dates is meant. In those of an earlier levelling it is time to win back.
    planners_own = not (project.source and project.source.levelled)
    if found and saved and planners_own and _deadlines_of(saved) <= _deadlines_of(found):
        found, run.schedules = saved, 1
    elif found and found.standing == floor.standing:
        run.schedules = 1
    else:
        starts = [each for each in (found, saved, given) if each]
        found = _search(survey, floor, method, run, starts)
    if saved and not (found and _in_working_time(survey, found) < _in_working_time(survey, saved)):
        found = saved
    if given and not (found and _in_working_time(survey, found) <= _in_working_time(survey, given)):
        found = given
    run.report(found.standing.finish if found else None, floor.finish)
    return Outcome(found.slots if found else None, floor.finish, floor.critical_path, floor.impossible)


def unlevelled_plan(project: Project, schedule: Schedule | None) -> Schedule | None:
    """None if the maximum lags cannot hold. Without a schedule, each task takes its shortest mode."""
    survey = Survey(project)
    jobs = survey.jobs_by(survey.plan.jobs.length)
    if schedule is not None and survey.has_modes:
        jobs = survey.plan.nodes.first_job + [schedule[task.id].mode - 1 for task in survey.layout.owners]
    times = survey.unlevelled(jobs)[0]
    return None if times.stranded.any() else to_schedule(project, survey.slots_of(times))


def _without_levelling(survey: Survey) -> Rated | None:
    """The unlevelled dates, if they overload nothing. With modes there may be better ones."""
    jobs = survey.jobs_by(survey.plan.jobs.length)
    spending, amounts = survey.lowered.budgets
    if survey.has_modes and (spending[jobs].sum(axis=0, dtype=float) > amounts).any():
        return None
    times, order = survey.unlevelled(jobs)
    if times.stranded.any() or survey.overloads(times, order):
        return None
    return _rate_times(survey, times)


def _search(survey: Survey, floor: Floor, method: str | Grasp, run: Run, starts: list[Rated]) -> Rated | None:
    search = PlanSearch(survey, floor, run)
    if floor.impossible:
        return None
    if obstacle(survey.lowered):
        search.first_pass()
        for start in starts:
            search.offer(survey.list_by(start.times.start), start.times.job)
        (search.improve if method == "auto" else search.sample)()
    else:
        best = min(starts, key=lambda start: start.standing, default=None)
        order = survey.list_by(best.times.start) if best else None
        classic = as_classic(survey, floor.earliest)
        if method == "auto":
            run.default_to(default_schedules(classic.instance.size))
        with _keeping_back(run, _POLISH_AFTER_CLASSIC if method == "auto" else 0):
            order, bound = solve_as_classic(survey, classic, method, run, order)
        floor.raise_to(bound)
        if method != "auto":
            return _rate_times(survey, survey.decode(order, Pass()))
        search.offer(order)
    if method == "auto":
        search.polish()
    times = search.best_times()
    return None if times is None else _rate_times(survey, times)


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


def _deadlines_of(rated: Rated) -> tuple[int, int]:
    return rated.standing.missed, rated.standing.lateness


def _in_working_time(survey: Survey, rated: Rated) -> Standing:
    """A finish on Friday evening is no better than one on Monday morning."""
    return rated.standing._replace(finish=survey.project.clock.project_time.worked(rated.standing.finish))


def _rate_times(survey: Survey, times: Records) -> Rated:
    return Rated(survey.slots_of(times), times, survey.standing(times))


def _rate_slots(survey: Survey, slots: Slots | None) -> Rated | None:
    if not slots:
        return None
    times = survey.times_of(slots)
    return Rated(slots, times, survey.standing(times))
