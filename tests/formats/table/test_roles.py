"""Roles come from the cells, with the header as one more piece of evidence."""

import json
import re
from dataclasses import asdict
from datetime import date, datetime

import pytest

import tautplan
from tautplan import InputError
from tests.formats.table.sheets import capacities, links, read, workbook

CHAIN = [("A", "B", "FS", 0), ("A", "C", "FS", 0), ("B", "D", "FS", 0), ("C", "D", "FS", 0)]
DATED = "Task,Start,Finish,{}\n" + "".join(f"Job {n},2026-03-0{n},2026-03-1{n},{{}}\n" for n in range(2, 6))


@pytest.mark.parametrize(
    "content",
    [
        "Alama;Kazi;Muda;Kabla\nA;Chimba;2;\nB;Mimina;3;A\nC;Jenga;4;A\nD;Ezeka;1;B,C\n",
        "Muda;Kabla;Kazi;Alama\n2;;Chimba;A\n3;A;Mimina;B\n4;A;Jenga;C\n1;B C;Ezeka;D\n",
        "Alama;Kazi;Muda;Baada\nA;Chimba;2;B,C\nB;Mimina;3;D\nC;Jenga;4;D\nD;Ezeka;1;\n",
        "A,Dig,2,-\nB,Pour,3,A\nC,Build,4,A\nD,Roof,1,B,C\n",
        "A,-,2\nB,A,3\nC,A,4\nD,B,C,1\n",
        "Code,Name,,Predecessors\nA,Dig,2d,\nB,Pour,3d,A\nC,Build,4d,A\nD,Roof,1d,BC\n",
        "Code,Name,Time,Links\n,,in days,\nA,Dig,2,\nB,Pour,3,A\nC,Build,4,A\nD,Roof,1,B & C\n",
        "Code,Pred,a,m,b\nA,,1,2,3\nB,A,1,2,9\nC,A,4,4,4\nD,B+C,1,1,1\n",
        'Code,Pred,Duration\nA,,"(1, 2, 3)"\nB,A,2-4 days\nC,A,4\nD,B,1\nD,C,1\n',
    ],
)
def test_a_network_in_any_words(content):
    project = read(content)
    assert (sorted(links(project)), project.warnings) == (CHAIN, ())
    assert [task.duration for task in project.tasks] == [2, 3, 4, 1]


@pytest.mark.parametrize(
    "content",
    [
        "Kazi,Mwisho,Mwanzo\nDig,2026-03-03,2026-03-02\nPour,2026-03-06,2026-03-04\n",
        "Dig,2026-03-02,2026-03-03\nPour,2026-03-04,2026-03-06\n",
        "Kazi,Gharama,Siku,Mwanzo,Mwisho\nDig,9,2,2.3.2026,3.3.2026\nPour,7,3,4.3.2026,6.3.2026\n",
        "Task,Actual,,Planned,\n,Start,End,Start,End\nDig,,,2026-03-02,2026-03-03\nPour,,,2026-03-04,2026-03-06\n",
        "Name,When\nDig,2026-03-02 - 2026-03-03\nPour,2026-03-04 to 2026-03-06\n",
        "Task,Start,End,1,2,3,4,5,6\nDig,2026-03-02,2026-03-03,,1,1,,,\nPour,2026-03-04,2026-03-06,,,,1,1,1\n",
    ],
)
def test_dates_in_any_words(content):
    project = read(content)
    found = [(task.name, task.saved_start.day, task.duration) for task in project.tasks]
    assert (found, project.links, project.warnings) == ([("Dig", 2, 2), ("Pour", 4, 3)], (), ())


def test_dates_show_that_durations_are_weeks():
    project = read(
        "Task,Duration,Start,End\nDig,2,2026-03-02,2026-03-13\nPour,1,2026-03-16,2026-03-20\nRoof,3,,\n"
    )
    assert ([task.duration for task in project.tasks], project.warnings) == ([10, 5, 15], ())


