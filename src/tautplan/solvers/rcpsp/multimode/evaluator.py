"""The evaluator for modes: change some, repair the budgets, and improve them while decoding."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial, evaluate_variants, is_given
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.mode_budgets import (
    BudgetState,
    Modes,
    Reals,
    make_budget_state,
    mode_of,
    overrun_after,
    random_move,
    repair,
    switch,
    tally,
)
from tautplan.search.network import FORWARD, Integers
from tautplan.solvers.rcpsp.multimode.lowering import MultimodeInstance
from tautplan.solvers.rcpsp.profiles.interface import clear, earliest, place
from tautplan.solvers.rcpsp.serial_scheme import Decoder, make_leads, make_profile, release

_HOPELESS = 0.04
_TOLERANCE = 0.08
"""A change that adds this much regret is made about two times in five."""
_DARING = 0.15
"""The share of a child's changes that ignore regret. Some optima need a mode that the prices dislike."""
_TRIES = 3
_TOP_RATE = 20
"""In mean durations."""
_OVERRUN_STEPS = 100
_REPAIR_COST = 0.25


class ModeEvaluator(NamedTuple):
    """The evolution's evaluator for the multi-mode problem."""

    decoder: Decoder
    """Its profile and durations are by mode; its network and finishes by task."""
    sorter: Sorter
    budgets: BudgetState
    mode: Integers
    """The mode in which each task was last placed."""
    horizon: int
    """No schedule is longer, so a higher score stands for an overrun budget."""
    top_rate: float
    """The most periods that a task will finish later to save one unit of regret."""


def make_mode_evaluator(instance: MultimodeInstance, regret: Reals) -> ModeEvaluator:
    work, network, size = instance.work, instance.network, len(instance.modes)
    finish = np.zeros(size + 1, np.int64)
    decoder = Decoder(make_profile(work), work.duration, network, make_leads(network), finish, size)
    budgets = make_budget_state(*instance.budgets, regret)
    all_modes = np.full(size + 1, len(work.duration))
    horizon = int(work.duration.sum())
    return ModeEvaluator(
        decoder, make_sorter(size), budgets, all_modes, horizon, _TOP_RATE * horizon / len(work.duration)
    )


@evaluate_variants.of(ModeEvaluator)
def _evaluate(evaluator: ModeEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    overrun = vary_modes(evaluator.budgets, candidate.modes, trial, rng)
    penalty = evaluator.horizon + 1 + int(overrun * _OVERRUN_STEPS) if overrun else 0
    if penalty > trial.cutoff:
        candidate.rank[0] = penalty
        return _REPAIR_COST
    # Always taking the best mode would rule out optima in which a task yields to another.
    eagerness = 0.0 if overrun or is_given(trial) else uniform(rng) ** 2
    direction, decoded, lists = trial.direction, 0, candidate.lists
    while True:
        makespan = _decode(evaluator, candidate, direction, eagerness, rng)
        candidate.rank[0], decoded = penalty or makespan, decoded + 1
        last = decoded == 2 or decoded + 1 > trial.allowance
        if makespan - trial.cutoff > (0 if last else _HOPELESS * trial.cutoff):
            return decoded
        turn_around(
            evaluator.sorter, lists[direction], evaluator.decoder.finish, makespan, lists[1 - direction]
        )
        if last:
            _record(evaluator, candidate, direction, makespan)
            return decoded
        direction = 1 - direction


@inline
def _record(evaluator: ModeEvaluator, candidate: Candidate, direction: int, makespan: int) -> None:
    for task, finish in enumerate(evaluator.decoder.finish[:-1]):
        forward = finish - evaluator.decoder.duration[evaluator.mode[task]]
        candidate.start[task] = forward if direction == FORWARD else makespan - finish
    candidate.rank[1] = 0


@inline
def vary_modes(budgets: BudgetState, chosen: Modes, trial: Trial, rng: Rng) -> float:
    """A fresh candidate leans to low regret; a child may have one mode changed. Returns the overrun left."""
    tally(budgets, chosen)
    if len(budgets.flexible) and not is_given(trial):
        for _ in range(3 * len(budgets.flexible) if trial.fresh else below(rng, 2)):
            for _ in range(1 if trial.fresh else _TRIES):
                task, new = random_move(budgets, chosen, rng)
                dearer = max(0.0, budgets.regret[new] - budgets.regret[mode_of(budgets, chosen, task)])
                if uniform(rng) < (0 if trial.fresh else _DARING) + 1 / (1 + dearer / (4 * _TOLERANCE)) ** 4:
                    switch(budgets, chosen, task, new)
                    break
    return repair(budgets, chosen, rng)


@routine
def _decode(
    evaluator: ModeEvaluator, candidate: Candidate, direction: int, eagerness: float, rng: Rng
) -> int:
    """The serial scheme. With chance `eagerness`, a task takes its best affordable mode for the moment."""
    decoder, budgets, makespan = evaluator.decoder, evaluator.budgets, 0
    rate = evaluator.top_rate * uniform(rng) ** 3
    for task in candidate.lists[direction]:
        start, before = release(decoder, direction, task)
        anchor, mode = evaluator.mode[unsigned(before)], mode_of(budgets, candidate.modes, task)
        if uniform(rng) < eagerness:
            mode = soonest_mode(decoder, budgets, task, mode, (start, anchor), rate)
            switch(budgets, candidate.modes, task, mode)
        evaluator.mode[task] = mode
        decoder.finish[task] = place(decoder.profile, mode, start, anchor) + decoder.duration[unsigned(mode)]
        makespan = max(makespan, decoder.finish[task])
    clear(decoder.profile, makespan)
    return makespan


@inline
def soonest_mode(
    decoder: Decoder, budgets: BudgetState, task: int, current: int, ready: tuple[int, int], rate: float
) -> int:
    """The affordable mode that finishes first, if each unit of regret counts as `rate` periods more.

    `ready` is the task's release, and the mode from whose finish the profile is searched.
    """
    best, (start, anchor) = current, ready
    least = earliest(decoder.profile, current, start, anchor) + _burden(decoder, budgets, current, rate)
    for mode in range(signed(budgets.first[task]), signed(budgets.first[task + 1])):
        burden = _burden(decoder, budgets, mode, rate)
        if mode != current and start + burden < least and not overrun_after(budgets, current, mode):
            other = earliest(decoder.profile, mode, start, anchor) + burden
            if other < least:
                best, least = mode, other
    return best


@inline
def _burden(decoder: Decoder, budgets: BudgetState, mode: int, rate: float) -> float:
    burden: float = decoder.duration[unsigned(mode)] + rate * budgets.regret[unsigned(mode)]
    return burden
