"""Every saving has a checked schedule, and none comes from the luck of the search."""

import json
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace
from datetime import date, datetime
from multiprocessing import get_context

import pytest

from tautplan import InputError, Mode, Project, Resource, Task, check, solve, what_if, write
from tautplan.model.schedule import Slot, to_schedule
from tests.analysis.planted import result_of
from tests.cli.running import run
from tests.random_plans import random_plan, some_features
from tests.random_projects import brute_force_makespan, random_project

EFFORT = {"schedules": 300, "threads": 1}


def yard(**settings):
    """Four jobs of 3 for a crane, then two of 2 for a crew; a van has time to spare."""
    tasks = [Task(f"lift{index}", 3, {"crane": 1}) for index in range(4)] + [Task("lifted")]
    tasks += [Task(f"fit{index}", 2, {"crew": 1}) for index in range(2)] + [Task("fetch", 1, {"van": 1})]
    links = [(f"lift{index}", "lifted") for index in range(4)] + [("lifted", "fit0"), ("lifted", "fit1")]
    return Project(tasks, [Resource("van"), Resource("crew"), Resource("crane")], links, **settings)


def raised(project, added):
    capacities = {each: project.resource_by_id[each].capacity + units for each, units in added.items()}
    return project.with_capacities(capacities)


def savings(answer):
    return [(dict(each.added), each.saving) for each in answer.scenarios]


def test_resources_that_bind_are_ranked_by_their_saving():
    answer = what_if(yard(), **EFFORT)
    assert savings(answer) == [({"crane": 1}, 6), ({"crew": 1}, 2)]


@pytest.mark.parametrize("seed", range(15))
def test_savings_are_true_and_come_with_checked_schedules(seed):
    project = random_project(seed, tasks=6, resources=2, longest=5, most_units=4)
    answer = what_if(solve(project, method="lft", schedules=1), **EFFORT)
    for scenario in answer.scenarios:
        bigger = raised(project, scenario.added)
        assert check(bigger, scenario.result.schedule) == []
        assert scenario.saving == answer.base.makespan - scenario.result.finish
        assert scenario.saving == brute_force_makespan(project) - brute_force_makespan(bigger)


@pytest.mark.parametrize("seed", range(20))
def test_every_schedule_for_a_real_plan_is_valid_with_its_added_units(seed):
    base = solve(random_plan(seed, some_features(seed), tasks=10), schedules=20, threads=1)
    clock = base.project.clock
    target = clock.moment(max(0, clock.tick(base.finish) - clock.length(1)))
    answer = what_if(base, finish_by=target, schedules=20, threads=1)
    assert answer.plan.result.finish <= target if answer.plan else answer.reason
    for scenario in filter(None, [*answer.scenarios, answer.plan]):
        result = scenario.result
        for old, new in zip(base.project.resources, result.project.resources, strict=True):
            assert old == new or new.peak_capacity == old.peak_capacity + scenario.added[old.id]
        assert not any(finding.fatal for finding in check(result.project, result.schedule))
        assert scenario.saving == pytest.approx(answer.base.makespan - result.makespan)
        assert scenario.saving >= 0 or answer.base.late


def test_a_poor_base_schedule_does_not_pass_for_a_saving():
    tasks = [Task("a", 5, {"r": 2}), Task("b", 1, {"r": 2}), Task("c", 5)]
    project = Project(tasks, [Resource("r", 2)], [("b", "c")])
    poor = result_of(project, to_schedule(project, {"a": Slot(0, 5), "b": Slot(5, 6), "c": Slot(6, 11)}))
    answer = what_if(replace(poor, makespan=11), **EFFORT)
    assert (answer.base.makespan, savings(answer)) == (6, [({"r": 1}, 0)])


@pytest.mark.parametrize(
    ("target", "added"),
    [
        (16, {}),
        (14, {"crane": 1}),
        (8, {"crane": 1, "crew": 1}),
        (7, {"crane": 3}),
        (5, {"crane": 3, "crew": 1}),
    ],
)
def test_finish_by_adds_no_unit_that_it_can_do_without(target, added):
    plan = what_if(yard(), finish_by=target, **EFFORT).plan
    assert plan.added == added
    assert plan.result.finish <= target and check(raised(yard(), added), plan.result.schedule) == []


