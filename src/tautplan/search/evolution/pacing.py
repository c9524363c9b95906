"""Pace the evolution: cut the budget into restarts and batches, and keep the best candidate."""

import copy
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from tautplan.search.budget import ENDLESS
from tautplan.search.evolution import policy
from tautplan.search.evolution.candidate import WORST, Candidate, make_candidate
from tautplan.search.evolution.island import Batch
from tautplan.search.evolution.restart import Breeder, Counts, Problem, Restart, add_counts
from tautplan.search.run import Run
from tautplan.search.threads import ThreadPool, thread_pool

_PILOT_SHARE = 0.02
_LEAST_PILOT = 2000
_EARLY_RESULT_BELOW, _EARLY_SHARE = 0.5, 0.3
_OPENING = 16
_MOST_BATCHES = 1000


class _Pace(NamedTuple):
    """A restart's part of the budget, the schedules that it should hold, and its number of islands."""

    began: float
    until: float
    schedules: float
    islands: int


class Evolution:
    """The search for one problem. `bound` is a makespan that cannot be beaten, and `target` such a score.

    `start` is a given schedule, with its rank, forward list, modes and starts. The best is never worse.
    """

    def __init__(self, problem: Problem, run: Run, bound: int, start: Candidate | None = None) -> None:
        self.problem, self.run, self.bound, self.target = problem, run, bound, bound
        self.best = start or make_candidate(problem.size, problem.with_modes)
        self.after_batch: Callable[[], None] = lambda: None
        """A hook in which to raise `bound` and `target`."""
        self.prove: Callable[[], None] = lambda: None
        """The prover's turn. It may also replace `best`, and set `share`."""
        self.share = 1.0
        """The share of the time that the prover leaves to the search."""
        self._start = start
        self._evaluators: list[Any] = []
        self._breeders: list[Breeder] = []
        self._restarts = 0
        self._rate = policy.likely_rate(problem.size) / problem.cost
        run.default_to(max(30, round(policy.default_schedules(problem.size) / problem.cost)))
        budget = run.budget
        self._schedules = min(
            budget.schedules or ENDLESS, (budget.iterations or ENDLESS) * policy.SCHEDULES_A_CANDIDATE
        )
        # With a count and a time limit, pace by the count unless it is clearly out of reach.
        self.timed = self._schedules > 16 * self._rate * (budget.time_limit or ENDLESS)

    @property
    def finished(self) -> bool:
        found = self.best.rank[0] < WORST or self.run.schedules > 0
        return bool(found and (self.run.over or self.best.rank[0] <= self.target))

    def offer(self, start: Candidate) -> None:
        """Start from this schedule, if it is better than the given one."""
        if start.rank.tolist() < self.best.rank.tolist():
            self.best = self._start = start

    def search(self, until: float = 1.0) -> Candidate:
        """Evolve until this share of the budget is spent, and return the best candidate."""
        with thread_pool(self.run.budget.workers) as threads:
            # A short restart first solves the easy cases, and gives Ctrl-C something good to return.
            pilot = self._schedules_for(_PILOT_SHARE * until)
            if pilot >= _LEAST_PILOT and not self.finished:
                self._restart(threads, self.done + _PILOT_SHARE * until)
            if self.share < _EARLY_RESULT_BELOW and self.timed and not self.finished:
                # A restart finds its best near its end, and a proof needs that long before.
                self._restart(threads, self.done + _EARLY_SHARE * (until - self.done))
            while not self.finished:
                left = max(0.0, until - self.done)
                restarts = max(1, int(self._schedules_for(left) / policy.longest_restart(self.problem.size)))
                self._restart(threads, until if restarts == 1 else self.done + left / restarts)
                if restarts == 1:
                    break
        self.report()
        return self.best

    def take_turns(self) -> None:
        """Between two batches of any search on `best`: let the bounds and the prover work, and report."""
        self.after_batch()
        self.prove()
        self.report()

    def report(self) -> None:
        found = self.best.rank[0] < WORST
        self.run.report(self.problem.makespan_of(self.best) if found else None, self.bound)

    @property
    def done(self) -> float:
        return self.run.done if self.timed else self.run.counted_share

    @property
    def likely_seconds(self) -> float:
        """Roughly how long the budget takes. Under a counted budget this does not depend on the machine."""
        return (self.run.budget.time_limit or 0) if self.timed else self._schedules / self._rate

    @property
    def schedules_left(self) -> float:
        return self._schedules_for(1 - self.done)

    def _schedules_for(self, share: float) -> float:
        budget = self.run.budget
        if self.timed:
            return share * (budget.time_limit or 0) * self._rate * budget.workers * self.share
        return share * self._schedules

    def _restart(self, threads: ThreadPool, until: float) -> None:
        run, began = self.run, self.done
        schedules = self._schedules_for(max(0.0, until - began))
        islands = run.budget.workers if self.timed else policy.islands_for(schedules)
        self._evaluators += [self.problem.make_evaluator() for _ in range(islands - len(self._evaluators))]
        if self.timed:
            self._breeders += [
                self.problem.make_timed_breeder() for _ in range(islands - len(self._breeders))
            ]
        self._restarts += 1
        members = policy.population_size(self.problem.size, schedules)
        restart = Restart(
            self.problem, self._evaluators[:islands], members, (run.budget.seed, self._restarts)
        )
        pace = _Pace(began, until, schedules, islands)
        opening = self._batches(min(_OPENING, self._interval_length(pace)), pace._replace(islands=1))[0]
        made = self._timing(1, lambda: restart.open(opening, self._start))
        while True:
            restart.migrate(self._radius(pace, 0))
            if restart.best.rank.tolist() < self.best.rank.tolist():
                self.best = copy.deepcopy(restart.best)
            self.take_turns()
            if self.finished or self.done >= until or not made:
                return
            made = self._timing(islands, lambda: self._migration_interval(threads, restart, pace))

    def _timing(self, islands: int, work: Callable[[], Counts]) -> int:
        """Do some work, count it, and learn the rate from it. Returns the candidates made."""
        run, began = self.run, self.run.seconds
        spent, made = work()
        run.schedules, run.iterations = run.schedules + spent, run.iterations + made
        if self.timed and made:
            rate = spent / islands / max(run.seconds - began, 1e-6)
            self._rate = 0.7 * self._rate + 0.3 * rate if rate > self._rate / 2 else 1.5 * rate
        return made

    def _migration_interval(self, threads: ThreadPool, restart: Restart, pace: _Pace) -> Counts:
        """The islands' work between two migrations. It is the same on threads as on an executor."""
        run, batches = self.run, self._batches(self._interval_length(pace), pace)
        if run.executor is not None and pace.islands > 1:
            return restart.advance_away(run.executor, batches, run.seconds_left)
        counts = [restart.advance(threads, batches[0], self._breeders)]
        for batch in batches[1:]:
            self.report()
            if run.stopped or run.seconds_left <= 0:
                break
            counts.append(restart.advance(threads, batch, self._breeders))
        return add_counts(counts)

    def _interval_length(self, pace: _Pace) -> float:
        """The schedules for each island."""
        length = pace.schedules / pace.islands / (policy.MIGRATIONS if pace.islands > 1 or self.timed else 10)
        if self.timed:
            seconds = (pace.until - self.done) * (self.run.budget.time_limit or 0)
            if self.run.executor is None:
                length = max(length, self._rate * policy.SHORTEST_BATCH)
                return max(4.0, min(length, self._rate * min(seconds, policy.LONGEST_BATCH)))
            return max(4.0, min(max(length, self._rate * policy.SHORTEST_TRIP), self._rate * seconds))
        return max(4.0, min(length, self._longest_batch * (_MOST_BATCHES if pace.islands > 1 else 1)))

    @property
    def _longest_batch(self) -> float:
        if self.timed:
            return max(4.0, self._rate * policy.LONGEST_BATCH)
        return policy.longest_batch(self.problem.size, self.problem.cost)

    def _batches(self, length: float, pace: _Pace) -> list[Batch]:
        """Cut a migration interval into batches, within the budget and short enough to watch the clock."""
        run, budget = self.run, self.run.budget
        length = min(length, ((budget.schedules or ENDLESS) - run.schedules) / pace.islands)
        length = length if run.schedules else max(length, 1.0)
        candidates = ((budget.iterations or ENDLESS) - run.iterations) // pace.islands
        parts = max(1, min(math.ceil(length / self._longest_batch - 1e-9), candidates))
        radii = [self._radius(pace, length * pace.islands * part / parts) for part in range(parts + 1)]
        return [
            Batch(float(length / parts), candidates // parts, radius_from, radius_to, int(self.target), False)
            for radius_from, radius_to in pairwise(radii)
        ]

    def _radius(self, pace: _Pace, schedules_ahead: float) -> float:
        done = (self.done - pace.began) / max(pace.until - pace.began, 1e-12)
        return policy.radius(done + schedules_ahead / max(pace.schedules, 1))
