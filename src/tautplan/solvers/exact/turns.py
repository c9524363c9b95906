"""The prover's turns beside a search: when it works, for how long, and what the two tell each other."""

from math import inf, log2
from typing import Protocol

from tautplan.search.budget import usable_cores
from tautplan.search.run import Run
from tautplan.search.threads import thread_pool
from tautplan.solvers.exact.native.constraints import TooLargeError
from tautplan.solvers.exact.native.formulation import Formulation, Schedule
from tautplan.solvers.exact.native.portfolio import Portfolio

UNEXPLAINED = "No schedule can keep all the rules together."
"""The reason that a subject gives for infeasibility, until a conflict is found."""
STEPS_A_SECOND = 5e8
"""The prover's work is counted in steps. Seconds in this module are so many steps under a counted budget."""
_SET_UP_A_MODE = 8e-5
_MOST_SET_UP_SHARE, _ANY_SET_UP = 0.04, 0.03
_TRIAL, _TRIAL_SHARE = 0.015, 0.05
_SHORTEST_SLICE, _LONGEST_SLICE = 0.003, 0.025
_LEAST_SHARE, _SHARE_WITHOUT_SCHEDULE, _MOST_SHARE = 0.01, 0.6, 0.85
_GLUE_FOR_A_SECOND, _HOPELESS_GLUE = 8.5, 3.0
"""A proof is likely in a second up to the first glue, and out of reach so much above it."""
_DEFAULT_SECONDS, _MOST_STRETCH = 0.6, 8
"""A small project's default search is over in a moment, and a proof is worth a little longer."""
_COUNTED_LANES, _MOST_LANES = 2, 16
_EXACT_SECONDS, _EXACT_SCHEDULES_A_SECOND = 10.0, 10_000


class Subject(Protocol):
    """A problem under search, as the prover sees it. Values are in the formulation's own unit."""

    @property
    def size(self) -> int:
        """The number of modes, or the like: the time to set the prover up follows from it."""

    @property
    def aim(self) -> int:
        """Where several values are minimised in turn, which of them the other methods now speak of."""

    def formulate(self) -> Formulation:
        """It must have a solution for every schedule that beats the best, with no greater a value."""

    def limits(self) -> tuple[int, int | None]:
        """The lower bound, and the value of the best schedule if there is one."""

    def guide(self) -> Schedule | None:
        """The best schedule."""

    def offer(self, schedule: Schedule) -> None:
        """Take a solution of the formulation."""

    def raise_bound(self, bound: int) -> None:
        """No solution of the formulation has a lower value."""

    def report(self) -> None: ...


