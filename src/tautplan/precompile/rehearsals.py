"""What to solve so that every kernel is compiled for every kind of argument that it can get.

A rehearsal runs in one process, and holds the kernels that share their routines. The commonest come first.
"""

from collections.abc import Callable
from functools import partial
from itertools import product
from typing import Any

from tautplan.analysis import analyse
from tautplan.model.objective import OBJECTIVES
from tautplan.model.project import Project
from tautplan.precompile.projects import (
    as_plan,
    classic,
    job_shop,
    with_fields,
    with_goals,
    with_max_lags,
    with_modes,
    with_needs,
)
from tautplan.search.methods import Grasp
from tautplan.solve import solve

_SCHEDULES, _SECONDS = 2000, 0.5
_SCHEDULES_FOR_ISLANDS = 100_000
_LOOSE_LAG = 10**6
"""With this maximum lag the first pass is sure to give a schedule."""


def _solve(project: Project, schedules: int = _SCHEDULES, **options: Any) -> None:
    solve(project, schedules=schedules, threads=1, **options)


def _plans() -> list[Project]:
    """The general decoder is compiled with and without its code for modes and for maximum lags."""
    plain = as_plan(classic())
    return [plain, with_modes(plain), with_max_lags(plain), with_max_lags(with_modes(plain))]


def _rehearse_plans() -> None:
    for plan in _plans():
        _solve(plan)


def _rehearse_classic(large_numbers: bool) -> None:
    project = classic(large_numbers=large_numbers)
    _solve(project, _SCHEDULES_FOR_ISLANDS)
    solve(project, time_limit=_SECONDS, threads=1)
    _solve(classic(500, large_numbers=large_numbers))
    _solve(with_modes(project))
    _solve(with_max_lags(project))


def _rehearse_prover() -> None:
    _solve(classic(), method="exact")


def _rehearse_shops() -> None:
    _solve(job_shop())


def _rehearse_floats() -> None:
    """Small projects are analysed in plain Python."""
    project = with_fields(with_max_lags(classic(2500), _LOOSE_LAG), as_late_as_possible=True)
    list(analyse(solve(project, schedules=2, threads=1)).values())


def _rehearse_objectives(projects: Callable[[], list[Project]]) -> None:
    for project, objective in product(projects(), OBJECTIVES):
        _solve(with_goals(project), objective=objective)


def _undated() -> list[Project]:
    kinds = [classic(), classic(large_numbers=True)]
    return [*kinds, *map(with_modes, kinds)]


def _rehearse_skills() -> None:
    for project in (classic(), *_plans()):
        _solve(with_needs(project))


def _rehearse_methods() -> None:
    methods: list[str | Grasp] = ["lft", "wcs", Grasp("none"), Grasp("n1"), Grasp("n2")]
    for large_numbers, method in product((False, True), methods):
        _solve(classic(large_numbers=large_numbers), 50, method=method)


REHEARSALS: dict[str, Callable[[], None]] = {
    "the search for plans": _rehearse_plans,
    "the search for undated projects": partial(_rehearse_classic, False),
    "the prover": _rehearse_prover,
    "the tabu search": _rehearse_shops,
    "the search for large numbers": partial(_rehearse_classic, True),
    "the floats of large projects": _rehearse_floats,
    "the objectives": partial(_rehearse_objectives, _undated),
    "the search for skills": _rehearse_skills,
    "the objectives for plans": partial(_rehearse_objectives, _plans),
    "GRASP and the priority rules": _rehearse_methods,
}
