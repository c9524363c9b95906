import json
import subprocess
import sys
import time

import pytest

import tautplan
from tautplan import InputError, Project, Resource, Task
from tautplan.bench.folder import read_references, select
from tautplan.bench.journal import open_journal
from tests.bench.instances import write_set
from tests.cli.running import COMMAND, run


def bench(folder, *flags, schedules=100):
    ran = run("bench", folder, "--schedules", schedules, "--json", *flags)
    return json.loads(ran.stdout) | {"exit_code": ran.exit_code}


def lines(path):
    return [json.loads(line) for line in path.read_text().splitlines()]


@pytest.fixture
def known(tmp_path):
    """Three instances with a critical path of 6 and an optimum of 10."""
    project = Project([Task("1", 4, {"R1": 1}), Task("2", 6, {"R1": 1})], [Resource("R1", 1)])
    for name in "abc":
        tautplan.write(project, tmp_path / f"{name}.rcp")
    return tmp_path


def test_files_are_selected_in_natural_order(tmp_path):
    folder = write_set(tmp_path / "set", 12)
    (folder / "reference.csv").write_text("file\n")
    (folder / "README.txt").write_text("Not an instance.")
    assert [path.stem for path in select(folder, every=5)] == ["case1", "case6", "case11"]
    assert [path.stem for path in select(folder, "case1?.*")] == ["case10", "case11", "case12"]


def test_the_summary_compares_with_the_reference(known):
    (known / "reference.csv").write_text(
        "file,critical_path,lower_bound,best_known,rival\na.rcp,5,10,10,15\nb.rcp,8,9,20,\nc.rcp,,,,\n"
    )
    answer = bench(known, "--keep", known / "kept")
    summary = answer["summary"]
    assert summary["above_critical_path"] == pytest.approx((100 + 25 + 200 / 3) / 3)
    assert summary["above_best_known"] == pytest.approx(-25)
    assert (summary["optimal"], summary["at_or_below_best_known"], summary["below_best_known"]) == (3, 2, 1)
    assert summary["published"]["rival"] == {
        "instances": 1,
        "above_critical_path": 200,
        "above_best_known": 50,
    }
    assert (summary["violations"], answer["exit_code"]) == (0, 0)
    assert [path.name for path in (known / "kept").iterdir()] == ["b-10.json"]
    assert run("check", known / "b.rcp", known / "kept/b-10.json").exit_code == 0
    assert "At or below best known: 2 of 2 (1 below)" in run("bench", known, "--schedules", 10).stdout


def test_each_contradiction_of_the_reference_is_a_violation(known):
    (known / "reference.csv").write_text(
        "file,lower_bound,best_known\na.rcp,11,12\nb.rcp,8,9\nc.rcp,infeasible,infeasible\n"
    )
    answer = bench(known)
    assert (answer["summary"]["violations"], answer["exit_code"]) == (3, 1)


def test_every_public_reference_has_a_row_for_each_instance(data):
    folders = [path.parent for path in data.glob("benchmarks/*/reference.csv")]
    assert folders
    for folder in folders:
        references = read_references(folder)
        assert references.keys() == {path.name for path in select(folder)}
        assert all(each.infeasible != (each.best_known is not None) for each in references.values())


def test_stopping_at_the_optimum_gives_the_same_makespan_sooner(tmp_path):
    folder = write_set(tmp_path / "set", 1)
    (full,) = bench(folder, "--method", "lft", schedules=50_000)["instances"]
    loose = full["makespan"] * 2
    (folder / "reference.csv").write_text(f"file,lower_bound,best_known\ncase1.rcp,{loose},{loose}\n")
    (stopped,) = bench(folder, "--method", "lft", "--stop-at-optimum", schedules=50_000)["instances"]
    assert stopped["schedules"] < full["schedules"]
    (folder / "reference.csv").write_text(f"file,lower_bound,best_known\ncase1.rcp,1,{loose}\n")
    (unproved,) = bench(folder, "--method", "lft", "--stop-at-optimum", schedules=50_000)["instances"]
    assert unproved["schedules"] == full["schedules"]


def test_one_bad_file_is_one_failed_row_and_is_tried_again(known):
    whole = (known / "b.rcp").read_text()
    (known / "b.rcp").write_text(whole[:15])
    first = bench(known, "-o", known / "rows.jsonl")
    assert [row["status"] for row in first["instances"]] == ["optimal", "failed", "optimal"]
    assert "b.rcp: line" in first["instances"][1]["error"]
    (known / "b.rcp").write_text(whole)
    (known / "c.rcp").write_text(whole.replace("6", "7"))
    second = bench(known, "-o", known / "rows.jsonl")
    assert (first["exit_code"], second["exit_code"]) == (1, 0)
    assert second["instances"][0] == first["instances"][0]
    assert sorted((row["file"], row["makespan"]) for row in lines(known / "rows.jsonl")) == [
        ("a.rcp", 10),
        ("b.rcp", 10),
        ("c.rcp", 11),
    ]


def test_other_settings_and_other_files_are_not_mixed_in(known):
    journal = known / "rows.jsonl"
    bench(known, "-o", journal)
    for content, message in ((journal.read_text(), "seed was 1 and is now 2"), ("my notes", "line 1 is not")):
        journal.write_text(content)
        ran = run("bench", known, "--schedules", 100, "--seed", 2, "-o", journal)
        assert (ran.exit_code, journal.read_text()) == (2, content)
        assert message in ran.stderr


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no flock")
def test_two_batches_cannot_share_a_journal(tmp_path):
    first, second = (open_journal(tmp_path / "rows.jsonl", {}, bool) for _ in range(2))
    with first, pytest.raises(InputError, match="Another batch"), second:
        pass


def test_a_killed_batch_ends_with_each_instance_exactly_once(tmp_path):
    folder, journal = write_set(tmp_path / "set", 12), tmp_path / "rows.jsonl"
    expected = bench(folder, schedules=20_000)["instances"]
    arguments = ["bench", folder, "--schedules", "20000", "--threads", "1", "-o", journal]
    with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.DEVNULL) as process:
        while process.poll() is None and not (journal.exists() and journal.read_text().count("\n") >= 2):
            time.sleep(0.01)
        process.kill()
    before = lines(journal)
    assert 2 <= len(before) < 12
    with journal.open("a") as file:
        file.write('{"settings": {"vers')
    bench(folder, "-o", journal, schedules=20_000)
    after = lines(journal)
    assert after[: len(before)] == before
    assert sorted((row["file"], row["makespan"]) for row in after) == sorted(
        (row["file"], row["makespan"]) for row in expected
    )
