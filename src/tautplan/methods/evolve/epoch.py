"""An epoch: one population, bred from random lists to convergence by islands that meet between stints."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tautplan.engine.lists import Sampler
from tautplan.engine.rng import make_rng
from tautplan.methods.evolve.candidate import Candidate, make_candidate
from tautplan.methods.evolve.density import Gauge
from tautplan.methods.evolve.island import Island, Stint, breed
from tautplan.methods.evolve.population import absorb, make_population
from tautplan.methods.evolve.variation import make_splicer
from tautplan.methods.threads import Crew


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

    gauge: Gauge | None = None
    """By default all tasks count as the same work."""

    @property
    def size(self) -> int:
        return len(self.sampler.ready)


class Epoch:
    def __init__(self, problem: Problem, members: int, islands: int, seed: tuple[int, int]) -> None:
        """`seed` is the run's seed and the epoch's number."""
        halt = np.zeros(1, np.int64)
        self.islands = [
            make_island(problem, members, make_rng(seed[0], seed[1] << 16 | index), halt)
            for index in range(islands)
        ]
        self._seeded = False

    @property
    def best(self) -> Candidate:
        return min((island.best for island in self.islands), key=lambda best: best.rank.tolist())

    def seed_with(self, candidate: Candidate) -> None:
        child = self.islands[0].child
        child.lists[:], child.modes[:] = candidate.lists, candidate.modes
        self._seeded = True

    def advance(self, crew: Crew, evaluators: list[Any], stint: Stint, together: bool) -> tuple[float, int]:
        """Run a stint on each island, then let them meet. Returns the schedules and candidates made.

        With `together`, all stop when the first does, so that no thread waits.
        """
        first = self.islands[0]
        first.halt[0] = 0

        def work(index: int) -> tuple[float, int]:
            counts = breed(
                self.islands[index], evaluators[index], stint._replace(seeded=self._seeded and not index)
            )
            first.halt[0] = together
            return counts

        # The first stint fixes the scale of positions, so one island runs it.
        working = len(self.islands) if first.population.filled[0] else 1
        schedules, candidates = zip(*crew.map(work, range(working)), strict=True)
        self._seeded = False
        if len(self.islands) > 1:
            self._meet(stint.radius_to)
        return sum(schedules), sum(candidates)

    def _meet(self, radius: float) -> None:
        first, *others = self.islands
        for other in others:
            absorb(first.population, other.population, radius, first.rng)
        first.population.new[:] = False
        for other in others:
            for target, source in zip(other.population, first.population, strict=True):
                target[...] = source


def make_island(problem: Problem, members: int, rng: Any, halt: Any) -> Island:
    size, sampler = problem.size, problem.sampler
    return Island(
        population=make_population(members, size, problem.with_modes),
        child=make_candidate(size, problem.with_modes),
        best=make_candidate(size, problem.with_modes),
        sampler=sampler._replace(waiting=sampler.waiting.copy(), ready=sampler.ready.copy()),
        splicer=make_splicer(sampler.network),
        gauge=problem.gauge or Gauge(np.zeros(size, np.int64), np.full(size, 1 / size)),
        rng=rng,
        directions=problem.directions,
        halt=halt,
    )
