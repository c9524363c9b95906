from dataclasses import replace
from datetime import date, datetime

import pytest

import tautplan
from tautplan import Calendar, InputError, Link, Project, Resource, Task


def one_job(name, resource, capacity, **settings):
    return Project(
        [Task("job", 2, {"r": 1})], [Resource("r", capacity, name=resource)], name=name, **settings
    )


def test_resources_are_shared_by_name_and_not_by_id():
    shared = tautplan.combine([one_job("a", "Tower crane", 1), one_job("b", "tower  CRANE", 1)])
    apart = tautplan.combine([one_job("a", "Crane", 1), one_job("b", "Hoist", 1)])
    assert [task.id for task in shared.tasks] == ["a", "a:job", "b", "b:job"]
    assert [tautplan.solve(each, schedules=10).makespan for each in (shared, apart)] == [4, 2]
    assert not shared.warnings


def test_a_disputed_capacity_is_the_highest_with_a_warning():
    project = tautplan.combine([one_job("a", "Crane", 1), one_job("b", "Crane", 2)])
    assert [each.capacity for each in project.resources] == [2]
    assert "Crane (as in b)" in project.warnings[0]


def test_dated_and_undated_do_not_mix():
    with pytest.raises(InputError, match="all dated or all undated"):
        tautplan.combine([one_job("a", "Crane", 1), one_job("b", "Crane", 1, start=date(2027, 3, 1))])


def test_each_project_keeps_its_start_status_date_calendar_and_length_of_day():
    long_days = Calendar("long", dict.fromkeys(["thu", "fri", "sat", "sun"], "07:00-17:00"))
    begun = Task("x", 4, actual_start=datetime(2027, 3, 11, 7), remaining=2)
    tasks = [begun, Task("y", 3), Task("z", 1.5), Task("cure", 2, elapsed=True)]
    links = [Link("y", "z", lag=2), Link("z", "cure", "SS", 50, percent=True)]
    other = Project(
        tasks, [], links, name="b", start=date(2027, 3, 11), calendars=[long_days], hours_per_day=10
    )
    projects = [
        one_job("a", "Crane", 1, start=date(2027, 3, 1)),
        replace(other, status_date=date(2027, 3, 14)),
    ]
    together = tautplan.solve(tautplan.combine(projects), schedules=10).schedule
    for project in projects:
        alone = tautplan.solve(project, schedules=10).schedule
        assert {task_id: together[f"{project.name}:{task_id}"] for task_id in alone} == alone
