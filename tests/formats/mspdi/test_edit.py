from dataclasses import replace

import pytest
from lxml import etree

import tautplan
from tautplan.formats.mspdi import write_project
from tautplan.formats.write_warning import WriteWarning
from tests import mpxj_oracle
from tests.formats.mspdi.plans import (
    after,
    assign,
    at,
    fields,
    hours,
    level,
    piece,
    plan,
    read,
    resource,
    said,
    tag,
    task,
)

CREW = [resource(1, "Crew")]
FIRST = task(1, 2, Start=at(3), Finish=at(4, 17), Priority=1000)
USES = [assign(1, 1, Work=hours(16)), assign(2, 1, Work=hours(16), Start=at(3), Finish=at(4, 17))]


def clash(*inner, **fields):
    """Task 2 has to wait for task 1, and task 3 follows it."""
    second = task(2, 2, *inner, Start=at(3), Finish=at(4, 17), **fields)
    return [FIRST, second, task(3, 1, after(2), Start=at(5), Finish=at(5, 17))]


def test_only_the_task_that_waits_for_a_resource_is_constrained():
    data = level(plan(clash(), CREW, USES))
    waits, follows = fields(data, "Task", 2), fields(data, "Task", 3)
    assert (waits["ConstraintType"], waits["ConstraintDate"]) == ("4", at(5).isoformat())
    assert waits["PreLeveledStart"] == at(3).isoformat()
    assert (follows["ConstraintType"], follows["Start"]) == ("0", at(7).isoformat())
    assert fields(data, "Assignment", 201)["Finish"] == at(6, 17).isoformat()
    theirs = mpxj_oracle.read(data)
    assert not mpxj_oracle.overloads(theirs)
    assert mpxj_oracle.recalculate(theirs)["3"] == (at(7), at(7, 17))


def test_a_plan_without_overload_comes_back_byte_for_byte():
    data = plan(clash(), [resource(1, "Crew", MaxUnits=2)], USES).encode("utf-16")
    assert level(data) == write_project(read(data)) == data


def test_all_else_is_preserved():
    extras = [
        "<!-- ours -->",
        "<Notes><![CDATA[a < b\n  c]]></Notes>",
        '<x:Own xmlns:x="urn:x" a="1">é</x:Own>',
    ]
    baseline = tag("Baseline", Number=0, Start=at(3), Finish=at(4, 17))
    data = level(plan(clash(*extras, baseline, Cost=12.5), CREW, USES).replace("\n", "\r\n"))
    for part in (*extras, baseline, "<Cost>12.5</Cost>"):
        assert part.replace("\n", "\r\n").encode() in data


@pytest.mark.parametrize(
    "own",
    [
        {},
        {"ConstraintType": 4, "ConstraintDate": at(4)},
        {"ConstraintType": 5, "ConstraintDate": at(20)},
        {"ConstraintType": 6, "ConstraintDate": at(4, 17)},
        {"ConstraintType": 7, "ConstraintDate": at(20, 17)},
        {"ConstraintType": 7, "ConstraintDate": at(20, 17), "Deadline": at(21, 17)},
    ],
)
def test_our_constraint_is_lifted_when_the_file_is_read_again(own):
    xml = plan(clash(**own), CREW, USES)
    before, again = read(xml).tasks[1], read(level(xml))
    assert again.tasks[1].saved_start == at(5)
    assert replace(again.tasks[1], saved_start=before.saved_start, saved_finish=before.saved_finish) == before
    assert said(again.notes, "earlier levelling")


def test_levelling_again_changes_nothing_but_a_larger_crew_takes_the_delay_back():
    levelled = level(plan(clash(), CREW, USES))
    assert level(levelled) == levelled
    relaxed = level(levelled, capacities={"Crew": 2})
    second = fields(relaxed, "Task", 2)
    assert (second["Start"], second["ConstraintType"]) == (at(3).isoformat(), "0")
    assert "ExtendedAttribute" not in second
    assert fields(relaxed, "Resource", 1)["MaxUnits"] == "2"


def test_our_constraint_replaces_a_levelling_delay():
    second = fields(level(plan(clash(LevelingDelay=14400, LevelingDelayFormat=8), CREW, USES)), "Task", 2)
    assert (second["LevelingDelay"], second["ConstraintDate"]) == ("0", at(5).isoformat())


