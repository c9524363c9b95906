import shutil
from pathlib import Path

import pytest

import tautplan

TINY = Path(__file__).parent / "samples/tiny.sm"


def read(folder, text):
    (folder / "parts").mkdir(exist_ok=True)
    shutil.copy(TINY, folder / "parts")
    (folder / "pair.txt").write_text(text, newline="")
    return tautplan.read(folder / "pair.txt")


def pair(name="parts/tiny.sm", first="9"):
    others = len(tautplan.read(TINY).resources) - 1
    return f"2\n0\n7\n{name}\n3\n7\n{name}\n{others + 1}\n{first}" + "\t-1" * others


@pytest.mark.parametrize("text", [pair(), pair("parts\\tiny.sm").replace("\n", "\r\n") + "\r\n"])
def test_projects_share_the_global_resources_and_are_due_after_their_critical_path(tmp_path, text):
    project, part = read(tmp_path, text), tautplan.read(TINY)
    assert [project.task_by_id[each].due for each in project.children] == [7, 10]
    assert {task.start_no_earlier for task in project.children["P2"]} == {3}
    assert (len(project.tasks), len(project.links)) == (2 * len(part.tasks) + 2, 2 * len(part.links))
    assert project.resources[0].capacity == 9 and len(project.resources) == 2 * len(part.resources) - 1
    assert len(read(tmp_path, pair(first="-1")).resources) == 2 * len(part.resources)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (pair("../tiny.sm"), "line 4: ../tiny.sm must be a .mm or .sm file in this file's folder"),
        (pair("/parts/tiny.sm"), "must be a .mm or .sm file"),
        (pair("absent.mm"), "line 4, in absent.mm.*no such file"),
        (pair(first="many"), "line 9: capacity 1 is many"),
        (pair() + " 5", "5 follows the last capacity"),
        (pair()[:24], "the file ends before"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, text, message):
    with pytest.raises(tautplan.InputError, match=message):
        read(tmp_path, text)


def test_each_published_critical_path_is_that_of_its_project(data):
    project = tautplan.read(data / "benchmarks/mista/A-4.txt")
    dates = tautplan.solve(project, ignore_resources=True).schedule
    assert [dates[each].finish for each in project.children] == [
        project.task_by_id[each].due for each in project.children
    ]
