import pytest

from tautplan import Link
from tests.formats.mspdi.plans import (
    FF,
    FS,
    SF,
    SS,
    TENTHS_A_DAY,
    after,
    assign,
    at,
    calendar,
    exception,
    hours,
    level,
    plan,
    read,
    resource,
    said,
    standard,
    tag,
    task,
    weekday,
)


@pytest.mark.parametrize(
    ("link", "expected"),
    [
        (after(1, None), Link("1", "2")),
        (after(1, FF, 2 * TENTHS_A_DAY, 7), Link("1", "2", "FF", 2)),
        (after(1, SS, -2400, 5), Link("1", "2", "SS", -0.5)),
        (after(1, SF, TENTHS_A_DAY), Link("1", "2", "SF", 1)),
        (after(1, FS, 5 * TENTHS_A_DAY, 41), Link("1", "2", "FS", 5)),
        (after(1, FS, 2 * 14400, 8), Link("1", "2", "FS", 2, elapsed=True)),
        (after(1, FS, 7200, 38), Link("1", "2", "FS", 0.5, elapsed=True)),
        (after(1, FS, 50, 19), Link("1", "2", "FS", 50, percent=True)),
        (after(1, FS, 50, 20), Link("1", "2", "FS", 50, percent=True, elapsed=True)),
    ],
)
def test_no_lag_is_lost_and_an_elapsed_one_is_not_tripled(link, expected):
    assert read(plan([task(1), task(2, 1, link)])).links == (expected,)


def test_durations_follow_the_length_of_a_day():
    tasks = [
        task(1, Duration=hours(12)),
        task(2, Duration=hours(48), DurationFormat=8),
        task(3, Duration="P2D"),
    ]
    project = read(plan(tasks, MinutesPerDay=240))
    assert [(each.duration, each.elapsed) for each in project.tasks] == [(3, False), (2, True), (2, False)]


def test_a_missing_duration_comes_from_the_dates_or_the_work():
    tasks = [task(1, None, Start=at(6), Finish=at(10, 17)), task(2, None), task(3, None)]
    project = read(plan(tasks, [resource(1, "A")], [assign(2, 1, Units=0.5, Work=hours(8))]))
    assert [each.duration for each in project.tasks] == [3, 2, 0]
    assert '3 "T3"' in said(project.warnings, "read as milestones")


@pytest.mark.parametrize(
    ("code", "field"),
    list(enumerate(["must_start", "must_finish", "start_no_earlier", "start_no_later"], 2))
    + list(enumerate(["finish_no_earlier", "deadline"], 6)),
)
def test_constraints(code, field):
    assert getattr(read(plan([task(1, ConstraintType=code, ConstraintDate=at(5))])).tasks[0], field) == at(5)


def test_the_earlier_of_a_deadline_and_a_latest_finish_holds():
    tasks = [task(uid, ConstraintType=7, ConstraintDate=at(6), Deadline=at(uid)) for uid in (5, 7)]
    assert [each.deadline for each in read(plan(tasks)).tasks] == [at(5), at(6)]


def test_manual_external_and_do_not_level_tasks_are_pinned():
    marks = [{"Manual": 1}, {"ExternalTask": "true"}, {"Priority": 1000}, {"Priority": 999}]
    project = read(plan([task(uid, Start=at(5), **mark) for uid, mark in enumerate(marks, 1)]))
    assert [each.must_start for each in project.tasks] == [at(5), at(5), at(5), None]


def test_the_outline_goes_by_id_and_leaves_out_what_is_not_scheduled():
    tasks = [
        task(0, ID=0, OutlineLevel=0),
        task(7, 1, after(5), after(99), after(9), ID=2, OutlineLevel=2),
        task(9, 30, ID=1),
        tag("Task", UID=4, ID=3, IsNull=1),
        task(5, ID=4, Active=0),
        task(6, ID=5, OutlineLevel=2),
        task(8, 1, after(9, FS, 10, 19), ID=6),
    ]
    project = read(plan(tasks, [resource(1, "A")], [assign(9, 1), assign(6, 1)]))
    assert [(each.id, each.parent, each.duration) for each in project.tasks] == [
        ("9", None, 0),
        ("7", "9", 1),
        ("8", None, 1),
    ]
    assert project.links == (Link("9", "8", "FS", 3),)
    assert "2 tasks" in said(project.notes, "Inactive")
    for words in ("not in the file", "its own summary", "on summary tasks"):
        assert "(1 " in said(project.warnings, words)


def test_only_work_resources_are_levelled():
    crew = [
        resource(1, "Crew", MaxUnits=2.5, Type=None),
        resource(2, "Sand", Type=0),
        resource(3, "Travel", Type=0, IsCostResource=1),
        resource(0, None),
    ]
    uses = [assign(1, 1, Units=0.5), assign(1, 1), assign(1, 2, Units=900), assign(1, 3), assign(1, -65535)]
    project = read(plan([task(1)], crew, uses))
    assert [(each.name, each.capacity) for each in project.resources] == [("Crew", 2.5)]
    assert project.tasks[0].demands == {"1": 1.5}
    assert not project.warnings


def test_an_assignment_above_capacity_raises_it_unless_the_user_says_otherwise():
    xml = plan([task(1)], [resource(1, "Crew")], [assign(1, 1, Units=3)])
    assert read(xml).resources[0].capacity == 3
    assert 'capacities={"Crew": N}' in said(read(xml).warnings, "this run uses")
    assert read(xml, capacities={"crew": 4}).resources[0].capacity == 4


