"""What `solve` returns."""

from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import Any, Literal

from tautplan.model.checker import Finding
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule
from tautplan.model.skills import staffed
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
    """The search's state each time the makespan or the bound changed."""
    project: Project = field(repr=False)
    schedule: Schedule | None = field(repr=False)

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


def _export() -> Any:
    """The one call against the flow of data: formats and reports are built on results."""
    from tautplan import export

    return export
