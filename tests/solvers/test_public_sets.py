import csv
import json
from pathlib import Path

import pytest

import tautplan

RECORDS = sorted((Path(__file__).parents[2] / "benchmarks" / "records").glob("*/*.json"))


@pytest.mark.parametrize(("folder", "step"), [("patterson", 3), ("j30", 7), ("j120", 23), ("mm-j10", 11)])
def test_bounds_and_makespans_never_contradict_the_published_values(data, folder, step):
    with (data / "benchmarks" / folder / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))[::step]
    for row in rows:
        result = tautplan.solve(tautplan.read(data / "benchmarks" / folder / row["file"]), schedules=5000)
        assert result.lower_bound <= int(row["best_known"]), row["file"]
        assert int(row["lower_bound"]) <= result.makespan <= 1.08 * int(row["best_known"]), row["file"]


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.stem)
def test_each_kept_schedule_is_valid_and_below_the_best_known(data, record):
    folder = data / "benchmarks" / record.parent.name
    with (folder / "reference.csv").open() as file:
        (row,) = (row for row in csv.DictReader(file) if Path(row["file"]).stem == record.stem)
    project = tautplan.read(folder / row["file"])
    schedule = {}
    for kept in json.loads(record.read_text())["tasks"]:
        start, mode = kept["start"], kept.get("mode", 1)
        duration = project.task_by_id[kept["id"]].all_modes[mode - 1].duration
        schedule[kept["id"]] = tautplan.Placement(start, start + duration, mode)
    assert tautplan.check(project, schedule) == []
    assert max(place.finish for place in schedule.values()) < int(row["best_known"])
