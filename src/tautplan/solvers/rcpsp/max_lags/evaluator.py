"""The evaluator for maximum lags: decode a list, mending it on the way, then justify it."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, inline, routine, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import WORST, Candidate, Trial, evaluate_variants
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers, Network, make_network, row_starts
from tautplan.search.task_lists import Sampler, arcs_of, make_sampler, sample_list, topological_order
from tautplan.solvers.rcpsp.max_lags.decoder import Effort, LagDecoder, decode_lags, make_lag_decoder
from tautplan.solvers.rcpsp.max_lags.distance_matrix import ONE_BLOCK, TemporalAnalysis
from tautplan.solvers.rcpsp.max_lags.lowering import LagInstance

NO_SCHEDULE = WORST // 2
"""A list that gives no schedule scores this, plus the number of tasks that found no place."""
_HOPELESS = 0.05
"""Justifying seldom saves a schedule that misses the cutoff by more than this share."""
_PLACINGS_A_TASK, _PLACINGS_AFRESH, _PLACINGS_TO_JUSTIFY = 5, 100, 30
"""How often a decode may place each task again: as a rule, while schedules are scarce, and to justify."""
_NOISE_LEVELS = 4


class LagEvaluator(NamedTuple):
    """The evolution's evaluator under maximum lags."""

    decoder: LagDecoder
    sorter: Sorter
    network: Network
    sorted_lists: Indices
    """A feasible list for each direction, which breaks ties."""
    order: Indices
    key: Integers
    structures: Sampler
    """Samples orders of the cycle structures."""
    structure: Integers
    first: Indices
    """Each structure's first task."""


def make_lag_evaluator(instance: LagInstance, temporal: TemporalAnalysis, longest: int) -> LagEvaluator:
    size, structure = len(instance.tasks), instance.structure
    forward = topological_order(temporal.network)
    count, pairs = int(structure[-1]) + 1, structure[instance.arcs[:, :2]]
    tail = np.zeros((2, count), np.int64)
    for direction, tails in enumerate(urgency(instance, temporal)):
        np.maximum.at(tail[direction], structure, tails)
    network = make_network(count, pairs[pairs[:, 0] != pairs[:, 1]])
    return LagEvaluator(
        decoder=make_lag_decoder(instance, temporal.matrix, longest),
        sorter=make_sorter(size),
        network=temporal.network,
        sorted_lists=np.array([forward, forward[::-1]]),
        order=np.zeros(size, np.uint32),
        key=np.zeros(size, np.int64),
        structures=make_sampler(network, np.zeros(count, np.int64))._replace(tail=tail),
        structure=structure,
        first=row_starts(structure, count),
    )


def urgency(instance: LagInstance, temporal: TemporalAnalysis) -> Integers:
    """In each direction, the longest path from a task's start to the end."""
    head = temporal.matrix.head
    return np.array([head[BACKWARD], head[FORWARD] + instance.work.duration])


@evaluate_variants.of(LagEvaluator)
def _evaluate(evaluator: LagEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    direction, size, decoded = trial.direction, len(evaluator.order), 0
    copy_into(evaluator.order, candidate.lists[direction])
    effort = Effort(trial.cutoff + int(_HOPELESS * trial.cutoff), _PLACINGS_A_TASK * size, True)
    if trial.cutoff >= NO_SCHEDULE:
        effort = Effort(WORST, _PLACINGS_AFRESH * size, True)
    if trial.fresh and (size > ONE_BLOCK or below(rng, 2)):
        _list_by_time(evaluator, direction, candidate.lists[direction], rng)
        _gather_structures(evaluator, direction, candidate.lists[direction], rng)
    candidate.rank[0], candidate.rank[1] = WORST, 0
    while True:
        makespan = decode_lags(evaluator.decoder, direction, evaluator.order, effort, rng)
        decoded += 1
        if makespan < 0:
            if decoded == 1:
                _record_failure(evaluator, candidate, trial)
            return decoded
        before = candidate.rank[0]
        _record(evaluator, candidate, direction, makespan)
        makespan = candidate.rank[0]
        if makespan == before or decoded + 1 > trial.allowance or (decoded > 1 and makespan > trial.cutoff):
            return decoded
        direction, effort = 1 - direction, Effort(makespan, _PLACINGS_TO_JUSTIFY * size, False)
        copy_into(evaluator.order, candidate.lists[direction])


@routine
def _list_by_time(evaluator: LagEvaluator, direction: int, order: Indices, rng: Rng) -> None:
    """Order the tasks by the middle of their time windows, with noise. Lags leave little room for more."""
    head, duration, key = evaluator.decoder.matrix.head, evaluator.decoder.duration, evaluator.key
    network, horizon, greatest = evaluator.network, evaluator.decoder.horizon, 0
    noise = 1 << below(rng, _NOISE_LEVELS)
    for task in evaluator.sorted_lists[1 - direction]:
        middle = head[1 - direction, task] - head[direction, task] + 2 * direction * duration[task]
        key[task] = horizon + middle + int(noise * duration[task] * uniform(rng))
        for arc in arcs_of(network, 1 - direction, task):
            key[task] = max(key[task], key[network.arcs[1 - direction, arc]])
        greatest = max(greatest, key[task])
    turn_around(evaluator.sorter, evaluator.sorted_lists[1 - direction], key, greatest, order)


@routine
def _gather_structures(evaluator: LagEvaluator, direction: int, order: Indices, rng: Rng) -> None:
    """List the cycle structures one after another, so that each is settled before the next begins."""
    count, place = len(evaluator.first) - 1, evaluator.key
    sample_list(evaluator.structures, direction, rng, evaluator.order[:count])
    position = 0
    for structure in evaluator.order[:count]:
        place[structure] = position
        position += evaluator.first[structure + 1] - evaluator.first[structure]
    for task in order:
        evaluator.order[place[evaluator.structure[task]]] = task
        place[evaluator.structure[task]] += 1


@routine
def _record(evaluator: LagEvaluator, candidate: Candidate, direction: int, makespan: int) -> None:
    time, duration, key, start = (
        evaluator.decoder.time,
        evaluator.decoder.duration,
        evaluator.key,
        candidate.start,
    )
    mirror, makespan = makespan, 0
    for task in range(len(start)):
        start[task] = time[task] if direction == FORWARD else mirror - time[task]
        makespan = max(makespan, start[task] + duration[task])
    candidate.rank[0] = makespan
    for side in range(2):
        for task in range(len(start)):
            key[task] = start[task] + duration[task] if side == FORWARD else makespan - start[task]
        turn_around(evaluator.sorter, evaluator.sorted_lists[side], key, makespan, candidate.lists[1 - side])


@inline
def _record_failure(evaluator: LagEvaluator, candidate: Candidate, trial: Trial) -> None:
    order = candidate.lists[trial.direction]
    candidate.rank[0] = NO_SCHEDULE + len(order) - evaluator.decoder.placed[0]
    if candidate.rank[0] <= trial.cutoff:
        for position, task in enumerate(order):
            mirrored = len(order) - 1 - position
            candidate.lists[1 - trial.direction, unsigned(mirrored)] = task
            candidate.start[task] = position if trial.direction == FORWARD else mirrored