@pytest.mark.parametrize(
    ("cells", "kind"),
    [
        (["Nani", "Kim", "Lee", "Kim", "Lee"], "people"),
        (["Ukaguzi", "2026-04-01", "2026-04-02", "", "2026-04-09"], "dates"),
        (["Subiri", "2 days", "1 day", "", "3 days"], "durations"),
        (["Depends on", "The weather", "A permit", "", "The client"], "links"),
    ],
)
def test_an_unread_column_that_looks_as_if_it_matters_is_named(cells, kind):
    (warning,) = read(DATED.format(*cells)).warnings
    assert (f'"{cells[0]}" looks like {kind}' in warning, warning.option) == (True, "columns")
    assert not read(DATED.format(*cells), columns={"ignore": "D"}).warnings


@pytest.mark.parametrize(
    "cells",
    [
        ["Cost", 900, 250, 1200, 40],
        ["Hatua", "Design", "Design", "Build", "Build"],
        ["Risk", "High", "Low", "High", "Low"],
        ["Maelezo", "Call first", "Needs dry weather", "", "Two suppliers"],
        ["Created", "2026-01-05", "2026-01-05", "2026-01-06", "2026-01-07"],
    ],
)
def test_other_unread_columns_get_no_warning(cells):
    project = read(DATED.format(*cells))
    assert (project.warnings, project.resources, project.links) == ((), (), ())


def test_a_close_call_names_both_readings():
    (warning,) = read("A,-,3,2\nB,A,5,1\nC,A,6,4\n").warnings
    assert re.search("column C was read as duration by a guess.*D would fit too", warning)


def test_a_mistyped_link_is_not_taken_for_a_row_number():
    with pytest.raises(InputError, match=r'Line 5.*"3" is no task') as caught:
        read("ID,Name,Duration,Predecessors\n1,Dig,1,\n2,Pour,1,1\n4,Cure,1,2\n5,Roof,1,3\n")
    assert "Tried" not in str(caught.value)


@pytest.mark.parametrize("wanted", ["Bei", "bei", "C", "c", "3", "#3"])
def test_a_column_is_chosen_by_header_letter_or_position(wanted):
    assert read("Kazi,Muda,Bei\nChimba,2,7\n", columns={"duration": wanted}).tasks[0].duration == 7


def test_a_header_comes_before_a_letter_but_not_before_a_marked_position():
    content = "Task,C,2,Notes,Owner\nDig,5,7,,\n"
    assert [read(content, columns={"duration": each}).tasks[0].duration for each in ("C", "2", "#2")] == [
        5,
        7,
        5,
    ]


@pytest.mark.parametrize(
    ("content", "change"),
    [
        ("Jambo,Muda\nChimba,2\n", 'columns={"duration": "Muda"}'),
        ("Name,Start,Duration\nDig,3/4/2026,1\n", 'date_order="dmy"'),
        ("Name;Duration\nDig;1.250\n", 'decimal="."'),
        ("Name,Duration,Start\nDig,2,2026-03-02\nPour,1,2026-13-45\n", 'columns={"ignore": "Start"}'),
    ],
)
def test_a_refusal_shows_the_reading_and_a_change_that_works(content, change):
    with pytest.raises(
        InputError, match=f'best reading found: "\\w+" as name.*Tried on this file: {re.escape(change)} gives'
    ):
        read(content)
    keyword, value = change.split("=")
    assert read(content, **{keyword: json.loads(value)}).tasks


def test_a_refusal_suggests_nothing_that_does_not_work():
    with pytest.raises(InputError, match="best reading") as caught:
        read("Name,Start,Duration\nDig,3/4/2026,-1\n")
    assert not re.search('date_order=|"duration":', str(caught.value))


def test_the_reading_as_data(tmp_path):
    (path := tmp_path / "plan.csv").write_text("Kazi,Muda,Nani\nChimba,2,Kim\nMimina,3,Lee\nJenga,1,Kim\n")
    reading = tautplan.read_columns(path)
    with pytest.raises(InputError) as caught:
        tautplan.read(path)
    assert (reading.refusal, reading.rows[0]) == (str(caught.value), ["Chimba", "2", "Kim"])
    found = [(each.position, each.letter, each.role, each.alternatives[:1]) for each in reading.columns]
    assert found == [(1, "A", "name", []), (2, "B", None, ["duration"]), (3, "C", None, ["name"])]
    assert "resources" in reading.columns[2].alternatives
    assert json.loads(json.dumps(asdict(reading)))["roles"]["ignore"] == "Do not read"
    chosen = {"duration": "#2", "resources": "#3"}
    settled = tautplan.read_columns(path, columns=chosen, start=date(2026, 3, 2), sheet=None)
    assert (settled.refusal, settled.columns[1].why) == (None, "You chose it.")
    assert [*capacities(tautplan.read(path, columns=chosen))] == ["Kim", "Lee"]


