"""Minimise an objective: first a schedule that keeps the deadlines, then the objective's own search."""

from collections.abc import Callable, Mapping

from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.search.run import Outcome, Run

Slots = Mapping[str, Slot]
Search = Callable[[Run, Slots | None], Outcome]


def solve_objective(project: Project, run: Run, start: Slots | None, shorten: Search) -> Outcome:
    return shorten(run, start)
