"""Minimise an objective: first a schedule that keeps the deadlines, then its own search from there."""

from collections.abc import Callable
from dataclasses import replace

from tautplan.model import terms
from tautplan.model.features import COSTS, DUE_DATES
from tautplan.model.objective import LOAD_OBJECTIVES, Objective, has_deadlines
from tautplan.model.project import Project
from tautplan.model.saved_dates import valid_saved_slots
from tautplan.model.schedule import last_finish, work_tasks
from tautplan.search.evolution.policy import default_schedules
from tautplan.search.run import Outcome, Run
from tautplan.solvers.general.bounds.lower_bounds import LowerBounds
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.objectives.axis.lowering import AxisInstance
from tautplan.solvers.objectives.axis.working_time import OffAxisError
from tautplan.solvers.objectives.bounds import least_cost, value_bounds
from tautplan.solvers.objectives.due_groups import due_groups
from tautplan.solvers.objectives.incumbent import Incumbent, Slots
from tautplan.support import unsupported

Search = Callable[[Run, Slots | None], Outcome]

_FIRST_SHARE, _FIRST_SCHEDULES = 0.03, 1000
_DEADLINE_SHARE, _FINISH_BY_SHARE = 0.4, 0.7
"""Of the budget, for a second try if the first schedule is late."""
_SHORTEST_SHARE = 0.35
"""For the shortest finish, which `peak` and `smooth` then keep."""
_TIE_SHARE = 0.15
_TIE_COST = 4
"""Breaking ties takes at most the default number of schedules, divided by this."""
_WRAP_UP = 3.0
"""Lifting, ranking and checking the last schedules take about this many times as long as the bounds."""


def solve_objective(project: Project, run: Run, start: Slots | None, shorten: Search) -> Outcome:
    """`shorten` is the search for the makespan."""
    name = run.objective.name
    if name == "makespan" or not _depends_on_choices(project, name):
        return _shortest(project, run, start, shorten)
    outcome = _first_schedule(project, run, start, shorten)
    if outcome.slots is None:
        return outcome
    if name in LOAD_OBJECTIVES and run.objective.finish_by is None:
        run.objective = Objective(name, project.clock.moment(last_finish(outcome.slots)))
    incumbent = Incumbent(project, run.objective, outcome.slots, _least_finish(outcome))
    for given in (start, valid_saved_slots(project)):
        if given:
            incumbent.offer(given)
    _improve(incumbent, run)
    return replace(outcome, slots=incumbent.slots, value_bound=incumbent.value_bound)


def _depends_on_choices(project: Project, name: str) -> bool:
    """If not, the shortest schedule is the best."""
    if name == "cost":
        return any(
            len({terms.mode_cost(project, task, mode) for mode in range(len(task.modes))}) > 1
            for task in work_tasks(project)
        )
    if name in LOAD_OBJECTIVES:
        return any(mode.demands for task in work_tasks(project) for mode in task.all_modes)
    return bool(due_groups(project, name))


