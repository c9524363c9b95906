"""Hunt for schedules below the best known, on the instances of a folder that are still open.

    python benchmarks/hunt.py FOLDER KEEP [--minutes 60]

Each round gives the third that came closest four times the schedules. A schedule that beats
reference.csv is written to KEEP as start times, which `tautplan check INSTANCE FILE` accepts.
No search starts after the minutes are up, but the last one runs to its end.
"""

import argparse
import csv
import json
import time
from pathlib import Path

import tautplan

FIRST_SCHEDULES = 400_000


def keep(result, path):
    if path.exists() and json.loads(path.read_text())["makespan"] <= result.makespan:
        return
    starts = ",\n".join(
        json.dumps({"id": task, "start": place.start}) for task, place in result.schedule.items()
    )
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f'{{"format_version": 1, "makespan": {result.makespan}, "tasks": [\n{starts}\n]}}\n')


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("keep", type=Path)
    parser.add_argument("--minutes", type=float, default=60)
    arguments = parser.parse_args()
    end = time.monotonic() + 60 * arguments.minutes
    with (arguments.folder / "reference.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if int(row["lower_bound"]) < int(row["best_known"])]
    known = {row["file"]: int(row["best_known"]) for row in rows}
    room = {row["file"]: int(row["best_known"]) - int(row["lower_bound"]) for row in rows}
    ours, names, schedules, seed = {}, list(known), FIRST_SCHEDULES, 1
    while names:
        for name in names:
            if time.monotonic() > end:
                print(f"{time.process_time() / 60:.0f} minutes of processor time")
                return
            result = tautplan.solve(tautplan.read(arguments.folder / name), schedules=schedules, seed=seed)
            if result.makespan < known[name]:
                keep(result, arguments.keep / f"{Path(name).stem}.json")
            ours[name] = min(result.makespan, ours.get(name, result.makespan))
            print(
                f"{name} at {schedules:,} schedules: {result.makespan}, best known {known[name]}", flush=True
            )
        # A wide gap above the lower bound leaves more room for a better schedule.
        names.sort(key=lambda name: (ours[name] - known[name] + 0.5) / room[name])
        names, schedules, seed = names[: max(8, len(names) // 3)], 4 * schedules, seed + 1


if __name__ == "__main__":
    main()
