import json
from dataclasses import fields
from datetime import datetime
from pathlib import Path

import pytest

import tautplan
from tautplan import Calendar, InputError, Link, Placement, Project, Resource, Task
from tautplan.formats.files import open_source
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule

SAMPLES = Path(__file__).with_name("samples")
EVERY_KEY = SAMPLES / "project-v1.json"


def saved(tmp_path, document):
    path = tmp_path / "typed.json"
    path.write_text(document if isinstance(document, str) else json.dumps(document))
    return path


def schedule_in(path, project):
    return read_schedule(open_source(path), project, ReadOptions())


def test_version_1_of_the_project_reads():
    project = tautplan.read(EVERY_KEY)
    assert (project.calendar, project.hours_per_day, project.start) == ("day", 7.5, datetime(2027, 3, 1, 8))
    assert project.resources[0] == Resource(
        "crew", 2.5, name="Équipe", calendar="day", changes={datetime(2027, 4, 1): 3}
    )
    assert project.resource_by_id["yard"].capacity is None
    assert project.task_by_id["watch"].deadline == datetime(2027, 7, 1)
    assert project.task_by_id["watch"].start_no_earlier == datetime(2027, 3, 8)
    assert project.links[1] == Link("choice", "cure", lag=1, max_lag=5, elapsed=True)
    assert project.links[3] == Link("begun", "7", "SS", 1)
    assert project.links[5].lag is None


def test_the_whole_model_survives_writing(tmp_path):
    written = ""
    for project in map(tautplan.read, SAMPLES.glob("project-v*.json")):
        tautplan.write(project, tmp_path / "copy.json")
        assert tautplan.read(tmp_path / "copy.json") == project
        written += (tmp_path / "copy.json").read_text(encoding="utf-8")
    for kind in (Project, Task, Resource, Link, Calendar):
        assert [each.name for each in fields(kind) if each.compare and f'"{each.name}":' not in written] == []


def test_the_short_forms(tmp_path):
    typed = {
        "resources": {"crew": 2},
        "tasks": [{"id": 1, "duration": 2.0}, {"id": 2, "predecessors": [1], "name": None}],
    }
    expected = Project([Task("1", 2), Task("2")], [Resource("crew", 2)], [("1", "2")], name="typed")
    assert tautplan.read(saved(tmp_path, typed)) == expected


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"format_version": 99, "tasks": [], "new": 1}, "format_version 99.*Upgrade"),
        ({"tasks": [{"id": "a", "duraton": 1}]}, r'item 1 of "tasks" \(id "a"\).*did you mean "duration"'),
        ({"tasks": [{"id": "a", "duration": "5"}]}, "the duration is '5'; give a number"),
        ({"tasks": [{"id": "a", "elapsed": "no"}]}, "true or false"),
        ({"tasks": [{"duration": 1}]}, '"id" is missing'),
        ({"tasks": [{"id": "a", "predecessors": ["b"]}]}, "Task a: its predecessor b does not exist"),
        ({"tasks": [], "start": "01/02/2027"}, "give a date like"),
        ({"tasks": [], "start": "2027-03-01T08:00Z"}, "time zone"),
        ({"status": "optimal", "makespan": 1, "tasks": []}, "This is a result"),
        ('{"tasks": [{"id": "a", "duration": 1, "duration": 2}]}', '"duration" stands twice'),
        ('{"tasks": [\n{"id": "a"},]}', "line 2, column 1[23]"),
        ('{"tasks": [{"id": "a"', "cut off"),
        ('{"tasks": [{"id": "\\ud800"}]}', "surrogate"),
        pytest.param('{"tasks": ' + "[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_a_bad_project_is_refused_with_its_place(tmp_path, document, message):
    with pytest.raises(InputError, match=f"typed.json: .*{message}"):
        tautplan.read(saved(tmp_path, document))


def slots(node):
    for key in list(node) if isinstance(node, dict) else range(len(node)):
        yield node, key
        if isinstance(node[key], dict | list):
            yield from slots(node[key])


def test_a_value_of_any_kind_in_any_place_gives_a_project_or_an_input_error(tmp_path):
    document = json.loads(EVERY_KEY.read_bytes())
    refused = 0
    for node, key in list(slots(document)):
        right = node[key]
        for node[key] in (None, True, -1.5, float("inf"), "", "x", "0001-01-01", [], [[]], {}, {"x": {}}):
            try:
                tautplan.read(saved(tmp_path, document))
            except InputError:
                refused += 1
        node[key] = right
    assert refused > 1000


def test_version_1_of_the_result_is_still_written_and_read():
    project = tautplan.read(SAMPLES / "tiny.rcp")
    old = json.loads((SAMPLES / "result-v1.json").read_bytes())
    new = tautplan.solve(project, schedules=50).to_dict()
    assert [key for key in new if key in old] == list(old)
    assert (new["makespan"], new["critical_path"], new["unit"]) == (7, 6, "period")
    assert old["tasks"][1].items() <= new["tasks"][1].items()
    assert "mode" not in new["tasks"][1]
    assert tautplan.check(project, schedule_in(SAMPLES / "result-v1.json", project)) == []


@pytest.mark.parametrize("name", ["house", "overhaul"])
def test_start_times_alone_give_the_whole_schedule(tmp_path, name):
    project = tautplan.example(name)
    result = tautplan.solve(project, schedules=50)
    result.write(tmp_path / "result.json")
    assert schedule_in(tmp_path / "result.json", project) == result.schedule
    rows = [row for row in result.to_dict()["tasks"] if row["id"] not in project.children]
    starts = [{key: row[key] for key in ("id", "start", "mode") if key in row} for row in rows]
    derived = schedule_in(saved(tmp_path, {"tasks": starts}), project)
    assert derived == {row["id"]: result.schedule[row["id"]] for row in rows}


def test_a_started_task_resumes_where_its_finish_says(tmp_path):
    project = Project([Task("a", 5, actual_start=0, remaining=2)], status_date=6)
    for row in ({"id": "a", "start": 0}, {"id": "a", "start": 0, "finish": 8}):
        assert schedule_in(saved(tmp_path, {"tasks": [row]}), project) == {"a": Placement(0, 8, 1, 6)}


@pytest.mark.parametrize(
    ("tasks", "message"),
    [
        (None, "holds no schedule"),
        ([{"id": "a"}], 'needs an "id" and a "start"'),
        ([{"id": "a", "start": 0}] * 2, "listed twice"),
        ({"a": "2027-03-01"}, "needs periods"),
        ({"a": 0.5}, "whole period"),
    ],
)
def test_a_bad_schedule_is_refused(tmp_path, tasks, message):
    with pytest.raises(InputError, match=message):
        schedule_in(saved(tmp_path, {"tasks": tasks}), Project([Task("a", 1)]))
