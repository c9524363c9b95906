import json
from dataclasses import replace
from datetime import date, datetime
from pathlib import Path

import pytest

import tautplan
from tautplan import InputError, Link, Project, Resource, Task, solve
from tautplan.model.objective import OBJECTIVES, Objective
from tautplan.model.schedule import work_slots, work_tasks
from tests import mpxj_oracle
from tests.cli.running import run
from tests.random_projects import random_project

CASES = Path(__file__).parent / "cases"
ONE = [Resource("ann", 1)]


def test_the_cheapest_modes_are_taken_within_the_deadlines():
    project = tautplan.read(CASES / "least-cost.json")
    project = replace(
        project, resources=[replace(each, rate=(each.id == "cash" and 1) or 0) for each in project.resources]
    )
    result = solve(project, objective="cost")
    assert (result.status, result.value, result.value_bound, result.makespan) == ("optimal", 80, 80, 8)
    assert solve(project, objective="cost", finish_by=7).value == 160
    assert "It costs 40, against 120 in mode 1." in tautplan.explain(result, "audit").lines


@pytest.mark.parametrize(("objective", "value"), [("peak", 3), ("smooth", 54)])
def test_a_project_without_an_overload_is_flattened_within_its_finish(objective, value):
    result = solve(tautplan.read(CASES / "smooth.json"), objective=objective)
    assert (result.status, result.value, result.makespan, result.finish_by) == ("optimal", value, 6, 6)
    assert "  crew peaks at 3; unlevelled, at 7." in tautplan.explain(result).lines[:2]
    last = max(["job 1", "job 2", "job 3"], key=lambda task: result.schedule[task].start)
    assert "waits in order to keep" in tautplan.explain(result, last).lines[1]


@pytest.mark.parametrize("method", ["auto", "lft"])
def test_the_urgent_task_goes_first_in_as_many_days(method):
    result = solve(tautplan.read(CASES / "priority.xml"), method=method)
    assert result.schedule["2"][:2] == (datetime(2027, 3, 1, 8), datetime(2027, 3, 2, 17))
    assert (result.status, result.makespan, result.value) == ("optimal", 4, 4)


@pytest.mark.parametrize("objective", ["makespan", "priority"])
def test_a_higher_priority_goes_first_however_long_it_is(objective):
    lengths = {499: 1, 500: 3, 501: 40, 502: 200, 0: 1}
    tasks = [
        Task(str(priority), length, {"ann": 1}, priority=priority) for priority, length in lengths.items()
    ]
    schedule = solve(Project(tasks, ONE), objective=objective).schedule
    assert sorted(schedule, key=lambda task: schedule[task].start) == ["502", "501", "500", "499", "0"]


def test_a_task_takes_its_summarys_priority():
    tasks = [Task("a", 1, {"ann": 1}), Task("job", priority=700), Task("b", 5, {"ann": 1}, parent="job")]
    assert solve(Project(tasks, ONE)).schedule["b"].start == 0


def test_a_missed_finish_is_late_and_a_missed_due_date_is_not():
    project = Project([Task("a", 3, due=date(2027, 3, 1), weight=2)], start=date(2027, 3, 1))
    assert solve(project, objective="tardiness", finish_by="2027-03-03").status == "optimal"
    late = solve(project, objective="tardiness", finish_by=date(2027, 3, 2))
    assert (late.status, late.value, late.late[0].tasks) == ("late", 4, ("a",))
    assert "should finish by 2027-03-02" in late.late[0].message


def test_a_task_is_not_left_later_than_the_value_needs():
    tasks = [Task(name, 2, {"crew": 1}) for name in "abc"] + [Task("idle", 1), Task("alone", 1, {"van": 1})]
    project = Project(tasks, [Resource("crew", 3), Resource("van", 1)])
    for objective in ("peak", "smooth"):
        result = solve(project, objective=objective, finish_by=50)
        assert (result.makespan, result.schedule["idle"].start, result.schedule["alone"].start) == (6, 0, 0)


