"""For each overloaded plan in a folder: the unlevelled finish, one pass of lft, auto, and the bound.

    python benchmarks/plans.py FOLDER

Every run has a counted budget, so the table is the same on any machine. Lengths are in working days.
"""

import argparse
import sys
from pathlib import Path

import tautplan


def is_overloaded(result):
    dates = result.unlevelled
    return dates is not None and any(
        each.kind == "overload" for each in tautplan.check(result.project, dates)
    )


def cell(days, schedule):
    finish = max(place.finish for place in schedule.values())
    return f"{days:.1f} ({finish:%Y-%m-%d})"


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("folder", type=Path)
    print("| plan | tasks | unlevelled | one-pass `lft` | `auto` | lower bound | status |")
    print("| --- | ---: | ---: | ---: | ---: | ---: | --- |")
    paths = sorted(parser.parse_args().folder.iterdir())
    for path in paths:
        if path.suffix == ".mpp" and path.with_suffix(".xml") in paths:
            continue
        try:
            project = tautplan.read(path)
        except tautplan.InputError as error:
            print(f"Skipped: {error}", file=sys.stderr)
            continue
        first = tautplan.solve(project, method="lft", schedules=1)
        if project.dated and first.schedule is not None and is_overloaded(first):
            best = tautplan.solve(project)
            cells = (
                cell(best.critical_path, best.unlevelled),
                cell(first.makespan, first.schedule),
                cell(best.makespan, best.schedule),
            )
            row = (path.name, len(project.tasks), *cells, f"{best.lower_bound:.1f}", best.status)
            print("|", " | ".join(map(str, row)), "|")


if __name__ == "__main__":
    main()
