"""The searches for teams against brute force, and on plans with every feature."""

import pytest

import tautplan
from tautplan.solvers.skills import solve
from tests.solvers.skills.random_skills import brute_force, plan_with_needs, small_project, staffings


@pytest.mark.parametrize("seed", range(12))
def test_matching_alone_reaches_the_optimum_and_no_bound_passes_it(seed, monkeypatch):
    monkeypatch.setattr(solve, "_FEW_TASKS", 0)  # Or else all teams are listed in the end.
    project = small_project(seed)
    for objective, least in brute_force(project).items():
        result = tautplan.solve(project, objective=objective, schedules=2000, threads=1)
        assert result.value_bound <= least == result.value


@pytest.mark.parametrize("seed", range(12, 18))
def test_the_general_search_agrees_with_the_fast_one(seed, monkeypatch):
    monkeypatch.setattr(solve, "_FEW_TASKS", 0)
    monkeypatch.setattr(solve, "suits_masks", lambda project: False)
    project = small_project(seed)
    assert tautplan.solve(project, schedules=2000, threads=1).makespan == brute_force(project)["makespan"]


@pytest.mark.parametrize("objective", ["peak", "smooth"])
@pytest.mark.parametrize("seed", range(3))
def test_loads_are_as_flat_as_with_any_choice_of_teams(seed, objective):
    project = small_project(seed, size=3)
    aims = {"objective": objective, "finish_by": sum(task.duration for task in project.tasks), "threads": 1}
    least = min(tautplan.solve(each, schedules=200, **aims).value for each in staffings(project))
    result = tautplan.solve(project, schedules=2000, **aims)
    assert result.value_bound <= least == result.value


def test_plans_with_every_feature_get_checked_schedules_that_read_as_plain_ones():
    staffed = 0
    for seed in range(40):
        result = tautplan.solve(plan_with_needs(seed), schedules=200, threads=1)
        if result.schedule is not None:
            staffed += any(row.get("assigned") for row in result.rows())
            times = {task: place._replace(assigned=None) for task, place in result.schedule.items()}
            assert not any(each.fatal for each in tautplan.check(result.staffed, times))
    assert staffed > 25


def test_no_bound_of_a_plan_passes_a_schedule_with_any_teams():
    compared = 0
    for seed in range(30):
        project = plan_with_needs(seed, size=3)
        result = tautplan.solve(project, schedules=600, threads=1)
        others = [tautplan.solve(each, schedules=30, threads=1) for each in staffings(project)]
        clean = [each for each in others if each.schedule and not tautplan.check(each.project, each.schedule)]
        if clean:
            compared += 1
            assert result.lower_bound <= result.makespan <= min(each.makespan for each in clean), seed
    assert compared > 12
