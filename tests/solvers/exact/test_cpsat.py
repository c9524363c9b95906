"""CP-SAT without the search, so that every answer is the model's own."""

import itertools
import random
from dataclasses import replace

import pytest

from tautplan import InputError, Mode, Project, Resource, Task, solve
from tautplan.search.run import Outcome
from tautplan.solvers import dispatch
from tests.random_lags import brute_force_lags, random_lag_project
from tests.random_plans import ALL_FEATURES, random_plan, some_features
from tests.random_projects import brute_force_makespan, random_project

PLANS = 150


@pytest.fixture
def prove(monkeypatch):
    def prove(project):
        real = dispatch.run_method

        def without_search(project, method, run, start):
            return real(project, method, run, start) if method == "exact" else Outcome(start, 0, 0)

        with monkeypatch.context() as patch:
            patch.setattr(dispatch, "run_method", without_search)
            return solve(project, method="exact")

    return prove


def agrees(result, optimum):
    return (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)


def test_classic_projects_agree_with_brute_force(prove):
    for seed in range(30):
        project = random_project(seed, tasks=6)
        assert agrees(prove(project), brute_force_makespan(project)), seed


def test_maximum_lags_agree_with_brute_force(prove):
    for seed in range(200, 225):
        project = random_lag_project(seed)
        assert agrees(prove(project), brute_force_lags(project)), seed


def test_modes_and_budgets_agree_with_brute_force(prove):
    optima = []
    for seed in range(25):
        rng = random.Random(seed)
        modes = [
            [
                Mode(rng.randint(0, 6), {"crew": rng.randint(0, 3), "cash": rng.randint(1, 5)})
                for _ in range(2)
            ]
            for _ in range(4)
        ]
        cash, links = rng.randint(7, 13), [("0", "2"), ("1", "3")][: rng.randint(0, 2)]
        tasks = [Task(str(index), modes=all_modes) for index, all_modes in enumerate(modes)]
        project = Project(tasks, [Resource("crew", 3), Resource("cash", cash, renewable=False)], links)
        makespans = [
            brute_force_makespan(replace(project, tasks=on_crew_alone(choice)))
            for choice in itertools.product(*modes)
            if sum(mode.demands["cash"] for mode in choice) <= cash
        ]
        optima.append(min(makespans, default=None))
        assert agrees(prove(project), optima[-1]), seed
    assert None in optima


def on_crew_alone(modes):
    return [
        Task(str(at), mode.duration, {"crew": mode.demands.get("crew", 0)}) for at, mode in enumerate(modes)
    ]


def test_real_plans_are_valid_and_never_beaten_by_the_search(prove):
    compared = 0
    for seed in range(PLANS):
        features = some_features(seed, ALL_FEATURES) - ({"calendars", "elapsed"} if seed % 5 else set())
        project = random_plan(seed, features, tasks=1 + seed % 7)
        try:
            proved = prove(project)
        except InputError as error:
            assert "The method exact cannot honour" in str(error)
            continue
        found = solve(project, schedules=200, threads=1)
        assert proved.status in ("optimal", "late", "infeasible"), seed
        if found.schedule is not None:
            compared += 1
            assert proved.schedule is not None and len(proved.late) <= len(found.late), seed
            assert found.late or proved.lower_bound <= proved.makespan <= found.makespan, seed
        assert found.status != "infeasible" or proved.status == "infeasible", seed
    assert compared > PLANS / 2
