"""The evaluator of the general search for teams. A candidate's modes hold each node's mode and style."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, kernel, routine, signed
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Modes, Trial, evaluate_variants, is_given
from tautplan.search.mode_budgets import BudgetState, mode_of, repair, tally
from tautplan.search.network import BACKWARD, FORWARD, Indices
from tautplan.solvers.general.decoder.relisting import Lister, relist
from tautplan.solvers.general.lowering.tables import LONG_AGO, Records
from tautplan.solvers.general.search.objective import assess
from tautplan.solvers.skills.general.score import INVALID, Valuation, invalid_score, score_of, value_of
from tautplan.solvers.skills.general.serial_scheme import TeamDecoder, decode

GENES = 256
_JUSTIFYING, _RESTYLING = 0.3, 0.03
"""The chances that a candidate within the cutoff is justified, and that all its tasks take one style."""


class Limits(NamedTuple):
    """What a schedule should keep."""

    deadlines: Records
    max_lags: Records
    finish_by: int
    horizon: int
    """Beyond it the calendars are not exact."""


class StaffingEvaluator(NamedTuple):
    """The evolution's evaluator for a general project with needs."""

    forward: TeamDecoder
    backward: TeamDecoder
    limits: Limits
    valuation: Valuation
    budgets: BudgetState
    chosen: Modes
    lister: Lister
    spare: Indices
    usual_style: int


@evaluate_variants.of(StaffingEvaluator)
def _evaluate(evaluator: StaffingEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    return _evaluate_staffing(evaluator, candidate, trial, rng)


@kernel
def evaluate_once(evaluator: StaffingEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    """`evaluate`, for Python to call."""
    return _evaluate_staffing(evaluator, candidate, trial, rng)


@routine
def _evaluate_staffing(evaluator: StaffingEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    if not is_given(trial):
        _vary(evaluator, candidate.modes, trial.fresh, rng)
    excess, order = _set_modes(evaluator, candidate.modes, rng), candidate.lists[FORWARD]
    score, finish = _assess(evaluator, order, excess)
    _record(evaluator, candidate, score, finish)
    if trial.allowance < 3 or score > min(trial.cutoff, INVALID):
        return 1.0
    if not is_given(trial) and uniform(rng) > _JUSTIFYING:
        return 1.0
    decode(evaluator.backward, candidate.lists[BACKWARD], -finish, evaluator.limits.max_lags[:0])
    for node in range(len(order)):
        evaluator.lister.key[node] = evaluator.backward.decoder.times[node].finish
    relist(evaluator.lister, BACKWARD, candidate.lists[BACKWARD], evaluator.spare)
    score, finish = _assess(evaluator, evaluator.spare, excess)
    if score <= candidate.rank[0]:
        copy_into(order, evaluator.spare)
        _record(evaluator, candidate, score, finish)
    return 3.0


@routine
def _mode_count(evaluator: StaffingEvaluator, node: int) -> int:
    return signed(evaluator.budgets.first[node + 1]) - signed(evaluator.budgets.first[node])


@routine
def _vary(evaluator: StaffingEvaluator, genes: Modes, fresh: bool, rng: Rng) -> None:
    """A gene is the mode, plus the style times the number of modes."""
    if fresh or uniform(rng) < _RESTYLING:
        style = evaluator.usual_style if below(rng, 2) else below(rng, GENES)
        for node in range(len(genes)):
            count = _mode_count(evaluator, node)
            genes[node] = (below(rng, count) if fresh else genes[node] % count) + style % (
                GENES // count
            ) * count
    for _ in range(below(rng, 3)):
        changed = below(rng, len(genes))
        count = _mode_count(evaluator, changed)
        mode, style = genes[changed] % count, genes[changed] // count
        if count > 1 and below(rng, 2):
            mode = below(rng, count)
        else:
            style = (below(rng, GENES) if below(rng, 4) else evaluator.usual_style) % (GENES // count)
        genes[changed] = mode + style * count


@routine
def _set_modes(evaluator: StaffingEvaluator, genes: Modes, rng: Rng) -> int:
    """Give the decoders usable modes within the budgets, and return a measure of any overrun."""
    budgets, chosen = evaluator.budgets, evaluator.chosen
    for node in range(len(genes)):
        count = _mode_count(evaluator, node)
        chosen[node], evaluator.forward.styles[node] = genes[node] % count, genes[node] // count
        while budgets.regret[mode_of(budgets, chosen, node)] == np.inf:
            chosen[node] = (chosen[node] + 1) % count
    tally(budgets, chosen)
    excess = repair(budgets, chosen, rng)
    for node in range(len(genes)):
        genes[node] = chosen[node] + evaluator.forward.styles[node] * _mode_count(evaluator, node)
        evaluator.forward.decoder.times[node].mode = mode_of(budgets, chosen, node)
        evaluator.backward.decoder.times[node].mode = mode_of(budgets, chosen, node)
    return int(min(excess, 1000.0) * 100) + (excess > 0)


@routine
def _assess(evaluator: StaffingEvaluator, order: Indices, excess: int) -> tuple[int, int]:
    """Decode a forward list, and return its score and its finish."""
    limits = evaluator.limits
    broken, overloads = decode(evaluator.forward, order, signed(LONG_AGO), limits.max_lags[:])
    found = assess(evaluator.forward.decoder, limits.deadlines)
    faults, finish = found.faults + broken + excess, found.finish
    if faults or finish > limits.horizon:
        return invalid_score(faults, finish), finish
    overrun = max(0, finish - limits.finish_by)
    missed = (found.missed + (overrun > 0)) + overloads * (len(limits.deadlines) + 2)
    value = value_of(evaluator.valuation, evaluator.forward, finish)
    return score_of(missed, found.tardiness + overrun, value, finish), finish


@routine
def _record(evaluator: StaffingEvaluator, candidate: Candidate, score: int, finish: int) -> None:
    times = evaluator.forward.decoder.times
    candidate.rank[0], candidate.rank[1] = score, finish
    for node in range(len(times)):
        candidate.start[node], evaluator.lister.key[node] = times[node].start, times[node].finish
    relist(evaluator.lister, FORWARD, candidate.lists[FORWARD], candidate.lists[BACKWARD])
