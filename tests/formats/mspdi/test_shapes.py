"""Contours, pauses and resources that work apart: read, levelled, written, and read again."""

import warnings

import pytest

import tautplan
from tautplan.formats.mspdi import write_project, write_result
from tautplan.model.schedule import saved_schedule, work_tasks
from tests import mpxj_oracle
from tests.formats.mspdi.plans import (
    SS,
    after,
    assign,
    at,
    calendar,
    exception,
    fields,
    hours,
    level,
    piece,
    plan,
    read,
    resource,
    said,
    standard,
    tag,
    task,
)
from tests.random_plans import PLAN_FEATURES, random_plan

CREW = [resource(1, "Ann"), resource(2, "Bob")]
LEVELLED = task(9, 1, Start=at(24), Finish=at(24, 17), LevelingDelay=4800)
"""Any delay shows that MS Project has levelled the plan."""


def meeting(uid, day):
    return task(uid, 1 / 8, Start=at(day), Finish=at(day, 9), Priority=1000)


def split(contour, *inner, others=(), uses=()):
    """Three days of work from the 3rd to the 7th, with a pause of two after the first."""
    work = assign(1, 1, piece(3, 3, 8), piece(4, 5, 0), piece(6, 7, 16), Work=hours(24), WorkContour=contour)
    return plan([task(1, 3, *inner, Start=at(3), Finish=at(7, 17)), *others], CREW, [work, *uses])


@pytest.mark.parametrize(
    ("assignment", "contour"),
    [
        (assign(1, 1, Work=hours(8)), [(0, 1, 1)]),
        (assign(1, 1, Work=hours(8), Units=0.5, Delay=4800), [(1, 3, 0.5)]),
        (assign(1, 1, Work=hours(8), Start=at(6), Finish=at(7, 17)), [(3, 5, 0.5)]),
        (assign(1, 1, piece(3, 4, 16), piece(7, 7, 2), Work=hours(18)), [(0, 2, 1), (4, 5, 0.25)]),
        (
            assign(1, 1, Work=hours(28), WorkContour=7),
            [
                (0, 0.5, 0.25),
                (0.5, 1, 0.5),
                (1, 1.5, 0.75),
                (1.5, 3.5, 1),
                (3.5, 4, 0.75),
                (4, 4.5, 0.5),
                (4.5, 5, 0.25),
            ],
        ),
    ],
    ids=["work", "delay", "dates", "timephased", "turtle"],
)
def test_an_assignment_holds_its_resource_only_while_it_works(assignment, contour):
    first = task(1, 5, Start=at(3), Finish=at(7, 17))
    xml = plan([first], CREW, [assignment, assign(1, 2, Work=hours(40))])
    assert read(xml).tasks[0].contours == {"1": tuple(contour)}
    pushed = plan(
        [first, task(2, 3, Start=at(3), Priority=1000)], CREW, [assignment, assign(1, 2), assign(2, 2)]
    )
    moved = read(level(pushed)).tasks[0]
    assert (moved.saved_start, moved.contours) == (at(6), {"1": tuple(contour)})


def test_timephased_work_counts_above_the_units_but_not_if_it_misses_its_assignment():
    first = task(1, 2, Start=at(3), Finish=at(4, 17))
    flat = {"Units": 0.5, "Start": at(3), "Finish": at(4, 17), "WorkContour": 0}
    assert read(plan([first], CREW, [assign(1, 1, piece(3, 4, 12), **flat)])).tasks[0].demands == {"1": 0.75}
    for stale in (piece(17, 18, 8), piece(at(3, 10), at(5, 10), 8)):
        found = read(plan([first], CREW, [assign(1, 1, stale, Work=hours(8), **flat)])).tasks[0]
        assert (found.demands, found.contours) == ({"1": 0.5}, {})


def test_an_assignment_whose_work_is_done_holds_nothing():
    begun = task(1, 4, Start=at(3), Finish=at(6, 17), ActualStart=at(3), PercentComplete=50)
    uses = [
        assign(1, 1, Work=hours(16), ActualWork=hours(16)),
        assign(1, 2, Work=hours(24), ActualWork=hours(16)),
    ]
    found = read(plan([begun], CREW, uses)).tasks[0]
    assert (found.demands, found.contours) == ({"2": 1}, {"2": ((0, 1, 1),)})


def test_a_split_is_kept_and_other_work_goes_into_it():
    result = tautplan.solve(read(split(8, others=[task(2, 2), LEVELLED], uses=[assign(2, 1)])))
    assert result.project.tasks[0].pauses == ((1, 2),)
    assert result.schedule["2"][:2] == (at(4), at(5, 17))
    data = write_result(result)
    assert read(data).tasks[0].pauses == ((1, 2),)
    assert not mpxj_oracle.overloads(mpxj_oracle.read(data))


def test_the_split_of_a_task_without_resources_moves_with_it():
    empty = assign(2, -65535, piece(3, 3, 8), piece(6, 7, 16), WorkContour=8)
    tasks = [task(1, 1, Start=at(3), Finish=at(3, 17)), task(2, 3, after(1), Start=at(3), Finish=at(7, 17))]
    data = level(plan(tasks, [], [empty]))
    assert (read(data).tasks[1].pauses, fields(data, "Task", 2)["Finish"]) == (
        ((1, 2),),
        at(10, 17).isoformat(),
    )


