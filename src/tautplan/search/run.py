"""One run of a method: its clock, its count of schedules, its progress, and what it found."""

import time
from collections.abc import Callable, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from math import inf

from tautplan.jit import compile_time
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


class Run:
    """One run of a method: its budget, clock, counts and progress.

    A method works in short slices. After each it calls `report`, and goes on unless the run is `over`.
    """

    def __init__(
        self,
        budget: SearchBudget,
        progress: Callable[[Progress], object] | None = None,
        executor: Executor | None = None,
    ) -> None:
        self.budget = budget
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
            self.budget = replace(self.budget, schedules=schedules)

    def report(self, makespan: int | None, lower_bound: int) -> None:
        """Tell the progress callback, which may end the run by raising StopIteration."""
        best = None if makespan is None else self.to_unit(makespan)
        progress = Progress(self.seconds, round(self.schedules), best, self.to_unit(lower_bound), self.done)
        last = self.history[-1] if self.history else None
        if best is not None and not (
            last and (last.makespan, last.lower_bound) == (best, progress.lower_bound)
        ):
            self.history.append(progress)
        if self._progress is not None:
            try:
                self._progress(progress)
            except StopIteration:
                self.stopped = True
