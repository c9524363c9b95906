"""A restart: one population, bred from random lists to convergence by islands that meet between batches."""

import math
import pickle
import time
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from tautplan.jit.ahead import Call
from tautplan.jit.rng import make_rng
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.evolution.island import Batch, Island, breed
from tautplan.search.evolution.population import absorb, make_population
from tautplan.search.evolution.utilisation import Utilisation
from tautplan.search.evolution.variation import make_splicer
from tautplan.search.executors import run_each
from tautplan.search.network import Network
from tautplan.search.task_lists import Sampler
from tautplan.search.threads import ThreadPool

Counts = tuple[float, int]
"""The schedules decoded and the candidates made."""
Breeder = Callable[[Island, Any, Batch], Counts]
"""`breed`, or what stands in for it."""


@dataclass(frozen=True)
class Problem:
    """A problem as the search sees it. It must have at least one task."""

    make_evaluator: Callable[[], Any]
    """Called once for each island."""
    sampler: Sampler
    directions: int = 2
    with_modes: bool = False
    cost: float = 1.0
    """Roughly how many times slower than the classic decoder a task is placed."""
    makespan_of: Callable[[Candidate], int | None] = lambda candidate: int(candidate.rank[0])
    """The makespan to report for a candidate; None if it is no valid schedule."""

    utilisation: Utilisation | None = None
    """By default all tasks count as the same work."""
    network: Network | None = None
    """The order that crossover and mutation keep, if it is looser than the sampler's."""
    make_timed_breeder: Callable[[], Breeder] = lambda: breed
    """Called once for each island of a timed run, which need not repeat and so may breed in another order."""

    @property
    def size(self) -> int:
        return len(self.sampler.ready)


class Restart:
    """One population, bred from random lists to convergence.

    `seed` is the run's seed and the restart's number. There is an island for each evaluator.
    """

    def __init__(self, problem: Problem, evaluators: list[Any], members: int, seed: tuple[int, int]) -> None:
        self._evaluators = evaluators
        self._halt = np.zeros(1, np.int64)
        self._islands = [
            make_island(problem, members, make_rng(seed[0], seed[1] << 16 | index), self._halt)
            for index in range(len(evaluators))
        ]

    @property
    def best(self) -> Candidate:
        return min((island.best for island in self._islands), key=lambda best: best.rank.tolist())

    def open(self, batch: Batch, given: Candidate | None) -> Counts:
        """The first batch fixes the scale of positions, so one island runs it."""
        first = self._islands[0]
        if given is not None:
            first.child.lists[:], first.child.modes[:] = given.lists, given.modes
        return breed(first, self._evaluators[0], batch._replace(seeded=given is not None))

    def advance(self, threads: ThreadPool, batch: Batch, timed: list[Breeder]) -> Counts:
        """Run a batch on each island. With `timed` breeders all stop when one does, so no thread waits."""

        def work(index: int) -> Counts:
            counts = (timed[index] if timed else breed)(self._islands[index], self._evaluators[index], batch)
            self._halt[0] = bool(timed)
            return counts

        self._halt[0] = 0
        return add_counts(threads.map(work, range(len(self._islands))))

    def advance_away(self, executor: Executor, batches: list[Batch], seconds: float) -> Counts:
        """Run the batches on each island, on the executor's workers."""
        # As bytes, since an executor may hand arrays over read-only.
        parcels = [pickle.dumps(pair) for pair in zip(self._islands, self._evaluators, strict=True)]
        counts = []
        for index, (parcel, made) in run_each(partial(_breed_parcel, batches, seconds), parcels, executor):
            self._islands[index] = pickle.loads(parcel)
            counts.append(made)
        return add_counts(counts)

    def migrate(self, radius: float) -> None:
        """The first island takes in the others' newcomers, and they all go on from its population."""
        first, *others = self._islands
        for other in others:
            absorb(first.population, other.population, radius, first.rng)
        first.population.new[:] = False
        for other in others:
            _copy_arrays(other.population, first.population)


def _copy_arrays(targets: tuple[Any, ...], sources: tuple[Any, ...]) -> None:
    for target, source in zip(targets, sources, strict=True):
        np.copyto(target, source)


def _breed_parcel(batches: list[Batch], seconds: float, parcel: bytes) -> tuple[bytes, Counts]:
    island, evaluator = pickle.loads(parcel)
    counts = breed_through(island, evaluator, batches, stopwatch(seconds))
    return pickle.dumps(island), counts


def stopwatch(seconds: float) -> Callable[[], bool]:
    """Tells whether so many seconds have passed."""
    end = time.perf_counter() + seconds
    return lambda: time.perf_counter() >= end


def breed_through(island: Island, evaluator: Any, batches: list[Batch], stop: Callable[[], bool]) -> Counts:
    counts = []
    for batch in batches:
        counts.append(breed(island, evaluator, batch))
        if stop():
            break
    return add_counts(counts)


def add_counts(counts: list[Counts]) -> Counts:
    return math.fsum(schedules for schedules, _ in counts), sum(candidates for _, candidates in counts)


def breeding_calls(problem: Problem) -> list[Call]:
    """What the evolution will call for this problem, for compiling ahead."""
    island = make_island(problem, 2, make_rng(0), np.zeros(1, np.int64))
    return [(breed, island, problem.make_evaluator(), Batch(1.0, 1, 0.0, 0.0, 0, False))]


def migration_calls() -> list[Call]:
    population = make_population(2, 1, False)
    return [(absorb, population, population, 0.0, make_rng(0))]


def make_island(problem: Problem, members: int, rng: Any, halt: Any) -> Island:
    size, sampler = problem.size, problem.sampler
    return Island(
        population=make_population(members, size, problem.with_modes),
        child=make_candidate(size, problem.with_modes),
        best=make_candidate(size, problem.with_modes),
        sampler=sampler._replace(waiting=sampler.waiting.copy(), ready=sampler.ready.copy()),
        splicer=make_splicer(problem.network or sampler.network),
        utilisation=problem.utilisation or Utilisation(np.zeros(size, np.int64), np.full(size, 1 / size)),
        rng=rng,
        directions=problem.directions,
        halt=halt,
    )
