from datetime import date, datetime

import pytest

import tautplan
from tautplan.model.schedule import saved_schedule
from tests.formats.table.sheets import read

HEADER = "ID;Name;Start;Finish;Duration;Predecessors\n"


@pytest.mark.parametrize(
    "typed",
    [
        "2026-3-16",
        "3/16/2026",
        "16/3/26",
        "16.03.2026",
        "Mon 3/16/26 8:00 AM",
        "16-Mar-26",
        "16. März 2026",
        "46097",
    ],
)
def test_dates_with_one_digit_months_and_other_spellings(typed):
    assert read(f"{HEADER}1;Dig;{typed};;1;\n").tasks[0].saved_start == datetime(2026, 3, 16, 8)


def test_an_ambiguous_date_is_not_guessed():
    content = f"{HEADER}1;Dig;3/4/2026;;1;\n"
    with pytest.raises(tautplan.InputError, match=r"Line 2.*date_order="):
        read(content)
    assert read(content, date_order="dmy").start.date() == date(2026, 4, 3)


@pytest.mark.parametrize(
    ("rows", "week"),
    [
        (
            "1;A;2026-03-05;2026-03-10;4;\n2;B;2026-03-10;2026-03-10;0;1\n3;C;2026-03-16;2026-03-17;2;2",
            "mon-fri",
        ),
        ("1;A;2026-03-05;2026-03-10;6;\n2;B;2026-03-11;2026-03-15;5;1", "mon-sun"),
        ("1;A;2026-03-04;2026-03-08;3;\n2;B;2026-03-15;2026-03-17;3;", "sun-thu"),
        ("1;A;2026-03-05;2026-03-07;;\n2;B;2026-03-09;2026-03-10;;1", "mon-sat"),
        ("1;A;2026-03-02;2026-03-03;1.5;\n2;B;2026-03-03;2026-03-04;1;1", "mon-fri"),
    ],
)
def test_a_plan_with_no_overload_keeps_its_dates(rows, week):
    project = read(HEADER + rows)
    assert any(week in note for note in project.notes)
    assert not project.warnings
    schedule = tautplan.solve(project, method="lft").schedule
    days = [[str(moment.date()) for moment in place[:2]] for place in schedule.values()]
    assert days == [row.split(";")[2:4] for row in rows.split("\n")]


def test_dates_overrule_a_duration_until_the_calendar_is_given():
    content = f"{HEADER}1;Dig;2026-03-02;2026-03-06;4;\n"
    assert read(content).tasks[0].duration == 5
    assert "holidays=" in read(content).warnings[0]
    project = read(content, holidays=[date(2026, 3, 4)])
    assert (project.tasks[0].duration, project.warnings) == (4, ())


def test_progress_deadlines_and_typed_starts():
    done, begun, later = read(
        "Name,Start,Duration,% Complete,Deadline\nA,2026-03-02,2,100,\nB,2026-03-04,2,50,\n"
        "C,2026-03-09,1,0,2026-03-10"
    ).tasks
    assert done.actual_finish == datetime(2026, 3, 3, 17)
    assert (begun.actual_start, begun.actual_finish) == (datetime(2026, 3, 4, 8), None)
    assert (later.start_no_earlier, later.deadline) == (datetime(2026, 3, 9, 8), datetime(2026, 3, 11))


def test_work_whose_status_says_in_progress_has_started():
    content = "Name,Start,Duration,Status\nA,2026-03-02,2,In Progress\nB,2026-03-02,2,Not started\n"
    assert [task.actual_start for task in read(content).tasks] == [datetime(2026, 3, 2, 8), None]


def test_options_date_a_list_and_no_overload_is_left():
    content = "Name,Duration,Resources\nDig,2,Crew\nPour,2,Crew\nDone,0,Crew[9]\n"
    project = read(content, start=date(2026, 3, 6), workdays="mon-sat", holidays=[date(2026, 3, 9)])
    assert tautplan.solve(project, method="lft").finish == datetime(2026, 3, 11, 17)


def test_the_start_is_never_today():
    assert read("Name,Duration\nDig,4h\n").start == datetime(2001, 1, 1, 8)


@pytest.mark.parametrize("name", ["wbs-codes.csv", "ganttproject-korean.csv"])
def test_public_plans_have_valid_saved_dates(data, name):
    project = tautplan.read(data / "plans" / name)
    assert (tautplan.check(project, saved_schedule(project)), project.warnings) == ([], ())


@pytest.mark.parametrize("short", [0, 0.125, 0.25])
def test_milestones_and_short_tasks_do_not_show_that_durations_are_weeks(short):
    rows = "".join(f"{n};Check;2026-03-05;2026-03-05;{short};\n" for n in range(2, 9))
    assert read(f"{HEADER}1;Dig;2026-03-02;;3;\n{rows}").tasks[0].duration == 3


def test_an_inferred_week_keeps_a_weekday_on_which_several_tasks_start():
    rows = "".join(f"{n};Dig;2026-03-02;2026-03-12;8;\n" for n in range(1, 12))
    assert any("mon-thu" in note for note in read(HEADER + rows).notes)
    fridays = "20;Pour;2026-03-06;2026-03-09;2;\n21;Roof;2026-03-13;2026-03-16;2;\n"
    assert any("mon-fri" in note for note in read(HEADER + rows + fridays).notes)
