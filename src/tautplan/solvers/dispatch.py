"""Send a project to the code that can honour all of it. A search is imported only when it is needed."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial

from tautplan.errors import InputError
from tautplan.jit.ahead import expect
from tautplan.model.features import LATE_TASKS, MAX_LAGS, NEEDS, PRIORITIES
from tautplan.model.objective import MAKESPAN
from tautplan.model.project import Project, without_capacities
from tautplan.model.saved_dates import valid_saved_slots
from tautplan.model.schedule import Placement, Schedule, Slot, to_schedule, work_slots
from tautplan.model.skills import staffed
from tautplan.search.methods import Grasp, method_name
from tautplan.search.network import BACKWARD
from tautplan.search.run import Outcome, Run
from tautplan.search.task_lists import tails
from tautplan.solvers.exact.native import search as prover
from tautplan.solvers.exact.turns import UNEXPLAINED
from tautplan.solvers.rcpsp import lowering as classic
from tautplan.solvers.rcpsp.instance import make_instance
from tautplan.solvers.rcpsp.solve import solve_classic
from tautplan.support import OBJECTIVES_OF, unsupported

Start = Mapping[str, Slot] | None

_TEAMS_NOT_LISTED = (
    "The method auto was used in place of exact, which has to list each task's teams. Some task has too "
    "many, or has a choice although it is pinned or has started."
)


def choose_solver(project: Project, method: str | Grasp) -> str:
    """The fastest solver that has the method and supports every feature of the project."""
    names = ["rcpsp", "general"]
    if method in ("auto", "exact") and project.tasks:
        names = ["rcpsp", "multimode", *["max_lags"] * (MAX_LAGS in project.features), "general"]
    for name in names:
        if not (lacking := unsupported(name, project)):
            return name
    remedy = "Leave that out" if unsupported("general", project) else "Use the method auto"
    raise InputError(f"The method {method_name(method)} cannot honour {'; '.join(lacking)}. {remedy}.")


def run_project(
    project: Project, method: str | Grasp, run: Run, start: Start, hint: Mapping[str, Placement] | None = None
) -> tuple[Project, Outcome]:
    """The search, and what goes round any search. Scheduling from the finish moves the project's start."""

    def search(project: Project, run: Run, start: Start) -> Outcome:
        return run_objective(project, method, run, start)

    if method == "exact" or (method == "auto" and run.budget.proving != "never"):
        expect(lambda: [(prover.search,)])
    # A planner's own dates stay if they are valid, as they would without a hint.
    if hint is not None and not (start or valid_saved_slots(project)):
        from tautplan.solvers.general.repair import best_start

        start = best_start(project, hint, run.objective)
    if project.finish is None:
        outcome, rank = search(project, run, start), partial(run.objective.rank, project)
        if hint is not None and start and outcome.slots and rank(start) <= rank(outcome.slots):
            outcome = replace(outcome, slots=start)
    else:
        from tautplan.solvers.from_finish import solve_from_finish

        project, outcome = solve_from_finish(project, run, start, search)
    # These objectives choose each task's place themselves.
    if outcome.slots and run.objective.name not in ("peak", "smooth"):
        outcome = replace(outcome, slots=_with_late_tasks(project, outcome.slots))
    return project, outcome


def _with_late_tasks(project: Project, slots: Mapping[str, Slot]) -> Mapping[str, Slot]:
    if LATE_TASKS not in project.features:
        return slots
    from tautplan.solvers.general.floats.late_tasks import place_late_tasks

    return place_late_tasks(staffed(project, to_schedule(project, slots)), slots)


def run_objective(project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    """The search for the makespan, and where more is asked, the objective's own search from its schedule."""
    objective, name = run.objective, method_name(method)
    if objective.name not in OBJECTIVES_OF[name]:
        able = " or ".join(each for each, names in OBJECTIVES_OF.items() if objective.name in names)
        raise InputError(f"The method {name} cannot minimise {objective.name}; use the method {able}.")
    if NEEDS in project.features:
        return _solve_skills(project, method, run, start)
    if objective == MAKESPAN and PRIORITIES not in project.features:
        return run_method(project, method, run, start)
    from tautplan.solvers.objectives.solve import solve_objective

    if method == "exact":
        run.budget, method = replace(run.budget, proving="always"), "auto"
    return solve_objective(project, run, start, partial(run_method, project, method))


def run_method(project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    """The search for the makespan. `exact` is `auto` with a prover that never gives way."""
    if method == "exact":
        run.budget = replace(run.budget, proving="always")
    outcome = _run_solver(
        choose_solver(project, method), project, "auto" if method == "exact" else method, run, start
    )
    if outcome.impossible != UNEXPLAINED:
        return outcome
    from tautplan.solvers.general.proof.conflict import explain_infeasibility

    return replace(outcome, impossible=explain_infeasibility(project, run))


def _run_solver(name: str, project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    match name:
        case "rcpsp":
            return solve_classic(project, method, run, start)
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

    found = unlevelled_general(project, schedule)
    if found is None or LATE_TASKS not in project.features:
        return found
    return to_schedule(project, _with_late_tasks(without_capacities(project), work_slots(project, found)))


def _solve_skills(project: Project, method: str | Grasp, run: Run, start: Start) -> Outcome:
    """The other solvers get only projects without needs: relaxations, and those with chosen teams."""
    from tautplan.solvers.skills.solve import prove_skills, solve_skills

    name = method_name(method)
    if lacking := unsupported("skills" if name in ("auto", "exact") else "general", project):
        remedy = "Leave that out" if unsupported("skills", project) else "Use the method auto"
        raise InputError(f"The method {name} cannot honour {'; '.join(lacking)}. {remedy}.")

    def plain_solver(method: str) -> Callable[[Project, Run, Start], Outcome]:
        return lambda plain, inner, first: run_objective(plain, method, inner, first)

    if name == "auto":
        return solve_skills(project, run, start, plain_solver("auto"))
    if outcome := prove_skills(project, run, start, plain_solver("exact")):
        return outcome
    return replace(solve_skills(project, run, start, plain_solver("auto")), warnings=(_TEAMS_NOT_LISTED,))