def _shortest(project: Project, run: Run, start: Slots | None, shorten: Search) -> Outcome:
    """Then, among schedules that are as short, the one in which higher priorities go first."""
    objective, ranked = run.objective, bool(terms.priority_levels(project))
    # The search for the makespan does not know that `finish_by` may be worth another deadline.
    trading = objective.finish_by is not None and has_deadlines(project)
    with run.phase(1 - _TIE_SHARE * (ranked or trading)) as inner:
        outcome = shorten(inner, start)
    outcome = replace(outcome, warnings=(*outcome.warnings, *_missing_data(project, objective.name)))
    if outcome.slots is None:
        return outcome
    best = Incumbent(project, objective, outcome.slots, _least_finish(outcome))
    if start:
        best.offer(start)
    most = max(30, default_schedules(len(project.tasks)) // _TIE_COST)
    if trading and objective.missed_finish(project, best.slots):
        on_time = Incumbent(project, Objective("makespan", objective.finish_by), best.slots, best.lower_bound)
        on_time.shown = False
        _improve(on_time, run, 0.5 if ranked else 1, most)
        best.offer(on_time.slots)
    if ranked and not _keeps_own_dates(project, best.slots):
        as_short = Objective("priority", project.clock.moment(best.finish))
        ordered = Incumbent(project, as_short, best.slots, best.lower_bound)
        ordered.shown = False
        _improve(ordered, run, 1, most)
        best.offer(ordered.slots)
    if objective.name == "cost":
        best.value_bounds = (least_cost(project, best.lower_bound),)
    best.report(run)
    return replace(outcome, slots=best.slots, value_bound=best.value_bound)


def _first_schedule(project: Project, run: Run, start: Slots | None, shorten: Search) -> Outcome:
    objective = run.objective
    if objective.name in LOAD_OBJECTIVES and objective.finish_by is None:
        with run.phase(_SHORTEST_SHARE) as inner:
            return shorten(inner, start)
    with run.phase(_FIRST_SHARE, min(_FIRST_SCHEDULES, default_schedules(len(project.tasks)) // 10)) as inner:
        inner.budget = replace(inner.budget, proving="never")
        outcome = shorten(inner, start)
    on_time = outcome.slots is not None and not objective.rank(project, outcome.slots).missed
    if on_time or outcome.impossible or run.over:
        return outcome
    share, enough = _DEADLINE_SHARE if outcome.slots else _FINISH_BY_SHARE, None
    if objective.finish_by is not None and not has_deadlines(project):
        share, enough = _FINISH_BY_SHARE, project.clock.span(0, project.clock.tick(objective.finish_by))
    with run.phase(share, stop_at=enough) as inner:
        second = shorten(inner, outcome.slots)
    return replace(second, lower_bound=max(second.lower_bound, outcome.lower_bound))


def _improve(incumbent: Incumbent, run: Run, share: float = 1, most_schedules: int | None = None) -> None:
    began = run.seconds
    instance = GeneralInstance(incumbent.project)
    bounds = LowerBounds(instance)
    incumbent.value_bounds = value_bounds(instance, bounds.earliest, incumbent)
    run.reserved_seconds = max(run.reserved_seconds, _WRAP_UP * (run.seconds - began))
    if not (incumbent.settled or run.over or not instance.tables.size):
        with run.phase(share, most_schedules) as inner:
            incumbent.report(inner)
            _search(instance, bounds, incumbent, inner)
    incumbent.report(run)


def _search(instance: GeneralInstance, bounds: LowerBounds, incumbent: Incumbent, run: Run) -> None:
    """The fastest search that can state the project. Each is imported, and compiled, only if it is needed."""
    name = incumbent.objective.name
    if name != "makespan" and instance.tables.first_fixed and not unsupported("axis", incumbent.project):
        from tautplan.solvers.objectives.axis.grid import GridSearch
        from tautplan.solvers.objectives.axis.lists import ListSearch

        try:
            search = (GridSearch if name == "smooth" else ListSearch)(
                AxisInstance(incumbent.project), incumbent
            )
        except OffAxisError:
            pass
        else:
            return search.search(run)
    instance.searching = True
    if name in LOAD_OBJECTIVES:
        from tautplan.solvers.objectives.general.lanes import level_loads

        return level_loads(instance, bounds, incumbent, run)
    from tautplan.solvers.objectives.general.lists import evolve_lists

    return evolve_lists(instance, bounds, incumbent, run)


def _least_finish(outcome: Outcome) -> int:
    return max(outcome.lower_bound, outcome.critical_path)


def _keeps_own_dates(project: Project, slots: Slots) -> bool:
    """A planner's own valid dates are meant, whatever the priorities say."""
    return not (project.source and project.source.levelled) and valid_saved_slots(project) == slots


def _missing_data(project: Project, name: str) -> list[str]:
    lacking = {
        "priority": not terms.priority_levels(project) and "All tasks have the same priority",
        "tardiness": DUE_DATES not in project.features and "No task has a due date",
        "cost": COSTS not in project.features and "No resource has a rate and the project has no overhead",
    }.get(name)
    return [f"{lacking}, so the objective {name} gives the shortest schedule."] if lacking else []