def test_finish_by_says_why_no_units_can_meet_the_date():
    answer = what_if(yard(), finish_by=4, **EFFORT)
    assert answer.plan is None and "even with unlimited resources the project finishes at 5" in answer.reason
    answer = what_if(yard(), finish_by=10, resources=["crew"], **EFFORT)
    assert answer.plan is None and "any amount of crew" in answer.reason


def test_a_day_to_finish_by_includes_that_day_and_saved_dates_hide_no_saving():
    project = yard(start=datetime(2027, 3, 1, 8))
    levelled = solve(project, **EFFORT).schedule
    saved = [
        replace(each, saved_start=levelled[each.id][0], saved_finish=levelled[each.id][1])
        for each in project.tasks
    ]
    answer = what_if(replace(project, tasks=saved), finish_by=date(2027, 3, 12), **EFFORT)
    assert (answer.plan.added, answer.plan.result.finish) == ({"crane": 1}, datetime(2027, 3, 12, 17))


def test_a_unit_is_added_to_every_step_of_a_changing_capacity():
    tasks = [Task(name, 4, {"r": 1}) for name in "abcd"]
    (scenario,) = what_if(Project(tasks, [Resource("r", 1, changes={4: 2})]), **EFFORT).scenarios
    assert scenario.result.project.resources == (Resource("r", 2, changes={4: 3}),)
    assert scenario.saving == 4


def test_a_budget_grows_by_the_least_sum_that_can_matter():
    tasks = [Task("a", modes=[Mode(6, {"cash": 500}), Mode(4, {"cash": 1000}), Mode(1, {"cash": 3000})])]
    answer = what_if(Project(tasks, [Resource("cash", 800, renewable=False)]), finish_by=2, **EFFORT)
    assert savings(answer) == [({"cash": 200}, 2)]
    assert answer.plan.added == {"cash": 2200}


def test_finish_by_finds_the_budget_that_an_infeasible_project_lacks():
    tasks = [Task(name, modes=[Mode(6, {"cash": 5}), Mode(4, {"cash": 9})]) for name in "ab"]
    answer = what_if(Project(tasks, [Resource("cash", 7, renewable=False)]), finish_by=6, **EFFORT)
    assert (answer.base.status, answer.plan.added) == ("infeasible", {"cash": 3})


def test_processes_give_the_same_answer_as_local_threads():
    project = random_project(3, tasks=14, resources=2, longest=9, most_units=4)
    with ProcessPoolExecutor(1, get_context("spawn")) as executor:
        remote = what_if(project, executor=executor, schedules=100)
    local = what_if(project, schedules=100)
    assert local.scenarios
    assert [each.result.schedule for each in remote.scenarios] == [
        each.result.schedule for each in local.scenarios
    ]


def test_bad_arguments_are_refused():
    for arguments, message in [
        ({"finish_by": date(2027, 1, 1)}, "has no dates"),
        ({"resources": ["lorry"]}, 'no resource "lorry"'),
    ]:
        with pytest.raises(InputError, match=message):
            what_if(yard(), **arguments)


def test_the_command_writes_a_schedule_that_passes_with_the_added_units_only(tmp_path):
    write(yard(), plan := tmp_path / "yard.json")
    written = tmp_path / "sooner.json"
    answer = run("what-if", plan, "--finish-by", 10, "--schedules", 300, "-o", written, "--json")
    assert json.loads(answer.stdout)["plan"]["added"] == [{"id": "crane", "name": "crane", "units": 1}]
    assert '--capacity "crane=2"' in answer.stderr
    assert run("check", plan, written, "--capacity", "crane=2").exit_code == 0
    assert run("check", plan, written).exit_code == 1
    assert run("what-if", plan, "--finish-by", 1, "--schedules", 300).exit_code == 1
    assert run("what-if", plan, "--finish-by", "soon").exit_code == 2
