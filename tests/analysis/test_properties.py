"""Floats and reasons are tried against the checker, on planted schedules and on solved ones."""

from functools import cache
from itertools import pairwise

import pytest

from tautplan import analyse, check, solve
from tautplan.analysis.rows import task_rows
from tautplan.model.fixed import fixed_tasks
from tautplan.model.schedule import to_schedule, work_slots, work_tasks
from tautplan.model.work import shape_of
from tautplan.solvers.general.floats import slider
from tests.analysis.planted import planted_result, result_of
from tests.random_plans import ALL_FEATURES, random_plan, some_features
from tests.random_projects import random_project

SOURCES = {
    "undated": lambda seed: planted_result(seed, dated=False),
    "dated": lambda seed: planted_result(seed, dated=True),
    "classic": lambda seed: solve(random_project(seed, tasks=12), schedules=30, threads=1),
    "plans": lambda seed: solve(
        random_plan(seed, some_features(seed, ALL_FEATURES)), schedules=30, threads=1
    ),
}
FINDING_OF_REASON = {
    "link": "link",
    "maximum lag": "link",
    "resource": "overload",
    "capacity": "overload",
    "date": "date",
    "project start": "date",
    "pin": "date",
    "progress": "date",
}


@cache
def results_from(source):
    results = map(SOURCES[source], range(60))
    return [result for result in results if result.schedule is not None and work_tasks(result.project)]


@pytest.fixture(params=SOURCES)
def results(request):
    return results_from(request.param)


def delayed(result, task, ticks):
    """The schedule with one task moved by so many of its own working ticks."""
    project = result.project
    slots = work_slots(project, result.schedule)
    slot = slots[task.id]
    shape = shape_of(project, task, slot.mode)
    worked = shape.time.worked(slot.work_start) + ticks
    start = shape.time.latest(worked) if shape.length or ticks < 0 else shape.time.earliest(worked)
    moved = slot._replace(finish=shape.finish(start) if task.actual_finish is None else slot.finish)
    slots[task.id] = moved._replace(start=start) if slot.resume is None else moved._replace(resume=start)
    return to_schedule(project, slots)


def harm(result, schedule):
    """What is wrong with a schedule that was not wrong with the result's."""
    before = set(check(result.project, result.schedule))
    found = [each for each in check(result.project, schedule) if each not in before]
    finish = max(schedule[task.id].finish for task in work_tasks(result.project))
    return found + ["a later finish"] * (finish > result.finish)


def movable(result):
    return [task for task in work_tasks(result.project) if task.id not in fixed_tasks(result.project)]


def ticks_of(result, task, amount):
    return result.project.clock.length(amount, task.elapsed)


def test_free_float_or_less_moves_nothing_else_and_more_does(results):
    with_float = 0
    for result in results:
        analysis, findings = analyse(result), check(result.project, result.schedule)
        for task in movable(result):
            free = ticks_of(result, task, analysis[task.id].free_float)
            with_float += free > 0
            for ticks in {1, (free + 1) // 2, free} if free else ():
                assert not harm(result, delayed(result, task, ticks))
            # A link that is missed already gives no float, though the checker says the same of more delay.
            if task.id not in analysis.chain and not any(each.kind == "late" for each in findings):
                assert harm(result, delayed(result, task, free + 1))
    assert with_float > len(results) / 2


def test_total_float_is_absorbed_with_the_same_finish(results):
    beyond_free = 0
    for result in results:
        analysis = analyse(result)
        for task in movable(result):
            facts = analysis[task.id]
            assert facts.total_float >= facts.free_float
            if facts.total_float:
                absorbed = analysis.absorbed(task.id)
                assert not harm(result, absorbed)
                assert (
                    absorbed[task.id]
                    == delayed(result, task, ticks_of(result, task, facts.total_float))[task.id]
                )
                beyond_free += facts.total_float > facts.free_float
    assert beyond_free > 10


def test_each_reason_is_what_the_checker_finds_one_tick_earlier(results):
    for result in results:
        for task in work_tasks(result.project):
            stated = analyse(result)[task.id].reason
            reason = stated.cause or stated
            faults = [each for each in check(result.project, delayed(result, task, -1)) if each.fatal]
            if reason.kind == "none":
                assert not faults
                continue
            faults = [each for each in faults if each.kind == FINDING_OF_REASON[reason.kind]]
            assert faults
            if reason.link:
                assert (reason.link.predecessor, reason.link.successor) in [each.tasks for each in faults]
            if reason.resource:
                name = result.project.resource_by_id[reason.resource].name
                crowds = [set(each.tasks) for each in faults if each.message.startswith(f"{name} is over")]
                assert {task.id, *reason.tasks} in crowds
            if stated.kind == "calendar":
                clock, place = result.project.clock, result.schedule[task.id]
                start = clock.tick(place.resume or place.start)
                time = shape_of(result.project, task, place.mode - 1).time
                assert stated.tick < start and time.between(stated.tick, start) == 0


def test_the_planted_schedules_meet_every_kind_of_reason():
    rows = [
        row for source in ("undated", "dated") for each in results_from(source) for row in task_rows(each)
    ]
    assert {row["reason"] for row in rows} == {*FINDING_OF_REASON, "calendar", "none", "summary"}
    assert all(row["why"][0].isupper() and row["why"].endswith(".") for row in rows)


def test_the_chain_leads_from_the_finish_back_through_reasons(results):
    for result in results:
        analysis = analyse(result)
        assert result.schedule[analysis.chain[-1]].finish == result.finish
        assert all(analysis[task].critical for task in analysis.chain)
        assert all(analysis[later].reason.tasks[0] == earlier for earlier, later in pairwise(analysis.chain))
        first = analysis[analysis.chain[0]].reason
        assert not first.tasks or first.kind == "capacity" or first.tasks[0] in analysis.chain


def test_a_classic_chain_has_no_gap_and_no_float():
    for result in results_from("classic"):
        analysis = analyse(result)
        places = [result.schedule[task] for task in analysis.chain]
        assert [0, *(place.finish for place in places[:-1])] == [place.start for place in places]
        assert not any(analysis[task].total_float for task in analysis.chain)


def test_the_compiled_kernel_agrees_with_plain_python(results, monkeypatch):
    plain = [dict(analyse(result)) for result in results]
    monkeypatch.setattr(slider, "COMPILE_ABOVE", -1)
    for result, expected in zip(results, plain, strict=True):
        compiled = analyse(result_of(result.project, result.schedule))
        assert all(compiled[task][3:] == facts[3:] for task, facts in expected.items())
