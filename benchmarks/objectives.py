"""Each objective beside a CP-SAT model of it, in one run.

    uv run python benchmarks/objectives.py FOLDER [--sample 3] [--seconds 0.2 2] [--cpsat-seconds 10]
    uv run python benchmarks/objectives.py FOLDER --only mista --seconds 10 --cpsat-seconds 60

FOLDER holds j60, j120, mmlib50 and mista. Due dates, weights, end dates and rates are drawn from a seed and
the file's name. End dates lie 10 to 30% (for cost, to 50%) past the best known makespan. Both solvers'
schedules go through the checker, and the values printed are the model's.
"""

import argparse
import random
import statistics
from dataclasses import replace
from pathlib import Path

from objective_cpsat import solve_with_cpsat

import tautplan
from tautplan.bench.folder import read_references

GROUPS = [
    *((objective, name) for objective in ("tardiness", "peak", "smooth") for name in ("j60", "j120")),
    ("cost", "mmlib50"),
]


def with_due_dates(project, rng):
    """Half of the tasks are due up to 50% after their earliest finish, with a weight from 1 to 9."""
    earliest = tautplan.solve(project, ignore_resources=True, schedules=1, threads=1).schedule
    tasks = [
        replace(task, due=round(earliest[task.id].finish * rng.uniform(1, 1.5)), weight=rng.randint(1, 9))
        if task.duration and rng.random() < 0.5
        else task
        for task in project.tasks
    ]
    return replace(project, tasks=tasks)


def with_rates(project, rng):
    return replace(project, resources=[replace(each, rate=rng.randint(1, 9)) for each in project.resources])


def make_case(path, objective, seed):
    """The project, and the latest finish allowed. Half of the cost cases have an overhead in place of one."""
    project, rng = tautplan.read(path), random.Random(f"{seed} {objective} {path.name}")
    if path.suffix == ".txt":
        return project, None
    if objective == "tardiness":
        return with_due_dates(project, rng), None
    shortest = read_references(path.parent)[path.name].best_known
    if objective == "cost" and rng.random() < 0.5:
        return replace(with_rates(project, rng), overhead=rng.randint(50, 300)), None
    finish_by = round(shortest * rng.uniform(1.1, 1.5 if objective == "cost" else 1.3))
    return (project if objective == "smooth" else with_rates(project, rng)), finish_by


def sample(folder, count, seed):
    """One file from each of so many equal parts of the set."""
    files = sorted(path for path in folder.iterdir() if path.is_file() and path.suffix != ".csv")
    rng, count = random.Random(f"{seed} {folder.name}"), min(count, len(files))
    return [
        rng.choice(files[part * len(files) // count : (part + 1) * len(files) // count])
        for part in range(count)
    ]


def compare(path, objective, arguments):
    """Our value at each time limit, and then CP-SAT's. None stands for no schedule that is on time."""
    project, finish_by = make_case(path, objective, arguments.seed)
    aim = {"objective": objective, "finish_by": finish_by, "threads": arguments.threads}
    tautplan.solve(project, schedules=300, **aim)  # Loads the kernels.
    results = [tautplan.solve(project, time_limit=seconds, **aim) for seconds in arguments.seconds]
    ours = [None if result.late else result.value for result in results]
    theirs, proved = solve_with_cpsat(
        project, objective, finish_by, arguments.cpsat_seconds, arguments.threads
    )
    cells = [f"{'none' if value is None else f'{value:,}':>10}" for value in (*ours, theirs)]
    lost = theirs is not None and (ours[-1] is None or ours[-1] > theirs)
    notes = ["proved by CP-SAT"] * proved + ["LOSS"] * lost
    print(
        f"  {path.name:<14}{''.join(cells)}{results[-1].value_bound:>12,.0f}  {', '.join(notes)}", flush=True
    )
    return ours, theirs


def summarise(rows, seconds):
    """Totals and means cover the instances on which both have a schedule."""
    for column, limit in enumerate(seconds):
        pairs = [(ours[column], theirs) for ours, theirs in rows]
        both = [pair for pair in pairs if None not in pair]
        ranks = [[float("inf") if value is None else value for value in pair] for pair in pairs]
        wins, losses = (
            sum(ours < theirs for ours, theirs in ranks),
            sum(ours > theirs for ours, theirs in ranks),
        )
        totals = [sum(pair[side] for pair in both) for side in (0, 1)]
        mean = statistics.fmean([(ours - theirs) / max(ours, theirs, 1) for ours, theirs in both] or [0])
        print(
            f"  {limit:g} s: total {totals[0]:,} against {totals[1]:,}; "
            f"mean {mean:+.2%}; {wins} won, {len(pairs) - wins - losses} tied, {losses} lost; "
            f"{len(pairs) - len(both)} left out of the totals"
        )


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--only", nargs="+", help="objectives or sets; mista runs only if it is named")
    parser.add_argument("--sample", type=int, default=3, help="instances of each set")
    parser.add_argument("--seconds", type=float, nargs="+", default=[0.2, 2], help="our time limits")
    parser.add_argument("--cpsat-seconds", type=float, default=10)
    parser.add_argument("--threads", type=int, default=2)
    parser.add_argument("--seed", type=int, default=1, help="of the sample and its data")
    arguments = parser.parse_args()
    only = set(arguments.only or ())
    groups = [each for each in GROUPS if not only or only & set(each)] + [("tardiness", "mista")] * (
        "mista" in only
    )
    for objective, name in groups:
        limits = "".join(f"{f'{seconds:g} s':>10}" for seconds in arguments.seconds)
        print(f"{f'{objective}, {name}':<17}{limits:>9}{'CP-SAT':>9}{'our bound':>12}")
        files = sample(arguments.folder / name, arguments.sample, arguments.seed)
        summarise([compare(path, objective, arguments) for path in files], arguments.seconds)


if __name__ == "__main__":
    main()
