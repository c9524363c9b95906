"""Read real task lists with no options, and compare each with its true counts.

    python benchmarks/task_lists.py LIST FOLDER

LIST is a CSV file with the columns repo, path, tasks (summaries left out), links, days (the unlevelled
length, to within 4%; may be empty) and also (people, progress or names: a column that must be read).
A further column, set, has the files counted by set.
Each file lies at FOLDER/repo/path. A misreading is silent if it comes with no warning at all.
"""

import argparse
import csv
from collections import Counter, defaultdict
from pathlib import Path

import tautplan

TOLERANCE = 0.04


def faults(project, truth):
    tasks = [task for task in project.tasks if task.id not in project.children]
    counts = {"tasks": len(tasks), "links": len(project.links)}
    found = [
        f"{count} {name}, not {truth[name]}" for name, count in counts.items() if count != int(truth[name])
    ]
    if truth["days"]:
        days = tautplan.solve(project, method="lft").critical_path
        if abs(days - float(truth["days"])) > TOLERANCE * float(truth["days"]):
            found.append(f"{days:g} days, not {truth['days']}")
    has = {
        "people": any(mode.demands for task in tasks for mode in task.modes or [task]),
        "progress": any(task.actual_start is not None for task in tasks),
        "names": any(task.name != task.id and not task.name.isdigit() for task in tasks),
    }
    return found + [f"no {name}" for name in truth["also"].split() if not has[name]]


def judge(path, truth):
    if not path.exists():
        return "absent", ""
    try:
        project = tautplan.read(path)
    except tautplan.InputError as error:
        return "refused", str(error).removeprefix(f"{path}: ")
    if not (found := faults(project, truth)):
        return "right", ""
    verdict = "misread with a warning" if project.warnings else "misread in silence"
    return verdict, " ".join([f"{'; '.join(found)}.", *project.warnings])


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("list", type=Path)
    parser.add_argument("folder", type=Path)
    arguments, sets = parser.parse_args(), defaultdict(Counter)
    for truth in csv.DictReader(arguments.list.read_text("utf-8").splitlines()):
        verdict, details = judge(arguments.folder / truth["repo"] / truth["path"], truth)
        sets[truth.get("set", "all")][verdict] += 1
        if verdict != "right":
            print(f"{truth['repo']}/{truth['path']}: {verdict}. {details}", flush=True)
    for name, verdicts in sets.items():
        counts = ", ".join(f"{count} {each}" for each, count in verdicts.most_common())
        print(f"{name}, {verdicts.total()} files: {counts}")


if __name__ == "__main__":
    main()