class Prover:
    """Spends a share of a run on a subject. The share follows from how near a proof seems.

    `seconds` is roughly how long the search takes. Unless the run is `timed`, nothing depends on the clock.
    """

    def __init__(self, subject: Subject, run: Run, seconds: float, timed: bool) -> None:
        self._subject, self._run, self._seconds, self._timed = subject, run, seconds, timed
        if run.budget.by_default and not timed:
            self._seconds = max(seconds, min(_DEFAULT_SECONDS, _MOST_STRETCH * seconds))
        self._insists = run.budget.proving == "always"
        affordable = max(_MOST_SET_UP_SHARE * seconds, 0 if timed else _ANY_SET_UP)
        affordable = (run.budget.time_limit or inf) / 4 if self._insists else affordable
        self.is_on = run.budget.proving != "never" and subject.size * _SET_UP_A_MODE <= affordable
        self._aim: int | None = None
        self._is_over = False
        """Whether nothing is left to do for that aim."""
        self._credit = min(_TRIAL, _TRIAL_SHARE * seconds) if timed else _TRIAL
        self._done = self._spent = 0.0
        self._parts: tuple[Formulation, Portfolio] | None = None
        self.share = 0.0
        """The share of the time that it now asks for."""
        self.least_share, self.most_share = _LEAST_SHARE, _MOST_SHARE

    def take_turn(self, done: float) -> None:
        """Catch up with a search that has spent this share of its budget."""
        self._earn(done)
        self._work()

    def finish(self) -> None:
        """After the search. The method `exact` has an allowance of its own to spend."""
        self._earn(1.0)
        self._credit += self._allowance() if self._insists else 0
        self._work()

    def _allowance(self) -> float:
        budget = self._run.budget
        if budget.by_default or not budget.counted:
            return inf if budget.time_limit else _EXACT_SECONDS
        return max(1.0, min(budget.schedules or inf, budget.iterations or inf) / _EXACT_SCHEDULES_A_SECOND)

    def _earn(self, done: float) -> None:
        self._credit += self.share * max(0.0, done - self._done) * self._seconds
        self._done = max(self._done, done)

    def _work(self) -> None:
        run = self._run
        if not self._may_go_on():
            return
        with thread_pool(min(run.budget.workers, usable_cores())) as threads:
            while self._may_go_on() and (parts := self._catch_up()):
                (formulation, portfolio), began = parts, run.seconds
                seconds = min(self._slice, run.seconds_left if self._timed else inf)
                solution = portfolio.advance(round(seconds * STEPS_A_SECOND), threads)
                if solution is not None:
                    self._subject.offer(formulation.read(solution))
                self._subject.raise_bound(portfolio.bound)
                self._subject.report()
                seconds = run.seconds - began if self._timed else seconds
                self._credit, self._spent = self._credit - seconds, self._spent + seconds
                self._is_over = portfolio.is_over
                self._judge(formulation, portfolio)

    @property
    def _slice(self) -> float:
        return min(max(_SHORTEST_SLICE, self._spent / 8), _LONGEST_SLICE)

    def _may_go_on(self) -> bool:
        if not self.is_on:
            return False
        if self._aim != self._subject.aim:
            self._aim, self._parts, self._is_over = self._subject.aim, None, False
        is_due = self._credit >= (self._slice if self._parts else 1e-4 if self._spent == 0 else -inf)
        return is_due and not (self._is_over or self._run.stopped or self._run.seconds_left <= 0)

    def _catch_up(self) -> tuple[Formulation, Portfolio] | None:
        """Tell the portfolio what the search has found. None if nothing is left to prove."""
        bound, best = self._subject.limits()
        if best is not None and best <= bound:
            return None
        is_new = self._parts is None
        try:
            formulation, portfolio = self._parts = self._parts or self._set_up()
        except TooLargeError:
            self._is_over = True
            return None
        bound, best = self._subject.limits() if is_new else (bound, best)  # Now in the formulation's unit.
        ceiling = portfolio.ceiling if best is None else best - 1
        schedule = self._subject.guide() if is_new or ceiling < portfolio.ceiling else None
        portfolio.confine(bound, ceiling, schedule and formulation.guide(schedule))
        return formulation, portfolio

    def _set_up(self) -> tuple[Formulation, Portfolio]:
        formulation, budget = self._subject.formulate(), self._run.budget
        lanes = min(budget.workers, usable_cores(), _MOST_LANES) if self._timed else _COUNTED_LANES
        return formulation, Portfolio(formulation.constraints, formulation.objective, lanes)

    def _judge(self, formulation: Formulation, portfolio: Portfolio) -> None:
        """Clauses that span few levels show that a proof is near. Choices of mode about double their glue."""
        glue = portfolio.glue / (2 if formulation.has_modes else 1)
        reach = _GLUE_FOR_A_SECOND + log2(max(self._seconds, 0.1)) * 0.8
        hope = min(1.0, max(0.0, 1 - (glue - reach) / _HOPELESS_GLUE))
        share = self.least_share + (self.most_share - self.least_share) * hope**2
        if self._insists or self._subject.limits()[1] is None:
            share = max(share, _MOST_SHARE if self._insists else _SHARE_WITHOUT_SCHEDULE)
        self.share = 0.0 if self._is_over else share
        portfolio.work_from_below(glue > reach + _HOPELESS_GLUE)
