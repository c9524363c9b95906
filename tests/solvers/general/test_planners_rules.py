"""Contours, pauses, late tasks and the other rules of real plans, on cases that fit on paper."""

import random
from dataclasses import replace
from datetime import date, datetime

import pytest

from tautplan import (
    Calendar,
    InputError,
    Link,
    Placement,
    Project,
    Resource,
    Task,
    analyse,
    check,
    explain,
    solve,
)
from tautplan.model.fixed import fixed_tasks
from tautplan.model.objective import Objective
from tautplan.model.schedule import work_slots, work_tasks
from tautplan.model.work import pauses_of
from tautplan.solvers.general.repair import best_start
from tests.naive_plans import every_schedule, value
from tests.random_plans import ALL_FEATURES, random_plan, some_features

MONDAY = datetime(2027, 3, 1, 8)
ONE = [Resource("kim")]
KIM = {"kim": 1}


def spans(result):
    return {task: place[:2] for task, place in result.schedule.items()}


def test_a_demand_that_covers_part_of_its_task_holds_the_resource_only_then():
    tasks = [Task("build", 10, contours={"kim": [(9, 10, 1)]}), Task("survey", 9, KIM)]
    result = solve(Project(tasks, ONE))
    assert (result.status, spans(result)) == ("optimal", {"build": (0, 10), "survey": (0, 9)})


def test_a_later_part_that_waits_is_explained():
    tasks = [Task("build", 4, contours={"kim": [(3, 4, 1)]}), Task("survey", 5, KIM, must_start=0)]
    result = solve(Project(tasks, ONE))
    assert spans(result)["build"] == (2, 6)
    assert "A later part of it waits for kim, which is busy with task survey until 5." in str(
        explain(result, "build")
    )


def test_a_saved_pause_is_kept_and_frees_the_resource():
    result = solve(Project([Task("a", 4, KIM, pauses=[(2, 3)]), Task("b", 3, KIM)], ONE))
    assert spans(result) == {"a": (0, 7), "b": (2, 5)}
    assert "It pauses from 2 to 5: the plan has it split there." in str(explain(result, "a"))


def test_a_splittable_task_pauses_round_fixed_work_and_absence():
    resources = [Resource("kim", changes={6: 0, 8: 1})]
    project = Project([Task("a", 6, KIM, splittable=True), Task("meet", 1, KIM, must_start=2)], resources)
    result = solve(project)
    assert (result.status, result.critical_path, result.unlevelled["a"][:2]) == ("optimal", 6, (0, 6))
    assert pauses_of(project, project.tasks[0], work_slots(project, result.schedule)["a"]) == [(2, 3), (6, 8)]
    assert "from 2 to 3: kim is busy with task meet, which cannot move" in str(explain(result, "a"))
    assert [each.kind for each in check(project, result.unlevelled)] == ["overload"]


def test_a_pause_does_not_excuse_finishing_before_a_linked_finish():
    tasks = [Task("a", 2, KIM, splittable=True), Task("away", 5, KIM, must_start=2), Task("b", 4)]
    assert spans(solve(Project(tasks, ONE, [("b", "a", "FF")])))["a"] == (1, 8)


def test_independent_resources_each_work_on_their_own_calendar():
    calendars = [
        Calendar("all"),
        Calendar("early", {"mon": "08:00-16:00"}),
        Calendar("late", {"wed": "08:00-16:00"}),
    ]
    resources = [Resource("kim", calendar="early"), Resource("lee", calendar="late")]
    task = Task("a", 1, {"kim": 1, "lee": 1}, independent_resources=True)
    result = solve(Project([task], resources, start=MONDAY, calendars=calendars))
    assert spans(result)["a"] == (MONDAY, datetime(2027, 3, 3, 16))


def test_an_assignment_on_a_summary_shows_in_the_check_and_moves_nothing():
    tasks = [Task("phase", demands={"kim": 0.5}), Task("a", 2, KIM, parent="phase")]
    result = solve(project := Project(tasks, ONE))
    assert (result.makespan, [each.kind for each in check(project, result.schedule)]) == (
        2,
        ["summary overload"],
    )


@pytest.mark.parametrize(
    ("field", "expected"), [("as_late_as_possible", (7, 8, 8)), ("just_in_time", (0, 1, 1))]
)
def test_a_late_task_uses_its_total_float_or_only_its_free_float(field, expected):
    tasks = [Task("long", 10), Task("order", 1, **{field: True}), Task("fit", 2), Task("pay", 1)]
    result = solve(Project(tasks, links=[("order", "fit"), ("order", "pay")]))
    assert tuple(result.schedule[task].start for task in ("order", "fit", "pay")) == expected
    assert result.unlevelled == result.schedule


