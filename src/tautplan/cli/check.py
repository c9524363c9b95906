"""tautplan check"""

from typing import Annotated

import typer

import tautplan
from tautplan.cli.command import FAILED, LATE
from tautplan.cli.given import makespan_of
from tautplan.cli.output import print_json, say, warn
from tautplan.cli.reading import File, ReadFlags, source_of
from tautplan.cli.searching import Json, ObjectiveFlags
from tautplan.formats.json.document import FORMAT_VERSION
from tautplan.formats.schedules import as_saved, read_schedule
from tautplan.model.checker import Finding
from tautplan.model.features import NEEDS
from tautplan.model.objective import Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, saved_schedule, work_slots
from tautplan.model.terms import as_plain
from tautplan.solvers.skills.pools import find_pools
from tautplan.solvers.skills.relaxation import Relaxation
from tautplan.wording import counted, show_number

_OVERLOADS = ("overload", "pinned overload")
ScheduleFile = Annotated[
    str | None,
    typer.Argument(metavar="[SCHEDULE]", help="A result's JSON, start times in JSON, or a saved plan."),
]


def check(
    file: File, reading: ReadFlags, aim: ObjectiveFlags, schedule: ScheduleFile = None, json: Json = False
) -> int:
    """Check a schedule against the project. With no schedule, list the overloads in the plan's own dates."""
    project = reading.read(file)
    if schedule is None:
        return _check_plan(as_saved(project), json)
    given = read_schedule(source_of(schedule), project, reading.options())
    return _check_schedule(project, given, aim.of(project), json)


def _check_schedule(project: Project, schedule: Schedule, objective: Objective, json: bool) -> int:
    findings = tautplan.check(project, schedule)
    faults = sum(finding.fatal for finding in findings)
    value = None
    if not faults:
        slots = work_slots(project, schedule)
        value = as_plain(objective.value(project, slots))
        findings += objective.missed_finish(project, slots)
    late = sum(finding.kind == "late" for finding in findings)
    makespan = None if faults else makespan_of(project, schedule)
    if makespan is None:
        verdict = f"The schedule is not valid: {counted(faults, 'fault')}."
    else:
        verdict = f"The schedule is valid{', but late' if late else ''}. Its makespan is "
        verdict += f"{counted(makespan, 'working day') if project.dated else show_number(makespan)}."
    if value is not None and objective.name != "makespan":
        verdict += f" Its value by the objective {objective.name} is {show_number(value)}."
    fields: dict[str, object] = {
        "valid": not faults,
        "makespan": makespan,
        "objective": objective.name,
        "value": value,
    }
    _report(verdict, findings, fields if json else None)
    return FAILED if faults else LATE if late else 0


def _check_plan(project: Project, json: bool) -> int:
    dates, schedule = "saved", saved_schedule(project)
    if NEEDS in project.features:  # Nobody is chosen yet, so each skill counts as one resource.
        project = Relaxation(project, find_pools(project), with_fixed=True).project
    if schedule is None:
        dates, schedule = "unlevelled", _unlevelled(project)
    findings = tautplan.check(project, schedule) if schedule is not None else []
    overloads = [finding for finding in findings if finding.kind in _OVERLOADS]
    if others := [finding for finding in findings if finding.kind not in _OVERLOADS]:
        warn([f"The {dates} dates also have {counted(len(others), 'other finding')}. The first: {others[0]}"])
    if schedule is None:
        verdict = "The links and dates cannot hold even with unlimited resources; tautplan solve says why."
    else:
        verdict = (
            f"The {dates} dates have {counted(len(overloads), 'overload') if overloads else 'no overload'}."
        )
    valid = schedule is not None and not overloads
    _report(verdict, overloads, {"valid": valid, "dates": dates} if json else None)
    return 0 if valid else FAILED


def _unlevelled(project: Project) -> Schedule | None:
    from tautplan.solvers.dispatch import unlevelled_schedule  # Late, since it imports Numba.

    return unlevelled_schedule(project, None)


def _report(verdict: str, findings: list[Finding], fields: dict[str, object] | None) -> None:
    """Print as JSON if there are `fields`."""
    if fields is None:
        say(verdict, style="bold")
        say(*(finding.message for finding in findings))
    else:
        listed = [{"kind": each.kind, "tasks": each.tasks, "message": each.message} for each in findings]
        print_json({"format_version": FORMAT_VERSION, **fields, "message": verdict, "findings": listed})
