"""A result is written as an edit that P6's own calculation would leave in place."""

import pickle
import random
from dataclasses import replace
from datetime import date

import pytest

import tautplan
from tautplan import InputError, Project, Task
from tautplan.formats.xer import write_project, write_result
from tautplan.model.schedule import saved_schedule, work_tasks
from tests import mpxj_oracle as mpxj
from tests.formats.xer.build import DATES, PLANNED, Plan, clndr_data, depot, in_progress, march, read, rows

MONDAY = (march(1), march(1, 17))


def level(project):
    return tautplan.solve(project, schedules=200)


def by_code(data):
    return {row["task_code"]: row for row in rows(data, "TASK")}


def crowded(**fields):
    """A pinned activity has the crew on Monday and Tuesday, so B has to wait."""
    plan = Plan()
    crew = plan.resource("Crew")
    plan.task("A", 16, {crew: 1}, (march(1), march(2, 17)), cstr_type="CS_MANDSTART", cstr_date=march(1))
    plan.link(plan.task("B", 8, {crew: 1}, MONDAY, **fields), plan.task("C", saved=(march(2), march(2, 17))))
    return plan


def random_plan(seed):
    """Across calendars there are no leads, which get a warning, nor SF links, whose durations MPXJ breaks."""
    rng, plan = random.Random(seed), Plan()
    calendars = [plan.office, plan.calendar("Six", clndr_data("234567", exceptions={date(2027, 3, 9): ()}))]
    del calendars[1 + seed % 2 :]
    crews = [plan.resource(name, 2) for name in ("Crew", "Crane")]
    tasks = []
    for number in range(12):
        uses = {rng.choice(crews): rng.choice([0.5, 1, 2])}
        task = plan.task(f"A{number:02}", rng.choice([4, 8, 20, 40]), uses, clndr_id=rng.choice(calendars))
        for before in rng.sample(tasks, min(len(tasks), rng.randrange(3))):
            kind = rng.choice(["FS", "FS", "SS", "FF"] + ["SF"] * (len(calendars) == 1))
            plan.link(
                before,
                task,
                kind,
                rng.choice([0, 0, 8, 12] + [-4] * (len(calendars) == 1 and kind[1] == "S")),
            )
        tasks.append(task)
    return plan


def test_only_the_activity_that_waits_for_a_resource_gets_a_constraint():
    written = write_result(level(crowded().read()))
    tasks = by_code(written)
    assert (tasks["B"]["cstr_type"], tasks["B"]["cstr_date"]) == ("CS_MSOA", "2027-03-03 08:00")
    assert tasks["C"]["cstr_type"] == ""
    assert [tasks["C"][field] for field in DATES + PLANNED] == ["2027-03-04 08:00", "2027-03-04 17:00"] * 3
    assert tasks["A"] == by_code(crowded().data())["A"]
    assert rows(written, "PROJECT")[0]["scd_end_date"] == "2027-03-04 17:00"


@pytest.mark.parametrize(
    ("code", "second"),
    [
        ("CS_MEOB", "CS_MEOB"),
        ("CS_MSOB", "CS_MSOB"),
        ("CS_MSO", "CS_MSOB"),
        ("CS_MEOA", None),
    ],
)
def test_a_latest_date_is_kept_as_the_secondary_constraint(code, second):
    row = by_code(write_result(level(crowded(cstr_type=code, cstr_date=march(2)).read())))["B"]
    assert (row["cstr_type"], row["cstr_date"]) == ("CS_MSOA", "2027-03-03 08:00")
    assert (row.get("cstr_type2"), row.get("cstr_date2")) == (second, second and "2027-03-02 08:00")


@pytest.mark.parametrize(("crowded_later", "kept"), [(False, "CS_ALAP"), (True, "CS_MSOA")])
def test_as_late_as_possible_stays_unless_p6_would_put_it_elsewhere(crowded_later, kept):
    plan = Plan()
    crew, van = plan.resource("Crew"), plan.resource("Van")
    plan.task("busy", 32, {crew: 1}, cstr_type="CS_MANDSTART", cstr_date=march(1))
    plan.task("away", 8, {van: int(crowded_later)}, cstr_type="CS_MANDSTART", cstr_date=march(4))
    plan.link(plan.task("deliver", 8, {van: 1}, cstr_type="CS_ALAP"), plan.task("fit", 8, {crew: 1}))
    result = level(plan.read())
    assert result.schedule["deliver"].start == march(3 if crowded_later else 4)
    written = write_result(result)
    assert [by_code(written)[code]["cstr_type"] for code in ("deliver", "fit")] == [kept, "CS_MSOA"]
    assert mpxj.recalculate(mpxj.read(written)) == {
        code: result.schedule[code][:2] for code in by_code(written)
    }
    assert read(written).task_by_id["deliver"].just_in_time


