"""Zero durations, demands and capacities, leads and SF links, against brute force."""

import pytest

from tautplan import Mode, Project, Resource, Task, solve
from tests.random_lags import brute_force_lags, degenerate_lag_project
from tests.random_projects import brute_force_makespan, degenerate_project
from tests.solvers.rcpsp.test_multimode import brute_force


def test_a_project_whose_every_task_can_take_no_time_takes_none():
    polish = Task("polish", modes=[Mode(1, {"crew": 1}), Mode(0, {"crew": 1})])
    result = solve(Project([polish], [Resource("crew", 1)]))
    assert (result.status, result.makespan) == ("optimal", 0)


@pytest.mark.parametrize("method", ["auto", "grasp", "lft", "wcs"])
def test_the_classic_problem(method):
    for seed in range(150):
        project = degenerate_project(seed)
        result, optimum = (
            solve(project, method=method, schedules=100, threads=1),
            brute_force_makespan(project),
        )
        assert result.lower_bound <= optimum <= result.makespan, seed
        assert result.makespan == optimum or method != "auto", seed


def test_modes_and_budgets():
    for seed in range(400):
        project = degenerate_project(seed, modes=True)
        result, optimum = solve(project, schedules=300, threads=1), brute_force(project)
        assert result.makespan == optimum, seed
        assert optimum is None or result.lower_bound <= optimum, seed


def test_maximum_lags():
    for seed in range(150):
        project = degenerate_lag_project(seed)
        result, optimum = solve(project, schedules=300, threads=1), brute_force_lags(project)
        assert result.makespan == optimum, seed
        assert optimum is None or result.lower_bound <= optimum, seed
