"""The short ways to describe a project give the same project as the long ones."""

import json
import pickle
from dataclasses import replace
from datetime import date, datetime, timedelta
from pathlib import Path

import pytest

import tautplan
from tautplan import Calendar, InputError, Link, Mode, Placement, Project, Resource, Schedule, Task

SAMPLES = Path(__file__).with_name("samples")
MONDAY = date(2027, 3, 1)
OFFICE_HOURS = ("08:00-12:00", "13:00-17:00")


def test_a_whole_number_finds_its_task():
    project, schedule = Project([Task(1, 2)], {7: 1}), Schedule({"1": Placement(0, 2)})
    assert schedule[1] == schedule.get(1) == (0, 2, 1, None)
    assert (1 in schedule, 2 in schedule, schedule.get(2)) == (True, False, None)
    assert (project.task_by_id[1].duration, project.resource_by_id[7].capacity) == (2, 1)
    assert tautplan.check(project, {1: Placement(0, 2)}) == []
    with pytest.raises(KeyError):
        schedule[2]


def test_predecessors_become_links_once():
    last = Task(4, predecessors=[1, ("b", "SS", 2), {"id": "c", "max_lag": 3}])
    project = Project(
        [Task(1), Task("b", predecessors=1), Task("c", predecessors="b"), last], links=[(1, "c")]
    )
    assert project.links == (
        *(Link(1, "b"), Link("b", "c"), Link(1, 4), Link("b", 4, "SS", 2), Link("c", 4, max_lag=3)),
        Link(1, "c"),
    )
    assert replace(project, name="copy").links == project.links
    assert replace(project, links=[]).links == ()
    assert {link.successor for link in replace(last, id="other").predecessors} == {"other"}


def test_python_takes_what_json_takes(tmp_path):
    task = {
        "id": "b",
        "duration": "4h",
        "demands": {"crew": 2},
        "deadline": "2027-03-05",
        "predecessors": ["a"],
    }
    calendar = {"id": "site", "week": "mon-thu", "holidays": ["2027-03-08..2027-03-09"]}
    rest = {"name": "p", "start": "2027-03-01", "status_date": "2027-03-02T10:30", "resources": {"crew": 2}}
    (path := tmp_path / "p.json").write_text(
        json.dumps({"tasks": [{"id": "a"}, task], "calendars": [calendar], **rest})
    )
    week = dict.fromkeys(["mon", "tue", "wed", "thu"], OFFICE_HOURS)
    in_full = Project(
        [Task("a"), Task("b", 0.5, {"crew": 2}, deadline=datetime(2027, 3, 6))],
        [Resource("crew", 2)],
        [Link("a", "b")],
        name="p",
        start=MONDAY,
        status_date=datetime(2027, 3, 2, 10, 30),
        calendars=[Calendar("site", week, holidays=[date(2027, 3, 8), date(2027, 3, 9)])],
    )
    assert Project([Task("a"), Task(**task)], calendars=[Calendar(**calendar)], **rest) == in_full
    assert tautplan.read(path) == in_full


