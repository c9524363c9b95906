"""Calendars, and arithmetic in their working time."""

import random
from datetime import date, datetime

import pytest

from tautplan import Calendar, InputError, Project, Resource, Task

MONDAY = datetime(2027, 3, 1)
HOUR, DAY = 60, 24 * 60
ODD = Calendar(
    "odd",
    {"mon": ["08:00-12:00", "11:00-14:00"], "wed": "22:00-06:00"},
    holidays=[date(2027, 3, 8)],
    exceptions={date(2027, 3, 6): ["10:00-11:00"]},
)


def hours(time, days):
    return [(start / HOUR, end / HOUR) for start, end in time.spans(0, days * DAY)]


def test_shifts_merge_run_past_midnight_and_give_way_to_exceptions():
    time = Project(start=MONDAY, calendars=[ODD]).clock.project_time
    assert hours(time, 9) == [(8, 14), (48 + 22, 72 + 6), (120 + 10, 120 + 11)]


def test_a_task_works_when_its_calendar_and_its_resources_all_do():
    task = Task("a", 1, {"crew": 1}, calendar="office")
    project = Project(
        [task], [Resource("crew", calendar="odd")], start=MONDAY, calendars=[Calendar("office"), ODD]
    )
    assert hours(project.clock.task_time(task, task), 7) == [(8, 12), (13, 14)]


def test_arithmetic_agrees_with_counting_minutes():
    time = Project(start=MONDAY, calendars=[ODD]).clock.project_time
    minutes = [minute for start, end in time.spans(0, 800 * DAY) for minute in range(start, end)]
    rng = random.Random(1)
    for _ in range(200):
        first, last = sorted(rng.sample(range(1, len(minutes)), 2))
        idle = rng.randint(minutes[first - 1] + 1, minutes[first])
        assert time.next_start(idle) == minutes[first]
        assert time.between(idle, minutes[last]) == last - first
        assert time.add(idle, last - first) == minutes[last - 1] + 1
        assert time.add(minutes[last], first - last) == minutes[first - 1] + 1


@pytest.mark.parametrize(
    ("week", "message"),
    [
        ({"mon": "8 to 5"}, "cannot be read"),
        ({"mon": "25:00-26:00"}, "cannot be read"),
        ({"day": []}, "no weekday"),
    ],
)
def test_a_bad_calendar_is_named(week, message):
    with pytest.raises(InputError, match=f"Calendar site: .*{message}"):
        Calendar("site", week)
