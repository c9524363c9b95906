import json
import tomllib
from pathlib import Path

import pytest

import tautplan
from tautplan import Link, Project, Resource, Task
from tautplan.examples import EXAMPLES
from tests.cli.running import run

QUICK = ("--schedules", 50)
CREW = [Resource("crew", 1)]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    tautplan.write(Project([Task("a", 2, {"crew": 1}), Task("b", 3, {"crew": 1})], CREW), "two.json")


def solved(*arguments):
    return json.loads(run("solve", *arguments, *QUICK, "--json").stdout)


def test_the_version_is_that_of_the_package():
    declared = tomllib.loads((Path(__file__).parents[2] / "pyproject.toml").read_text())["project"]["version"]
    assert run("--version").stdout == f"tautplan {declared}\n"


@pytest.mark.parametrize("name", EXAMPLES)
def test_each_example_needs_levelling_and_its_result_passes_check(name):
    assert name in run("example").stdout
    assert run("example", name).exit_code == 0
    file = EXAMPLES[name].file
    result = solved(file, "-o", "result.json")
    assert result["makespan"] > result["critical_path"]
    assert all(each.startswith("Levelling takes") for each in result["warnings"])
    assert run("check", file).exit_code == 1
    assert run("check", f"example:{name}", "result.json").exit_code == 0


@pytest.mark.parametrize("command", [(), ("bench",), ("check",)])
def test_help_shows_flags_and_arguments_plainly(command):
    page = run(*command, "--help").stdout
    assert "--help" in page and not any(mark in page for mark in ("<bool>", "{", "[["))


def test_an_edited_example_is_not_replaced():
    Path("small.json").write_text("mine")
    assert run("example", "small").exit_code == 2
    assert Path("small.json").read_text() == "mine"


def test_the_command_gives_what_the_library_does():
    flags = ("--method", "grasp", "--descent", "n1", "--seed", 7, "--threads", 1)
    expected = tautplan.solve(tautplan.example("small"), method=tautplan.Grasp("n1"), seed=7, schedules=50)
    assert solved("example:small", *flags) | {"seconds": 0} == expected.to_dict() | {"seconds": 0}


def test_the_answer_goes_to_standard_output_and_the_summary_to_standard_error():
    ran = run("solve", "two.json", *QUICK)
    assert "5 periods" in ran.stdout
    assert "explain example:small TASK" in run("solve", "example:small", *QUICK).stdout
    assert "Read two.json: 2 tasks, 0 links, 1 resource." in ran.stderr


@pytest.mark.parametrize(
    "flags", [("--capacity", "Crew=2"), ("--capacity", "crew=unlimited"), ("--ignore-resources",)]
)
def test_capacities_can_be_changed(flags):
    assert solved("two.json", *flags)["makespan"] == 3


def test_several_files_share_resources():
    result = solved("two.json", "two.json", "--capacity", "crew=2")
    assert result["makespan"] == 5
    assert {"two:a", "two-2:a"} < {task["id"] for task in result["tasks"]}


def test_a_missed_deadline_exits_with_3():
    tautplan.write(Project([Task("a", 2, deadline=1)]), "late.json")
    ran = run("solve", "late.json", *QUICK, "--json", "-o", "result.json")
    assert (ran.exit_code, json.loads(ran.stdout)["late"][0]["tasks"]) == (3, ["a"])
    assert run("check", "late.json", "result.json").exit_code == 3


def test_no_schedule_exits_with_1_and_gives_the_reason():
    tautplan.write(
        Project([Task("a", 2), Task("b", 2)], [], [Link("a", "b", lag=3, max_lag=1)]), "never.json"
    )
    ran = run("solve", "never.json", *QUICK, "-o", "result.json", "-o", "rows.csv")
    result = json.loads(Path("result.json").read_bytes())
    assert (ran.exit_code, result["status"], result["tasks"]) == (1, "infeasible", [])
    assert result["reason"]
    assert "rows.csv is not written" in ran.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (("--descent", "n1"), "--descent applies to --method grasp"),
        (("--method", "magic"), "magic"),
        (("--time-limit", "0"), "above 0"),
        (("--capacity", "crew"), "NAME=N"),
        (("--capacity", "crew=many"), "cannot be read"),
        (("--capacity", "crew=1", "--capacity", "crew=2"), "twice"),
        (("--capacity", "crane=2"), 'no resource "crane"'),
        (("--start", "1/3/2027"), "like 2027-03-01"),
        (("--sheet", "Tasks"), "--sheet applies to task lists"),
        (("-o", "out.doc"), "end its name in one of"),
        (("-o", "absent/out.json"), "does not exist"),
        (("-o", "two.json"), "--overwrite-input"),
    ],
)
def test_bad_usage_exits_with_2_before_the_search(monkeypatch, flags, message):
    monkeypatch.setattr(tautplan, "solve", lambda *_, **__: pytest.fail("The search began."))
    ran = run("solve", "two.json", *flags)
    assert (ran.exit_code, ran.stdout) == (2, "")
    assert message in ran.stderr


def test_the_input_is_replaced_when_asked():
    assert run("convert", "two.json", "two.json", "--capacity", "crew=4", "--overwrite-input").exit_code == 0
    assert tautplan.read("two.json").resources[0].capacity == 4


def test_users_text_is_neither_markup_nor_a_control_code():
    Path("bad.json").write_text(json.dumps({"tasks": [{"id": "[bold]\x1b[2J:smile:", "duration": -1}]}))
    assert "Task [bold]\\x1b[2J:smile:: the duration" in run("solve", "bad.json").stderr


def test_check_names_each_fault():
    Path("starts.json").write_text(json.dumps({"tasks": {"a": 0, "b": 1}}))
    ran = run("check", "two.json", "starts.json", "--json")
    (finding,) = json.loads(ran.stdout)["findings"]
    assert (ran.exit_code, finding["kind"], finding["tasks"]) == (1, "overload", ["a", "b"])


@pytest.mark.parametrize(("start", "code", "verdict"), [(1, 1, "1 overload"), (2, 0, "no overload")])
def test_check_alone_looks_at_the_saved_dates(start, code, verdict):
    tasks = [
        Task(name, 2, {"crew": 1}, saved_start=at, saved_finish=at + 2)
        for name, at in (("a", 0), ("b", start))
    ]
    tautplan.write(Project(tasks, CREW), "saved.json")
    ran = run("check", "saved.json")
    assert (ran.exit_code, ran.stdout.split("\n")[0]) == (code, f"The saved dates have {verdict}.")
    assert run("check", "saved.json", "saved.json").exit_code == code


def test_a_search_can_start_from_a_schedule():
    best = tautplan.solve(tautplan.example("house"), schedules=2000)
    best.write("best.json")
    ran = run("solve", "example:house", "--schedules", 1, "--start-from", "best.json", "--json")
    assert json.loads(ran.stdout)["makespan"] <= best.makespan
    Path("starts.json").write_text(json.dumps({"tasks": {"a": 0, "b": 1}}))
    assert "not valid" in run("solve", "two.json", "--start-from", "starts.json").stderr
