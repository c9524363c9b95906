"""Breed two children at once, so that `block_decoder` can decode them together. A fast path of `breed`."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import kernel, routine
from tautplan.jit.rng import below
from tautplan.search.evolution.candidate import make_candidate
from tautplan.search.evolution.island import Batch, Island, breed, mate, welcome
from tautplan.search.justification import Sorter, make_sorter
from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.block_decoder import BlockDecoder, decode_two, make_block_decoder
from tautplan.solvers.rcpsp.evaluator import ClassicEvaluator, follow_pass
from tautplan.solvers.rcpsp.instance import Instance

_DIRECTION, _DECODED = range(2)


class Twin(NamedTuple):
    """One of the two children under way. Their islands differ only in `child`."""

    island: Island
    decoder: BlockDecoder
    sorter: Sorter
    state: Integers
    """The direction of its next decode, and how many it has had."""


class TwinBreeder:
    """Stands in for `breed` on one island, and holds the scratch space of its two children."""

    def __init__(self, instance: Instance) -> None:
        self._child = make_candidate(instance.size)
        self._scratch = [
            (make_block_decoder(instance), make_sorter(instance.size), np.zeros(2, np.int64))
            for _ in range(2)
        ]

    def __call__(self, island: Island, evaluator: ClassicEvaluator, batch: Batch) -> tuple[float, int]:
        if island.population.filled[0] < len(island.population.score):
            return breed(island, evaluator, batch)
        return breed_twins(*self.twins(island), batch)

    def twins(self, island: Island) -> tuple[Twin, Twin]:
        return Twin(island, *self._scratch[0]), Twin(island._replace(child=self._child), *self._scratch[1])


@kernel
def breed_twins(first: Twin, second: Twin, batch: Batch) -> tuple[float, int]:
    """The population must be full. Children that are under way when the batch ends are dropped."""
    island, spent, made = first.island, 0.0, 2
    _conceive(first)
    _conceive(second)
    while spent + 2 <= batch.schedules and made < batch.candidates and island.best.rank[0] > batch.target:
        _decode_both(first, second)
        spent += 2
        radius = batch.radius_from + (batch.radius_to - batch.radius_from) * spent / batch.schedules
        made += _go_on(first, radius) + _go_on(second, radius)
        if island.halt[0]:
            break
    return spent, made


@routine
def _conceive(twin: Twin) -> None:
    twin.state[_DIRECTION], twin.state[_DECODED] = below(twin.island.rng, 2), 0
    mate(twin.island, twin.state[_DIRECTION])


@routine
def _go_on(twin: Twin, radius: float) -> int:
    """After a decode, turn the child round or replace it. Returns the number of new children."""
    island, direction, last = twin.island, twin.state[_DIRECTION], twin.state[_DECODED] == 1
    if follow_pass(twin, island.child, direction, island.population.worst[0], last):
        if not last:
            twin.state[_DIRECTION], twin.state[_DECODED] = 1 - direction, 1
            return 0
        welcome(island, radius)
    _conceive(twin)
    return 1


@routine
def _decode_both(first: Twin, second: Twin) -> None:
    one, other = first.island.child, second.island.child
    directions = first.state[_DIRECTION], second.state[_DIRECTION]
    orders = one.lists[directions[0]], other.lists[directions[1]]
    one.rank[0], other.rank[0] = decode_two(first.decoder, second.decoder, directions, orders)
