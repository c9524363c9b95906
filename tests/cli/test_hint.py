import json
import shlex
from pathlib import Path

import pytest

from tautplan import write
from tautplan.bench.generate import generate_project
from tests.cli.running import run


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(generate_project(60), "my plan.json")


def hint(*arguments):
    return run("solve", *arguments).stdout.splitlines()[-1].removeprefix("Why a task waits: ")


@pytest.mark.parametrize(
    "flags",
    [
        ("--schedules", 20, "--seed", 0, "--capacity", "R1=40", "--capacity", "R2=unlimited"),
        ("--method", "grasp", "--descent", "none", "--iterations", 3),
        ("--ignore-resources",),
        ("--time-limit", 0.05, "--capacity", "R1=40"),
    ],
    ids=["counted", "grasp", "unlevelled", "timed"],
)
def test_the_hinted_command_explains_the_schedule_that_was_printed(flags):
    words = shlex.split(hint("my plan.json", *flags, "-o", "saved.json"))
    for row in json.loads(Path("saved.json").read_text())["tasks"][::15]:
        ran = run(*[row["id"] if word == "TASK" else word for word in words[1:]], "--json")
        assert json.loads(ran.stdout)["task"]["start"] == row["start"]


def test_a_timed_search_that_was_not_saved_says_to_save_it():
    assert hint("my plan.json", "--time-limit", 0.05).startswith("add -o result.json, then tautplan explain")
