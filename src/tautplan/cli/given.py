"""A schedule file in place of a search."""

from dataclasses import replace
from typing import Annotated

import typer

from tautplan.advice import with_advice
from tautplan.cli.reading import ReadFlags, source_of
from tautplan.errors import InputError
from tautplan.formats.schedules import read_schedule
from tautplan.model.checker import Finding
from tautplan.model.objective import MAKESPAN, Objective
from tautplan.model.project import Project
from tautplan.model.schedule import (
    Schedule,
    last_finish,
    to_schedule,
    work_slots,
)
from tautplan.result import Result, make_result, valid_findings

GivenSchedule = Annotated[
    str | None,
    typer.Option("--schedule", metavar="FILE", help="Take this result or saved plan instead of solving."),
]


def given_result(file: str, project: Project, reading: ReadFlags, objective: Objective = MAKESPAN) -> Result:
    """The result that holds a file's schedule, unchanged. Its only bound is the critical path."""
    from tautplan.solvers.dispatch import unlevelled_schedule  # Late, since it imports Numba.

    given = read_schedule(source_of(file), project, reading.options())

    def invalid(finding: Finding) -> InputError:
        return InputError(f"{file}: The schedule is not valid: {finding} tautplan check lists every fault.")

    findings = valid_findings(project, given, invalid)
    unlevelled = unlevelled_schedule(project, None)
    path = (
        0
        if unlevelled is None or any(task.modes for task in project.tasks)
        else makespan_of(project, unlevelled)
    )
    result = make_result(
        project,
        to_schedule(project, work_slots(project, given)),
        findings,
        objective,
        lower_bound=path,
        critical_path=path,
        method="given",
        seed=0,
        schedules=0,
        seconds=0,
        warnings=tuple(project.warnings),
    )
    return with_advice(result if result.late else replace(result, status="feasible"), findings)


def makespan_of(project: Project, schedule: Schedule) -> float:
    return project.clock.span(0, last_finish(work_slots(project, schedule)))