def test_assignments_and_an_expected_finish_move_with_their_activity():
    plan = crowded(expect_end_date=march(1, 17))
    activity = plan.tables["TASK"][1]["task_id"]
    plan.assign(activity, plan.resource("Inspector"), 1, 2, relag_drtn_hr_cnt=4)
    written = write_result(level(plan.read()))
    assert by_code(written)["B"]["expect_end_date"] == "2027-03-03 17:00"
    assert [[row[field] for field in DATES[2:] + PLANNED] for row in rows(written, "TASKRSRC")[1:]] == [
        ["2027-03-03 08:00", "2027-03-03 17:00"] * 2,
        ["2027-03-03 13:00", "2027-03-03 15:00"] * 2,
    ]


def test_started_work_that_has_to_wait_gets_a_resume_date():
    plan = Plan(last_recalc_date=march(8))
    crew = plan.resource("Crew")
    plan.task("pinned", 24, {crew: 1}, cstr_type="CS_MANDSTART", cstr_date=march(8))
    plan.link(plan.task("before"), plan.task("started", 8, {crew: 1}, act_start_date=march(2)))
    row = by_code(write_result(level(plan.read())))["started"]
    assert (row["suspend_date"], row["resume_date"]) == ("2027-03-08 08:00", "2027-03-11 08:00")
    assert (row["act_start_date"], row["cstr_type"]) == ("2027-03-02 08:00", "")


@pytest.mark.parametrize("line_end", ["\r\n", "\n"])
@pytest.mark.parametrize("encoding", ["cp932", "utf-8-sig", "utf-16", "utf-16-be"])
def test_every_other_byte_is_kept(encoding, line_end):
    plan = crowded(task_name="基礎の表面を仕上げる", task_code="工程")
    plan.tables["TASKMEMO"] = [{"task_memo": "two\nlines\x7f\x7f"}]
    before = plan.text(line_end)
    after = write_result(level(read(before.encode(encoding), encoding=encoding)))
    moved = {"task_name": "基礎の表面を仕上げる", "cstr_type": "CS_MSOA", "cstr_date": march(3)}
    wednesday, thursday = (march(3), march(3, 17)), (march(4), march(4, 17))
    plan.tables["TASK"][1] |= moved | dict(zip(DATES + PLANNED, wednesday * 3, strict=True))
    plan.tables["TASK"][2] |= dict(zip(DATES + PLANNED, thursday * 3, strict=True))
    plan.tables["TASKRSRC"][1] |= dict(zip(DATES[2:] + PLANNED, wednesday * 2, strict=True))
    plan.tables["PROJECT"][0]["scd_end_date"] = march(4, 17)
    activity = plan.tables["TASK"][1]
    field = {"udf_type_id": 1, "table_name": "TASK", "udf_type_name": "user_field_1"}
    field |= {"udf_type_label": "Tautplan", "logical_data_type": "FT_TEXT", "super_flag": "N"}
    mark = {"udf_type_id": 1, "fk_id": activity["task_id"], "proj_id": activity["proj_id"]}
    mark |= {"udf_date": "", "udf_number": "", "udf_text": "Levelled to CS_MSOA, 2027-03-03 08:00; was free"}
    plan.tables = {"CURRTYPE": [], "UDFTYPE": [field]} | plan.tables | {"UDFVALUE": [mark]}
    assert after == plan.text(line_end).encode(encoding)


@pytest.mark.parametrize("plan", [depot(), in_progress()], ids=["depot", "in progress"])
def test_a_levelled_plan_reads_back_as_it_was_written_and_comes_back_unchanged(plan):
    result = level(pickle.loads(pickle.dumps(plan.read())))
    written = write_result(result)
    again = read(written)
    as_p6_sees_it = read(written.replace(b"Tautplan", b"Another"))
    for schedule in (saved_schedule(again), tautplan.solve(as_p6_sees_it, ignore_resources=True).schedule):
        assert all(schedule[task.id] == result.schedule[task.id] for task in work_tasks(again))
    assert write_result(level(again)) == written != plan.data()


