"""Pace the evolution: cut the budget into epochs and stints, and keep the best candidate."""

import copy
import math
from collections.abc import Callable
from itertools import pairwise
from typing import Any, NamedTuple

from tautplan.search.budget import ENDLESS
from tautplan.search.evolution import policy
from tautplan.search.evolution.candidate import WORST, Candidate, make_candidate
from tautplan.search.evolution.island import Stint
from tautplan.search.evolution.restart import Counts, Epoch, Problem, add_counts
from tautplan.search.run import Run
from tautplan.search.threads import Crew, crew_of

_PILOT_SHARE = 0.02
_LEAST_PILOT = 2000
_OPENING = 16
_MOST_STINTS = 1000


class _Pace(NamedTuple):
    """An epoch's part of the budget, the schedules that it should hold, and its number of islands."""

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
        self.after_stint: Callable[[], None] = lambda: None
        """A hook in which to raise `bound` and `target`."""
        self._start = start
        self._evaluators: list[Any] = []
        self._epochs = 0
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
        with crew_of(self.run.budget.workers) as crew:
            # A short epoch first solves the easy cases, and gives Ctrl-C something good to return.
            pilot = self._schedules_for(_PILOT_SHARE * until)
            if pilot >= _LEAST_PILOT and not self.finished:
                self._epoch(crew, self.done + _PILOT_SHARE * until)
            while not self.finished:
                left = max(0.0, until - self.done)
                epochs = max(1, int(self._schedules_for(left) / policy.longest_epoch(self.problem.size)))
                self._epoch(crew, until if epochs == 1 else self.done + left / epochs)
                if epochs == 1:
                    break
        self.report()
        return self.best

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
            return share * (budget.time_limit or 0) * self._rate * budget.workers
        return share * self._schedules

    def _epoch(self, crew: Crew, until: float) -> None:
        run, began = self.run, self.done
        schedules = self._schedules_for(max(0.0, until - began))
        islands = run.budget.workers if self.timed else policy.islands_for(schedules)
        self._evaluators += [self.problem.make_evaluator() for _ in range(islands - len(self._evaluators))]
        self._epochs += 1
        members = policy.population_size(self.problem.size, schedules)
        epoch = Epoch(self.problem, self._evaluators[:islands], members, (run.budget.seed, self._epochs))
        pace = _Pace(began, until, schedules, islands)
        opening = self._stints(min(_OPENING, self._leg_length(pace)), pace._replace(islands=1))[0]
        made = self._timing(1, lambda: epoch.open(opening, self._start))
        while True:
            epoch.meet(self._radius(pace, 0))
            if epoch.best.rank.tolist() < self.best.rank.tolist():
                self.best = copy.deepcopy(epoch.best)
            self.after_stint()
            self.report()
            if self.finished or self.done >= until or not made:
                return
            made = self._timing(islands, lambda: self._leg(crew, epoch, pace))

    def _timing(self, islands: int, work: Callable[[], Counts]) -> int:
        """Do some work, count it, and learn the rate from it. Returns the candidates made."""
        run, began = self.run, self.run.seconds
        spent, made = work()
        run.schedules, run.iterations = run.schedules + spent, run.iterations + made
        if self.timed and made:
            rate = spent / islands / max(run.seconds - began, 1e-6)
            self._rate = 0.7 * self._rate + 0.3 * rate if rate > self._rate / 2 else 1.5 * rate
        return made

    def _leg(self, crew: Crew, epoch: Epoch, pace: _Pace) -> Counts:
        """The islands' work between two meetings. It is the same on threads as on an executor."""
        run, stints = self.run, self._stints(self._leg_length(pace), pace)
        if run.executor is not None and pace.islands > 1:
            return epoch.advance_away(run.executor, stints, run.seconds_left)
        counts = [epoch.advance(crew, stints[0], together=self.timed)]
        for stint in stints[1:]:
            self.report()
            if run.stopped or run.seconds_left <= 0:
                break
            counts.append(epoch.advance(crew, stint, together=self.timed))
        return add_counts(counts)

    def _leg_length(self, pace: _Pace) -> float:
        """The schedules for each island."""
        length = pace.schedules / pace.islands / (policy.MEETINGS if pace.islands > 1 or self.timed else 10)
        if self.timed:
            seconds = (pace.until - self.done) * (self.run.budget.time_limit or 0)
            if self.run.executor is None:
                length = max(length, self._rate * policy.SHORTEST_STINT)
                return max(4.0, min(length, self._rate * min(seconds, policy.LONGEST_STINT)))
            return max(4.0, min(max(length, self._rate * policy.SHORTEST_TRIP), self._rate * seconds))
        return max(4.0, min(length, self._longest_stint * (_MOST_STINTS if pace.islands > 1 else 1)))

    @property
    def _longest_stint(self) -> float:
        if self.timed:
            return max(4.0, self._rate * policy.LONGEST_STINT)
        return policy.longest_stint(self.problem.size, self.problem.cost)

    def _stints(self, length: float, pace: _Pace) -> list[Stint]:
        """Cut a leg into stints that are short enough to watch the clock, and within the budget."""
        run, budget = self.run, self.run.budget
        length = min(length, ((budget.schedules or ENDLESS) - run.schedules) / pace.islands)
        length = length if run.schedules else max(length, 1.0)
        candidates = ((budget.iterations or ENDLESS) - run.iterations) // pace.islands
        parts = max(1, min(math.ceil(length / self._longest_stint - 1e-9), candidates))
        radii = [self._radius(pace, length * pace.islands * part / parts) for part in range(parts + 1)]
        return [
            Stint(float(length / parts), candidates // parts, radius_from, radius_to, int(self.target), False)
            for radius_from, radius_to in pairwise(radii)
        ]

    def _radius(self, pace: _Pace, schedules_ahead: float) -> float:
        done = (self.done - pace.began) / max(pace.until - pace.began, 1e-12)
        return policy.radius(done + schedules_ahead / max(pace.schedules, 1))
