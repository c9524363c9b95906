"""Changes made to a project after it was read reach the written file, or a warning names them."""

import warnings
from dataclasses import replace
from datetime import date

import pytest

import tautplan
from tautplan import WriteWarning
from tautplan.formats.xer import write_project, write_result
from tests import mpxj_oracle as mpxj
from tests.formats.xer.build import Plan, depot, march, read, rows


def edited(project, task_id, **fields):
    return replace(
        project, tasks=[replace(each, **fields) if each.id == task_id else each for each in project.tasks]
    )


def quietly_written(project):
    result = tautplan.solve(project, schedules=100)
    with warnings.catch_warnings(action="error"):
        return result, write_result(result)


@pytest.mark.parametrize(
    "fields",
    [
        {"duration": 7.5},
        {"priority": 900},
        {"demands": {"Crane": 0.5}},
        {"must_start": march(15), "start_no_earlier": None},
        {"must_finish": march(19, 17), "start_no_earlier": None},
        {"start_no_earlier": march(9), "deadline": march(31, 17)},
        {"start_no_earlier": None},
    ],
    ids=lambda fields: " ".join(fields),
)
@pytest.mark.parametrize("levelled", [False, True], ids=["fresh", "levelled before"])
def test_an_edit_is_read_back_and_p6_keeps_the_dates(fields, levelled):
    project = depot().read()
    if levelled:
        project = read(quietly_written(project)[1])
    result, written = quietly_written(edited(project, "A140", **fields))
    again = read(written).task_by_id["A140"]
    assert {name: getattr(again, name) for name in fields} == fields
    assert mpxj.recalculate(mpxj.read(written))["A140"] == result.schedule["A140"][:2]


def test_a_longer_activity_has_more_units_and_cost_at_the_same_rate():
    plan = Plan()
    plan.assign(plan.task("A", 8), plan.resource("Crew", 2), 2, 8, target_cost=100)
    (row,) = rows(write_project(edited(plan.read(), "A", duration=3)), "TASKRSRC")
    assert (row["remain_qty"], row["remain_qty_per_hr"], row["target_cost"]) == ("48", "2", "300")


@pytest.mark.parametrize(
    ("duration", "contour"), [(4, ((0.5, 1, 1), (1.5, 4, 1))), (0.75, ((0.5, 0.75, 1),))]
)
def test_assignments_for_part_of_an_activity_follow_its_end(duration, contour):
    plan = Plan()
    task, crew = plan.task("A", 16), plan.resource("Crew")
    for lag in (4, 12):
        plan.assign(task, crew, 1, 4, relag_drtn_hr_cnt=lag)
    project = plan.read()
    project = replace(project, tasks=[project.tasks[0], project.tasks[1].with_duration(duration)])
    assert read(quietly_written(project)[1]).task_by_id["A"].contours == {"Crew": contour}


def test_what_the_file_cannot_take_is_named():
    project = edited(depot().read(), "A140", priority=750, due=march(9), duration=2)
    project = replace(
        project,
        resources=[replace(each, rate=5) for each in project.resources[:1]] + [*project.resources[1:]],
    )
    with pytest.warns(WriteWarning, match=r'béton \(rate\), A140 "Do A140" \(due, priority\)\.'):
        written = write_project(project)
    assert read(written).task_by_id["A140"].priority == 700


@pytest.mark.parametrize("in_file", [None, 1, {march(5, 0): 1}])
def test_a_capacity_is_written_whatever_rates_the_resource_had(in_file):
    plan = Plan()
    plan.task("A", 8, {plan.resource("Crew", in_file): 1})
    project = plan.read()
    crew = replace(project.resources[0], capacity=3, changes={march(10, 0): 2})
    assert read(quietly_written(replace(project, resources=[crew]))[1]).resources == (crew,)
    assert read(write_project(plan.read(capacities={"Crew": 4}))).resources[0].capacity == 4


def test_a_given_status_date_becomes_the_data_date():
    written = quietly_written(depot().read(status_date=date(2027, 3, 8)))[1]
    assert rows(written, "PROJECT")[0]["last_recalc_date"] == "2027-03-08 00:00"
