import csv

import pytest

import tautplan


@pytest.mark.parametrize(("folder", "step"), [("patterson", 3), ("j30", 7), ("j120", 23), ("mm-j10", 11)])
def test_bounds_and_makespans_never_contradict_the_published_values(data, folder, step):
    with (data / "benchmarks" / folder / "reference.csv").open() as file:
        rows = list(csv.DictReader(file))[::step]
    for row in rows:
        result = tautplan.solve(tautplan.read(data / "benchmarks" / folder / row["file"]), schedules=5000)
        assert result.lower_bound <= int(row["best_known"]), row["file"]
        assert int(row["lower_bound"]) <= result.makespan <= 1.08 * int(row["best_known"]), row["file"]
