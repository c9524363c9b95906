"""What has been released keeps working. `v1/` holds what the first release wrote, and is never edited."""

import json
import runpy
from pathlib import Path

import pytest

import tautplan
from tautplan.formats.files import open_source
from tautplan.formats.json.document import FORMAT_VERSION
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule
from tests.cli.running import run
from tests.released.surface import surface

SAMPLES = Path(__file__).parents[1] / "formats" / "samples"
V1 = Path(__file__).with_name("v1")


def test_every_released_name_argument_and_flag_is_still_there():
    now = surface()
    for name, arguments in json.loads((V1 / "surface.json").read_text(encoding="utf-8")).items():
        assert set(arguments) <= set(now[name]), name


def test_a_program_written_against_the_first_release_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(str(V1 / "program.py"))["result"].status == "optimal"


@pytest.mark.parametrize(
    "name", ["launch.json", "launch.xml", "levelled.xml", "levelled.csv", "levelled.xlsx"]
)
def test_the_plans_that_it_wrote_open_whole(name):
    original, project = tautplan.example("launch"), tautplan.read(V1 / name)
    assert (len(project.tasks), len(project.links), len(project.resources)) == (14, 18, 4)
    for before, after in zip(original.tasks, project.tasks, strict=True):
        assert (after.name, after.duration, len(after.demands)) == (
            before.name,
            before.duration,
            len(before.demands),
        )
    if name.startswith("levelled"):
        assert run("check", V1 / name).exit_code == 0
    assert tautplan.solve(project, schedules=500).makespan == 24


@pytest.mark.parametrize(
    ("source", "levelled"), [("launch.xml", "levelled.xml"), ("plan.xer", "levelled.xer")]
)
def test_the_constraints_that_its_levelling_added_are_known_by_their_marks(source, levelled):
    before, after = (
        tautplan.solve(tautplan.read(V1 / name), ignore_resources=True) for name in (source, levelled)
    )
    assert after.schedule == before.schedule
    assert (V1 / levelled).read_bytes().count(b"Tautplan") > (V1 / source).read_bytes().count(b"Tautplan")


def test_the_result_that_it_wrote_is_still_valid():
    assert run("check", V1 / "launch.json", V1 / "result.json").exit_code == 0


def test_its_result_for_a_file_that_it_read_through_mpxj_is_matched_by_name():
    project, written = tautplan.read(V1 / "plan.gan"), V1 / "gan-result.json"
    schedule = read_schedule(open_source(written), project, ReadOptions())
    starts = {row["name"]: row["start"] for row in json.loads(written.read_text(encoding="utf-8"))["tasks"]}
    assert {task.name: schedule[task.id].start.isoformat() for task in project.tasks} == starts


@pytest.mark.parametrize("version", range(1, FORMAT_VERSION + 1))
def test_every_format_version_has_samples_that_open(version):
    assert tautplan.read(SAMPLES / f"project-v{version}.json").tasks
    assert run("check", SAMPLES / "tiny.rcp", SAMPLES / f"result-v{version}.json").exit_code == 0