def test_a_late_task_jumps_over_work_that_is_in_its_way():
    tasks = [Task("long", 10), Task("order", 2, KIM, just_in_time=True), Task("b", 2, KIM, must_start=3)]
    result = solve(Project([*tasks, Task("c", 1, KIM, must_start=9)], ONE))
    assert (spans(result)["order"], analyse(result)["order"].reason.kind) == ((7, 9), "late placing")


@pytest.mark.parametrize("seed", range(40))
def test_late_tasks_end_without_float_and_harm_nothing(seed):
    project, rng = random_plan(seed, some_features(seed, ALL_FEATURES - {"max_lags"})), random.Random(seed)
    field = rng.choice(["as_late_as_possible", "just_in_time"])
    late = replace(project, tasks=[replace(task, **{field: rng.random() < 0.4}) for task in project.tasks])
    before, after = (solve(each, method="lft", schedules=1) for each in (project, late))
    assert (after.finish, len(after.late)) == (before.finish, len(before.late))
    if after.schedule and all(link.type == "FS" and link.lag == 0 for link in project.links):
        last = max(work_tasks(late), key=lambda task: (getattr(task, field), before.schedule[task.id].finish))
        assert (
            not getattr(last, field) or last.id in fixed_tasks(late) or not analyse(after)[last.id].free_float
        )


def test_a_plan_that_is_scheduled_from_its_finish_moves_its_start():
    tasks = [Task(name, 3, KIM, as_late_as_possible=True) for name in "ab"]
    for guess in (datetime(2027, 3, 10, 8), datetime(2027, 1, 4, 8)):
        result = solve(Project(tasks, ONE, start=guess, finish=date(2027, 3, 12)))
        assert (result.project.start, result.finish) == (datetime(2027, 3, 5, 8), datetime(2027, 3, 12, 17))
        assert (result.status, result.makespan) == ("optimal", 6)


def test_a_finish_that_no_start_can_meet_is_warned_of():
    task = Task("a", 3, start_no_earlier=date(2027, 3, 11))
    result = solve(Project([task], start=MONDAY, finish=date(2027, 3, 12)))
    assert result.project.start == MONDAY and "no earlier start" in result.warnings[0]


def test_a_lead_lets_a_successor_go_first():
    tasks = [Task("a", 2, KIM), Task("b", 1, KIM, deadline=1)]
    assert spans(solve(Project(tasks, ONE, [("a", "b", "SS", -2)]))) == {"a": (1, 3), "b": (0, 1)}
    pair = [Task("a", 2, KIM), Task("b", 2, KIM)]
    assert solve(Project(pair, ONE, [Link("a", "b", "SF", max_lag=1)], start=date(2027, 3, 1))).makespan == 4


@pytest.mark.parametrize("seed", range(12))
def test_with_leads_the_search_finds_the_best_of_every_placement(seed):
    rng = random.Random(seed)
    tasks = [Task(name, rng.randint(1, 3), KIM, deadline=rng.choice([None, 3, 5])) for name in "abc"]
    links = [(*pair, rng.choice(["SS", "SF", "FS"]), -rng.randint(2, 6)) for pair in ("ab", "bc")]
    project = Project(tasks, ONE, links)
    best = min(found for slots in every_schedule(project, 8) if (found := value(project, slots)))
    result = solve(project, schedules=500)
    assert len(result.late) == best[0] and (best[0] or result.makespan == best[1])


def test_a_hint_keeps_its_order_through_an_edit():
    tasks = [Task(name, 2, KIM) for name in "abc"]
    before = solve(Project(tasks, ONE, [("c", "b"), ("b", "a")]))
    edited = Project([replace(tasks[0], duration=5), *tasks[1:], Task("new", 1)], ONE)
    assert spans(solve(edited, hint=before)) == {"a": (4, 9), "b": (2, 4), "c": (0, 2), "new": (0, 1)}
    with pytest.raises(InputError, match="The hint"):
        solve(edited, hint={"a": 3})


def test_a_hint_that_is_still_valid_is_never_made_worse():
    """Repairing alone would start both tasks at once."""
    project = Project([Task(name, 2, KIM) for name in "ab"], [Resource("kim", 2)])
    hint = {"a": Placement(0, 2), "b": Placement(5, 7)}
    assert best_start(project, hint, Objective("peak"))["b"].start == 5
    assert best_start(project, hint, Objective("makespan"))["b"].start == 0


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"contours": {"kim": [(0, 3, 1)]}}, "within the duration"),
        ({"contours": {"kim": [(0, 2, 1), (1, 2, 1)]}}, "overlap"),
        ({"contours": {"kim": [(0, 1)]}}, r"give \(start, finish, units\)"),
        ({"pauses": [(2, 1)]}, "inside the work"),
        ({"pauses": [(1, 0.5)]}, "whole periods"),
        ({"priority": 1001}, "from 0 to 1000"),
    ],
)
def test_a_wrong_shape_is_refused_with_the_remedy(fields, message):
    with pytest.raises(InputError, match=f"Task a: .*{message}"):
        Project([Task("a", 2, **fields)], ONE)
