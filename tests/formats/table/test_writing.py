import csv
from dataclasses import replace
from datetime import date, datetime

import openpyxl
import pytest

import tautplan
from tautplan import Calendar, Link, Mode, Project, Resource, Task
from tautplan.formats.files import open_source
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule
from tautplan.formats.write_warning import WriteWarning
from tautplan.model.project import Source
from tests.formats.table.sheets import read

PLAN = Project(
    [
        Task("2", name="=1+1", deadline=date(2026, 4, 1)),
        Task("2.1", 1.125, {"Crew": 2, "Smith, J; or [2]": 0.5}, name="-Façade", parent="2"),
        Task("2.10", 3, name="@cure", elapsed=True, parent="2", start_no_earlier=date(2026, 3, 4)),
        Task("a, b", modes=[Mode(2, {"Crew": 1, "Cash": 5}), Mode(1, {"Crew": 2})], name="Total"),
        Task("end", name="'+x"),
    ],
    [Resource("Crew", 2), Resource("Smith, J; or [2]", None), Resource("Cash", 9, renewable=False)],
    [
        Link("2.1", "2.10", "SS", 50, percent=True),
        Link("2", "a, b", "FS", -1.5),
        Link("a, b", "end", lag=2, elapsed=True),
    ],
    name="plan",
    start=datetime(2026, 3, 2, 7),
    calendars=[
        Calendar(
            "Standard", dict.fromkeys(("sun", "mon", "tue"), ("07:00-15:00",)), holidays=[date(2026, 3, 3)]
        )
    ],
)
UNDATED = Project(
    [Task("A", 2), Task("B", 3, deadline=9)],
    [],
    [Link("A", "B", lag=None, max_lag=4), Link("A", "B", "SS", 1)],
    name="plan",
)
AIMS = Project(
    [
        Task("A", 10, {"Kim": 1}, contours={"Kim": [(0, 1, 0.5), (9, 10, 1)]}, pauses=[(2, 3)], priority=900),
        Task("B", 3, due=9, weight=2.5, needs={"weld": 2, "fit, fine": 1}, splittable=True),
        Task("C", 1, due=4, deadline=30, as_late_as_possible=True),
    ],
    [
        Resource("Kim", 2, skills=["weld", "fit, fine"], rate=1),
        Resource("Lee: B", 2, skills=["weld"], rate=62.125),
    ],
    name="plan",
    overhead=250,
)
OVERLOADED = (
    "ID,Name,Duration,Start,Resources,Notes\n1,=1+1,2,2026-03-02,Crew,wet\n2,Pour,3,2026-03-02,Crew,\n"
)


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx"])
@pytest.mark.parametrize("project", [PLAN, UNDATED, AIMS, replace(AIMS, tasks=AIMS.tasks[:1])])
def test_a_project_reads_back(tmp_path, project, extension):
    tautplan.write(project, path := tmp_path / f"plan.{extension}")
    assert tautplan.read(path) == project


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
@pytest.mark.parametrize("project", [PLAN, replace(UNDATED, links=[("A", "B")]), read(OVERLOADED)])
def test_a_result_serves_as_a_schedule_and_as_a_plan(tmp_path, project, extension):
    result = tautplan.solve(project, schedules=50)
    result.write(path := tmp_path / f"result.{extension}")
    schedule = read_schedule(open_source(path), project, ReadOptions())
    assert schedule == {key: place for key, place in result.schedule.items() if key not in project.children}
    again = tautplan.read(path)
    assert (again.links, again.resources, again.warnings) == (project.links, project.resources, ())


def test_a_result_says_what_moved_and_keeps_text_and_the_users_columns(tmp_path):
    result = tautplan.solve(read(OVERLOADED), method="lft")
    result.write(tmp_path / "result.csv")
    rows = list(csv.DictReader((tmp_path / "result.csv").read_text("utf-8-sig").splitlines()))
    assert (rows[0]["name"], rows[0]["Notes"]) == ("'=1+1", "wet")
    assert sorted(row["shift"] != "0" for row in rows) == [False, True]
    result.write(tmp_path / "result.xlsx")
    book = openpyxl.load_workbook(tmp_path / "result.xlsx")
    sheet = book["Tasks"]
    assert book.sheetnames == ["Tasks", "Resources", "Summary", "Settings"]
    assert (sheet["B2"].value, sheet["B2"].data_type, sheet.freeze_panes) == ("=1+1", "s", "C2")
    assert sheet["C2"].value == result.schedule["1"].start


def test_what_a_table_cannot_hold_is_named(tmp_path):
    with pytest.warns(WriteWarning, match="one capacity.*Crew"):
        tautplan.write(Project([Task("A", 1)], [Resource("Crew", 1, changes={3: 2})]), tmp_path / "plan.csv")


def test_a_schedule_may_give_only_days():
    project = read(OVERLOADED)
    typed = Source("days.csv", b"ID,Start\n1,2026-03-02\n2,2026-03-04\n")
    schedule = read_schedule(typed, project, ReadOptions())
    assert schedule["2"][:2] == (datetime(2026, 3, 4, 8), datetime(2026, 3, 6, 17))
    assert tautplan.check(project, schedule) == []


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_levelled_table_keeps_its_dates_until_a_larger_crew_shortens_it(tmp_path, extension):
    first = tautplan.solve(read("Name,Duration,Resources\nDig,2,Crew\nPour,3,Crew\n", start=date(2026, 3, 2)))
    first.write(path := tmp_path / f"result.{extension}")
    assert tautplan.solve(tautplan.read(path)).schedule == first.schedule
    assert (first.makespan, tautplan.solve(tautplan.read(path, capacities={"Crew": 2})).makespan) == (5, 3)


@pytest.mark.parametrize("extension", ["csv", "xlsx"])
def test_a_result_names_who_was_assigned(tmp_path, extension):
    people = [Resource("k", 1, name="Kim", skills=["weld"]), Resource("l", 1, name="Lee, B", skills=["weld"])]
    project = Project([Task("A", 2, needs={"weld": 2}), Task("B", 1)], people)
    places = {"A": tautplan.Placement(0, 2, assigned={"weld": ("k", "l")}), "B": tautplan.Placement(0, 1)}
    result = tautplan.solve(Project([Task("A", 2), Task("B", 1)]), schedules=50)
    replace(result, project=project, schedule=tautplan.Schedule(places.items())).write(
        path := tmp_path / f"result.{extension}"
    )
    reading = tautplan.read_columns(path)
    assert (
        dict(zip((each.header.lower() for each in reading.columns), reading.rows[0], strict=True))["assigned"]
        == 'weld: Kim;"Lee, B"'
    )
    assert read_schedule(open_source(path), project, ReadOptions())["A"].assigned == {"weld": ("k", "l")}
    again = tautplan.read(path)
    assert (again.tasks[0].needs, again.tasks[0].demands, again.warnings) == ({"weld": 2}, {}, ())
