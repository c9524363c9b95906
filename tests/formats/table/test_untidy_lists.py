"""What people leave in and around a list: legends, slips, and outlines of their own making."""

import io
import zipfile
from datetime import date

import pytest

from tests.formats.table.sheets import read, workbook


def work(project):
    return {task.name: task.duration for task in project.tasks if task.id not in project.children}


def test_a_legend_below_a_dated_list_is_left_out():
    project = read(
        "No,Task,Owner,Start,Days\n1,Dig,,2026-03-02,2\n2,Pour,,2026-03-04,1\n\n,Key,,,\n,Red,late,,\n"
    )
    assert (work(project), project.warnings) == ({"Dig": 2, "Pour": 1}, ())


def test_a_task_without_dates_stays_at_the_end_of_its_list():
    assert [*work(read("Task,Owner,Start,Days\nDig,Kim,2026-03-02,2\nPour,Lee,,\n"))] == ["Dig", "Pour"]


def test_a_last_heading_over_only_spare_rows_is_left_out():
    content = "WBS,Task,Start,Days\n1,Site,,\n1.1,Dig,2026-03-02,2\n2,Later,,\n2.1,,,\n2.2,,,\n"
    assert work(read(content)) == {"Dig": 2}


def test_a_header_of_two_rows_may_come_again():
    header = "No,Task,Start,Finish\n,,planned,planned\n"
    content = f"{header}1,Dig,2026-03-02,2026-03-03\n\n{header}2,Pour,2026-03-04,2026-03-04\n"
    assert work(read(content)) == {"Dig": 2, "Pour": 1}


def test_a_second_row_under_every_task_is_no_task():
    rows = "".join(f"{name},Kim,2026-03-02,2\n,Kim,2026-03-03,3\n" for name in ("Dig", "Pour", "Roof"))
    assert work(read(f"Task,Owner,Start,Days\n{rows}")) == {"Dig": 2, "Pour": 2, "Roof": 2}


def test_a_single_row_without_a_name_gets_a_warning():
    (warning,) = read("Task,Days\nDig,2\n,3\nPour,1\nRoof,1\n").warnings
    assert "no name or id" in warning and "Line 3" in warning


def test_a_finish_before_its_start_gets_a_warning():
    project = read("Task,Start,Finish\nDig,2026-03-02,2026-03-03\nPour,2026-03-04,2025-03-05\n")
    assert work(project) == {"Dig": 2, "Pour": 0}
    assert "finish lies before its start" in project.warnings[0]


def test_a_date_that_counts_from_an_empty_cell_is_none():
    rows = [["Task", "Start", "Days"], ["Dig", date(2026, 3, 2), 2], ["Pour", date(1900, 1, 2), 3]]
    assert [task.saved_start is None for task in read(workbook(Plan=rows)).tasks] == [False, True]


def test_names_may_repeat_if_nothing_else_names_the_tasks():
    rows = "".join(f"North wing,2026-03-0{day},2026-03-0{day}\n" for day in range(2, 7))
    assert [task.name for task in read(f"Mahali,Start,Finish\n{rows}").tasks] == ["North wing"] * 5


def test_numbers_of_zones_are_no_links_though_a_word_is_among_them():
    zones = [0, 0, 1, 2, 1, 2, 1, 1, 2, 1, 2, 2, "shut"]
    assert not read("Task,Days,Eneo\n" + "".join(f"Job {n},2,{at}\n" for n, at in enumerate(zones))).links


@pytest.mark.parametrize("names", [("1 Dig", "1.1 Pour", "1.2 Roof"), ("Dig", "  Pour", "  Roof")])
def test_names_make_no_outline_in_which_a_task_outlasts_its_summary(names):
    content = "Task,Days\n{},{}\n{},4\n{},1\n2 Fit,1\n  2.1 Paint,1\n"
    assert len(read(content.format(names[0], 5, *names[1:])).children) == 2
    flat = read(content.format(names[0], 2, *names[1:]))
    assert not flat.children and "make no outline" in flat.warnings[0]


@pytest.mark.parametrize(
    "content",
    [
        "Task,,,Days\nHouse,,,\n,Site,,\n,,Dig,2\n,,Pour,3\n,Roof,,1\n",
        ",,,Task,Days\n1,,,House,6\n,1.1,,Site,\n,,1.1.1,Dig,2\n,,1.1.2,Pour,3\n,1.2,,Roof,1\n",
    ],
)
def test_an_outline_that_steps_a_column_to_the_right(content):
    project = read(content)
    assert (work(project), len(project.children)) == ({"Dig": 2, "Pour": 3, "Roof": 1}, 2)


def test_a_note_far_to_the_right_does_not_join_two_tables():
    far = "," * 12
    content = f"Task,Days{far}Notes\nDig,2{far}\n,{far}see,below\nItem,Cost,Tax\nSand,9,1\nLime,4,1\n"
    assert work(read(workbook(Plan=[line.split(",") for line in content.splitlines()]))) == {"Dig": 2}


def test_a_workbook_with_odd_timestamps_in_its_zip():
    old, buffer = zipfile.ZipFile(io.BytesIO(workbook(Plan=[["Task", "Days"], ["Dig", 2]]))), io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as new:
        for member in old.infolist():
            content, member.extra = old.read(member), b"UT\x0d\x00\x02" + bytes(12)
            new.writestr(member, content)
    assert work(read(buffer.getvalue())) == {"Dig": 2}
