"""What people leave in and around a list: legends, slips, and outlines of their own making."""

import io
import zipfile
from datetime import date

import pytest

import tautplan
from tests.formats.table.sheets import links, read, workbook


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


def test_a_header_may_have_a_slip_of_the_keys():
    (task,) = read("Task,Duartion,Cost,Respnosible\nDig,2,900,Kim\n").tasks
    assert (task.duration, dict(task.demands)) == (2, {"Kim": 1})


def test_a_last_column_of_remarks_may_hold_the_separator():
    project = read("ID,Task,Days,After,Notes\n2,Cut,1,,\n1,Dig,2,,deep, wide, wet\n3,Pour,1,1,2,wet\n")
    assert (work(project), len(links(project))) == ({"Dig": 2, "Cut": 1, "Pour": 1}, 2)
    assert "joined to the last column" in project.warnings[0]


def test_a_number_before_a_name_needs_no_space_after_its_dot():
    assert work(read("Task,Days\n1.Site,3\n1.1.Dig,2\n1.2. Pour,1\n")) == {"1.1.Dig": 2, "1.2. Pour": 1}


def dated(rows):
    lines = (f"{name},2026-03-{first:02},2026-03-{last:02},{who}\n" for name, first, last, who in rows)
    return read("Task,Start,Finish,Owner\n" + "".join(lines))


@pytest.mark.parametrize(("owner", "count"), [("", 2), ("Kim", 3)])
def test_a_first_row_that_spans_the_summaries_is_the_project_unless_someone_works_on_it(owner, count):
    rest = [("1 Site", 2, 3, ""), ("1.1 Dig", 2, 3, ""), ("2 Shell", 4, 6, ""), ("2.1 Pour", 4, 6, "")]
    assert len(work(dated([("House", 2, 6, owner), *rest]))) == count


def test_phases_that_only_dates_show_may_lie_under_a_project_and_have_one_task():
    rows = [("House", 2, 27, "")]
    for day in (2, 9, 16):
        rows += [
            ("Phase", day, day + 4, ""),
            (f"Dig {day}", day, day + 1, ""),
            (f"Pour {day}", day + 2, day + 4, ""),
        ]
    project = dated([*rows, ("Last phase", 23, 27, ""), ("Sweep", 24, 25, "")])
    assert (len(work(project)), len(project.children)) == (7, 5)


def test_the_legend_and_the_scale_of_a_chart_give_no_durations():
    content = "Shed,,,Plan duration,Actual start,% Complete\nActivity,,,Periods,,\n,,,1,,\n"
    with pytest.raises(tautplan.InputError, match=r"durations.*#2.*gives 3 tasks.*#3.*gives 3 tasks"):
        read(f"{content}Dig,1,2,,,\nPour,3,4,,,\nRoof,7,2,,,\n")
