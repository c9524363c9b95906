import os
import signal
from dataclasses import replace

import pytest

import tautplan
from tautplan import Grasp, InputError, Project, Resource, Task, solve
from tautplan.bench.generate import generate_project
from tests.random_projects import brute_force_makespan, random_project

METHODS = ["auto", "lft", "wcs", Grasp("none"), Grasp("n1"), Grasp("n2")]
every_method = pytest.mark.parametrize("method", METHODS, ids=str)
HARD = generate_project(60, reach=40, use=1, capacity=18)


@every_method
def test_any_classic_project_gets_a_checked_schedule(method):
    for seed in range(60):
        project = random_project(seed, longest=[3, 16, 70][seed % 3])
        result = solve(project, method=method, schedules=60, seed=seed)
        assert tautplan.check(project, result.schedule) == []
        assert result.critical_path <= result.lower_bound <= result.makespan
        assert result.schedules <= 60


@every_method
def test_projects_with_nothing_to_level_are_optimal(method):
    for project, makespan in (
        (Project(), 0),
        (Project([Task("milestone", 0, {"crew": 5})], [Resource("crew", 1)]), 0),
        (Project([Task("b", 3), Task("a", 4), Task("c", 1)], links=[("a", "b")]), 7),
    ):
        result = solve(project, method=method)
        assert (result.status, result.makespan) == ("optimal", makespan)


@every_method
@pytest.mark.parametrize("budget", [{"schedules": 70_000}, {"iterations": 37}], ids=str)
def test_a_counted_budget_gives_one_result_whatever_the_threads(method, budget):
    if method in ("lft", "wcs") and "schedules" in budget:
        budget = {"schedules": 2000}
    results = [solve(HARD, method=method, threads=threads, seed=5, **budget) for threads in (1, 2, 5)]
    assert len({(each.schedule, each.schedules, each.lower_bound) for each in results}) == 1
    assert results[0].schedules <= budget.get("schedules", results[0].schedules)


def test_seeds_differ():
    assert solve(HARD, schedules=500, seed=1).schedule != solve(HARD, schedules=500, seed=2).schedule


def test_small_projects_reach_the_optimum_and_no_bound_passes_it():
    proved = 0
    for seed in range(150):
        huge = {"longest": 10**7, "most_units": 10**11} if seed % 5 == 0 else {}
        project = random_project(seed, tasks=4 + seed % 4, resources=1 + seed % 3, **huge)
        result, optimum = solve(project), brute_force_makespan(project)
        assert result.lower_bound <= optimum == result.makespan, seed
        proved += result.status == "optimal" and result.makespan > result.critical_path
    assert proved > 50


@every_method
def test_a_given_schedule_is_never_made_worse(method):
    good = solve(HARD, schedules=20_000)
    assert solve(HARD, method=method, schedules=3, start_from=good).makespan <= good.makespan


def test_a_broken_schedule_to_start_from_is_refused():
    overloaded = solve(HARD, ignore_resources=True).schedule
    with pytest.raises(InputError, match="overloaded"):
        solve(HARD, start_from=overloaded)


def test_scaling_the_durations_scales_the_schedule():
    scaled = replace(HARD, tasks=[replace(task, duration=task.duration * 1000) for task in HARD.tasks])
    plain, large = solve(HARD, schedules=2000), solve(scaled, schedules=2000)
    assert [place.start * 1000 for place in plain.schedule.values()] == [
        p.start for p in large.schedule.values()
    ]


@every_method
def test_ctrl_c_returns_the_best_schedule_so_far(method):
    sent = []

    def interrupt_once(progress):
        if not sent:
            sent.append(progress)
            os.kill(os.getpid(), signal.SIGINT)

    result = solve(HARD, method=method, time_limit=3600, progress=interrupt_once)
    assert result.interrupted
    assert result.makespan <= sent[0].makespan


def test_progress_never_worsens_and_can_stop_the_search():
    seen = []

    def watch(progress):
        seen.append(progress)
        if progress.schedules > 5000:
            raise StopIteration

    result = solve(HARD, schedules=10**7, progress=watch)
    makespans = [each.makespan for each in seen]
    assert makespans == sorted(makespans, reverse=True)
    assert result.makespan <= makespans[-1]
    assert result.schedules < 10**6


@pytest.mark.parametrize("bad", [{"schedules": 0}, {"time_limit": -1}, {"threads": 0}, {"method": "best"}])
def test_a_senseless_setting_is_refused(bad):
    with pytest.raises(InputError):
        solve(HARD, **bad)
