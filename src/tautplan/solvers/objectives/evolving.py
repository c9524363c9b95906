"""Run the evolution on an objective's evaluator."""

from collections.abc import Callable
from dataclasses import replace

from tautplan.search.evolution.candidate import WORST, Candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.run import Run
from tautplan.solvers.objectives.incumbent import Incumbent, Slots


def evolve(
    problem: Problem,
    run: Run,
    incumbent: Incumbent,
    start: Candidate,
    lift: Callable[[Candidate], Slots | None],
    after_batch: Callable[[Candidate], None] = lambda best: None,
) -> None:
    """`start` is the incumbent as a candidate without a rank. Whatever is better goes to the incumbent."""
    problem = replace(problem, makespan_of=lambda best: incumbent.finish)
    evolution = Evolution(problem, run, incumbent.lower_bound, start)
    evolution.target = -1

    def follow() -> None:
        after_batch(best := evolution.best)
        if best.rank[0] < WORST:
            incumbent.follow(run, tuple(best.rank), lambda: lift(best))

    evolution.after_batch = follow
    best = evolution.search()
    if best.rank[0] < WORST and (slots := lift(best)) is not None:
        incumbent.offer(slots)
