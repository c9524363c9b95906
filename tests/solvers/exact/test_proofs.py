"""The prover's answers against brute force. The search gets one schedule, so the work is the prover's."""

import itertools
import random
from dataclasses import replace

import pytest

from tautplan import Mode, Project, Resource, Task, solve
from tests.naive_plans import brute_force_standings
from tests.random_lags import brute_force_lags, degenerate_lag_project, random_lag_project
from tests.random_plans import ALL_FEATURES, PLAN_FEATURES, random_plan, some_features
from tests.random_projects import brute_force_makespan, random_project


def prove(project):
    return solve(project, method="exact", schedules=1, threads=1)


def agrees(result, optimum):
    return (result.status, result.makespan) == ("infeasible" if optimum is None else "optimal", optimum)


@pytest.mark.parametrize("longest", [5, 10**6])
def test_classic_projects_agree_with_brute_force(longest):
    for seed in range(25):
        project = random_project(seed, tasks=6, resources=2, longest=longest)
        assert agrees(prove(project), brute_force_makespan(project)), seed


def test_maximum_lags_agree_with_brute_force():
    for seed in range(200, 220):
        for project in (random_lag_project(seed), degenerate_lag_project(seed)):
            assert agrees(prove(project), brute_force_lags(project)), seed


def test_modes_and_budgets_agree_with_brute_force():
    optima = []
    for seed in range(25):
        rng = random.Random(seed)
        modes = [
            [
                Mode(rng.randint(0, 6), {"crew": rng.randint(0, 3), "cash": rng.randint(1, 5)})
                for _ in range(2 + task % 2)
            ]
            for task in range(4)
        ]
        cash, links = rng.randint(7, 13), [("0", "2"), ("1", "3")][: rng.randint(0, 2)]
        tasks = [Task(str(index), modes=own) for index, own in enumerate(modes)]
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


def test_no_order_of_a_small_plan_beats_the_prover():
    for seed in range(20):
        project = random_plan(seed, some_features(seed, PLAN_FEATURES | {"modes"}), tasks=3)
        result, span = prove(project), project.clock.span
        for missed, finish in set(brute_force_standings(project)):
            assert len(result.late) <= missed, seed
            assert missed or result.makespan <= span(0, finish), seed


def test_the_search_never_beats_a_bound_or_finds_what_is_proved_impossible():
    settled = 0
    for seed in range(120):
        project = random_plan(seed, some_features(seed, ALL_FEATURES), tasks=3 + seed % 7)
        proved, found = prove(project), solve(project, schedules=300, threads=1)
        settled += proved.status not in ("feasible", "unknown")
        if found.schedule is not None:
            assert proved.status != "infeasible", seed
            assert found.late or proved.lower_bound <= found.makespan, seed
    assert settled >= 112
