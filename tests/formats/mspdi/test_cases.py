"""Small files that each stand for a fault seen in real plans. Their right values are model-labelled."""

import warnings
from datetime import datetime
from pathlib import Path

import pytest
from lxml import etree

import tautplan
from tautplan.formats.mspdi import write_result
from tautplan.formats.write_warning import WriteWarning
from tests import mpxj_oracle
from tests.cli.running import run
from tests.formats.mspdi.plans import fields, read, said

CASES = Path(__file__).parent / "cases"


def march(day, hour=17, minute=0):
    return datetime(2027, 3, day, hour, minute)


def solve(name, **options):
    return tautplan.solve(tautplan.read(CASES / name, **options), schedules=200)


def written(result):
    with warnings.catch_warnings(record=True, action="always", category=WriteWarning) as caught:
        return write_result(result), [str(each.message) for each in caught]


FINISHES = {
    "as-late-as-possible.xml": (march(15), 11),
    "assignment-delay.xml": (march(4), 4),
    "availability-ended.xml": (march(8), 6),
    "before-start-manual.xml": (march(9), 7),
    "idle-actual-start.xml": (march(15), 11),
    "inactive-chain.xml": (march(17), 13),
    "manual-summary.xml": (march(3), 3),
    "noon-holiday.xml": (march(5), 4),
    "part-of-task.xml": (march(12), 10),
    "part-time-meeting.xml": (march(29, 11), 20.375),
    "part-timer-work-week.xml": (march(4), 4),
    "priority.xml": (march(4), 4),
    "saved-split.xml": (march(9), 7),
    "seconds.xml": (march(1, 11, 1), 181 / 480),
    "single-precision-units.xml": (march(1), 1),
    "started-split.xml": (march(30), 22),
    "status-date.xml": (march(9), 7),
    "weekly-meeting.xml": (march(24, 9), 17.125),
}


@pytest.mark.parametrize("name", FINISHES)
def test_the_finish_is_right_and_stays_when_the_written_file_is_levelled_again(name):
    result = solve(name)
    assert (result.status, result.finish, result.makespan) == ("optimal", *FINISHES[name])
    data = write_result(result)
    again = tautplan.solve(read(data), schedules=200)
    assert again.schedule == result.schedule
    assert write_result(again) == data


@pytest.mark.parametrize("name", FINISHES)
def test_mpxj_reads_our_dates_and_no_overload_that_we_did_not_report(name):
    result = solve(name)
    theirs = mpxj_oracle.read(write_result(result))
    for uid, ends in mpxj_oracle.dates(theirs).items():
        assert tuple(each.replace(second=0) for each in ends) == result.schedule[uid][:2]
    for resource, *_ in mpxj_oracle.overloads(theirs):
        assert resource in said(result.warnings, "overload remains")


@pytest.mark.parametrize(
    "name", ["part-of-task", "saved-split", "started-split", "seconds", "status-date", "manual-summary"]
)
def test_nothing_moves_and_the_file_is_unchanged(name):
    assert write_result(solve(f"{name}.xml")) == (CASES / f"{name}.xml").read_bytes()


def test_the_status_date_moves_work_only_on_request():
    assert 'status_date="file"' in said(solve("status-date.xml").project.notes, "status date")
    result = solve("status-date.xml", status_date="file")
    assert result.finish == tautplan.solve(read(write_result(result))).finish == march(23)


def test_an_overload_among_manual_tasks_is_named_first_with_its_remedy():
    first_lines = " ".join(run("solve", CASES / "all-manual.xml").stdout.splitlines()[:6])
    assert "Overload" in first_lines
    assert "--level-manual" in first_lines


def test_manual_tasks_are_delayed_on_request_and_go_back_with_a_larger_crew():
    result = solve("all-manual.xml", level_manual=True)
    assert result.finish == march(4)
    data = write_result(result)
    assert fields(data, "Task", 2)["Manual"] == "1"
    assert not mpxj_oracle.overloads(mpxj_oracle.read(data))
    assert tautplan.solve(read(data, capacities={"Painter": 2})).finish == march(4)
    assert tautplan.solve(read(data, capacities={"Painter": 2}, level_manual=True)).finish == march(2)


def test_a_long_task_pauses_round_weekly_meetings():
    assert solve("weekly-meeting.xml").schedule["1"][:2] == (march(1, 8), march(15, 10))


def test_the_delivery_is_as_late_as_possible_and_stays_so_in_the_file():
    result = solve("as-late-as-possible.xml")
    assert result.schedule["2"][:2] == (march(11, 8), march(12))
    assert fields(write_result(result), "Task", 2)["ConstraintType"] == "1"


def test_the_urgent_task_goes_first():
    assert solve("priority.xml").schedule["2"][:2] == (march(1, 8), march(2))


def test_one_meeting_does_not_raise_a_part_timer():
    data = write_result(solve("part-time-meeting.xml"))
    assert (fields(data, "Resource", 1)["MaxUnits"], fields(data, "Assignment", 1)["Units"]) == ("0.85", "1")


def test_an_assignment_after_its_resource_has_left_is_a_warning():
    assert "Buyer" in said(solve("availability-ended.xml").warnings, "has left")


def test_an_assignments_levelling_delay_leaves_the_file_with_the_days_that_it_added():
    data = write_result(solve("assignment-delay.xml"))
    assert fields(data, "Assignment", 3)["LevelingDelay"] == "0"
    assert fields(data, "Task", 2)["Duration"] == "PT16H0M0S"


def test_check_takes_the_saved_dates_with_the_levelling_that_they_have():
    done = run("check", CASES / "assignment-delay.xml")
    assert done.exit_code == 0
    assert "other finding" not in done.stderr


def test_a_new_file_has_the_fields_that_ms_project_needs():
    root = etree.fromstring(written(solve("text-ids.json"))[0])
    assert (root.findtext("{*}ProjectExternallyEdited"), root.findtext("{*}CurrencyCode")) == ("0", "USD")


def test_names_that_ms_project_rejects_are_made_acceptable():
    data, messages = written(solve("names.xer"))
    assert [each.name for each in read(data).resources] == ["Smith John (PM)"]
    assert max(len(each.findtext("{*}Name")) for each in etree.fromstring(data).iter("{*}Calendar")) <= 51
    assert said(messages, "Resource names") and said(messages, "Calendar names")


@pytest.mark.parametrize(
    ("name", "finish", "percentages"),
    [("started.csv", march(10), ["60", "0"]), ("done-without-resource.csv", march(17), ["100", "40", "0"])],
)
def test_progress_reaches_a_new_file(name, finish, percentages):
    result = solve(name)
    data, _ = written(result)
    assert tautplan.solve(read(data)).finish == result.finish == finish
    assert [fields(data, "Task", task.id)["PercentComplete"] for task in result.project.tasks] == percentages
    assert fields(data, "Assignment", 1)["ResourceUID"] == "-65535"


def test_an_ff_link_into_a_summary_leads_to_its_last_task():
    result = solve("ff-into-summary.csv")
    data, messages = written(result)
    assert tautplan.Link("1", "4", "FF") in read(data).links
    assert said(messages, "into a summary")
    assert tautplan.solve(read(data)).makespan == result.makespan == 10


def test_check_accepts_our_own_file_although_its_ids_and_periods_had_to_change(tmp_path):
    (tmp_path / "out.xml").write_bytes(written(solve("text-ids.json"))[0])
    done = run("check", CASES / "text-ids.json", tmp_path / "out.xml")
    assert done.exit_code == 0
    assert "is valid" in done.stdout
