"""What each part of an XER file means, shown by the dates that follow from it."""

from datetime import date, datetime

import pytest

import tautplan
from tests.formats.xer.build import Plan, clndr_data, dates, depot, in_progress, march, warning


def test_hours_are_hours_whatever_a_calendar_calls_a_day():
    plan = Plan()
    long_days = plan.calendar("Tens", clndr_data(shifts=[("07:00", "17:00")]), day_hr_cnt=10)
    always = plan.calendar("Always", clndr_data("1234567", [("00:00", "00:00")]), day_hr_cnt=24)
    plan.task("office", 20)
    plan.task("tens", 20, clndr_id=long_days)
    plan.task("always", 48, clndr_id=always)
    found = dates(plan)
    assert found["office"] == (march(1), march(3, 12))
    assert found["tens"] == (march(1), march(3, 8))
    assert found["always"] == (march(1), march(3))


def test_a_calendar_inherits_holidays_and_may_overrule_them():
    plan = Plan()
    base = plan.calendar("Base", clndr_data(exceptions={date(2027, 3, 2): (), date(2027, 3, 3): ()}))
    own = clndr_data("", exceptions={date(2027, 3, 3): [("08:00", "10:00")]})
    plan.task("A", 16, clndr_id=plan.calendar("Derived", own, base_clndr_id=base))
    assert dates(plan)["A"] == (march(1), march(4, 15))


def test_absent_and_empty_calendars_are_replaced_with_a_warning():
    plan = Plan()
    plan.task("A", clndr_id=999)
    plan.task("B", clndr_id=plan.calendar("Empty", ""))
    assert dates(plan)["A"] == dates(plan)["B"] == (march(1), march(1, 17))
    assert warning(plan, "not in the file").endswith(": A).")
    assert "1 calendar: Empty" in warning(plan, "without working time")


@pytest.mark.parametrize(
    ("kind", "hours", "start"),
    [
        ("FS", 8, march(5)),
        ("FS", -8, march(3)),
        ("SS", 4, march(1, 13)),
        ("FF", 8, march(4)),
        ("SF", 16, march(2)),
    ],
)
def test_lags_are_not_lost(kind, hours, start):
    plan = Plan()
    plan.link(plan.task("A", 24), plan.task("B"), kind, hours)
    assert dates(plan)["B"][0] == start


@pytest.mark.parametrize(
    ("option", "start"),
    [
        ("rcal_Predecessor", march(7)),
        ("rcal_Successor", march(10)),
        ("rcal_ProjDefault", march(9)),
        ("rcal_24Hour", march(3, 9)),  # Not tripled into days of eight hours.
    ],
)
def test_a_lag_runs_on_the_calendar_that_the_project_names(option, start):
    plan = Plan(options={"sched_calendar_on_relationship_lag": option})
    every_day = plan.calendar("Every day", clndr_data("1234567"))
    five_days = plan.calendar("Sunday to Thursday", clndr_data("12345", exceptions={date(2027, 3, 8): ()}))
    plan.link(plan.task("A", 8, clndr_id=every_day), plan.task("B", clndr_id=five_days), "FS", 40)
    assert dates(plan)["B"][0] == start


def test_a_lead_across_calendars_gets_a_warning():
    assert "1 activity: A150" in warning(depot(), "A lead")


def test_milestones_open_or_close_a_shift_and_need_no_resources():
    plan = Plan()
    crew = plan.resource("Crew")
    work = plan.task("A", 8, {crew: 1})
    for code, kind in (("opens", "TT_Mile"), ("closes", "TT_FinMile")):
        milestone = plan.task(code, 0, task_type=kind)
        plan.assign(milestone, crew, 5, 8)
        plan.link(work, milestone)
    found = dates(plan)
    assert found["opens"] == (march(2), march(2))
    assert found["closes"] == (march(1, 17), march(1, 17))
    assert not plan.read().warnings


def test_the_wbs_is_an_outline_whose_ids_never_take_an_activity_id():
    plan = Plan()
    later, first = plan.node("2", "Roof", seq_num=20), plan.node("1", "Walls", seq_num=10)
    plan.node("3", "Nothing here")
    plan.task("WBS DEPOT.1", wbs_id=later)
    plan.task("A", wbs_id=plan.node("a", "Brick", parent=first))
    assert [(task.id, task.parent) for task in plan.read().tasks] == [
        ("WBS DEPOT", None),
        ("WBS DEPOT.1#2", "WBS DEPOT"),
        ("WBS DEPOT.1.a", "WBS DEPOT.1#2"),
        ("A", "WBS DEPOT.1.a"),
        ("WBS DEPOT.2", "WBS DEPOT"),
        ("WBS DEPOT.1", "WBS DEPOT.2"),
    ]


