"""What `solve` returns."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from os import PathLike
from typing import Any, Literal

from tautplan.model.checker import Finding, check
from tautplan.model.objective import MAKESPAN, Objective, Rank
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, last_finish, work_slots
from tautplan.model.skills import staffed
from tautplan.model.terms import as_plain
from tautplan.model.values import Moment
from tautplan.search.run import Progress

Status = Literal["optimal", "feasible", "late", "infeasible", "unknown"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """A checked schedule and how good it is, or the reason why there is none.

    Lengths are in `unit`: periods, or working days of the project's calendar.
    """

    status: Status
    makespan: float | None
    lower_bound: float
    critical_path: float
    method: str
    seed: int
    schedules: int
    seconds: float
    reason: str = ""
    """Why the status is `infeasible` or `unknown`."""
    interrupted: bool = field(default=False, repr=False)
    warnings: tuple[str, ...] = field(default=(), repr=False)
    late: tuple[Finding, ...] = field(default=(), repr=False)
    """Each deadline that is missed."""
    history: tuple[Progress, ...] = field(default=(), repr=False)
    """The search's state each time the makespan, the value or a bound changed."""
    project: Project = field(repr=False)
    schedule: Schedule | None = field(repr=False)
    objective: str = "makespan"
    value: float | None = None
    """The objective's value. The status `optimal` means that it is proved the least."""
    value_bound: float = 0
    """No schedule that keeps every deadline has a lower value."""
    finish_by: Moment | None = field(default=None, repr=False)
    """The latest finish that was allowed."""

    @property
    def unit(self) -> str:
        return "day" if self.project.dated else "period"

    @property
    def gap(self) -> float | None:
        """How far the makespan lies above the lower bound, as a share of the makespan."""
        if self.makespan is None:
            return None
        return max(0.0, 1 - self.lower_bound / self.makespan) if self.makespan else 0.0

    @property
    def start(self) -> Moment | None:
        if self.schedule is None:
            return None
        return min((place.start for place in self.schedule.values()), default=self.project.clock.moment(0))

    @cached_property
    def finish(self) -> Moment | None:
        """When the last work ends. A level of effort is not counted."""
        if self.schedule is None:
            return None
        work = (self.schedule[task.id].finish for task in self.project.tasks if not task.level_of_effort)
        return max(work, default=self.project.clock.moment(0))

    @cached_property
    def staffed(self) -> Project:
        """The project in which those who are assigned are plain demands, so that no task has needs."""
        return staffed(self.project, self.schedule)

    @cached_property
    def unlevelled(self) -> Schedule | None:
        """The critical-path dates: each task as early as it could be with unlimited resources."""
        from tautplan.solvers.dispatch import unlevelled_schedule

        return unlevelled_schedule(self.staffed, self.schedule)

    @cached_property
    def rank(self) -> Rank | None:
        """Internal: how good the schedule is."""
        if self.schedule is None:
            return None
        return Objective(self.objective, self.finish_by).rank(
            self.project, work_slots(self.project, self.schedule)
        )

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return _export().to_dict(self)  # type: ignore[no-any-return]

    def rows(self) -> list[dict[str, Any]]:
        """A row for each task, ready for `pandas.DataFrame`."""
        return _export().rows(self)  # type: ignore[no-any-return]

    def write(self, path: str | PathLike[str], *, overwrite_input: bool = False) -> None:
        """Write the result atomically. The extension picks the format."""
        _export().write_result(self, path, overwrite_input=overwrite_input)

    def _repr_html_(self) -> str:
        return _export().notebook_html(self)  # type: ignore[no-any-return]


def valid_findings(
    project: Project, schedule: Schedule | None, error: Callable[[Finding], Exception]
) -> list[Finding]:
    """The checker's findings, of which none is fatal: the first that is raises `error`."""
    findings = [] if schedule is None else check(project, schedule)
    for finding in findings:
        if finding.fatal:
            raise error(finding)
    return findings


def make_result(
    project: Project,
    schedule: Schedule | None,
    findings: Sequence[Finding],
    objective: Objective = MAKESPAN,
    *,
    lower_bound: float,
    value_bound: Fraction | float = 0,
    impossible: bool = False,
    **fields: Any,
) -> Result:
    """Every result is made here. Its figures come from the schedule, never from the search that found it.

    `findings` are the schedule's `valid_findings`. `fields` are the result's others, and may set the status.
    """
    late = [finding for finding in findings if finding.kind == "late"]
    bound = lower_bound if objective.name == "makespan" else as_plain(Fraction(value_bound))
    figures: dict[str, Any] = {"status": "infeasible" if impossible else "unknown", "makespan": None}
    if schedule is not None:
        slots = work_slots(project, schedule)
        makespan, value = project.clock.span(0, last_finish(slots)), as_plain(objective.value(project, slots))
        late += objective.missed_finish(project, slots)
        status = "late" if late else "optimal" if value <= bound else "feasible"
        figures = {"status": status, "makespan": makespan, "value": value}
        lower_bound, bound = min(lower_bound, makespan), min(bound, value)
    return Result(
        **figures | fields,
        lower_bound=lower_bound,
        late=tuple(late),
        project=project,
        schedule=schedule,
        objective=objective.name,
        value_bound=bound,
        finish_by=objective.finish_by,
    )


def _export() -> Any:
    """The one call against the flow of data: formats and reports are built on results."""
    from tautplan import export

    return export
