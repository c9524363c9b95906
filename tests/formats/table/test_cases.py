"""Each file in cases/ stands for a fault that real task lists showed."""

import csv
from datetime import date, datetime
from pathlib import Path

import pytest

import tautplan
from tests.formats.table.sheets import capacities, links

CASES = Path(__file__).parent / "cases"


def read(name, **options):
    return tautplan.read(CASES / name, **options)


def solve(name):
    return tautplan.solve(read(name), schedules=50)


@pytest.mark.parametrize(
    ("name", "tasks", "link_count", "makespan"),
    [
        ("asana-completed-at.csv", 3, 0, 10),
        ("header-days-to-complete.csv", 2, 0, 8),
        ("header-id-links-lost.csv", 3, 2, 10),
        ("header-phase.csv", 2, 0, 8),
        ("jira.csv", 2, 0, 10),
        ("letters-run-together.csv", 3, 2, 7),
        ("links-and-dates-unread-fr.csv", 3, 2, 10),
        ("links-unread-de.csv", 3, 2, 10),
        ("name-column-without-header.csv", 2, 0, 8),
        ("no-header.csv", 4, 4, 7),
        ("p6-predecessor-details.csv", 2, 1, 12),
        ("p6-wbs-code-cycle.csv", 3, 2, 5),
        ("people-column-unread.csv", 2, 0, 10),
        ("plan-duration.csv", 2, 0, 15),
        ("protrack-workbook.xlsx", 3, 2, 9),
        ("row-numbers-beside-wbs-silent.csv", 3, 1, 5),
        ("row-numbers-beside-wbs.csv", 3, 2, 9),
        ("row-per-link.csv", 3, 2, 8),
        ("shortened-task.csv", 3, 2, 7),
        ("space-before-quote.csv", 2, 0, 8),
        ("start-days-beats-start-date.csv", 2, 0, 8),
        ("three-point.csv", 3, 2, 12),
        ("vietnamese-pm.csv", 2, 1, 3),
    ],
)
def test_tasks_links_and_makespan(name, tasks, link_count, makespan):
    result = solve(name)
    project = result.project
    counts = len(project.tasks) - len(project.children), len(project.links), result.makespan
    assert counts == (tasks, link_count, makespan)


def test_finished_work_from_asana_is_not_moved():
    schedule = solve("asana-completed-at.csv").schedule
    assert schedule["1"][:2] == schedule["2"][:2] == (datetime(2026, 3, 2, 8), datetime(2026, 3, 6, 17))


def test_a_due_date_that_the_durations_measure_is_the_finish():
    result = solve("due-date-calendar-days.csv")
    assert (result.finish.date(), result.status) == (date(2026, 3, 24), "optimal")


def test_a_start_that_equals_its_finish():
    assert solve("start-equals-finish.csv").finish.date() in (date(2026, 3, 5), date(2026, 3, 6))


def test_names_dates_resources_and_summaries_are_read():
    assert [task.name for task in read("names-lost.csv").tasks] == ["Shed", "Survey", "Draw"]
    assert read("links-and-dates-unread-fr.csv").start == datetime(2026, 3, 2, 8)
    assert capacities(read("fullwidth-brackets.csv"))["Crane"] == 2
    assert [*capacities(read("people-column-unread.csv"))] == ["Surveyor"]
    assert [task.parent for task in read("jira.csv").tasks] == [None, "SH-1", "SH-1"]
    assert links(read("p6-predecessor-details.csv")) == [("B10", "B20", "SS", 2)]


def test_what_was_assumed_is_said():
    assert any("4 × most likely" in note for note in read("three-point.csv").notes)
    assert "row numbers" in read("row-numbers-beside-wbs-silent.csv").warnings[0]


def test_protrack():
    result = solve("protrack-workbook.xlsx")
    assert (result.critical_path, capacities(result.project)) == (7, {"digger": 2})
    with pytest.raises(tautplan.InputError, match="ProTrack"):
        read("protrack.p2x")


def test_work_is_divided_by_the_units():
    assert [task.duration for task in read("work-column.csv", start=date(2027, 3, 1)).tasks] == [6, 3]


def test_a_result_with_a_mode_of_no_length_reads_back(tmp_path):
    solve("zero-mode.json").write(path := tmp_path / "result.csv")
    assert tautplan.read(path).tasks[0].modes == read("zero-mode.json").tasks[0].modes


def test_a_formula_after_spaces_stays_text(tmp_path):
    tautplan.write(read("space-formula.json"), path := tmp_path / "plan.csv")
    assert next(csv.DictReader(path.read_text().splitlines()))["name"] == "'  =2+2"
    assert tautplan.read(path).tasks[0].name == "=2+2"


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_milestone_pinned_at_midnight_comes_back_there(tmp_path, extension):
    result = solve("milestone-pin.json")
    tautplan.write(result.project, plan := tmp_path / f"plan.{extension}")
    result.write(levelled := tmp_path / f"result.{extension}")
    assert {tautplan.read(each).tasks[0].must_finish for each in (plan, levelled)} == {datetime(2027, 3, 9)}