def test_spanning_activities_follow_others_and_drive_nothing():
    plan = Plan()
    crew, node = plan.resource("Crew"), plan.node("1", "Walls")
    first, second = plan.task("A", 8, {crew: 1}), plan.task("B", 16, wbs_id=node)
    effort = plan.task("effort", 400, {crew: 1}, task_type="TT_LOE")
    summary = plan.task("summary", 400, task_type="TT_WBS", wbs_id=node)
    plan.link(first, second)
    plan.link(first, effort, "SS")
    plan.link(effort, second, "FF")
    plan.link(summary, first)
    found = dates(plan)
    assert found["effort"] == (march(1), march(3, 17))
    assert found["summary"] == found["B"] == (march(2), march(3, 17))
    assert "1 activity: effort" in warning(plan, "are not levelled")
    assert "1 activity: summary" in warning(plan, "Links on WBS summary")


def test_only_a_resource_dependent_activity_follows_its_resources_calendar():
    plan = Plan()
    mondays = plan.calendar("Mondays", clndr_data("2"))
    visitor = plan.resource("Visitor", 2, clndr_id=mondays)
    plan.task("task", 16, {visitor: 1})
    plan.assign(plan.task("resource", 48, task_type="TT_Rsrc"), visitor, 1, 16)
    found = dates(plan)
    assert found["task"] == (march(1), march(2, 17))
    assert found["resource"] == (march(1), march(8, 17))


@pytest.mark.parametrize(
    ("code", "moment", "start", "status"),
    [
        ("CS_MSOA", march(10), march(10), "optimal"),
        ("CS_MEOA", march(10, 17), march(10), "optimal"),
        ("CS_MSOB", march(3, 0), march(3), "optimal"),
        ("CS_MSOB", march(2), march(3), "late"),
        ("CS_MEOB", march(2, 17), march(3), "late"),
        ("CS_MSO", march(10, 0), march(10), "optimal"),
        ("CS_MSO", march(2), march(3), "late"),
        ("CS_MEO", march(10, 17), march(10), "optimal"),
        ("CS_MANDSTART", march(2), march(2), "late"),
        ("CS_MANDFIN", march(10, 17), march(10), "optimal"),
    ],
)
@pytest.mark.parametrize("slot", ["", "2"])
def test_constraints(code, moment, start, status, slot):
    plan = Plan()
    plan.link(plan.task("A", 16), plan.task("B", **{f"cstr_type{slot}": code, f"cstr_date{slot}": moment}))
    result = tautplan.solve(plan.read(), method="lft")
    assert (result.schedule["B"].start, result.status) == (start, status)


def test_a_missed_must_finish_date_is_late_by_the_projects_name():
    plan = Plan(plan_end_date=march(2, 0))
    plan.task("A", 16)
    (missed,) = tautplan.solve(plan.read(), method="lft").late
    assert "Project DEPOT" in missed.message


def test_links_with_other_projects_leave_their_dates():
    plan = Plan()
    plan.link(999, plan.task("A", external_early_start_date=march(9)))
    assert dates(plan)["A"][0] == march(9)
    assert "1 activity: A" in warning(plan, "not in the file")


def test_projects_share_resources_and_keep_their_own_dates():
    plan = Plan()
    crew = plan.resource("Crew")
    plan.task("A", 24, {crew: 1}, cstr_type="CS_MANDSTART", cstr_date=march(1))
    plan.project("EMPTY")
    plan.project("OLD", orig_proj_id=3)
    plan.task("A", 800, {crew: 1})
    plan.project("YARD", plan_start_date=march(2), last_recalc_date=march(2))
    plan.task("A", 8, {crew: 1})
    plan.task("B")
    plan.project("QUAY", last_recalc_date=march(9))
    plan.task("A", act_start_date=march(1))
    found = {key: start_and_finish for key, start_and_finish in dates(plan).items() if ":" in key}
    assert found == {
        "DEPOT:A": (march(1), march(3, 17)),
        "YARD:A": (march(4), march(4, 17)),
        "YARD:B": (march(2), march(2, 17)),
        "QUAY:A": (march(1), march(9, 17)),
    }
    assert any("EMPTY" in note for note in plan.read().notes)
    assert any("OLD" in note for note in plan.read().notes)


def test_an_empty_first_project_adds_no_prefix():
    plan = Plan()
    plan.project("YARD")
    plan.task("A")
    assert "A" in plan.read().task_by_id


def test_capacity_changes_and_fractions_are_levelled():
    plan = Plan()
    crew = plan.resource("Crew", {march(2, 0): 1, datetime(1984, 1, 1): 9, datetime(2020, 1, 1): 0.5})
    for code in "ABC":
        plan.task(code, 8, {crew: 0.5})
    assert sorted(dates(plan)[code][0] for code in "ABC") == [march(1), march(2), march(2)]


