"""A project that is changed between reading and writing."""

from dataclasses import replace

import pytest

import tautplan
from tautplan import Link
from tautplan.formats.mspdi import write_project, write_result
from tautplan.formats.write_warning import WriteWarning
from tests import mpxj_oracle
from tests.formats.mspdi.plans import after, assign, at, fields, hours, plan, read, resource, task

pytestmark = pytest.mark.filterwarnings("error::tautplan.formats.write_warning.WriteWarning")
XML = plan(
    [
        task(1, 2, "<Notes>Ours</Notes>", Start=at(3), Finish=at(4, 17), Work=hours(24)),
        task(2, 1, after(1), Start=at(5), Finish=at(5, 17)),
        task(3, 1, Start=at(12), Finish=at(12, 17), Manual=1),
        task(4, 1, Start=at(14), Finish=at(14, 17), Priority=1000),
    ],
    [resource(1, "Ann", StandardRate=50), resource(2, "Bob")],
    [assign(1, 1, Work=hours(16)), assign(1, 2, Work=hours(8)), assign(2, 1, Work=hours(8))],
)


def with_task(project, task):
    return replace(project, tasks=[task if each.id == task.id else each for each in project.tasks])


def unsaved(task):
    return replace(task, saved_start=None, saved_finish=None, splittable=False)


@pytest.mark.parametrize("solved", [False, True])
@pytest.mark.parametrize(
    ("uid", "change"),
    [
        ("1", {"duration": 4}),
        ("1", {"priority": 900, "name": "Dig"}),
        ("1", {"pauses": [(0.5, 1)]}),
        ("2", {"duration": 0}),
        ("2", {"must_start": at(10)}),
        ("2", {"start_no_earlier": at(11), "deadline": at(20, 17)}),
        ("2", {"as_late_as_possible": True}),
        ("2", {"demands": {"2": 0.5}}),
        ("3", {"must_start": at(13)}),
        ("3", {"must_start": None}),
        ("4", {"priority": 300}),
        ("4", {"must_start": at(17)}),
    ],
)
def test_a_changed_task_reaches_the_file_that_it_came_from(uid, change, solved):
    project = read(XML)
    project = with_task(project, changed := replace(project.task_by_id[uid], **change))
    data = write_result(tautplan.solve(project)) if solved else write_project(project)
    assert b"<Notes>Ours</Notes>" in data
    assert unsaved(read(data).task_by_id[uid]) == unsaved(changed)


def test_a_longer_task_has_more_work_and_pushes_its_successor():
    project = read(XML)
    data = write_result(tautplan.solve(with_task(project, project.tasks[0].with_duration(4))))
    assert [fields(data, *key)["Work"] for key in (("Task", 1), ("Assignment", 101))] == [
        hours(40),
        hours(32),
    ]
    assert mpxj_oracle.recalculate(mpxj_oracle.read(data))["2"] == (at(7), at(7, 17))


def test_capacities_and_rates_are_read_and_reach_the_file():
    project = read(XML)
    assert [each.rate for each in project.resources] == [400, 0]
    crew = [replace(project.resources[0], capacity=3, rate=480), project.resources[1]]
    ann = fields(write_project(replace(project, resources=crew)), "Resource", 1)
    assert (ann["MaxUnits"], ann["StandardRate"]) == ("3", "60")


def test_the_highest_priority_would_pin_a_task_so_it_is_lowered_with_a_warning():
    project = read(XML)
    with pytest.warns(WriteWarning, match="written as 999"):
        data = write_project(with_task(project, replace(project.tasks[1], priority=1000)))
    assert read(data).tasks[1].priority == 999


def test_the_resources_that_were_chosen_for_a_skill_are_assigned():
    project = read(XML)
    crew = [project.resources[0], replace(project.resources[1], skills=["weld"])]
    project = with_task(replace(project, resources=crew), replace(project.tasks[1], needs={"weld": 1}))
    with pytest.warns(WriteWarning, match="chosen resources"):
        data = write_result(tautplan.solve(project))
    assert read(data).tasks[1].demands == {"1": 1, "2": 1}


def test_any_other_change_gives_a_new_file_and_a_warning_that_names_it():
    project = read(XML)
    with pytest.warns(WriteWarning, match=r"changed after it was read \(links of the project\)"):
        data = write_project(replace(project, links=[Link("1", "2", "SS")]))
    assert read(data).links == (Link("1", "2", "SS"),)
