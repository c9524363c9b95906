"""Assignments that cover part of an activity, follow a curve or their own calendar, or name a role."""

import pytest

import tautplan
from tautplan.formats.xer import write_result
from tests import mpxj_oracle as mpxj
from tests.formats.xer.build import Plan, clndr_data, dates, march, read, rows, warning


def contour(plan):
    return plan.read().task_by_id["A"].contours["Crew"]


def test_assignments_of_one_resource_add_up_where_they_overlap():
    plan = Plan()
    crew, task = plan.resource("Crew", 5), plan.task("A", 32)
    plan.assign(task, crew, 2, 16)
    plan.assign(task, crew, 3, 16, relag_drtn_hr_cnt=8)
    assert contour(plan) == ((0, 1, 2), (1, 2, 5), (2, 3, 3))


def test_a_resource_is_free_outside_its_assignment():
    plan = Plan()
    crew = plan.resource("Crew")
    plan.assign(plan.task("A", 40), crew, 1, 8, relag_drtn_hr_cnt=32)
    plan.task("B", 32, {crew: 1})
    assert dates(plan)["WBS DEPOT"] == (march(1), march(5, 17))


@pytest.mark.parametrize(("left", "expected"), [(80, ((0, 5, 1.5), (5, 10, 0.5))), (20, ((0, 5, 0.5),))])
def test_a_curve_spreads_the_units_that_are_left(left, expected):
    plan = Plan()
    front = {f"pct_usage_{step}": 7.5 if step <= 10 else 2.5 for step in range(1, 21)}
    plan.tables["RSRCCURVDATA"] = [{"curv_id": 3, "pct_usage_0": 0, **front}]
    task = plan.task("A", 80, remain_drtn_hr_cnt=80, act_start_date=march(1))
    plan.assign(
        task,
        plan.resource("Crew", 5),
        1,
        80,
        curv_id=3,
        remain_qty=left,
        remain_qty_per_hr=0.5 + left // 80 / 2,
    )
    assert contour(plan) == expected


def test_periods_planned_by_hand():
    plan = Plan()
    plan.assign(plan.task("A", 32), plan.resource("Crew", 5), 1, 32, curv_id=9, remain_crv="16:8;0:16;4:8")
    assert contour(plan) == ((0, 1, 2), (3, 4, 0.5))


def test_each_resource_of_a_resource_dependent_activity_works_on_its_own_calendar():
    plan = Plan()
    visitor = plan.resource("Visitor", clndr_id=plan.calendar("Fridays", clndr_data("6")))
    crew, task = plan.resource("Crew"), plan.task("A", 40, task_type="TT_Rsrc")
    plan.assign(task, visitor, 1, 8)
    plan.assign(task, crew, 1, 16)
    plan.task("B", 24, {crew: 1})
    result = tautplan.solve(plan.read(), schedules=50)
    assert [result.schedule[code][:2] for code in "AB"] in (
        [(march(1), march(5, 17)), (march(3), march(5, 17))],
        [(march(4), march(5, 17)), (march(1), march(3, 17))],
    )
    written = write_result(result)
    assert rows(written, "TASKRSRC")[0]["restart_date"] == "2027-03-05 08:00"
    assert mpxj.recalculate(mpxj.read(written))["A"] == result.schedule["A"][:2]


def welders(*names):
    plan = Plan()
    plan.tables["ROLES"] = [{"role_id": 1, "role_name": "Welder"}]
    keys = [plan.resource(name) for name in names]
    plan.tables["RSRCROLE"] = [{"rsrc_id": key, "role_id": 1} for key in keys]
    return plan


@pytest.mark.parametrize(
    ("names", "rate", "words"),
    [((), 1, "too few"), (("Kim",), 2, "too few"), (("Kim",), 0.5, "part of a unit")],
)
def test_a_role_that_cannot_be_filled_is_left_out(names, rate, words):
    plan = welders(*names)
    plan.assign(plan.task("A"), None, rate, 8, role_id=1)
    assert "1 activity: A" in warning(plan, words)
    assert dates(plan)["A"] == (march(1), march(1, 17))


def test_a_role_is_a_need_and_the_written_file_names_who_was_chosen():
    plan = welders("Kim", "Lee")
    plan.assign(plan.task("A"), None, 2, 8, role_id=1, target_cost=100)
    plan.assign(plan.task("B"), None, 1, 8, role_id=1)
    project = plan.read()
    assert (project.task_by_id["A"].needs, project.resource_by_id["Kim"].skills) == (
        {"Welder": 2},
        ("Welder",),
    )
    result = tautplan.solve(project, schedules=50)
    written = write_result(result)
    again = read(written).task_by_id
    assert result.makespan == 2
    assert (again["A"].demands, again["A"].needs) == ({"Kim": 1, "Lee": 1}, {})
    assert tuple(again["B"].demands) == result.schedule["B"].assigned["Welder"]
    assert [row["target_cost"] for row in rows(written, "TASKRSRC")] == ["50", "", "50"]
    assert not mpxj.overloads(mpxj.read(written))


def test_warnings_tell_apart_resources_that_share_a_name():
    plan = Plan()
    first, second = (plan.resource("Mason", units, rsrc_short_name=f"M{units}") for units in (1, 2))
    plan.task("A", uses={first: 4, second: 3})
    raised, excess = plan.read().warnings
    assert "Mason [M1] (from 1 to 4)" in raised and 'capacities={"M1": N}' in raised
    assert "Mason [M2] (3 of 2" in excess and 'capacities={"M2": N}' in excess
