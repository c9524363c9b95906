"""What each part of a GanttProject file means, shown by the dates that follow from it."""

from datetime import datetime
from pathlib import Path

import pytest

import tautplan
from tautplan import InputError
from tautplan.formats.registry import find_reader
from tests.formats.ganttproject.build import SAMPLE, WEEK, allocation, depend, element, plan, read, task

CASES = Path(__file__).parent / "cases"


def days(data, **options):
    """The first and last day of March of each task."""
    schedule = tautplan.solve(read(data), schedules=50, **options).schedule
    return {int(key): (place.start.day, place.finish.day) for key, place in schedule.items()}


def test_nested_tasks_keep_their_links():
    project = tautplan.read(CASES / "nested-links.gan")
    assert (len(project.links), tautplan.solve(project, schedules=50).makespan) == (1, 10)


def test_unlinked_tasks_keep_their_dates():
    project = tautplan.read(CASES / "free-dates.gan")
    schedule = tautplan.solve(project, schedules=50).schedule
    starts = {each.name: schedule[each.id].start for each in project.tasks}
    assert (starts["Print flyers"], starts["Open doors"]) == (
        datetime(2027, 5, 3, 8),
        datetime(2027, 6, 7, 8),
    )


@pytest.mark.parametrize(
    ("kind", "lag", "start"), [(2, 0, 4), (2, 2, 8), (2, -1, 3), (1, 1, 2), (3, 0, 3), (4, 2, 2)]
)
def test_a_strong_link_also_pulls_its_successor(kind, lag, start):
    assert (
        days(plan(task(0, 1, 3, depend(1, kind, lag)), task(1, 22, 1)), ignore_resources=True)[1][0] == start
    )


@pytest.mark.parametrize(("saved", "start"), [(2, 4), (22, 22)])
def test_a_rubber_link_and_one_into_a_summary_only_push(saved, start):
    links = depend(1, hardness="Rubber") + depend(2)
    data = plan(task(0, 1, 3, links), task(1, saved, 1), task(2, saved, 1, task(3, saved, 1)))
    assert [days(data, ignore_resources=True)[key][0] for key in (1, 3)] == [start, start]


@pytest.mark.parametrize(("active", "start"), [(1, 10), (0, 2)])
def test_an_earliest_begin_counts_only_if_it_is_switched_on(active, start):
    data = plan(task(0, 1, 1, depend(1)), task(1, 2, 1, thirdDate="2027-03-10", thirdDate_constraint=active))
    assert days(data, ignore_resources=True)[1][0] == start


@pytest.mark.parametrize(("empty", "start"), [("true", 2), ("false", 3)])
def test_a_milestone_of_an_old_file_takes_its_day(empty, start):
    data = plan(task(0, 2, 1, depend(1), meeting="true"), task(1, 2, 1), empty_milestones=empty)
    assert days(data)[1][0] == start


@pytest.mark.parametrize(
    ("calendar", "last"),
    [
        ({}, 8),
        ({"week": WEEK.replace('sat="1"', 'sat="0"')}, 6),
        ({"week": element("calendar", WEEK + element("only-show-weekends", value="true"))}, 6),
        ({"days": element("date", year="", month=3, date=2) + element("date", year="", month=2, date=29)}, 9),
        ({"days": element("date", year=2027, month=3, date=2, type="NEUTRAL")}, 8),
        ({"days": element("date", year=2027, month=3, date=7, type="WORKING_DAY")}, 7),
    ],
)
def test_the_calendar(calendar, last):
    assert days(plan(task(0, 1, 6), **calendar))[0] == (1, last)


def test_levelling_pauses_a_task_round_days_off():
    off = element("vacation", start="2027-03-02", end="2027-03-04", resourceid=0)
    data = plan(task(0, 1, 3), allocations=allocation(0), vacations=off)
    assert (days(data)[0], days(data, ignore_resources=True)[0]) == ((1, 5), (1, 3))


def test_work_that_is_done_or_begun_stays_and_holds_only_what_is_left():
    tasks = task(0, 1, 4, complete=50), task(1, 1, 2), task(2, 1, 9, complete=100)
    assert days(plan(*tasks, allocations="".join(map(allocation, range(3))))) == {
        0: (1, 4),
        1: (1, 2),
        2: (1, 11),
    }


def test_loads_priorities_and_rates():
    project = read(SAMPLE)
    assert (project.task_by_id["2"].demands, project.task_by_id["3"].priority) == ({"0": 0.5}, 900)
    assert (project.resources[0].name, project.resources[0].rate, project.warnings) == ("Åsa", 300, ())


def test_one_bad_entry_is_a_warning():
    data = plan(
        task(0, 1, 1, depend(9)),
        days=element("date", year=2027, month=2, date=30),
        allocations=allocation(0, load="full") + allocation(7),
        vacations=element("vacation", start="soon", end="2027-03-04", resourceid=0),
    )
    assert len(read(data).warnings) == 4


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        ((), "no tasks"),
        ((task(0, 1, 1), task(0, 1, 1)), "Line 4: the id"),
        ((task(0, 1, "long"),), "Line 3: the duration"),
        ((task(0, 32, 1),), "Line 3: the start"),
        ((task(0, 1, 1, depend(1)), task(1, 2, 1, depend(0))), r"Line \d: The links form a cycle"),
    ],
)
def test_a_bad_file_is_refused_with_the_place(tasks, message):
    with pytest.raises(InputError, match=message):
        read(plan(*tasks))


def test_the_content_tells_it_from_a_planner_file():
    assert find_reader("plan.xml", SAMPLE).name == "ganttproject"
    assert find_reader("plan.xml", b'<project name="" mrproject-version="2"/>').name == "mpxj"


@pytest.mark.parametrize(("percent", "left"), [(10, 3), (50, 2)])
def test_work_that_is_rescheduled_keeps_to_whole_days(percent, left):
    data = plan(task(0, 1, 3, depend(1), complete=percent), task(1, 4, 1))
    schedule = tautplan.solve(read(data, status_date=datetime(2027, 3, 8)), schedules=1).schedule
    assert schedule["1"].start == datetime(2027, 3, 8 + left, 8)
