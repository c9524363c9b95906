"""A schedule file in place of a search."""

from typing import Annotated

import typer

from tautplan.cli.reading import ReadFlags, source_of
from tautplan.errors import InputError
from tautplan.formats.schedules import read_schedule
from tautplan.model.checker import check
from tautplan.model.project import Project
from tautplan.model.schedule import (
    Schedule,
    last_finish,
    to_schedule,
    work_slots,
)
from tautplan.result import Result

GivenSchedule = Annotated[
    str | None,
    typer.Option("--schedule", metavar="FILE", help="Take this result or saved plan instead of solving."),
]


def given_result(file: str, project: Project, reading: ReadFlags) -> Result:
    """The result that holds a file's schedule, unchanged. Its only bound is the critical path."""
    from tautplan.solvers.dispatch import unlevelled_schedule  # Late, since it imports Numba.

    given = read_schedule(source_of(file), project, reading.options())
    findings = check(project, given)
    if broken := [finding for finding in findings if finding.fatal]:
        raise InputError(f"{file}: The schedule is not valid: {broken[0]} tautplan check lists every fault.")
    schedule = to_schedule(project, work_slots(project, given))
    late = tuple(finding for finding in findings if finding.kind == "late")
    unlevelled = unlevelled_schedule(project, None)
    path = (
        0
        if unlevelled is None or any(task.modes for task in project.tasks)
        else makespan_of(project, unlevelled)
    )
    return Result(
        status="late" if late else "feasible",
        makespan=makespan_of(project, schedule),
        lower_bound=path,
        critical_path=path,
        method="given",
        seed=0,
        schedules=0,
        seconds=0,
        warnings=tuple(project.warnings),
        late=late,
        project=project,
        schedule=schedule,
    )


def makespan_of(project: Project, schedule: Schedule) -> float:
    return project.clock.span(0, last_finish(work_slots(project, schedule)))
