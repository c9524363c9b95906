"""Large generated projects: ours beside CP-SAT and a rival at equal time, and how the cost grows.

    python benchmarks/large_projects.py compare [--seconds 10] [--rival evolve.py]
    python benchmarks/large_projects.py scale [--seconds 10]

A rival is a module with `load(path)` and `evolve(*arrays, schedules, population, seed)`. It gets as many
schedules as it decodes in the time, on each core with another population size, and its best result counts.
"""

import argparse
import json
import os
import runpy
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import tautplan
from tautplan.bench.generate import generate_project

SHAPES = {
    "deep": {"reach": 30},
    "crowded": {"reach": 150, "use": 1, "capacity": 20},
    "wide": {"reach": 1000, "use": 0.5, "capacity": 16},
}
RIVAL_POPULATIONS = (10, 40)


def rival_makespan(module, path, seconds):
    arrays = module["load"](path)
    module["evolve"](*arrays, 1, 2, 1)

    def run(population):
        began = time.perf_counter()
        _, spent = module["evolve"](*arrays, 3_000_000 // len(arrays[0]), population, 1)
        schedules = int(spent / (time.perf_counter() - began) * seconds)
        starts, _ = module["evolve"](*arrays, schedules, population, 1)
        return int((starts + arrays[0]).max())

    with ThreadPoolExecutor(len(RIVAL_POPULATIONS)) as pool:
        return min(pool.map(run, RIVAL_POPULATIONS))


def compare(arguments, folder):
    from plain_cpsat import solve_plain

    rival = arguments.rival and runpy.run_path(str(arguments.rival))
    print("| tasks | shape | bound | Tautplan | seconds | rival | CP-SAT |\n|" + " --- |" * 7)
    for tasks in (1_000, 10_000):
        for shape, settings in SHAPES.items():
            path = folder / f"{shape}.rcp"
            tautplan.write(generate_project(tasks, **settings), path)
            project = tautplan.read(path)
            ours = tautplan.solve(project, time_limit=arguments.seconds, threads=2)
            others = (
                rival and rival_makespan(rival, path, arguments.seconds),
                solve_plain(project, arguments.seconds, 2).makespan_at(float("inf")),
            )
            cells = [
                f"{each:,} (ours {ours.makespan / each - 1:+.1%})" if each else "none" for each in others
            ]
            row = (
                f"{tasks:,}",
                shape,
                f"{ours.lower_bound:,}",
                f"{ours.makespan:,}",
                f"{ours.seconds:.2f}",
                *cells,
            )
            print("|", " | ".join(row), "|", flush=True)


def command(*words):
    """The wall time and peak megabytes of one whole process."""
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "tautplan", *map(str, words)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, words
    return time.perf_counter() - began, usage.ru_maxrss / 1024


def scale(arguments, folder):
    print(
        "| tasks | first schedule, checked | search | whole command | with JSON | memory |\n|" + " --- |" * 6
    )
    for tasks in (10_000, 100_000):
        path, output = folder / "project.rcp", folder / "result.json"
        project = generate_project(tasks, **SHAPES["crowded"])
        tautplan.write(project, path)
        first = min(tautplan.solve(project, schedules=1).seconds for _ in range(3))
        del project
        plain, _ = command("solve", path, "--time-limit", arguments.seconds)
        with_json, memory = command("solve", path, "--time-limit", arguments.seconds, "-o", output)
        search = json.loads(output.read_text())["seconds"]
        times = f"{first:.2f} s | {search:.2f} s | {plain:.1f} s | {with_json:.1f} s"
        print(f"| {tasks:,} | {times} | {memory:.0f} MB |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=["compare", "scale"])
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--rival", type=Path)
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        os.environ["NUMBA_CACHE_DIR"] = folder  # A rival's cache must not land beside its source.
        {"compare": compare, "scale": scale}[arguments.study](arguments, Path(folder))


if __name__ == "__main__":
    main()
