"""Shorten a large project's schedule by solving its time windows anew, each as a small project.

The gains of a round's windows add up, since each keeps its boundaries. The next round cuts elsewhere.
"""

import copy
import threading
from collections.abc import Callable
from contextlib import closing
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tautplan.jit.rng import Rng, make_rng
from tautplan.search.budget import ENDLESS
from tautplan.search.evolution import policy
from tautplan.search.evolution.island import Batch
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem, breed_through, make_island, stopwatch
from tautplan.search.executors import run_each
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.search.task_lists import list_by, make_sampler
from tautplan.search.threads import ThreadPool, thread_pool
from tautplan.solvers.rcpsp.decomposition.boundary import WindowBoundary
from tautplan.solvers.rcpsp.decomposition.windows import Cutter, Window
from tautplan.solvers.rcpsp.evaluator import ClassicEvaluator, make_classic_evaluator, make_utilisation
from tautplan.solvers.rcpsp.instance import Instance
from tautplan.solvers.rcpsp.serial_scheme import decode_list, make_decoder

_GOLDEN = 0.618
_MOST_BATCHES = 16
_LEAST_SCHEDULES = 16


def window_evaluator(window: Window) -> ClassicEvaluator:
    opening, closing = window.stub_counts
    stubs = len(window.tasks) + np.arange(opening + closing, dtype=np.uint32)
    return make_classic_evaluator(
        window.instance, WindowBoundary(stubs, np.array([0, opening, len(stubs)]), len(stubs))
    )


class _Job(NamedTuple):
    """One window to solve, as it is sent to a worker."""

    window: Window
    rng: Rng
    effort: float
    seconds: float


class Solved(NamedTuple):
    """A window's new starts, and the time that they save."""

    tasks: Indices
    starts: Integers
    gain: int
    schedules: float


def _solve_window(job: _Job, stop: Callable[[], bool] | None = None) -> Solved | None:
    """Evolve the window's schedule, with its present one among the first members."""
    window = copy.deepcopy(job.window)  # An executor may hand arrays over read-only.
    size = len(window.tasks)
    if size < 2:
        return None
    work, evaluator = window.instance.work, window_evaluator(window)
    problem = Problem(
        lambda: evaluator,
        make_sampler(window.inner_network, work.duration[:size]),
        utilisation=make_utilisation(work, size),
    )
    island = make_island(
        problem, policy.population_size(size, job.effort), job.rng.copy(), np.zeros(1, np.int64)
    )
    island.child.lists[FORWARD] = np.arange(size)
    parts = int(min(_MOST_BATCHES, job.effort / _LEAST_SCHEDULES))
    radii = pairwise(policy.radius(part / parts) for part in range(parts + 1))
    batches = [Batch(job.effort / parts, ENDLESS, *pair, 0, not part) for part, pair in enumerate(radii)]
    spent, _ = breed_through(island, evaluator, batches, stop or stopwatch(job.seconds))
    return Solved(window.tasks, island.best.start, window.length - island.best.rank[0], spent)


class WindowSearch:
    """The search by time windows. It spends the rest of an evolution's budget on its best schedule."""

    def __init__(self, instance: Instance, evolution: Evolution) -> None:
        self._instance, self._evolution, self._run = instance, evolution, evolution.run
        self._decoder = make_decoder(instance)
        self.width = policy.window_width(instance.work.duration.sum() / evolution.best.rank[0])
        self._round = 0
        self._rate = policy.likely_rate(instance.size)
        """Whole schedules a second and thread."""
        self._closing_seconds = 0.0

    def search(self) -> None:
        evolution, run = self._evolution, self._run
        with thread_pool(run.budget.workers) as threads:
            while not evolution.finished and self._seconds_left > 0:
                effort = policy.window_effort(self.width, self._schedules_left(threads), self._round)
                if effort < _LEAST_SCHEDULES:
                    return
                self._improve(threads, effort)
                evolution.report()

    @property
    def _seconds_left(self) -> float:
        return self._run.seconds_left - self._closing_seconds

    def _schedules_left(self, threads: ThreadPool) -> float:
        """Each window can be decoded this often, and the round still be closed."""
        if self._evolution.timed:
            return self._seconds_left * self._rate * threads.size
        return self._evolution.schedules_left - 4

    def _improve(self, threads: ThreadPool, effort: float) -> None:
        run, starts = self._run, self._evolution.best.start
        began, before = run.seconds, run.schedules
        self._round += 1
        cutter = Cutter(self._instance, starts, list_by(self._instance.network, starts))
        edges = cutter.edges(int(self.width * (0.5 + self._round * _GOLDEN % 1)), self.width)
        self._closing_seconds = self._closing_seconds or 6 * (run.seconds - began)
        solved = self._solve_all(threads, cutter, edges, effort)
        joining = run.seconds
        gains = np.cumsum([0, *(0 if each is None else each.gain for each in solved)])
        # A task that crosses an edge keeps its distance from the end of the window in which it starts.
        moved = starts - gains[np.minimum(np.searchsorted(edges, starts, "right"), len(gains) - 1)]
        for index, each in enumerate(solved):
            if each is not None:
                moved[each.tasks] = edges[index] - gains[index] + each.starts
                run.schedules += each.schedules * len(each.tasks) / self._instance.size
        self._adopt(moved)
        run.iterations += round((run.schedules - before) / policy.SCHEDULES_A_CANDIDATE)
        self._closing_seconds = run.seconds - joining
        self._rate = max(1.0, run.schedules - before) / threads.size / (joining - began)

    def _solve_all(
        self, threads: ThreadPool, cutter: Cutter, edges: list[int], effort: float
    ) -> list[Solved | None]:
        """A window for which the time does not last gives None."""
        run, caller, count = self._run, threading.current_thread(), len(edges) - 1

        def job(index: int) -> _Job:
            rng = make_rng(run.budget.seed, self._round << 32 | index)
            return _Job(cutter.window(edges[index], edges[index + 1]), rng, effort, self._seconds_left)

        def solve_here(index: int) -> Solved | None:
            if threading.current_thread() is caller:
                self._evolution.report()
            return None if self._over() else _solve_window(job(index), self._over)

        if run.executor is None:
            return threads.map(solve_here, range(count))
        solved: list[Solved | None] = [None] * count
        with closing(run_each(_solve_window, map(job, range(count)), run.executor)) as answers:
            for index, answer in answers:
                solved[index] = answer
                self._evolution.report()
                if self._over():
                    break
        return solved

    def _over(self) -> bool:
        return self._run.stopped or self._seconds_left <= 0

    def _adopt(self, starts: Integers) -> None:
        """Decode the joined windows, which mends any clash with a task that spans one, and justify."""
        decoder, best = self._decoder, self._evolution.best
        order = list_by(self._instance.network, starts)
        for direction in (FORWARD, BACKWARD):
            decode_list(decoder, direction, order)
            order = order[np.argsort(decoder.finish[order], kind="stable")[::-1]]
        makespan = decode_list(decoder, FORWARD, order)
        self._run.schedules += 3
        if makespan <= best.rank[0]:
            best.rank[0], best.start[:] = makespan, decoder.finish[:-1] - decoder.duration
