"""The evaluator of the classic problem: decode a list, then justify it the other way if it has a chance."""

from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, unsigned
from tautplan.jit.rng import Rng
from tautplan.search.evolution.candidate import Candidate, Trial, evaluate_variants
from tautplan.search.evolution.utilisation import Utilisation
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.network import FORWARD
from tautplan.solvers.rcpsp.decomposition.boundary import NO_BOUNDARY, WindowBoundary, decode_between
from tautplan.solvers.rcpsp.instance import Instance, Work, use_rows
from tautplan.solvers.rcpsp.serial_scheme import Decoder, make_decoder

_HOPELESS = 0.015
"""Justifying seldom saves a schedule that misses the cutoff by more than this share."""


class ClassicEvaluator(NamedTuple):
    """The evolution's evaluator for the classic problem."""

    decoder: Decoder
    sorter: Sorter
    boundary: WindowBoundary


def make_classic_evaluator(instance: Instance, boundary: WindowBoundary = NO_BOUNDARY) -> ClassicEvaluator:
    return ClassicEvaluator(make_decoder(instance), make_sorter(instance.size), boundary)


def make_utilisation(work: Work, size: int) -> Utilisation:
    """For the first `size` modes. A mode's work is the periods of whole resources that it takes."""
    mode, resource, units = use_rows(work).T
    amounts = (np.bincount(mode, units / work.capacity[resource], len(work.duration)) * work.duration)[:size]
    return Utilisation(work.duration, amounts / (amounts.sum() or 1))


@evaluate_variants.of(ClassicEvaluator)
def _evaluate(evaluator: ClassicEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    direction, decoded = trial.direction, 0
    while True:
        candidate.rank[0] = decode_between(
            evaluator.decoder, evaluator.boundary, direction, candidate.lists[direction]
        )
        decoded += 1
        last = decoded == 2 or decoded + 1 > trial.allowance
        if not follow_pass(evaluator, candidate, direction, trial.cutoff, last) or last:
            return decoded
        direction = 1 - direction


@inline
def follow_pass(evaluator: Any, candidate: Candidate, direction: int, cutoff: int, last: bool) -> bool:
    """After a decode, whether the candidate has a chance. If so, it gets its list for the other direction.

    The evaluator needs only a `decoder` with finishes and durations, and a `sorter`.
    """
    decoder, lists, makespan = evaluator.decoder, candidate.lists, candidate.rank[0]
    if makespan - cutoff > (0 if last else _HOPELESS * cutoff):
        return False
    turn_around(evaluator.sorter, lists[direction], decoder.finish, makespan, lists[1 - direction])
    if last:
        _record(decoder, candidate, direction, makespan)
    return True


@inline
def _record(decoder: Decoder, candidate: Candidate, direction: int, makespan: int) -> None:
    for task in range(len(candidate.start)):
        finish = decoder.finish[unsigned(task)]
        forward = finish - decoder.duration[unsigned(task)]
        candidate.start[unsigned(task)] = forward if direction == FORWARD else makespan - finish
    candidate.rank[1] = 0