def test_a_resource_is_there_from_its_first_effective_date():
    plan = Plan()
    plan.task("A", 8, {plan.resource("Late", {march(4, 0): 1}): 1}, (march(1), march(1, 17)))
    plan.task("B", 80, {plan.resource("Stale", {datetime(2031, 1, 1): 1}): 1}, (march(1), march(12, 17)))
    assert (dates(plan)["A"][0], dates(plan)["B"][0]) == (march(4), march(1))
    assert "Late" in warning(plan, "within the plan")
    assert "Stale" in warning(plan, "after the whole plan")


@pytest.mark.parametrize("capacity", [None, 0, 1])
def test_an_assignment_above_capacity_does_not_block_the_run(capacity):
    plan = Plan()
    crew = plan.resource("Crew", capacity)
    plan.task("A", 8, {crew: 3})
    plan.task("B", 8, {crew: 3})
    assert "capacities=" in warning(plan, "this run uses")
    assert dates(plan)["WBS DEPOT"] == (march(1), march(2, 17))
    assert dates(plan, capacities={"Crew": 6})["WBS DEPOT"] == (march(1), march(1, 17))


def test_materials_and_assignments_without_work_hold_nothing():
    plan = Plan()
    sand, crew = plan.resource("Sand", 1, rsrc_type="RT_Mat"), plan.resource("Crew")
    plan.task("A", 8, {sand: 50, crew: 1})
    plan.assign(plan.task("B", 8, {sand: 50}), crew, 1, 0)
    assert dates(plan)["A"] == dates(plan)["B"]


def test_each_kind_that_is_not_honoured_gets_one_counted_warning():
    plan = Plan()
    crew = plan.resource("Crew", 50)
    for code in "ABCD":
        task = plan.task(code, 16, cstr_type="CS_MSOA", expect_end_date=march(9))
        plan.assign(task, crew, 1, 8, curv_id=7)
        plan.assign(task, 999, 1, 16)
    warnings = plan.read().warnings
    assert len(warnings) == 4
    assert all("(4 activities: A" in each and "and 1 more" in each for each in warnings)


def test_priorities_of_activities_come_before_those_of_projects():
    plan = Plan(priority_num=20)
    crew = plan.resource("Crew")
    plan.task("usual", 8, {crew: 1})
    plan.task("urgent", 8, {crew: 1}, priority_type="PT_High")
    plan.project("YARD", priority_num=1)
    plan.task("usual", 8, {crew: 1})
    plan.task("idle", 8, {crew: 1}, priority_type="PT_Lowest")
    tasks = sorted((task for task in plan.read().tasks if task.demands), key=lambda task: -task.priority)
    assert [task.id for task in tasks] == ["DEPOT:urgent", "YARD:usual", "DEPOT:usual", "YARD:idle"]


def test_a_resource_is_levelled_if_a_project_that_uses_it_lists_it():
    plan = Plan(options={"level_all_rsrc_flag": "N"})
    crew, van, hut = (plan.resource(name) for name in ("Crew", "Van", "Hut"))
    options = plan.tables["SCHEDOPTIONS"][0]["schedoptions_id"]
    plan.tables["RSRCLEVELLIST"] = [{"schedoptions_id": options, "rsrc_id": crew}]
    plan.task("A", 8, {crew: 1, van: 1, hut: 1})
    plan.project("YARD")
    plan.task("A", 8, {van: 1})

    def unlevelled(**options):
        project = plan.read(**options)
        return [each.id for each in project.resources if not each.levelled], len(project.warnings)

    assert unlevelled() == (["Hut"], 1)
    assert unlevelled(capacities={"Hut": 2}) == unlevelled(level_resources="all") == ([], 0)
    assert unlevelled(level_resources=["Hut"]) == (["Crew", "Van"], 0)


def test_the_price_in_effect_is_the_rate_for_a_day_or_for_a_unit_of_material():
    plan = Plan()
    plan.resource("Crew", {datetime(2019, 1, 1): 1, datetime(2020, 1, 1): 1, march(20): 1})
    plan.resource("Sand", rsrc_type="RT_Mat")
    plan.task("A")
    for rate, price in zip(plan.tables["RSRCRATE"], (40, 50, 60, 7), strict=True):
        rate["cost_per_qty"] = price
    assert [each.rate for each in plan.read().resources] == [400, 7]


def test_saved_dates_are_the_remaining_ones_unless_those_are_stale():
    def saved(restart, reend):
        plan = Plan()
        plan.task("A", saved=(march(1), march(1, 17)), restart_date=restart, reend_date=reend)
        return plan.read().task_by_id["A"].saved_start

    assert saved(march(3), march(3, 17)) == march(3)
    assert saved(march(3, 7), march(3, 16)) == march(1)


def test_the_same_file_gives_the_same_answer():
    first, second = (tautplan.solve(in_progress().read(), schedules=50) for _ in range(2))
    assert first.schedule == second.schedule
    assert first.warnings == second.warnings
