"""Improve one schedule of a project by changing the keys that its list is sorted by."""

from typing import NamedTuple

from tautplan.jit.kernels import copy_into, inline, kernel, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial, copy_candidate, evaluate
from tautplan.search.network import BACKWARD, FORWARD, Integers
from tautplan.solvers.general.decoder.relisting import relist
from tautplan.solvers.general.search.evaluator import GeneralEvaluator

AS_IT_IS, FIRST, SAMPLE, POLISH = range(4)
"""Moves: decode the list with its modes, or choosing modes; draw a list by noisy latest finishes; hurry a
delayed task.
"""
_TRIES = 8
_MOST_NOISE = 4
"""In typical spans of a task."""


class LocalSearch(NamedTuple):
    """The state of one lane of the local search."""

    best: Candidate
    child: Candidate
    latest_finish: Integers
    rng: Rng


class Batch(NamedTuple):
    """One slice of work."""

    move: int
    schedules: float
    candidates: int
    target: int


@kernel
def refine(local: LocalSearch, evaluator: GeneralEvaluator, batch: Batch) -> tuple[float, int]:
    """Returns the numbers of schedules decoded and of candidates made."""
    best, child, move = local.best, local.child, batch.move
    spent, made = 0.0, 0
    while spent + 1 <= batch.schedules and made < batch.candidates and best.rank[0] > batch.target:
        copy_into(child.modes, best.modes)
        if move <= FIRST:
            copy_into(child.lists[FORWARD], best.lists[FORWARD])
        else:
            _set_keys(local, evaluator, move)
            relist(evaluator.lister, BACKWARD, best.lists[BACKWARD], child.lists[FORWARD])
        trial = Trial(signed(FORWARD), best.rank[0], FIRST <= move <= SAMPLE, 1.0)
        spent, made = spent + evaluate(evaluator, child, trial, local.rng), made + 1
        if (child.rank[0], child.rank[1]) <= (best.rank[0], best.rank[1]):
            copy_candidate(best, child)
    return spent, made


@inline
def _set_keys(local: LocalSearch, evaluator: GeneralEvaluator, move: int) -> None:
    """A higher key goes earlier in the new list."""
    key, start, rng, objective = evaluator.lister.key, local.best.start, local.rng, evaluator.objective
    if move == SAMPLE:
        noise = objective.typical_span * _MOST_NOISE * uniform(rng)
        for node in range(len(key)):
            key[unsigned(node)] = -local.latest_finish[unsigned(node)] - int(noise * uniform(rng))
    else:
        for node in range(len(key)):
            key[unsigned(node)] = -start[unsigned(node)]
        for _ in range(1 + below(rng, 2)):
            node = _delayed_node(local, evaluator)
            key[node] += 1 + int(
                (start[node] - objective.unlevelled[node] + objective.typical_span) * uniform(rng)
            )


@inline
def _delayed_node(local: LocalSearch, evaluator: GeneralEvaluator) -> int:
    node, start = 0, local.best.start
    for _ in range(_TRIES):
        node = below(local.rng, len(start))
        if start[node] > evaluator.objective.unlevelled[node]:
            break
    return node