def test_a_split_that_the_file_does_not_place_goes_in_the_middle():
    project = read(plan([task(1, 4, Start=at(3), Finish=at(7, 17))]))
    assert (project.tasks[0].duration, project.tasks[0].pauses) == (4, ((2, 1),))
    assert said(project.warnings, "in the middle")


@pytest.mark.parametrize(
    ("others", "pauses"),
    [([], ((1, 2),)), ([LEVELLED], ()), ([LEVELLED, task(3, 1, after(1, SS))], ((1, 2),))],
    ids=["not levelled", "levelled", "its start lets another task go"],
)
def test_a_split_by_ms_projects_levelling_is_closed_up(others, pauses):
    found = read(split(0, others=others)).tasks[0]
    assert (found.duration, found.pauses) == (3, pauses)


@pytest.mark.parametrize("kind", [0, 1], ids=["fixed units", "fixed duration"])
def test_our_splits_are_written_and_do_not_bind(kind):
    tasks = [task(1, 4, Type=kind), meeting(2, 5)]
    uses = [
        assign(1, 1, Work=hours(32)),
        assign(1, 2, Work=hours(4), Delay=3 * 4800, Start=None),
        assign(2, 1),
    ]
    data = level(plan(tasks, CREW, uses))
    theirs = mpxj_oracle.read(data)
    parts = [
        (mpxj_oracle.moment(each.getStart()), mpxj_oracle.moment(each.getEnd()))
        for each in mpxj_oracle.work_tasks(theirs)[0].getWorkSplits()
    ]
    assert parts == [(at(3), at(4, 17)), (at(5, 9), at(7, 9))]
    assert not mpxj_oracle.overloads(theirs)
    assert level(data) == data
    relaxed = tautplan.solve(read(data, capacities={"Ann": 2}))
    assert relaxed.schedule["1"].finish == at(6, 17)
    assert relaxed.project.tasks[0].contours["2"][0][0] == 3


def test_a_task_pauses_round_an_absence_unless_it_may_not_be_split():
    away = [("1984-01-01T00:00:00", at(3, 23, 59)), (at(6, 0), "2049-12-31T23:59:00")]
    rows = (tag("AvailabilityPeriod", AvailableFrom=a, AvailableTo=b, AvailableUnits=1) for a, b in away)
    crew = [resource(1, "Ann", tag("AvailabilityPeriods", *rows))]
    for can_split, dates in ((None, (at(3), at(6, 17))), (0, (at(6), at(7, 17)))):
        data = level(plan([task(1, 2, LevelingCanSplit=can_split)], crew, [assign(1, 1)]))
        assert saved_schedule(read(data))["1"][:2] == dates
        assert not mpxj_oracle.overloads(mpxj_oracle.read(data))


def test_one_resource_pauses_for_its_meeting_while_the_other_works_on():
    uses = [assign(1, 1, Work=hours(24)), assign(1, 2, Work=hours(32)), assign(2, 1)]
    data = level(plan([task(1, 4), meeting(2, 4)], CREW, uses))
    finishes = [fields(data, "Assignment", uid)["Finish"] for uid in (101, 102)]
    assert finishes == [at(6, 9).isoformat(), at(6, 17).isoformat()]
    assert level(data) == data


def test_each_resource_works_by_its_own_calendar_as_mpxj_schedules_it():
    days_off = [tag("Exceptions", exception(f"2025-03-0{day}")) for day in (4, 5)]
    calendars = [standard(), calendar(2, days_off[0], base=1), calendar(3, days_off[1], base=1)]
    crew = [resource(uid, f"R{uid}", CalendarUID=uid + 1) for uid in (1, 2)]
    data = level(
        plan([task(1, 3, Type=0)], crew, [assign(1, uid, Work=hours(24)) for uid in (1, 2)], calendars)
    )
    assert fields(data, "Task", 1)["Duration"] == hours(32)
    theirs = mpxj_oracle.read(data)
    assert mpxj_oracle.dates(theirs) == mpxj_oracle.recalculate(theirs) == {"1": (at(3), at(6, 17))}


def test_an_assignment_on_a_summary_shows_in_check():
    tasks = [task(1, Start=at(3), Finish=at(3, 17)), task(2, OutlineLevel=2, Start=at(3), Finish=at(3, 17))]
    project = read(plan(tasks, CREW, [assign(1, 1), assign(2, 1)]))
    assert [each.kind for each in tautplan.check(project, saved_schedule(project))] == ["summary overload"]


def dates(result):
    return {task.id: result.schedule[task.id][:2] for task in work_tasks(result.project)}


@pytest.mark.parametrize("seed", range(16))
def test_a_random_plan_is_written_back_so_that_mpxj_and_a_second_levelling_agree(seed):
    with warnings.catch_warnings(action="ignore"):
        source = write_project(random_plan(seed, PLAN_FEATURES - {"levels_of_effort", "deadlines"}))
    result = tautplan.solve(read(source), schedules=20)
    data = write_result(result)
    theirs = mpxj_oracle.read(data)
    assert mpxj_oracle.dates(theirs) == dates(result)
    free = {each.name: None for each in result.project.resources if not each.levelled}
    for name, *_ in mpxj_oracle.overloads(theirs, capacities=free):
        assert any(name in warning for warning in result.warnings)
    again = tautplan.solve(read(data), schedules=20)
    assert dates(again) == dates(result) or again.makespan < result.makespan or result.late