@pytest.mark.parametrize("objective", OBJECTIVES)
def test_projects_with_nothing_to_choose(objective):
    done = Task("a", 2, {"ann": 1}, actual_start=0, actual_finish=2, due=1, priority=900)
    pinned = Task("b", 2, {"ann": 1}, must_start=3, due=1)
    for tasks in ([], [Task("a", due=0)], [done], [done, pinned], [Task("a", 0, {"ann": 1}), Task("b", 1)]):
        assert solve(Project(tasks, ONE), objective=objective).status == "optimal", tasks
    impossible = Project(
        [Task("a", 2), Task("b", 2, due=1)], ONE, [("a", "b"), Link("a", "b", "SS", None, max_lag=1)]
    )
    result = solve(impossible, objective=objective)
    assert (result.status, result.value, result.objective) == ("infeasible", None, objective)


def test_an_objective_without_its_data_warns():
    for objective in ("priority", "tardiness", "cost"):
        (warning,) = solve(Project([Task("a", 1)]), objective=objective).warnings
        assert f"the objective {objective} gives the shortest schedule" in warning


def test_bad_arguments_are_refused():
    project = Project([Task("a", 1)])
    for arguments, message in [
        ({"objective": "cheap"}, "use one of makespan, priority"),
        ({"objective": "cost", "method": "lft"}, "cannot minimise cost"),
        ({"finish_by": "soon"}, "cannot be read"),
        ({"finish_by": date(2027, 3, 1)}, "has no dates"),
    ]:
        with pytest.raises(InputError, match=message):
            solve(project, **arguments)


@pytest.mark.parametrize("objective", ["tardiness", "peak", "smooth"])
def test_progress_has_the_value_and_can_stop_the_search(objective):
    project = random_project(3, tasks=40)
    project = replace(project, tasks=[replace(task, due=5) for task in project.tasks])
    values = []

    def watch(progress):
        values.extend([progress.value] if progress.value is not None else [])
        if len(values) > 4:
            raise StopIteration

    result = solve(project, objective=objective, finish_by=1000, schedules=10**9, progress=watch)
    assert values == sorted(values, reverse=True) and result.value <= values[-1] and result.schedules < 10**8


def test_what_if_says_what_a_period_saved_costs():
    tasks = [Task(name, 4, {"crew": 1}) for name in "ab"]
    project = Project(tasks, [Resource("crew", 1, rate=100)], overhead=30)
    (scenario,) = tautplan.what_if(project).scenarios
    assert (scenario.saving, scenario.cost, scenario.cost_per_saving) == (4, 4 * 100 - 4 * 30, 70)
    assert tautplan.what_if(Project(tasks, [Resource("crew", 1)])).scenarios[0].cost is None


def test_the_commands_put_the_objective_first(tmp_path):
    file, saved = str(CASES / "smooth.json"), str(tmp_path / "result.json")
    printed = run("solve", file, "--objective", "peak", "--finish-by", "12", "-o", saved).stdout
    assert printed.startswith("Peaks") and "--objective peak --finish-by 12" in printed
    document = json.loads(Path(saved).read_text())
    assert [document[key] for key in ("objective", "value", "value_bound", "finish_by")] == ["peak", 2, 2, 12]
    checked = run("check", file, saved, "--objective", "smooth", "--finish-by", "11", "--json")
    assert (checked.exit_code, json.loads(checked.stdout)["value"]) == (3, 30)
    assert run("explain", file, "--objective", "peak").stdout.startswith("The sum of the peaks is 3")


def test_a_real_plan_keeps_its_finish_and_gets_a_flatter_load(data, tmp_path):
    project = tautplan.read(data / "plans/commercial-construction.xml")
    shortest, flat = solve(project), solve(project, objective="smooth")
    unflattened = Objective("smooth").value(project, work_slots(project, shortest.schedule))
    assert flat.finish == shortest.finish
    assert flat.value_bound <= flat.value < unflattened
    flat.write(tmp_path / "flat.xml")
    theirs = mpxj_oracle.read(tmp_path / "flat.xml")
    assert not mpxj_oracle.overloads(theirs)
    ours = {task.id: flat.schedule[task.id][:2] for task in work_tasks(project)}
    assert ours.items() <= mpxj_oracle.dates(theirs).items()
    mpxj_oracle.recalculate(theirs)
    assert ours.items() <= mpxj_oracle.dates(theirs).items()
