"""Modes and budgets in the search on a plan."""

from math import ceil

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import signed
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial
from tautplan.search.network import FORWARD
from tautplan.solvers.general.decoder.modes import (
    Chooser,
    choose_while_decoding,
    count_spending,
    random_switch,
    repair,
    switch,
)
from tautplan.solvers.general.lowering.tables import Lowered
from tautplan.solvers.general.search.evaluator import GeneralEvaluator, chooser_variants

_GREEDY_CHANCE = 0.25
_OVERRUN_STEPS = 200


class ModeChooser(Chooser):
    """The search's chooser. It is a class of this module, where the cache looks for edits to its variant."""


def make_chooser(lowered: Lowered, usable: NDArray[np.bool_]) -> ModeChooser:
    nodes, (spending, amounts) = lowered.tables.nodes, lowered.budgets
    choosing = np.flatnonzero(nodes.end_mode - nodes.first_mode > 1).astype(np.uint32)
    return ModeChooser(usable, choosing, spending, amounts, amounts.copy())


@chooser_variants.of(ModeChooser)
def _choose(
    chooser: Chooser, evaluator: GeneralEvaluator, candidate: Candidate, trial: Trial, rng: Rng
) -> int:
    """A single pass is greedy if it is fresh, and else keeps the modes that it is given."""
    decoder, modes, searching = evaluator.forward, candidate.modes, trial.allowance > 1
    for node in chooser.choosing:
        mode = decoder.nodes[node].first_mode + modes[node]
        while not chooser.usable[mode]:
            mode = (
                mode + 1
                if mode + 1 < decoder.nodes[node].end_mode
                else signed(decoder.nodes[node].first_mode)
            )
        decoder.times[node].mode = mode
    count_spending(chooser, decoder)
    for _ in range((len(chooser.choosing) if trial.fresh else below(rng, 3)) if searching else 0):
        changed, mode = random_switch(chooser, decoder, rng)
        switch(chooser, decoder, changed, mode)
    excess = repair(chooser, decoder, rng)
    if trial.fresh or (searching and uniform(rng) < _GREEDY_CHANCE):
        share = uniform(rng) if searching else 1.0
        choose_while_decoding(chooser, decoder, candidate.lists[FORWARD], share, rng)
    for node in chooser.choosing:
        evaluator.backward.times[node].mode = decoder.times[node].mode
        modes[node] = decoder.times[node].mode - decoder.nodes[node].first_mode
    return ceil(min(excess, _OVERRUN_STEPS) * _OVERRUN_STEPS)
