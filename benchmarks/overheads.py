"""What the search costs beside decoding: compiling, starting up, large numbers, threads and the clock.

python benchmarks/overheads.py HARD_J120_FILE SMALL_FILE [--against OTHER_CHECKOUT]

With --against it only compares: the first runs, and the schedules decoded in a second of processor time,
for the hard instance as it is and as a dated plan on two calendars.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median

import tautplan

ROUNDS = 7
SCHEDULES = 100_000
THROUGHPUT = f"""
import sys, time, datetime, dataclasses, tautplan
project, schedules, rates = tautplan.read(sys.argv[1]), {SCHEDULES}, []
if sys.argv[2] == "plan":
    site = tautplan.Calendar("site", dict.fromkeys("mon tue wed thu fri sat".split(), "08:00-16:00"))
    tasks = list(project.tasks)
    tasks[::2] = [dataclasses.replace(each, calendar="site") for each in tasks[::2]]
    calendars, start = [tautplan.Calendar("office"), site], datetime.date(2027, 3, 1)
    project, schedules = dataclasses.replace(project, tasks=tasks, start=start, calendars=calendars), 10_000
for _ in range(4):
    began = time.process_time()
    result = tautplan.solve(project, schedules=schedules, threads=1)
    rates.append(result.schedules / (time.process_time() - began))
print(max(rates))
"""


def process_seconds(*words, **environment):
    began = time.perf_counter()
    subprocess.run([sys.executable, *words], check=True, capture_output=True, env=os.environ | environment)
    return time.perf_counter() - began


def medians(*measures, rounds=ROUNDS):
    """The measures take turns, so that a slow spell of the machine hits them alike."""
    return map(median, zip(*([measure() for measure in measures] for _ in range(rounds)), strict=True))


def start_up(small):
    for name in (small, "example:house"):
        solve = "-m", "tautplan", "solve", name
        with tempfile.TemporaryDirectory() as cache:
            first = process_seconds(*solve, TAUTPLAN_CACHE=cache)
            later, numba = medians(
                lambda solve=solve, cache=cache: process_seconds(*solve, TAUTPLAN_CACHE=cache),
                lambda: process_seconds("-c", "import numba"),
            )
        ratio = f"{later / numba:.1f} x import numba ({numba:.2f} s)"
        print(f"{name}: first run {first:.1f} s, later {later:.2f} s, {ratio}")


def first_run(name, source):
    with tempfile.TemporaryDirectory() as cache:
        return process_seconds("-m", "tautplan", "solve", name, TAUTPLAN_CACHE=cache, PYTHONPATH=str(source))


def throughput(hard, kind, source):
    environment = os.environ | {"PYTHONPATH": str(source)}
    command = [sys.executable, "-c", THROUGHPUT, hard, kind]
    return float(subprocess.run(command, check=True, capture_output=True, env=environment).stdout)


def against(checkout, hard, small):
    """Both checkouts run in this environment, and take turns."""
    sources = Path(tautplan.__file__).parents[1], checkout.resolve() / "src"
    if not (sources[1] / "tautplan").is_dir():
        sys.exit(f"{checkout} has no src/tautplan; name the root of a checkout.")
    for name in ("example:house", small):
        ours, theirs = medians(*(partial(first_run, name, source) for source in sources), rounds=3)
        print(f"{name}: first run {ours:.1f} s against {theirs:.1f} s, {ours / theirs:.2f} x", flush=True)
    for kind in ("instance", "plan"):
        ours, theirs = medians(*(partial(throughput, hard, kind, source) for source in sources), rounds=5)
        print(f"as {kind}: {ours:,.0f} schedules a second against {theirs:,.0f}, {ours / theirs:.3f} x")


def rescaled(project, duration, units):
    tasks = [
        replace(
            task,
            duration=duration(task.duration),
            demands={each: units(n) for each, n in task.demands.items()},
        )
        for task in project.tasks
    ]
    resources = [replace(each, capacity=units(each.capacity) + units(1) // 2) for each in project.resources]
    return replace(project, tasks=tasks, resources=resources)


def large_numbers(project):
    jitter = random.Random(1).randrange
    variants = {
        "as given": project,
        "durations x 1,000": rescaled(project, lambda periods: 1000 * periods, int),
        "coprime, about 10^6 and 10^9": rescaled(
            project,
            lambda periods: periods and periods * 200_000 + jitter(1000),
            lambda n: n * 50_000_000 + jitter(1000),
        ),
    }
    solves = [
        lambda each=each: tautplan.solve(each, schedules=SCHEDULES, threads=1).seconds
        for each in variants.values()
    ]
    times = list(medians(*solves))
    for name, seconds in zip(variants, times, strict=True):
        print(f"{name}: {seconds:.3f} s for {SCHEDULES:,} schedules, {seconds / times[0]:.2f} x")


def threads_and_clock(project):
    def schedules(threads):
        return tautplan.solve(project, time_limit=1, threads=threads).schedules

    with ThreadPoolExecutor(2) as pool:
        one, two, apart = medians(
            lambda: schedules(1), lambda: schedules(2), lambda: sum(pool.map(schedules, (1, 1))), rounds=21
        )
    print(f"schedules in 1 s: {one:,} on one thread, {two:,} on two, {two / one:.2f} x")
    print(f"two separate searches at once, which is the most that the machine gives: {apart / one:.2f} x")
    for limit in (0.02, 0.1, 1):
        worst = max(tautplan.solve(project, time_limit=limit).seconds for _ in range(ROUNDS))
        print(f"time limit {limit} s: at most {worst:.4f} s")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hard")
    parser.add_argument("small")
    parser.add_argument("--against", type=Path, metavar="OTHER_CHECKOUT")
    arguments = parser.parse_args()
    if arguments.against:
        against(arguments.against, arguments.hard, arguments.small)
        return
    project = tautplan.read(arguments.hard)
    large_numbers(project)
    threads_and_clock(project)
    start_up(arguments.small)


if __name__ == "__main__":
    main()