@pytest.mark.parametrize(
    ("length", "days", "elapsed_days"),
    [
        ("3h", 0.5, 0.125),
        ("90 min", 0.25, 0.0625),
        ("1d 3H", 1.5, 1.125),
        ("2 weeks", 8, 14),
        (timedelta(hours=3), 0.5, 0.125),
        (timedelta(days=2), 2, 2),
    ],
)
def test_a_length_counts_in_the_projects_own_days(length, days, elapsed_days):
    tasks = [
        pickle.loads(pickle.dumps(Task("a", length))),
        Task("b", length, elapsed=True, predecessors=[{"id": "a", "lag": length}]),
        Task("c", modes=[Mode(length), Mode(9)]),
        Task("d", 20, actual_start=MONDAY, remaining=length),
    ]
    links = [Link("a", "c", lag="-3h", max_lag=length, elapsed=True)]
    project = Project(
        tasks, [], links, start=MONDAY, hours_per_day=6, calendars=[Calendar("site", "mon-thu")]
    )
    a, b, c, d = project.tasks
    assert [a.duration, c.modes[0].duration, d.remaining, project.links[0].lag] == [days] * 4
    assert (b.duration, project.links[1].max_lag, project.links[1].lag) == (
        elapsed_days,
        elapsed_days,
        -0.125,
    )
    assert replace(project, hours_per_day=8).tasks == project.tasks


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (
            lambda: Project([Task("a", "3h")]),
            "Task a: the duration is '3h', but the project counts in periods",
        ),
        (lambda: Project([Task("a", timedelta(hours=40))], start=MONDAY), 'write "40h" or "1d 16h"'),
        (lambda: Task("a", "3 months"), 'give a number, or a text such as "3h"'),
        (lambda: Task("a", "-3h"), "give 0 or more"),
        (lambda: Task("a", deadline="5 March"), 'give a date like "2027-03-01"'),
        (lambda: Task("b", predecessors=[Task("a")]), "give its id, 'a'"),
        (lambda: Task("b", predecessors=[{"id": "a", "lags": 1}]), "may have type, lag"),
        (lambda: Calendar("c", "mon-someday"), "names no weekdays"),
        (lambda: Calendar("c", {"mon-wed": [], "wed-fri": []}), '"wed" twice'),
        (lambda: Calendar("c", holidays="2027-03-09..2027-03-01"), "ends before it begins"),
        (lambda: Project(start=MONDAY, calendars=[Calendar("c", base="b")]), "base b does not exist"),
        (lambda: Project(start=MONDAY, calendars=[Calendar("c", base="c")]), "leads back to it"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_remedy(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_ranges_of_weekdays_and_dates():
    calendar = Calendar(
        "c",
        {"fri": "08:00-12:00", "Thursday - Sun": "07:00-11:00, 12:00-15:00", "sat": None},
        holidays=[(MONDAY, "2027-03-02"), "2027-03-05"],
        exceptions={"2027-03-08/2027-03-09": "09:00-10:00"},
    )
    long = ("07:00-11:00", "12:00-15:00")
    assert calendar.week == {"thu": long, "fri": ("08:00-12:00",), "sun": long}
    assert [day.day for day in (*calendar.holidays, *calendar.exceptions)] == [1, 2, 5, 8, 9]
    assert Calendar("c", "sat-mon 09:00-10:00; wed").week.keys() == {"sat", "sun", "mon", "wed"}


def test_a_calendar_inherits_from_its_base(tmp_path):
    special = {"2027-03-03": "08:00-10:00", "2027-03-06": "08:00-12:00"}
    calendars = [
        Calendar("site", "mon-thu", holidays=["2027-03-02", "2027-03-04"], exceptions=special),
        Calendar("cy", base="bo", exceptions={"2027-03-04": "08:00-09:00"}),
        Calendar("bo", base="site", holidays="2027-03-08"),
        Calendar("ann", "mon-fri", base="site"),
    ]
    site, cy, _, ann = (project := Project(start=MONDAY, calendars=calendars, name="p")).calendars
    assert cy.week == site.week
    assert ([day.day for day in cy.holidays], [day.day for day in cy.exceptions]) == ([2, 8], [3, 4, 6])
    assert ann.exceptions == {date(2027, 3, 3): ("08:00-10:00",)}
    tautplan.write(project, tmp_path / "p.json")
    assert tautplan.read(tmp_path / "p.json") == project == replace(project)


def test_a_holiday_that_is_not_inherited_gets_a_warning_until_it_is():
    project = tautplan.read(SAMPLES / "holiday-not-inherited.json")
    (warning,) = project.with_capacities({"ann": 2}).warnings
    assert "ann can work on the project's holiday 2027-03-02" in warning
    office, ann = project.calendars
    mended = replace(project, calendars=[office, replace(ann, base="office")])
    assert (mended.warnings, mended.calendars[1].holidays) == ((), office.holidays)
    assert replace(project, warnings=()).warnings == ()


def test_one_persons_calendar_as_the_projects_gets_a_warning():
    project = tautplan.read(SAMPLES / "first-calendar.json")
    assert "is that of ann, so it also holds for build" in project.warnings[0]
    resources = [Resource("ann", calendar="short"), Resource("bo")]
    typed = {"start": MONDAY, "calendars": [Calendar("short", "mon-tue")]}
    assert len(Project(project.tasks, resources, **typed).warnings) == 1
    assert Project(project.tasks, resources, **typed, calendar="short").warnings == ()
