"""Read, level and write a generated plan: 10,000 tasks, 200 resources, 5 calendars, about 5 years.

    python benchmarks/large_plan.py [--tasks N] [--seconds S] [--format xml|json]

The plan is generated here. The command `tautplan solve` then runs as a process of its own, once briefly to
compile and once to be measured.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import tautplan
from tautplan.bench.generate_plan import generate_plan


def run_command(*arguments):
    """The command's wall-clock seconds, and its peak memory in megabytes."""
    began = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "tautplan", *map(str, arguments)], stdout=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"tautplan {arguments[0]} failed.")
    return time.perf_counter() - began, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tasks", type=int, default=10_000)
    parser.add_argument("--seconds", type=float, default=10)
    parser.add_argument("--format", choices=["xml", "json"], default="xml")
    options = parser.parse_args()
    project = generate_plan(options.tasks, max(2, options.tasks // 50))
    with tempfile.TemporaryDirectory() as folder:
        source, levelled = (Path(folder, f"{name}.{options.format}") for name in ("plan", "levelled"))
        one_pass, record = Path(folder, "lft.json"), Path(folder, "result.json")
        tautplan.write(project, source)
        run_command("solve", source, "--method", "lft", "--schedules", 1, "-o", one_pass)
        run_command("solve", source, "--schedules", 10)
        seconds, megabytes = run_command(
            "solve", source, "--time-limit", options.seconds, "-o", levelled, "-o", record
        )
        first, result = (json.loads(path.read_text(encoding="utf-8")) for path in (one_pass, record))
    print(f"{project!r}, as {options.format}")
    print(f"read, levelled and written in {seconds:.1f} s and {megabytes:.0f} MB")
    print(f"solve took {result['seconds']:.2f} s for {result['schedules']:,} schedules")
    print(
        f"working days: unlevelled {result['critical_path']:.1f}, one-pass lft {first['makespan']:.1f}, "
        f"auto {result['makespan']:.1f}, lower bound {result['lower_bound']:.1f}"
    )


if __name__ == "__main__":
    main()
