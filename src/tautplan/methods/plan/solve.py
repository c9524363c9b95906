"""Solve any project as a plan."""

from collections.abc import Mapping

from tautplan.engine.plan.serial import ALONE, UNLIMITED, Pass
from tautplan.errors import InputError
from tautplan.instance.plan.classic import obstacle
from tautplan.methods.choice import Grasp, method_name
from tautplan.methods.plan.search import PlanSearch
from tautplan.methods.plan.survey import Survey
from tautplan.methods.run import Outcome, Run
from tautplan.model.checker import Checker
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, Slot, saved_schedule, to_schedule, to_slots, work_tasks


def solve_plan(project: Project, method: str | Grasp, run: Run, start: Mapping[str, Slot] | None) -> Outcome:
    survey = Survey(project)
    name, feature = method_name(method), obstacle(survey.lowered)
    if feature and name not in ("auto", "lft"):
        raise InputError(f"The method {name} cannot honour {feature}; use auto or lft.")
    run.to_unit = lambda tick: project.clock.span(0, tick)
    critical_path = survey.standing(
        survey.decode(survey.any_order, Pass(limits=UNLIMITED, relaxed=True))
    ).finish
    floor = survey.standing(survey.decode(survey.any_order, Pass(limits=ALONE, relaxed=True)))
    if floor.faults:
        return Outcome(None, critical_path, critical_path, "A task never finds room.")
    unlevelled, order = survey.unlevelled()
    if (survey.decode(order, Pass()) == unlevelled).all():
        saved = _saved(project)
        run.schedules += 1
        return Outcome(saved or survey.slots_of(unlevelled), floor.finish, critical_path)
    latest = survey.latest_times(survey.mirrored, floor.finish)
    order = survey.list_by(latest.finish)
    survey.decode(order, Pass())
    search = PlanSearch(survey, run, unlevelled, latest, floor)
    search.offer(order)
    run.schedules, run.iterations = 1, 1
    search.report()
    if name == "auto":
        search.evolve()
        search.polish()
    else:
        search.sample()
    times = search.times()
    return Outcome(None if times is None else survey.slots_of(times), floor.finish, critical_path)


def unlevelled_plan(project: Project, schedule: Schedule | None) -> Schedule | None:
    survey = Survey(project)
    return to_schedule(project, survey.slots_of(survey.unlevelled()[0]))


def _saved(project: Project) -> dict[str, Slot] | None:
    if (saved := saved_schedule(project)) is None:
        return None
    slots = to_slots(project, {task.id: saved[task.id] for task in work_tasks(project)})
    return None if any(finding.fatal for finding in Checker(project, slots).findings()) else slots
