"""Pace simulated annealing: lanes cool side by side, in rounds that each start from the best schedule."""

from collections.abc import Callable
from math import inf, sqrt
from typing import NamedTuple, Protocol

from tautplan.jit.kernels import inline
from tautplan.jit.rng import Rng, make_rng, uniform
from tautplan.search.evolution import policy
from tautplan.search.run import Run
from tautplan.search.threads import ThreadPool, thread_pool
from tautplan.solvers.objectives.incumbent import Incumbent, Slots

_COUNTED_LANES = 2
_STREAMS = 2**41
_STEPS = 60
"""A round has at least so many temperatures."""
_MOST_ROUNDS = 40


class Lane(Protocol):
    """One thread's walk from schedule to schedule."""

    def restart(self, slots: Slots) -> None:
        """Go on from this schedule, and forget the best."""

    def walk(self, schedules: int, heat: float) -> None:
        """Do the work of so many schedules. `heat` falls from 1 to nearly 0 over a round."""

    def best(self, tidied: bool = False) -> Slots | None:
        """The best valid schedule of this round. Tidied, it has no task later than the value needs."""

    @property
    def score(self) -> float:
        """The best schedule's value, in any unit."""


class Annealing(NamedTuple):
    """A problem as the pacing sees it."""

    make_lane: Callable[[Rng], Lane]
    size: int
    cost: float
    """Roughly how many times slower than the classic decoder a schedule's worth of work is."""
    longest_round: float
    """Past so many schedules a lane gains more from cooling again."""


@inline
def tolerance(temperature: float, rng: Rng) -> float:
    """The rise that a move may cause: about -temperature × log(u), with the same bits on every machine."""
    return temperature * 8 * (1 / sqrt(sqrt(sqrt(1 - uniform(rng)))) - 1)


def anneal(problem: Annealing, run: Run, incumbent: Incumbent) -> None:
    run.default_to(max(30, round(policy.default_schedules(problem.size) / problem.cost)))
    budget = run.budget
    count = _COUNTED_LANES if budget.counted else budget.workers
    lanes = [problem.make_lane(make_rng(budget.seed, _STREAMS + index)) for index in range(count)]
    counted = min(budget.schedules or inf, budget.iterations or inf) / count
    timed = (budget.time_limit or inf) * policy.likely_rate(problem.size) / problem.cost
    # With a count and a time limit, pace by the count unless it is clearly out of reach.
    pace = _Pace(problem, run, timed if counted > 16 * timed else counted, by_clock=counted > 16 * timed)
    with thread_pool(min(count, budget.workers)) as threads:
        for index in range(pace.rounds):
            if not run.over:
                _cool(lanes, threads, pace, incumbent, (index + 1) / pace.rounds)


class _Pace:
    """How the budget is cut into rounds and batches. `schedules` is what each lane is likely to get."""

    def __init__(self, problem: Annealing, run: Run, schedules: float, by_clock: bool) -> None:
        self.run, self._by_clock = run, by_clock
        self.rounds = max(1, min(int(schedules / problem.longest_round), _MOST_ROUNDS))
        self._length = min(policy.longest_batch(problem.size, problem.cost), schedules / self.rounds / _STEPS)

    @property
    def done(self) -> float:
        return self.run.done if self._by_clock else self.run.counted_share

    def batch(self, lanes: int) -> tuple[int, int]:
        """How many lanes work next, and the schedules for each."""
        run, budget = self.run, self.run.budget
        left = min((budget.schedules or inf) - run.schedules, (budget.iterations or inf) - run.iterations)
        lanes = int(min(lanes, left))
        return lanes, max(1, int(min(self._length, left / max(lanes, 1))))


def _cool(lanes: list[Lane], threads: ThreadPool, pace: _Pace, incumbent: Incumbent, until: float) -> None:
    run, began = pace.run, pace.done
    for lane in lanes:
        lane.restart(incumbent.slots)
    while pace.done < until and not run.over:
        count, length = pace.batch(len(lanes))
        if not count:
            break
        heat = 1 - 0.5 * (pace.done - began) / (until - began)
        for _ in range(3):
            heat *= heat
        threads.map(lambda lane, batch=(length, heat): lane.walk(*batch), lanes[:count])  # type: ignore[misc]
        run.schedules, run.iterations = run.schedules + count * length, run.iterations + count * length
        leader = min(lanes, key=lambda lane: lane.score)
        incumbent.follow(run, leader.score, leader.best)
        incumbent.report_search(run)
    for slots in threads.map(lambda lane: lane.best(tidied=True), lanes):
        if slots is not None:
            incumbent.offer(slots)
