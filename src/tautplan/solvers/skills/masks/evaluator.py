"""The evaluator of the fast path for skills. A candidate's modes say which units each task spares."""

from typing import NamedTuple

from tautplan.jit.kernels import inline, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial, evaluate_variants, is_given
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.network import FORWARD
from tautplan.solvers.skills.masks.serial_scheme import Decoder, Instance, decode, make_decoder

_HOPELESS = 0.03
"""Justifying seldom saves a schedule that misses the cutoff by more than this share."""
_MOST_SPARING = 0.2
"""The share of the tasks that spare some units in a fresh candidate, at the most."""


class MaskEvaluator(NamedTuple):
    """The evolution's evaluator for the multi-skill problem."""

    decoder: Decoder
    sorter: Sorter


def make_evaluator(instance: Instance) -> MaskEvaluator:
    return MaskEvaluator(make_decoder(instance), make_sorter(len(instance.duration)))


@evaluate_variants.of(MaskEvaluator)
def _evaluate(evaluator: MaskEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    """The teams change with the direction, so justifying can lengthen a schedule. Then it is not kept."""
    decoder, lists, direction = evaluator.decoder, candidate.lists, trial.direction
    if not is_given(trial):
        _vary_sparing(decoder, candidate, trial, rng)
    cutoff, decoded = trial.cutoff + int(_HOPELESS * trial.cutoff), 0
    while True:
        makespan = decode(decoder, direction, lists[direction], candidate.modes, cutoff)
        decoded += 1
        if decoded == 1 or makespan <= cutoff:
            candidate.rank[0], candidate.rank[1] = makespan, 0
        if makespan > cutoff:
            return decoded
        turn_around(evaluator.sorter, lists[direction], decoder.finish, makespan, lists[1 - direction])
        _record_starts(decoder, candidate, direction, makespan)
        if decoded == 2 or decoded + 1 > trial.allowance:
            return decoded
        direction, cutoff = 1 - direction, makespan


@inline
def _vary_sparing(decoder: Decoder, candidate: Candidate, trial: Trial, rng: Rng) -> None:
    sparing, choices = candidate.modes, len(decoder.instance.spared)
    if trial.fresh:
        share = uniform(rng) * _MOST_SPARING
        for task in range(len(sparing)):
            sparing[unsigned(task)] = below(rng, choices) if uniform(rng) < share else 0
    elif below(rng, 2):
        sparing[below(rng, len(sparing))] = below(rng, choices) if below(rng, 2) else 0


@inline
def _record_starts(decoder: Decoder, candidate: Candidate, direction: int, makespan: int) -> None:
    for task in range(len(candidate.start)):
        finish = decoder.finish[unsigned(task)]
        forward = finish - decoder.instance.duration[unsigned(task)]
        candidate.start[unsigned(task)] = forward if direction == FORWARD else makespan - finish
