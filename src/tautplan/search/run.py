"""One run of a method: its clock, its count of schedules, its progress, and what it found."""

import time
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Executor
from contextlib import contextmanager
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf

from tautplan.jit import compile_time
from tautplan.model.objective import MAKESPAN, Objective
from tautplan.model.schedule import Slot
from tautplan.search.budget import SearchBudget


@dataclass(frozen=True)
class Progress:
    """A search as it stands. Lengths are in the result's unit; `done` runs from 0 to 1."""

    seconds: float
    schedules: int
    makespan: float | None
    lower_bound: float
    done: float
    value: float | None = None
    """The objective's value in the best schedule, once it is known."""
    value_bound: float = 0


@dataclass(frozen=True)
class Outcome:
    """What a method found. Times are ticks, and `slots` holds the tasks that do work."""

    slots: Mapping[str, Slot] | None
    lower_bound: int
    """No schedule that keeps every deadline finishes before this tick."""
    critical_path: int
    """The finish with unlimited resources."""
    impossible: str = ""
    """Why no schedule exists, where that is proved."""
    warnings: tuple[str, ...] = ()
    value_bound: Fraction = Fraction()
    """Under another objective than the makespan: no schedule that keeps every deadline has a lower value."""


class Run:
    """One run of a method: its budget, clock, counts and progress.

    A method works in short slices. After each it calls `report`, and goes on unless the run is `over`.
    """

    def __init__(
        self,
        budget: SearchBudget,
        progress: Callable[[Progress], object] | None = None,
        executor: Executor | None = None,
        objective: Objective = MAKESPAN,
    ) -> None:
        self.budget = budget
        self.objective = objective
        self.value: float | None = None
        self.value_bound: float = 0
        """A search for another objective than the makespan keeps these two current, for `report`."""
        self.executor = executor
        """Where the evolution's islands and windows run, if not on this process's threads."""
        self.schedules = 0.0
        self.iterations = 0
        self.stopped = False
        self.interrupted = False
        self.reserved_seconds = 0.0
        """Time kept back from the limit for lifting and checking the schedule."""
        self.to_unit: Callable[[int], float] = lambda ticks: ticks
        """Turns the method's own times into the result's unit."""
        self.history: list[Progress] = []
        self._progress = progress
        self._done_in_phases = 0.0
        self._began = time.perf_counter() - compile_time.spent()

    @property
    def seconds(self) -> float:
        """The time since the run began, less any spent on compiling."""
        return time.perf_counter() - compile_time.spent() - self._began

    @property
    def seconds_left(self) -> float:
        if self.budget.time_limit is None:
            return inf
        return self.budget.time_limit - self.reserved_seconds - self.seconds

    @property
    def counted_share(self) -> float:
        """The share of the schedules or iterations that is spent. It does not depend on the clock."""
        budget = self.budget
        return max(self.schedules / (budget.schedules or inf), self.iterations / (budget.iterations or inf))

    @property
    def done(self) -> float:
        """The share of the budget that is spent."""
        limit = self.budget.time_limit
        timed_share = self.seconds / max(limit - self.reserved_seconds, 1e-9) if limit else 0.0
        return min(1.0, max(self.counted_share, timed_share))

    @property
    def over(self) -> bool:
        return self.stopped or self.done >= 1

    def default_to(self, schedules: int) -> None:
        """Set the budget, unless the user did."""
        if self.budget.unlimited:
            self.budget = replace(self.budget, schedules=schedules, by_default=True)

    @contextmanager
    def phase(
        self, share: float, most_schedules: int | None = None, stop_at: float | None = None
    ) -> Iterator["Run"]:
        """A run of its own, with this share of what is left of the budget. It reports to this one.

        It ends early once it has a makespan of `stop_at` or less.
        """
        budget, schedules, iterations = self.budget, self.schedules, self.iterations
        began = self._done_in_phases

        def part(limit: int | None, spent: float) -> int | None:
            return limit and max(1, int(share * (limit - spent)))

        def forward(progress: Progress) -> None:
            self.schedules, self.iterations = schedules + inner.schedules, iterations + inner.iterations
            self._done_in_phases = began + (1 - began) * share * progress.done
            if inner.value is not None:
                self.value, self.value_bound = inner.value, inner.value_bound
            self._tell(progress.makespan, progress.lower_bound)
            enough = stop_at is not None and progress.makespan is not None and progress.makespan <= stop_at
            inner.stopped = inner.stopped or self.stopped or enough

        counted = part(budget.schedules, schedules)
        own = replace(
            budget,
            time_limit=budget.time_limit and max(share * self.seconds_left, 1e-6),
            schedules=min(counted or most_schedules, most_schedules) if most_schedules else counted,
            iterations=part(budget.iterations, iterations),
        )
        inner = Run(own, forward, self.executor)
        yield inner
        self.schedules, self.iterations = schedules + inner.schedules, iterations + inner.iterations
        self.reserved_seconds = max(self.reserved_seconds, inner.reserved_seconds)

    def report(self, makespan: int | None, lower_bound: int) -> None:
        """Tell the progress callback, which may end the run by raising StopIteration."""
        self._tell(None if makespan is None else self.to_unit(makespan), self.to_unit(lower_bound))

    def _tell(self, makespan: float | None, bound: float) -> None:
        value = (makespan, bound) if self.objective.name == "makespan" else (self.value, self.value_bound)
        done = max(self.done, self._done_in_phases)
        progress = Progress(self.seconds, round(self.schedules), makespan, bound, done, *value)
        if makespan is not None and not (self.history and _figures(self.history[-1]) == _figures(progress)):
            self.history.append(progress)
        if self._progress is not None:
            try:
                self._progress(progress)
            except StopIteration:
                self.stopped = True


def _figures(progress: Progress) -> tuple[float | None, ...]:
    return progress.makespan, progress.lower_bound, progress.value, progress.value_bound
