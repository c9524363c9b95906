"""The prover's answers against CP-SAT's, on projects too large for brute force.

The search gets one schedule, so the work is the prover's. TAUTPLAN_SEEDS sets how many projects of each kind.
"""

import itertools
import os
import random

import pytest

from tautplan import Link, Mode, Project, Resource, Task, solve
from tests.random_projects import random_shop

plain_cpsat = pytest.importorskip("benchmarks.plain_cpsat", reason="OR-Tools is not installed")
SEEDS = range(int(os.environ.get("TAUTPLAN_SEEDS", "25")))


def crowded_project(seed, most_modes, lags):
    rng = random.Random(seed)
    size, longest = rng.randint(7, 13), rng.choice([3, 9, 9, 1000])
    pool = [Resource(f"r{index}", rng.choice([1, 3, 5, 12, 300])) for index in range(rng.randint(1, 4))]
    budgets = [Resource("cash", rng.randint(size, 3 * size), renewable=False)] * (most_modes > 1)

    def mode():
        demands = {each.id: rng.randint(1, each.capacity) for each in pool if rng.random() < 0.6}
        demands |= {each.id: rng.randint(0, 5) for each in budgets}
        return Mode(rng.randint(1, longest) * (rng.random() > 0.08), demands)

    def link(before, after):
        if not lags:
            return Link(before.id, after.id)
        lag = rng.randint(-longest // 2, longest // 2)
        most = lag + rng.randint(0, 2 * longest) if rng.random() < 0.35 else None
        return Link(before.id, after.id, rng.choice(["FS", "SS", "FF", "SF"]), lag, max_lag=most)

    tasks = []
    for index in range(size):
        first, *others = (mode() for _ in range(rng.randint(1, most_modes)))
        tasks.append(
            Task(index, modes=[first, *others]) if others else Task(index, first.duration, first.demands)
        )
    links = [link(*pair) for pair in itertools.combinations(tasks, 2) if rng.random() < 2.5 / size]
    return Project(tasks, pool + budgets, links)


KINDS = {
    "classic": lambda seed: crowded_project(seed, 1, lags=False),
    "modes": lambda seed: crowded_project(seed, 3, lags=False),
    "lags": lambda seed: crowded_project(seed, 1, lags=True),
    "modes and lags": lambda seed: crowded_project(seed, 3, lags=True),
    "shop": lambda seed: random_shop(seed, tasks=8 + seed % 9),
}


def cpsat_accepts(project, schedule):
    model, variables = plain_cpsat.build(project)
    for task, (start, finish, chosen) in variables.items():
        model.add(start == schedule[task].start)
        model.add(finish == schedule[task].finish)
        model.add_bool_or([chosen[schedule[task].mode - 1]])
    return plain_cpsat.cp_model.CpSolver().solve(model) == plain_cpsat.cp_model.OPTIMAL


@pytest.mark.parametrize("kind", KINDS)
def test_both_prove_the_same(kind):
    agreed = 0
    for seed in SEEDS:
        project = KINDS[kind](seed)
        ours = solve(project, method="exact", schedules=1, threads=1)
        theirs = plain_cpsat.solve_plain(project, time_limit=2, threads=1)
        shortest = theirs.makespan_at(float("inf"))
        if shortest is not None:
            assert ours.status != "infeasible" and ours.lower_bound <= shortest, seed
        if (ours.status, ours.makespan) == (theirs.status, shortest):
            agreed += 1
        elif ours.schedule is not None:
            # CP-SAT may be out of time. Version 9.15 also makes a few false proofs where tasks have modes.
            assert cpsat_accepts(project, ours.schedule), seed
            print(kind, seed, "ours:", ours.status, ours.makespan, "CP-SAT:", theirs.status, shortest)
    assert agreed >= 0.8 * len(SEEDS)