def test_a_constraint_of_ours_that_the_planner_changed_is_theirs():
    levelled = level(plan(clash(), CREW, USES))
    edited = levelled.replace(b"<ConstraintDate>2025-03-05", b"<ConstraintDate>2025-03-12")
    assert read(edited).tasks[1].start_no_earlier == at(12)


def test_a_displaced_latest_finish_shows_as_a_deadline():
    data = level(plan(clash(ConstraintType=7, ConstraintDate=at(20, 17)), CREW, USES))
    assert fields(data, "Task", 2)["Deadline"] == at(20, 17).isoformat()


def test_the_mark_takes_a_field_that_is_not_in_use():
    text30 = tag("ExtendedAttribute", FieldID=188744016, Value="mine")
    moved = mpxj_oracle.read(level(plan(clash(text30), CREW, USES))).getTaskByUniqueID(
        mpxj_oracle.java("java.lang.Integer")(2)
    )
    assert (moved.getText(30), moved.getText(29)) == ("mine", "Levelled to 2025-03-05 08:00; was ASAP")


def test_without_a_free_field_our_constraints_go_unmarked_with_a_warning():
    taken = [tag("ExtendedAttribute", FieldID=188743997 + offset, Value="mine") for offset in range(20)]
    with pytest.warns(WriteWarning, match="not marked"):
        assert read(level(plan(clash(*taken), CREW, USES))).tasks[1].start_no_earlier == at(5)


def test_summaries_and_the_project_follow_their_tasks():
    top = task(0, 3, OutlineLevel=0, Start=at(3), Finish=at(5, 17))
    data = level(plan([top, *clash()], CREW, USES, FinishDate=at(5, 17)))
    summary = fields(data, "Task", 0)
    assert (summary["Finish"], summary["Duration"]) == (at(7, 17).isoformat(), hours(40))
    assert etree.fromstring(data).findtext("{*}FinishDate") == summary["Finish"]


@pytest.mark.parametrize(("second_day", "starts"), [(8, [3]), (2, [3, 5, 6])])
def test_a_contour_moves_while_even_work_is_left_to_be_spread_anew_and_baselines_stay(second_day, starts):
    pieces = [piece(3, 3, 8), piece(4, 4, second_day), piece(3, 3, 8, Type=4)]
    data = level(plan(clash(), CREW, [USES[0], assign(2, 1, *pieces, WorkContour=8)]))
    found = [each.findtext("{*}Start") for each in etree.fromstring(data).iter("{*}TimephasedData")]
    assert found == [at(day).isoformat() for day in starts]


def test_a_part_time_assignment_keeps_its_place_in_the_task():
    part = assign(2, 1, Start=at(4), Finish=at(4, 12), Delay=4800, Work=hours(4))
    moved = fields(level(plan(clash(), CREW, [USES[0], part])), "Assignment", 201)
    assert (moved["Start"], moved["Finish"]) == (at(5).isoformat(), at(5, 12).isoformat())


def test_started_work_resumes_at_the_status_date():
    begun = task(1, 4, Start=at(3), Finish=at(6, 17), ActualStart=at(3), PercentComplete=50)
    tasks = [begun, task(2, 1, Start=at(3), Finish=at(3, 17))]
    data = level(plan(tasks, CREW, [assign(1, 1), assign(2, 1)], StatusDate=at(7, 17)), status_date="file")
    first = fields(data, "Task", 1)
    assert [first[name] for name in ("ActualStart", "Stop", "Resume", "Finish")] == [
        moment.isoformat() for moment in (at(3), at(4, 17), at(10), at(11, 17))
    ]
    assert fields(data, "Task", 2)["ConstraintDate"] == at(12).isoformat()
    assert level(data) == level(data, status_date="file") == data
    assert read(data).tasks[1].start_no_earlier == at(7, 17)


def test_a_milestone_needs_none_of_its_resources():
    tasks = [FIRST, task(2, 0, Start=at(3), Finish=at(3))]
    result = tautplan.solve(read(plan(tasks, CREW, [USES[0], assign(2, 1, Units=5)])))
    assert (result.status, result.schedule["2"].start) == ("optimal", at(3))