@pytest.mark.parametrize(
    ("header", "cells", "field", "day"),
    [
        ("Start,Due", "2026-03-02,2026-03-03", "saved_finish", datetime(2026, 3, 3, 17)),
        ("Start,Duration,Due", "2026-03-02,2,2026-03-03", "deadline", datetime(2026, 3, 4)),
        ("Start,Duration,Due,Weight", "2026-03-02,2,2026-03-03,5", "due", datetime(2026, 3, 4)),
    ],
)
def test_a_due_date_is_soft_only_beside_a_weight(header, cells, field, day):
    task = read(f"Name,{header}\nDig,{cells}\n").tasks[0]
    assert (getattr(task, field), task.due is None) == (day, field != "due")


def test_links_that_the_dates_contradict_get_a_warning():
    content = "ID,Start,Finish,{}\nA,2026-03-02,2026-03-03,B\nB,2026-03-04,2026-03-05,\n"
    assert not read(content.format("Successors")).warnings
    assert "starts before its predecessor" in read(content.format("Predecessors")).warnings[0]


@pytest.mark.parametrize(
    "content", ["Activity,Days\n1-2,3\n1-3,1\n2-3,2\n3-4,1\n", "i,j,Days\n1,2,3\n1,3,1\n2,3,2\n3,4,1\n"]
)
def test_activities_on_arrows(content):
    assert [link[:2] for link in links(read(content))] == [("1", "3"), ("2", "4"), ("3", "4")]


def test_phases_that_only_their_dates_mark():
    days = [pair for at in (2, 9, 16) for pair in ((at, at + 4), (at, at + 1), (at + 2, at + 4))]
    rows = [f"Job {n},2026-03-{first:02},2026-03-{last:02}\n" for n, (first, last) in enumerate(days)]
    assert [*read("Task,Start,End\n" + "".join(rows)).children] == ["1", "4", "7"]
    assert not read("Task,Start,End\n" + "".join(rows[:3])).children


@pytest.mark.parametrize(
    "content",
    [
        "Code,Duration\nA,\nA1,2\nA2,3\nB,\nB1,1\n",
        "WBS,Task,Start,Days\n1,Site,,\n1.1,Dig,2026-03-02,2\n1.2,Pour,2026-03-02,3\n1,Frame,,\n1.1,Roof,2026-03-02,1\n",
        "Task,Start,Days\nSite,,0\nDig,2026-03-02,2\nPour,2026-03-02,3\nFrame,,0\nRoof,2026-03-02,1\n,2026-03-02,\n",
        "WBS,Task,Start,Days\n1,Site,,\n1.1,Dig,2026-03-02,2\n1.2,Pour,2026-03-02,3\n"
        "2,Frame,,\n2.1,Roof,2026-03-02,1\n2.2,,,\n,Spare rows,,\n9,[Task],,\n",
    ],
)
def test_headings_and_leftovers_are_no_tasks(content):
    project = read(content)
    assert [task.duration for task in project.tasks if task.id not in project.children] == [2, 3, 1]
    assert len(project.children) == 2


def test_links_without_quotes_in_a_row_of_the_right_width():
    assert links(read("ID,Pred,Days,Cost\nA,,2,\nB,A,3,\nC,A,4,\nD,B,C,1\n")) == CHAIN


def test_a_sheet_that_is_as_good_as_the_one_read_gets_a_warning():
    rows = [["Task", "Duration"], ["Dig", 2]]
    (warning,) = read(workbook(Old=rows, New=rows)).warnings
    assert ('"New"' in warning, warning.option) == (True, "sheet")


def test_many_numbered_resources_are_not_taken_for_the_days_of_a_chart():
    headers = ",".join(f"Machine {n}" for n in range(1, 7))
    project = read(f"Task,Duration,{headers}\nDig,2,1,0,0,0,0,2\nCapacity,,1,1,1,1,1,2\n")
    assert project.tasks[0].demands == {"Machine 1": 1, "Machine 6": 2}
