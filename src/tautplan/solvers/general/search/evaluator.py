"""The general evaluator. Only a forward pass makes a schedule; a backward one finds a better order."""

from typing import Any, NamedTuple

from tautplan.jit.kernels import Variants, copy_into, inline, routine, unsigned
from tautplan.jit.rng import Rng
from tautplan.search.evolution.candidate import WORST, Candidate, Trial, evaluate_variants
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.solvers.general.decoder.relisting import Lister, relist
from tautplan.solvers.general.decoder.serial_scheme import Decoder, decode, levelled_from
from tautplan.solvers.general.lowering.tables import LONG_AGO, TASK, Records
from tautplan.solvers.general.search.objective import INVALID, ObjectiveValue, Scale, assess, score_of

_HOPELESS = 0.02
"""Justifying seldom saves a schedule that misses the cutoff by more than this share of the makespan."""
_TIE_UNITS = 256


class Plain(NamedTuple):
    """A stand-in for the chooser without modes, and for the unscheduler without maximum lags."""

    unused: int = 0


class ObjectiveData(NamedTuple):
    """What it takes to work out a schedule's objective value and tie-break."""

    deadlines: Records
    scale: Scale
    unlevelled: Integers
    """Each node's start."""
    typical_span: int
    """The ticks from a task's start to its finish, on average."""


class GeneralEvaluator(NamedTuple):
    """The evolution's evaluator for a general project."""

    forward: Decoder
    backward: Decoder
    objective: ObjectiveData
    lister: Lister
    spare: Indices
    anchor: Integers
    """The best score so far, and its finish, from which backward passes start."""
    chooser: Any
    unscheduler: Any


def choose_modes(
    chooser: Any, evaluator: GeneralEvaluator, candidate: Candidate, trial: Trial, rng: Rng
) -> int:
    """Set the candidate's modes and the decoders' modes. Returns a measure of the budgets' overrun."""
    raise NotImplementedError


def decode_forward(unscheduler: Any, decoder: Decoder, order: Indices) -> None:
    """Make a schedule, in `decoder.times`."""
    raise NotImplementedError


chooser_variants, unscheduler_variants = Variants(choose_modes), Variants(decode_forward)


@chooser_variants.of(Plain)
def _no_choice(
    chooser: Plain, evaluator: GeneralEvaluator, candidate: Candidate, trial: Trial, rng: Rng
) -> int:
    return 0


@unscheduler_variants.of(Plain)
def _decode_once(unscheduler: Plain, decoder: Decoder, order: Indices) -> None:
    decode(decoder, order, levelled_from(LONG_AGO))


@evaluate_variants.of(GeneralEvaluator)
def _evaluate(evaluator: GeneralEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    return _evaluate_general(evaluator, candidate, trial, rng)


@routine
def _evaluate_general(evaluator: GeneralEvaluator, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    lists, direction = candidate.lists, trial.direction
    if direction == BACKWARD:
        for position in range(lists.shape[1]):
            lists[FORWARD, position] = lists[BACKWARD, lists.shape[1] - 1 - position]
    faults, spent = choose_modes(evaluator.chooser, evaluator, candidate, trial, rng), 0.0
    order, anchor = lists[FORWARD], evaluator.anchor[1]
    candidate.rank[0] = WORST
    while True:
        justifying = direction == BACKWARD and spent + 2 <= trial.allowance
        if justifying:
            order = evaluator.spare
            list_from_the_end(evaluator, lists[BACKWARD], anchor, order)
        decode_forward(evaluator.unscheduler, evaluator.forward, order)
        found = assess(evaluator.forward, evaluator.objective.deadlines)
        value = ObjectiveValue(found.faults + faults, found.missed, found.tardiness, found.finish)
        score = score_of(evaluator.objective.scale, value)
        spent, anchor = spent + 1 + justifying, found.finish
        last = direction == BACKWARD or spent + 2 > trial.allowance
        hopeful = score - trial.cutoff <= (0 if last else _HOPELESS * anchor)
        if score <= candidate.rank[0]:
            candidate.rank[0] = score
            if hopeful:
                record_schedule(evaluator, candidate, order, anchor)
        if last or not hopeful:
            return spent
        direction = BACKWARD


@inline
def list_from_the_end(evaluator: GeneralEvaluator, order: Indices, anchor: int, turned: Indices) -> None:
    decode(evaluator.backward, order, levelled_from(-anchor))
    for node in range(len(order)):
        evaluator.lister.key[unsigned(node)] = evaluator.backward.times[unsigned(node)].finish
    relist(evaluator.lister, BACKWARD, order, turned)


@inline
def record_schedule(evaluator: GeneralEvaluator, candidate: Candidate, order: Indices, finish: int) -> None:
    """The tie-break counts the tasks that moved, and how far in typical spans."""
    decoder, objective = evaluator.forward, evaluator.objective
    moved, delay = 0, 0.0
    for node in range(len(order)):
        times = decoder.times[unsigned(node)]
        candidate.start[unsigned(node)], evaluator.lister.key[unsigned(node)] = times.start, times.finish
        if decoder.nodes[unsigned(node)].kind == TASK and times.start > objective.unlevelled[unsigned(node)]:
            moved, delay = moved + 1, delay + (times.start - objective.unlevelled[unsigned(node)])
    candidate.rank[1] = int(min((moved + delay / objective.typical_span) * _TIE_UNITS, INVALID))
    copy_into(candidate.lists[FORWARD], order)
    relist(evaluator.lister, FORWARD, order, candidate.lists[BACKWARD])
    if candidate.rank[0] < min(evaluator.anchor[0], INVALID):
        evaluator.anchor[0], evaluator.anchor[1] = candidate.rank[0], finish
