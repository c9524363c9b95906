"""Improve one schedule of a plan by changing the keys that its list is sorted by."""

from typing import NamedTuple

from tautplan.jit.kernels import copy_into, inline, kernel, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial, copy_candidate, evaluate
from tautplan.search.network import BACKWARD, FORWARD, Integers
from tautplan.solvers.general.decoder.relisting import relist
from tautplan.solvers.general.search.evaluator import PlanEvaluator

AS_IT_IS, FIRST, SAMPLE, POLISH = range(4)
"""Moves: decode the list with its modes, or choosing modes; draw a list by noisy latest finishes; hurry a
delayed task.
"""
_TRIES = 8
_MOST_NOISE = 4
"""In typical spans of a task."""


class Refiner(NamedTuple):
    best: Candidate
    child: Candidate
    latest_finish: Integers
    rng: Rng


class Spell(NamedTuple):
    """One slice of work."""

    move: int
    schedules: float
    candidates: int
    target: int


@kernel
def refine(refiner: Refiner, evaluator: PlanEvaluator, spell: Spell) -> tuple[float, int]:
    """Returns the numbers of schedules decoded and of candidates made."""
    best, child, move = refiner.best, refiner.child, spell.move
    spent, made = 0.0, 0
    while spent + 1 <= spell.schedules and made < spell.candidates and best.rank[0] > spell.target:
        copy_into(child.modes, best.modes)
        if move <= FIRST:
            copy_into(child.lists[FORWARD], best.lists[FORWARD])
        else:
            _set_keys(refiner, evaluator, move)
            relist(evaluator.lister, BACKWARD, best.lists[BACKWARD], child.lists[FORWARD])
        trial = Trial(signed(FORWARD), best.rank[0], FIRST <= move <= SAMPLE, 1.0)
        spent, made = spent + evaluate(evaluator, child, trial, refiner.rng), made + 1
        if (child.rank[0], child.rank[1]) <= (best.rank[0], best.rank[1]):
            copy_candidate(best, child)
    return spent, made


@inline
def _set_keys(refiner: Refiner, evaluator: PlanEvaluator, move: int) -> None:
    """A higher key goes earlier in the new list."""
    key, start, rng, judge = evaluator.lister.key, refiner.best.start, refiner.rng, evaluator.judge
    if move == SAMPLE:
        noise = judge.typical_span * _MOST_NOISE * uniform(rng)
        for node in range(len(key)):
            key[unsigned(node)] = -refiner.latest_finish[unsigned(node)] - int(noise * uniform(rng))
    else:
        for node in range(len(key)):
            key[unsigned(node)] = -start[unsigned(node)]
        for _ in range(1 + below(rng, 2)):
            node = _delayed_node(refiner, evaluator)
            key[node] += 1 + int((start[node] - judge.unlevelled[node] + judge.typical_span) * uniform(rng))


@inline
def _delayed_node(refiner: Refiner, evaluator: PlanEvaluator) -> int:
    node, start = 0, refiner.best.start
    for _ in range(_TRIES):
        node = below(refiner.rng, len(start))
        if start[node] > evaluator.judge.unlevelled[node]:
            break
    return node