@pytest.mark.parametrize("own", [{}, {"cstr_type": "CS_MEOB", "cstr_date": march(26, 17)}])
def test_a_larger_crew_takes_a_hold_back(own):
    plan = crowded(**own)
    again = read(write_result(level(plan.read())), capacities={"Crew": 2})
    assert "earlier levelling" in " ".join(again.notes)
    written = write_result(level(again))
    before, after = by_code(plan.data())["B"], by_code(written)["B"]
    assert {field: after[field] for field in before} == before
    assert (after.get("cstr_type2", ""), rows(written, "UDFVALUE")) == ("", [])


def test_a_resume_date_of_ours_is_lifted_too():
    plan = Plan(last_recalc_date=march(8))
    crew = plan.resource("Crew")
    plan.task("pinned", 24, {crew: 1}, cstr_type="CS_MANDSTART", cstr_date=march(8))
    plan.link(plan.task("before"), plan.task("started", 8, {crew: 1}, act_start_date=march(2)))
    assert read(write_result(level(plan.read()))).task_by_id["started"].resume is None


def test_a_hold_that_the_planner_changed_is_theirs():
    written = write_result(level(crowded().read()))
    changed = written.replace(b"CS_MSOA\t2027-03-03", b"CS_MSOA\t2027-03-10")
    assert read(written).task_by_id["B"].start_no_earlier is None
    assert read(changed).task_by_id["B"].start_no_earlier == march(10)


def test_marks_join_the_planners_own_user_fields():
    plan = crowded()
    plan.tables["UDFTYPE"] = [{"udf_type_id": 7, "table_name": "TASK", "udf_type_label": "Zone"}]
    plan.tables["UDFVALUE"] = [{"udf_text": "North", "udf_type_id": 7, "fk_id": 1}]
    written = write_result(level(plan.read()))
    assert [row["udf_type_label"] for row in rows(written, "UDFTYPE")] == ["Zone", "Tautplan"]
    assert [row["udf_type_id"] for row in rows(written, "UDFVALUE")] == ["7", "8"]
    lifted = write_result(level(read(written, capacities={"Crew": 2})))
    assert rows(lifted, "UDFVALUE") == rows(plan.data(), "UDFVALUE")


def test_only_a_capacity_that_was_given_is_written_in_the_files_own_style():
    plan = Plan(",")
    crew = plan.resource("Crew", {march(1).replace(year=2019): 1, march(1).replace(year=2020): 1})
    plan.task("A", 8, {crew: 2.5, plan.resource("Crane", {march(2, 0): 1}): 1})
    rates = rows(write_project(plan.read(capacities={"Crane": 4})), "RSRCRATE")
    assert [row["max_qty_per_hr"] for row in rates] == ["1", "1", "4"]
    assert rates[2]["start_date"] == "2027-03-01 08:00"
    rates = rows(write_project(plan.read(capacities={"Crew": 2.5})), "RSRCRATE")
    assert [row["max_qty_per_hr"] for row in rates] == ["1", "2,5", "1"]


def test_a_plan_from_elsewhere_or_since_changed_is_refused_with_the_remedy(tmp_path):
    project = depot().read()
    for other in (Project([Task("A", 1)], start=march(1)), replace(project, links=project.links[1:])):
        with pytest.raises(InputError, match="XML"):
            level(other).write(tmp_path / "out.xer")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("plan", [depot(), depot(","), *map(random_plan, range(12))])
def test_mpxj_finds_no_overload_and_recalculates_the_same_dates(plan):
    project = plan.read()
    result = level(project)
    ours = {task.id: result.schedule[task.id][:2] for task in work_tasks(project)}
    theirs = mpxj.read(write_result(result))
    assert mpxj.dates(theirs) == ours
    assert not mpxj.overloads(theirs)
    assert mpxj.recalculate(theirs) == ours
    assert mpxj.overloads(mpxj.read(write_result(tautplan.solve(project, ignore_resources=True))))
