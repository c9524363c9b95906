"""Time unlinked tasks that share one crew of 4 on two calendars, which is the profile's worst case.

python benchmarks/shared_crew.py [--tasks N ...]
"""

import argparse
import random
import time
from datetime import date

from tautplan import Calendar, Project, Resource, Task, solve

SITE = Calendar("site", dict.fromkeys(("mon", "tue", "wed", "thu", "fri", "sat"), "07:00-17:00"))


def shared_crew(size):
    rng = random.Random(1)
    tasks = [
        Task(index, rng.randint(1, 5), {"crew": rng.randint(1, 3)}, calendar=rng.choice(["office", "site"]))
        for index in range(size)
    ]
    return Project(tasks, [Resource("crew", 4)], start=date(2027, 3, 1), calendars=[Calendar("office"), SITE])


def timed(project, **limits):
    """The result, its seconds by the clock, and its seconds of processor time."""
    began = time.perf_counter(), time.process_time()
    result = solve(project, **limits)
    return result, time.perf_counter() - began[0], time.process_time() - began[1]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--tasks", type=int, nargs="+", default=[1000, 10_000])
    sizes = parser.parse_args().tasks
    solve(shared_crew(200), schedules=50)
    print("tasks  50 schedules, s  (processor)  makespan  a limit of 1 s took")
    for size in sizes:
        result, seconds, processor = timed(shared_crew(size), schedules=50, threads=1)
        limited = timed(shared_crew(size), time_limit=1)[1]
        print(f"{size:>6} {seconds:>14.3f} {processor:>12.3f} {result.makespan:>10.1f} {limited:>14.3f}")


if __name__ == "__main__":
    main()
