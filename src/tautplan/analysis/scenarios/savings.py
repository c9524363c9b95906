"""The time that one more unit of each resource saves, kept apart from the luck of the search."""

from collections.abc import Sequence

from tautplan.analysis.scenarios.trials import Trial, Trials, rank
from tautplan.analysis.scenarios.units import least_useful

_ROUNDS = 3


def try_each(trials: Trials, resources: Sequence[str]) -> list[Trial]:
    """Search every scenario, and give the base as many searches as there are savings to doubt.

    If that improves the base, the scenarios start again from the better schedule.
    """
    additions = [{each: least_useful(trials.project, each)} for each in resources]
    found: list[Trial] = []
    for _ in range(_ROUNDS if additions else 0):
        before = rank(trials.base)
        found = trials.run(additions)
        if trials.base.status != "optimal":
            doubted = sum(_in_doubt(trials, trial) for trial in found)
            trials.run([{}] * max(1, doubted))
        if rank(trials.base) == before:
            break
    return found


def _in_doubt(trials: Trials, trial: Trial) -> bool:
    makespan = trial.result.makespan
    return (
        makespan is not None
        and rank(trial.result) < rank(trials.base)
        and makespan >= trials.base.lower_bound
    )
