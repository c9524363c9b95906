"""How the prover and the evolution divide a run between them."""

from tautplan.search.evolution import policy
from tautplan.search.evolution.pacing import Evolution
from tautplan.solvers.exact.turns import Prover, Subject

_FIRST_SHARE, _FIRST_SCHEDULES_A_TASK = 0.02, 150
"""The evolution has the run to itself until either is spent."""
_WIDEST_GAP, _SHORT_RUN = 16, 4.0
"""In a run of fewer seconds, nothing is proved whose relative gap, times its tasks, is wider."""
_MOST_KEPT, _LEAST_KEPT = 0.45, 0.05
"""The share that the evolution keeps however near a proof seems."""


def join(evolution: Evolution, subject: Subject, has_close_bound: bool) -> Prover:
    """Give a prover turns between the evolution's batches."""
    run, size = evolution.run, evolution.problem.size
    prover = Prover(subject, run, evolution.likely_seconds, evolution.timed)
    first_look, schedules = run.schedules + _FIRST_SCHEDULES_A_TASK * size, max(1.0, evolution.schedules_left)
    if evolution.timed:
        # The evolution needs about the cube of the size to settle, and past one long restart it gains little.
        prover.most_share = 1 - min(max(size**3 / 2 / schedules, _LEAST_KEPT), _MOST_KEPT)
        idle = min(1 - policy.longest_restart(size) / schedules, prover.most_share)
        prover.least_share = max(prover.least_share, idle)
    is_picky = has_close_bound and evolution.timed and evolution.likely_seconds < _SHORT_RUN

    def is_due() -> bool:
        if evolution.finished or (evolution.done < _FIRST_SHARE and run.schedules < first_look):
            return False
        bound, best = subject.limits() if is_picky and run.budget.proving != "always" else (0, None)
        return best is None or (best - bound) * size <= _WIDEST_GAP * best

    def take_turn() -> None:
        if prover.is_on and is_due():
            prover.take_turn(evolution.done)
            evolution.share = 1 - prover.share

    evolution.prove = take_turn
    return prover
