"""Send a project to the code that can honour all of it. A search is imported only when it is needed."""

from collections.abc import Mapping
from functools import partial

from tautplan.errors import InputError, import_extra
from tautplan.jit import compile_time
from tautplan.model.features import MAX_LAGS, PRIORITIES
from tautplan.model.objective import MAKESPAN
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, Slot, to_schedule
from tautplan.search.methods import Grasp, method_name
from tautplan.search.network import BACKWARD
from tautplan.search.run import Outcome, Run
from tautplan.search.task_lists import tails
from tautplan.solvers.rcpsp import lowering as classic
from tautplan.solvers.rcpsp.instance import make_instance
from tautplan.solvers.rcpsp.solve import solve_instance
from tautplan.support import OBJECTIVES_OF, unsupported

Start = Mapping[str, Slot] | None

_WRAP_UP = 5.0
"""Lifting and checking a schedule take about this many times as long as lowering its project."""


def choose_solver(project: Project, method: str | Grasp) -> str:
    """The fastest solver that has the method and supports every feature of the project."""
    names = ["rcpsp", "general"]
    if method == "exact":
        names = ["exact"]
    elif method == "auto" and project.tasks:
        names = ["rcpsp", "multimode", *["max_lags"] * (MAX_LAGS in project.features), "general"]
    for name in names:
        if not (lacking := unsupported(name, project)):
            return name
    remedy = "Leave that out" if unsupported("general", project) else "Use the method auto"
    raise InputError(f"The method {method_name(method)} cannot honour {'; '.join(lacking)}. {remedy}.")


def run_objective(project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    """The search for the makespan, and where more is asked, the objective's own search from its schedule."""
    objective, name = run.objective, method_name(method)
    if objective.name not in OBJECTIVES_OF[name]:
        able = " or ".join(each for each, names in OBJECTIVES_OF.items() if objective.name in names)
        raise InputError(f"The method {name} cannot minimise {objective.name}; use the method {able}.")
    if objective == MAKESPAN and PRIORITIES not in project.features:
        return run_method(project, method, run, start)
    from tautplan.solvers.objectives.solve import solve_objective

    return solve_objective(project, run, start, partial(run_method, project, method))


def run_method(project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    match choose_solver(project, method):
        case "exact":
            return _solve_exactly(project, run, start)
        case "rcpsp":
            return _solve_classic(project, method, run, start)
        case "multimode":
            from tautplan.solvers.rcpsp.multimode.solve import solve_multimode

            return solve_multimode(project, run, start)
        case "max_lags":
            from tautplan.solvers.rcpsp.max_lags.solve import solve_lags

            return solve_lags(project, run, start)
    from tautplan.solvers.general.solve import solve_general

    return solve_general(project, method, run, start)


def unlevelled_schedule(project: Project, schedule: Schedule | None) -> Schedule | None:
    """Each task as early as unlimited resources allow, in the mode that it has in `schedule`."""
    if not unsupported("rcpsp", project):
        durations = [task.duration for task in project.tasks]
        instance = make_instance(durations, classic.lower_links(project), [], [])
        starts = tails(instance.network, instance.work.duration)[BACKWARD] - instance.work.duration
        return to_schedule(project, classic.lift(project, instance, starts))
    from tautplan.solvers.general.solve import unlevelled_general

    return unlevelled_general(project, schedule)


def _solve_exactly(project: Project, run: Run, start: Start) -> Outcome:
    with compile_time.compiling():
        import_extra("ortools.sat.python.cp_model", "exact", "The method exact")
    from tautplan.solvers.exact.solve import solve_exact

    return solve_exact(project, run, start, partial(run_method, project, "auto"))


def _solve_classic(project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    began = run.seconds
    instance = classic.lower(project)
    run.reserved_seconds += _WRAP_UP * (run.seconds - began)
    unit = instance.time_unit
    run.to_unit = lambda time: time * unit
    found = solve_instance(
        instance, method, run, classic.lower_starts(project, instance, start) if start else None
    )
    return Outcome(
        classic.lift(project, instance, found.starts), found.lower_bound * unit, found.critical_path * unit
    )