def test_availability_periods():
    periods = [
        ("1984-01-01T00:00:00", at(4, 23, 59), 2),
        (at(10, 0), at(11, 23, 59), 3),
        (at(12, 0), "2049-12-31T23:59:00", 1),
    ]
    rows = [
        tag("AvailabilityPeriod", AvailableFrom=a, AvailableTo=b, AvailableUnits=c) for a, b, c in periods
    ]
    crew = [resource(1, "A", tag("AvailabilityPeriods", *rows)), resource(2, "B", AvailableFrom=at(6, 0))]
    first, second = read(plan([task(1)], crew)).resources
    assert (first.capacity, first.changes) == (2, {at(5, 0): 0, at(10, 0): 3, at(12, 0): 1})
    assert (second.capacity, second.changes) == (0, {at(6, 0): 1})


def test_progress():
    tasks = [
        task(1, 2, ActualStart=at(3), ActualFinish=at(5, 12), PercentComplete=100),
        task(2, 4, ActualStart=at(3), PercentComplete=25),
        task(3, 4, ActualStart=at(3), PercentComplete=50, RemainingDuration=hours(16), Resume=at(12)),
        task(4, 1, Start=at(4), Finish=at(4, 17), PercentComplete=100),
        task(5, 1, ActualStart=at(5)),
        task(6, 1, ActualStart=at(20)),
        task(7),
    ]
    project = read(plan(tasks, StatusDate=at(7, 17)))
    assert [
        (each.actual_start, each.actual_finish, each.remaining, each.resume) for each in project.tasks
    ] == [
        (at(3), at(5, 12), None, None),
        (at(3), None, 3, at(3, 17)),
        (at(3), None, 2, at(12)),
        (at(4), at(4, 17), None, None),
        (at(5), None, 1, at(5)),
        (None, None, None, None),
        (None, None, None, None),
    ]
    assert project.tasks[5].start_no_earlier == at(20)


def test_an_actual_start_on_every_task_is_not_progress():
    project = read(plan([task(uid, ActualStart=at(4), PercentComplete=0) for uid in (1, 2)]))
    assert [(each.actual_start, each.start_no_earlier) for each in project.tasks] == [(None, at(4))] * 2
    assert "2 tasks" in said(project.warnings, "no progress")


def test_each_kind_that_is_not_honoured_gets_one_counted_warning():
    tasks = [*(task(uid) for uid in (1, 2, 3)), task(4, 2, ConstraintType=4, LevelingDelay=14400)]
    uses = [assign(1, 9), assign(2, 1, Work=hours(9)), assign(3, 1, Work=hours(9))]
    project = read(plan(tasks, [resource(1, "A")], uses))
    counts = {"beyond units": "2 tasks", "not in the file": "1 assignment", "without a date": "1 task"}
    assert len(project.warnings) == len(counts)
    for words, count in counts.items():
        assert count in said(project.warnings, words)
    assert said(project.notes, "earlier levelling")


def test_one_bad_assignment_rate_or_calendar_entry_is_a_warning_and_stays_in_the_file():
    calendars = [standard(tag("Exceptions", exception("2025-02-30"), exception("2025-03-04")))]
    uses = [assign(1, 1, RemainingWork="-PT8H"), assign(2, 1, Start="soon"), assign(3, 1, Units=-1)]
    xml = plan([task(uid) for uid in (1, 2, 3)], [resource(1, "A", StandardRate="$5")], uses, calendars)
    project = read(xml)
    assert [each.demands for each in project.tasks] == [{"1": 1}, {"1": 1}, {}]
    assert "3 values: Line " in said(project.warnings, "count as absent")
    assert said(project.warnings, "negative units") and said(project.warnings, "Calendar exceptions")
    data = level(xml)
    assert b"-PT8H" in data and at(5, 17).isoformat().encode() in data


def test_resources_with_different_calendars():
    nights = tag("WeekDays", *(weekday(day, "20:00-23:00") for day in range(1, 8)))
    calendars = [
        standard(),
        calendar(2, tag("Exceptions", exception("2025-03-04")), base=1),
        calendar(3, nights),
    ]
    crew = [resource(uid, f"R{uid}", CalendarUID=uid) for uid in (1, 2, 3)]
    tasks = [task(1, 3), task(2), task(3, 2, Type=1, Start=at(3), Finish=at(4, 17)), task(4, 2, Type=1)]
    uses = [assign(1, uid, Work=hours(16)) for uid in (1, 2)] + [assign(2, 1), assign(2, 3)]
    project = read(plan(tasks, crew, [*uses, assign(3, 2), assign(4, 2)], calendars))
    assert project.tasks[0].duration == 2
    assert [each.ignore_resource_calendars for each in project.tasks] == [False, False, True, False]
    assert [each.independent_resources for each in project.tasks] == [True, True, False, False]
    assert said(project.warnings, "fixed-duration")


def test_a_constraint_can_put_a_task_before_the_start_of_the_plan():
    tasks = [task(1, Start=at(3), ConstraintType=4, ConstraintDate=at(3)), task(2, Start=at(4))]
    project = read(plan(tasks, StartDate=at(10)))
    assert project.start == at(3)
    assert [each.start_no_earlier for each in project.tasks] == [at(3), at(10)]
