"""Pace the evolution: cut the budget into epochs and stints, and keep the best candidate."""

from collections.abc import Callable
from typing import Any

from tautplan.methods.budget import ENDLESS
from tautplan.methods.evolve import policy
from tautplan.methods.evolve.candidate import WORST, Candidate, make_candidate
from tautplan.methods.evolve.epoch import Epoch, Problem
from tautplan.methods.evolve.island import Stint
from tautplan.methods.run import Run
from tautplan.methods.threads import Crew, crew_of

_PILOT_SHARE = 0.02
_LEAST_PILOT = 2000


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

    def search(self, until: float = 1.0) -> Candidate:
        """Evolve until this share of the budget is spent, and return the best candidate."""
        with crew_of(self.run.budget.workers) as crew:
            # A short epoch first solves the easy cases, and gives Ctrl-C something good to return.
            pilot = self._schedules_for(_PILOT_SHARE * until)
            if pilot >= _LEAST_PILOT and not self.finished:
                self._epoch(crew, self.done + _PILOT_SHARE * until)
            while not self.finished:
                left = until - self.done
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
        schedules = self._schedules_for(until - began)
        islands = crew.size if self.timed else policy.islands_for(schedules)
        self._evaluators += [self.problem.make_evaluator() for _ in range(islands - len(self._evaluators))]
        self._epochs += 1
        members = policy.population_size(self.problem.size, schedules)
        epoch = Epoch(self.problem, members, islands, (run.budget.seed, self._epochs))
        if self._start is not None:
            epoch.seed_with(self._start)
        first = True
        while True:
            stint = self._stint(schedules, islands, (began, until), first)
            seconds = run.seconds
            spent, made = epoch.advance(crew, self._evaluators, stint, together=self.timed)
            run.schedules, run.iterations = run.schedules + spent, run.iterations + made
            if self.timed and made:
                rate = spent / (1 if first else islands) / max(run.seconds - seconds, 1e-6)
                self._rate = self._rate * 0.7 + rate * 0.3 if rate > self._rate / 2 else rate * 1.5
            if epoch.best.rank.tolist() < self.best.rank.tolist():
                self.best = Candidate(*(part.copy() for part in epoch.best))
            self.after_stint()
            self.report()
            first = False
            if self.finished or self.done >= until or not made:
                return

    def _stint(self, schedules: float, islands: int, span: tuple[float, float], first: bool) -> Stint:
        """`span` is the epoch's part of the budget, which holds about so many schedules."""
        run, budget, (began, until) = self.run, self.run.budget, span
        length = schedules / islands / (policy.MEETINGS if islands > 1 or self.timed else 10)
        if self.timed:
            left = (until - self.done) * (budget.time_limit or 0)
            length = min(length, self._rate * min(policy.LONGEST_STINT, left))
        else:
            length = min(length, policy.longest_stint(self.problem.size, self.problem.cost))
        length = max(4.0, min(length, 16.0) if first else length)
        schedules_left = (budget.schedules or ENDLESS) - run.schedules
        candidates_left = (budget.iterations or ENDLESS) - run.iterations
        length = max(min(length, schedules_left / islands), float(first))
        done = (self.done - began) / max(until - began, 1e-12)
        radii = policy.radius(done), policy.radius(done + length * islands / max(schedules, 1))
        return Stint(length, max(candidates_left // islands, int(first)), *radii, int(self.target), False)
