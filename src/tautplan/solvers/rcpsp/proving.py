"""Let the prover take turns with the evolution, on a problem whose score is its makespan."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tautplan.search.evolution.candidate import WORST, Candidate, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.network import FORWARD, Indices, Integers
from tautplan.search.task_lists import list_by
from tautplan.solvers.exact.evolution import join
from tautplan.solvers.exact.native.formulation import Formulation, Schedule
from tautplan.solvers.exact.turns import UNEXPLAINED


@dataclass
class MakespanSubject:
    """The evolution's problem as the prover sees it. Its formulation is exact."""

    evolution: Evolution
    formulation_within: Callable[[int], Formulation]
    duration: Integers
    """By mode."""
    horizon: int
    """If there is any schedule, there is one that ends by then."""
    first_mode: Indices | None = None
    impossible: str = ""
    aim: int = 0
    has_close_bound: bool = True
    """Whether a wide gap above the search's own bound shows that a proof is far off."""

    def __post_init__(self) -> None:
        self.prover = join(self.evolution, self, self.has_close_bound)

    @property
    def size(self) -> int:
        return len(self.duration)

    def formulate(self) -> Formulation:
        best = self.limits()[1]
        return self.formulation_within(self.horizon if best is None else best - 1)

    def limits(self) -> tuple[int, int | None]:
        evolution, best = self.evolution, self.evolution.best
        return evolution.bound, evolution.problem.makespan_of(best) if best.rank[0] < WORST else None

    def guide(self) -> Schedule | None:
        best = self.evolution.best
        if self.limits()[1] is None:
            return None
        if self.first_mode is None:
            return Schedule(best.start, best.start + self.duration, np.zeros_like(best.start))
        return Schedule(
            best.start,
            best.start + self.duration[self.first_mode[:-1] + best.modes],
            best.modes.astype(np.int64),
        )

    def offer(self, schedule: Schedule) -> None:
        self.evolution.best = self._as_candidate(schedule)

    def raise_bound(self, bound: int) -> None:
        evolution = self.evolution
        if bound > self.horizon and self.limits()[1] is None:
            self.impossible, evolution.target = UNEXPLAINED, WORST
        elif bound > evolution.bound:
            evolution.bound = evolution.target = bound

    def report(self) -> None:
        self.evolution.report()

    def _as_candidate(self, schedule: Schedule) -> Candidate:
        problem = self.evolution.problem
        candidate = make_candidate(problem.size, problem.with_modes)
        candidate.start[:], candidate.modes[:] = schedule.starts, schedule.modes[: len(candidate.modes)]
        candidate.lists[FORWARD] = list_by(problem.sampler.network, schedule.starts)
        candidate.rank[:] = schedule.finishes.max(), 0
        return candidate
