"""Run independent passes on threads: GRASP's iterations, or the samples of a priority rule.

A pass depends on the seed and its own number alone, so any number of threads gives the same result.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import Variants, kernel, unsigned
from tautplan.jit.rng import Rng, make_rng, random_bits
from tautplan.search.network import Integers
from tautplan.search.run import Run

_BATCH_SECONDS = 0.02
_BATCH_CELLS = 500_000


class Pass(NamedTuple):
    """One pass: its number, its random numbers and its limits."""

    number: int
    rng: Rng
    allowance: float
    """The most schedules that it may decode: at least one."""
    halt: Integers
    """One number, which is set when time is up."""
    finish: Integers
    """Where the pass leaves its schedule."""


def make_pass(worker: Any, this: Pass) -> float:
    """Make one schedule, and return the number of schedules decoded for it."""
    raise NotImplementedError


pass_variants = Variants(make_pass)


class _Batch(NamedTuple):
    """The passes that the threads share between two looks at the clock."""

    first: int
    seed: Rng
    allowance: float
    halt: Integers
    finishes: Integers
    costs: NDArray[np.float64]
    """Stays 0 for a pass that time did not allow."""


@kernel
def _run_lane(worker: Any, batch: _Batch, lane: int, lanes: int, rng: Rng) -> None:
    for index in range(lane, len(batch.costs), lanes):
        number = batch.first + index
        if batch.halt[0] and number:
            return
        rng[0] = batch.seed[0] ^ unsigned(number)
        rng[0] = unsigned(random_bits(rng)) << unsigned(32) | unsigned(random_bits(rng))
        this = Pass(number, rng, batch.allowance, batch.halt, batch.finishes[index])
        batch.costs[index] = make_pass(worker, this)


class Passes:
    """A multi-pass method's run, on threads."""

    def __init__(self, make_worker: Callable[[], Any], size: int, run: Run) -> None:
        self._make_worker, self._size, self._run = make_worker, size, run
        self._workers: list[Any] = []

    def best_finishes(self, bound: int) -> Integers:
        """The first of the shortest schedules within the budget."""
        run, best, shortest, count = self._run, np.zeros(0, np.int64), 2**62, 1
        with ThreadPoolExecutor(run.budget.workers, "tautplan") as pool:
            while not run.iterations or not (run.over or shortest <= bound):
                began = run.seconds
                batch = self._batch(pool, int(min(count, (run.budget.iterations or inf) - run.iterations)))
                makespans = batch.finishes.max(axis=1).tolist()
                for index, cost in enumerate(batch.costs.tolist()):
                    if not cost or cost > self._allowance or shortest <= bound:
                        count = 1  # A pass that overran the budget runs again, with what is left.
                        break
                    run.iterations, run.schedules = run.iterations + 1, run.schedules + cost
                    if makespans[index] < shortest:
                        best, shortest = batch.finishes[index], makespans[index]
                else:
                    if run.seconds - began < _BATCH_SECONDS / 2 or count < run.budget.workers:
                        count = min(2 * count, max(run.budget.workers, _BATCH_CELLS // self._size))
                run.report(shortest, bound)
        return best

    @property
    def _allowance(self) -> float:
        return (self._run.budget.schedules or inf) - self._run.schedules

    def _batch(self, pool: ThreadPoolExecutor, count: int) -> _Batch:
        run, lanes = self._run, min(count, self._run.budget.workers)
        self._workers += [self._make_worker() for _ in range(lanes - len(self._workers))]
        halt, finishes = np.zeros(1, np.int64), np.zeros((count, self._size), np.int64)
        batch = _Batch(
            run.iterations, make_rng(run.budget.seed), self._allowance, halt, finishes, np.zeros(count)
        )
        if not run.iterations:  # Compile here, where Ctrl-C can interrupt it.
            _run_lane(self._workers[0], batch, count, 1, make_rng(0))
        futures = [
            pool.submit(_run_lane, self._workers[lane], batch, lane, lanes, make_rng(0))
            for lane in range(lanes)
        ]
        try:
            while wait(futures, 0.005).not_done:
                halt[0] = run.stopped or run.seconds_left <= 0
        finally:
            halt[0] = 1
        for future in futures:
            future.result()
        return batch
