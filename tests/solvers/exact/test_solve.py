import signal
import sys
from datetime import datetime

import pytest

from tautplan import Calendar, Link, Mode, Project, Resource, Task, example, read, solve
from tests.random_lags import planted_lag_project

MONDAY = datetime(2027, 3, 1, 8)
CREW = {"crew": 1}


def hard_project():
    return planted_lag_project(5, 60, 6)[0]


def test_the_bound_is_raised_to_the_optimum():
    project = planted_lag_project(1, 12, 3)[0]
    found, proved = solve(project, schedules=2), solve(project, method="exact", schedules=2)
    assert (found.status, proved.status) == ("feasible", "optimal")
    assert found.lower_bound < proved.makespan <= found.makespan
    assert proved.history[-1].lower_bound == proved.makespan
    assert solve(project, method="exact", time_limit=100, threads=2).makespan == proved.makespan


def test_a_counted_budget_is_repeatable_and_never_worse_than_the_search():
    project = planted_lag_project(2, 15, 3)[0]
    one, two = (solve(project, method="exact", schedules=3, threads=threads) for threads in (1, 2))
    assert (one.schedule, one.lower_bound) == (two.schedule, two.lower_bound)
    assert one.makespan <= solve(project, schedules=3).makespan


@pytest.mark.parametrize("interrupt", [False, True])
def test_a_proof_can_be_stopped(interrupt):
    searched = []

    def progress(state):
        searched.append(state.schedules >= 50)
        if sum(searched) == 5:
            if not interrupt:
                raise StopIteration
            signal.raise_signal(signal.SIGINT)

    result = solve(hard_project(), method="exact", schedules=50, progress=progress)
    assert (result.status, result.interrupted) == ("feasible", interrupt)


def test_deadlines_come_before_lateness_and_lateness_before_makespan():
    tasks = [Task("a", 4, CREW, deadline=4), Task("b", 2, CREW, deadline=2), Task("c", 2, CREW, deadline=4)]
    project = Project([*tasks, Task("d", 1, CREW), Task("e", 9)], [Resource("crew")], [("d", "e")])
    result = solve(project, method="exact", schedules=1)
    assert [finding.tasks for finding in result.late] == [("a",)]
    assert (result.schedule["a"].finish, result.makespan) == (8, 18)


def test_a_conflict_names_only_what_takes_part():
    tasks = [*(Task(name, 3, CREW) for name in "abc"), Task("x", 2, {"van": 1}), Task("y", 2, {"van": 1})]
    links = [*(Link("a", other, "SS", 0, max_lag=1) for other in "bc"), ("c", "x"), Link("x", "y", max_lag=5)]
    result = solve(
        Project(tasks, [Resource("crew", 2), Resource("van")], links), method="exact", schedules=20
    )
    assert result.status == "infeasible"
    assert "crew has a capacity of 2 (a needs 1, b needs 1, c needs 1)" in result.reason
    assert "b starts at most 1 period after a starts" in result.reason
    assert "van" not in result.reason and " x " not in result.reason


def test_budgets_that_conflict_only_together_are_named():
    tasks = [Task(name, modes=[Mode(1, {"cash": 2}), Mode(1, {"steel": 2})]) for name in "abc"]
    budgets = [Resource(name, 3, renewable=False) for name in ("cash", "steel", "paint")]
    result = solve(Project(tasks, budgets), method="exact", schedules=20)
    assert "cash has a budget of 3; steel has a budget of 3. Loosen" in result.reason


@pytest.mark.parametrize(
    "task",
    [
        Task("b", 1, CREW, calendar="weekend"),
        Task("b", 1, CREW, elapsed=True),
        Task("b", modes=[Mode(1), Mode(2)], must_start=MONDAY),
    ],
)
def test_several_calendars_need_no_extra(task, monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    calendars = [Calendar("office"), Calendar("weekend", {"sat": "08:00-16:00"})]
    tasks = [Task("a", 2, CREW), Task("c", 4, CREW), task]
    project = Project(tasks, [Resource("crew")], start=MONDAY, calendars=calendars)
    assert solve(project, method="exact", schedules=1).status == "optimal"


def test_the_default_budget_proves_the_house_alike_on_any_threads():
    one, two = (solve(example("house"), threads=threads) for threads in (1, 2))
    assert one.status == "optimal"
    assert (one.schedule, one.schedules) == (two.schedule, two.schedules)


def test_a_count_of_schedules_gives_the_prover_no_work(monkeypatch):
    monkeypatch.setattr("tautplan.solvers.exact.turns.Portfolio", pytest.fail)
    assert solve(example("house"), schedules=2000).status == "feasible"


def test_an_empty_project_is_optimal():
    assert solve(Project(), method="exact").status == "optimal"


def test_public_instances(data):
    assert solve(read(data / "benchmarks/j30/j3021_1.sm"), method="exact").status == "optimal"
    result = solve(read(data / "benchmarks/max-j30/PSP1.SCH"), method="exact")
    assert result.status == "infeasible"
    assert "cannot overlap" in result.reason
