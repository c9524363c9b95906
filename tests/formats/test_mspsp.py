from pathlib import Path

import pytest

import tautplan
from tautplan import InputError

TINY = Path(__file__).with_name("samples") / "tiny.dzn"


def test_people_skills_and_links_are_read():
    project = tautplan.read(TINY)
    assert [(task.duration, dict(task.needs)) for task in project.tasks[:3]] == [
        (0, {}),
        (3, {"S1": 1, "S2": 1}),
        (2, {"S2": 1}),
    ]
    assert [(each.id, each.skills) for each in project.resources[:2]] == [
        ("R1", ("S1", "S2")),
        ("R2", ("S1",)),
    ]
    assert [(link.predecessor, link.successor) for link in project.links[2:4]] == [("1", "4"), ("2", "5")]


def test_layout_comments_and_other_values_change_nothing(tmp_path):
    text = TINY.read_text().replace("\t", "").replace(",", " ,\r\n") + "/* nActs = 1; */ SETS = [{},{1,2}]"
    (path := tmp_path / "tiny.txt").write_bytes(text.encode("utf-8-sig"))
    assert tautplan.read(path) == tautplan.read(TINY)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("[0,3,2,4,0]", "[0,3,2,4]", "line 3: the numbers end before all 5 values of dur"),
        ("| 0,1,", "| 0,x,", 'line 8: "x" is not a whole number'),
        ("| 0,1,", "| 0,2,", "line 6: Task 3: it needs 2 of S2, but R1 can give only 1"),
        ("[2,3,4,5,5,5]", "[2,3,4,5,5,9]", "its successor 9 does not exist"),
        ("nPrecs = 6;", "", "does not set nPrecs"),
        ("nPrecs = 6;", "nActs = 6;", "line 17: nActs is set twice"),
    ],
)
def test_a_fault_is_named_with_its_line(tmp_path, old, new, message):
    (path := tmp_path / "bad.dzn").write_text(TINY.read_text().replace(old, new))
    with pytest.raises(InputError, match=message):
        tautplan.read(path)
