"""The flags of every command that searches, and the progress bar."""

from dataclasses import dataclass
from enum import StrEnum
from typing import Annotated, Any

import typer

import tautplan
from tautplan.cli.output import warn
from tautplan.cli.progress import ProgressBar
from tautplan.errors import InputError
from tautplan.model.objective import OBJECTIVES, Objective, make_objective
from tautplan.model.project import Project
from tautplan.result import Result
from tautplan.search.budget import SearchBudget
from tautplan.search.methods import DESCENTS, METHOD_NAMES, Grasp

Method = StrEnum("Method", METHOD_NAMES)  # type: ignore[misc]
Descent = StrEnum("Descent", DESCENTS)  # type: ignore[misc]
ObjectiveName = StrEnum("ObjectiveName", OBJECTIVES)  # type: ignore[misc]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Cluster = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Run on the workers of this trusted Dask scheduler.")
]


def _flag(metavar: str | None, text: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=text, rich_help_panel="Searching")


@dataclass(frozen=True)
class ObjectiveFlags:
    """The flags that say which schedule is the best."""

    objective: Annotated[
        ObjectiveName, _flag("NAME", f"What to minimise: one of {', '.join(OBJECTIVES)}.")
    ] = ObjectiveName("makespan")  # noqa: RUF009
    finish_by: Annotated[str | None, _flag("DATE_OR_PERIOD", "The latest finish allowed.")] = None

    def of(self, project: Project) -> Objective:
        return make_objective(project, self.objective.value, self.finish_by)

    def keywords(self) -> dict[str, Any]:
        """The arguments of `tautplan.solve`."""
        return {"objective": self.objective.value, "finish_by": self.finish_by}


@dataclass(frozen=True)
class SearchFlags:
    """The flags of every command that searches."""

    method: Annotated[Method, _flag("NAME", f"One of {', '.join(METHOD_NAMES)}.")] = Method("auto")  # noqa: RUF009
    descent: Annotated[Descent | None, _flag(None, "The local descent of grasp; n2 by default.")] = None
    time_limit: Annotated[float | None, _flag("S", "Stop after so many seconds.")] = None
    schedules: Annotated[int | None, _flag("N", "Stop after so many schedules.")] = None
    iterations: Annotated[int | None, _flag("N", "Stop after so many iterations.")] = None
    seed: Annotated[int, _flag("N", "The random seed.")] = 1
    threads: Annotated[int | None, _flag("N", "The cores to use; all by default.")] = None
    ignore_resources: Annotated[bool, _flag(None, "Plain critical-path dates.", "--ignore-resources")] = False

    def __post_init__(self) -> None:
        if self.descent is not None and self.method != "grasp":
            raise InputError("--descent applies to --method grasp only; add that, or leave --descent out.")
        self.budget()

    def budget(self) -> SearchBudget:
        return SearchBudget(self.time_limit, self.schedules, self.iterations, self.seed, self.threads)

    def keywords(self) -> dict[str, Any]:
        """The arguments of `tautplan.solve`."""
        descent: Any = self.descent
        method = self.method.value if descent is None else Grasp(descent.value)
        return self.budget().keywords | {"method": method, "ignore_resources": self.ignore_resources}

    def solve(self, project: Project, **more: Any) -> Result:
        """Solve with a progress bar, and print the warnings that the import has not given already."""
        with ProgressBar() as bar:
            result = tautplan.solve(project, **self.keywords(), **more, progress=bar.show_search)
        warn(warning for warning in result.warnings if warning not in project.warnings)
        return result
