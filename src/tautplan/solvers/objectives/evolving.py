"""The evolution, run on an objective's evaluator."""

from collections.abc import Callable

from tautplan.search.evolution.candidate import WORST, Candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.run import Run
from tautplan.solvers.objectives.incumbent import Incumbent, Slots


class ObjectiveEvolution(Evolution):
    """An evolution whose best goes to the incumbent, which also says when there is no more to gain.

    `start` is the incumbent as a candidate without a rank.
    """

    def __init__(
        self,
        problem: Problem,
        run: Run,
        incumbent: Incumbent,
        start: Candidate,
        lift: Callable[[Candidate], Slots | None],
    ) -> None:
        super().__init__(problem, run, incumbent.lower_bound, start)
        self._incumbent, self._lift, self.target = incumbent, lift, -1

    def search(self, until: float = 1.0) -> Candidate:
        best = super().search(until)
        if best.rank[0] < WORST and (slots := self._lift(best)) is not None:
            self._incumbent.offer(slots)
        return best

    def report(self) -> None:
        if (best := self.best).rank[0] < WORST:
            self._incumbent.follow(self.run, tuple(best.rank), lambda: self._lift(best))
        self._incumbent.report_search(self.run)
