"""Each objective against brute force on tiny projects, and on random plans with every feature."""

import random
from dataclasses import replace
from datetime import timedelta
from functools import cache

import pytest

from tautplan import solve
from tautplan.model.objective import LOAD_OBJECTIVES, OBJECTIVES, Objective
from tautplan.model.schedule import work_slots
from tautplan.search.budget import SearchBudget
from tautplan.search.run import Run
from tautplan.solvers.dispatch import run_objective
from tests.brute_objectives import HORIZON, best_of, every_schedule, figures, tiny_project
from tests.random_plans import ALL_FEATURES, random_plan, some_features

SEEDS = range(16)


@cache
def tiny_case(seed, general):
    project = tiny_project(seed, general)
    return project, [figures(project, *each) for each in every_schedule(project)]


def unclipped_bound(project, objective, **budget):
    """A result's bound is cut down to its value, which would hide one that is too high."""
    return run_objective(
        project, "auto", Run(SearchBudget(threads=1, **budget), objective=objective), None
    ).value_bound


@pytest.mark.parametrize("general", [False, True], ids=["fast", "general"])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_optimum_is_found_and_no_bound_exceeds_it(name, general):
    faults = []
    for seed in SEEDS:
        project, schedules = tiny_case(seed, general)
        if not schedules:
            continue
        shortest = best_of(schedules, "makespan", None)[3]
        for finish_by in (None, max(1, shortest - 1), min(HORIZON, shortest + 1 + seed % 3)):
            result = solve(project, objective=name, finish_by=finish_by, schedules=3000, threads=1)
            kept = shortest if name in LOAD_OBJECTIVES and finish_by is None else finish_by
            missed, tardiness, value, makespan, priorities = best_of(schedules, name, kept)
            wanted = (missed, tardiness, value if name == "priority" else (value,), makespan, priorities)
            compared = 3 if missed else 5 if name == "makespan" else 4
            if result.makespan <= HORIZON and result.rank[:compared] != wanted[:compared]:
                faults.append((seed, finish_by, result.rank, wanted))
            if not missed and name != "makespan":
                bound = unclipped_bound(project, Objective(name, kept), schedules=30)
                assert bound <= sum(wanted[2][:1]), (seed, finish_by)
    assert not faults


@pytest.mark.parametrize("name", ["priority", "tardiness", "cost", "peak"])
def test_the_prover_closes_small_projects_on_its_own(name):
    for seed in SEEDS:
        project, schedules = tiny_case(seed, False)
        if schedules:
            finish_by = min(HORIZON, best_of(schedules, "makespan", None)[3] + seed % 3)
            result = solve(
                project, method="exact", objective=name, finish_by=finish_by, schedules=40, threads=1
            )
            value, makespan = best_of(schedules, name, finish_by)[2:4]
            assert result.status == "optimal", seed
            assert result.rank.value[:1] == (value[:1] if name == "priority" else (value,)), seed
            assert result.makespan == makespan or name == "priority", seed


def with_aims(project, rng):
    def due():
        return project.start + timedelta(hours=rng.randint(0, 200)) if project.dated else rng.randint(0, 20)

    tasks = [
        replace(
            task,
            due=rng.choice([None, due()]),
            weight=rng.choice([1, 2.5]),
            priority=rng.choice([1, 500, 800]),
        )
        for task in project.tasks
    ]
    resources = [replace(each, rate=rng.choice([0, 1, 7.5])) for each in project.resources]
    return replace(project, tasks=tasks, resources=resources, overhead=rng.choice([0, 3]))


@pytest.mark.parametrize("name", OBJECTIVES)
def test_any_plan_gets_a_schedule_no_worse_than_its_start_and_a_true_bound(name):
    for seed in range(2 * len(SEEDS)):
        project = with_aims(random_plan(seed, some_features(seed, ALL_FEATURES)), random.Random(seed))
        first = solve(project, schedules=100, threads=1)
        if first.schedule is None:
            continue
        objective = Objective(name, first.finish if name in LOAD_OBJECTIVES and first.makespan else None)
        aim = {"objective": name, "finish_by": objective.finish_by, "schedules": 600}
        result = solve(project, **aim, start_from=first, threads=1)
        assert result.rank <= objective.rank(project, work_slots(project, first.schedule)), seed
        assert result.schedules <= 600, seed
        assert result.history[-1].value == pytest.approx(result.value), seed
        if not result.late and name != "makespan":
            assert unclipped_bound(project, objective, schedules=30) <= sum(result.rank.value[:1]), seed
        if seed % 8 == 0:
            assert solve(project, **aim, start_from=first, threads=2).schedule == result.schedule, seed
