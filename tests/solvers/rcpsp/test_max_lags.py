import csv
from dataclasses import replace

import pytest

from tautplan import Link, Project, Resource, Task, check, read, solve
from tests.random_lags import brute_force_lags, planted_lag_project, random_lag_project


@pytest.mark.parametrize("scale", [1, 1000])
def test_small_projects_agree_with_brute_force(scale):
    statuses = set()
    for seed in range(40):
        project = random_lag_project(seed, scale=scale)
        optimum, result = brute_force_lags(project), solve(project, schedules=300, threads=1)
        statuses.add(result.status)
        assert result.makespan == optimum, seed
        assert optimum is None or result.critical_path <= result.lower_bound <= optimum, seed
    assert {"optimal", "infeasible"} <= statuses


@pytest.mark.parametrize(
    ("tasks", "window", "scale"), [(60, 60, 1), (60, 6, 1000), (400, 8, 1000), (400, 400, 1), (2000, 20, 1)]
)
def test_a_planted_schedule_is_beaten(tasks, window, scale):
    project, planted = planted_lag_project(1, tasks, window, scale)
    result = solve(project, schedules=40)
    assert result.lower_bound <= result.makespan < max(place.finish for place in planted.values())


def test_a_structure_cut_into_blocks_still_gets_a_schedule(monkeypatch):
    monkeypatch.setattr("tautplan.solvers.rcpsp.max_lags.solve._MOST_STEPS", 1)
    project, planted = planted_lag_project(2, 300, 150)
    assert solve(project, schedules=40).makespan < max(place.finish for place in planted.values())


def test_the_result_is_never_worse_than_the_start():
    project, _ = planted_lag_project(3, 80, 40)
    good = solve(project, schedules=3000)
    assert solve(project, schedules=20, seed=9).makespan > good.makespan
    assert solve(project, schedules=1, seed=9, start_from=good).makespan <= good.makespan


def test_a_schedule_budget_is_kept_and_repeatable_on_any_number_of_threads():
    project, _ = planted_lag_project(4, 30, 10)
    one, three = (solve(project, schedules=70_000, threads=threads) for threads in (1, 3))
    assert one.schedule == three.schedule
    assert 69_000 < one.schedules == three.schedules <= 70_000


def test_tasks_with_float_start_early():
    tasks = [Task("long", 9), Task("a", 1), Task("b", 1)]
    project = Project(tasks, [], [Link("a", "b", max_lag=2)])
    for seed in range(6):
        assert solve(project, seed=seed).schedule["b"].start == 1


def test_a_cycle_of_lags_is_named():
    tasks = [Task("a", 2, name="Pour"), Task("b", 5), Task("c", 1), Task("d", 1)]
    result = solve(
        Project(tasks, [], [("a", "b"), ("b", "c"), ("c", "d"), Link("a", "c", "FS", None, max_lag=3)])
    )
    assert result.status == "infeasible"
    assert 'c starts at most 3 periods after a "Pour" finishes' in result.reason
    assert "c starts no earlier than b finishes" in result.reason
    assert "2 periods too tight" in result.reason
    assert "d starts" not in result.reason


def test_a_pair_that_fits_in_neither_order_is_named():
    tasks = [Task("a", 3, {"crane": 1}), Task("b", 3, {"crane": 1})]
    project = Project(tasks, [Resource("crane")], [Link("a", "b", "SS", -2, max_lag=2)])
    assert "Tasks a and b cannot overlap: they need 1 and 1 of crane, which has 1" in solve(project).reason
    assert solve(project, ignore_resources=True).makespan == 3
    assert solve(replace(project, links=[Link("a", "b", "SS", -2, max_lag=3)])).status == "optimal"


def test_where_nothing_is_proved_the_status_is_unknown():
    tasks = [Task(name, 3, {"crew": 1}) for name in "abc"]
    links = [Link("a", other, "SS", 0, max_lag=1) for other in "bc"]
    result = solve(Project(tasks, [Resource("crew", 2)], links), schedules=50)
    assert (result.status, result.schedule) == ("unknown", None)
    assert "exact" in result.reason


def test_public_instances(data):
    folder = data / "benchmarks" / "max-j30"
    with (folder / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))[::9]
    for row in rows:
        project = read(folder / row["file"])
        result = solve(project, schedules=3000)
        if row["best_known"] == "infeasible":
            assert result.status == "infeasible"
        else:
            assert not check(project, result.schedule)
            assert result.lower_bound <= int(row["best_known"]) >= result.makespan * 0.95
