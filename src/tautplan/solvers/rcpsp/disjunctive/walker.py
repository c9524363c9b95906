"""A walker: one thread's tabu search, which goes from one walk to the next."""

import pickle
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tautplan.search.evolution.restart import stopwatch
from tautplan.solvers.rcpsp.disjunctive.moves import NO_MOVE
from tautplan.solvers.rcpsp.disjunctive.population import Start, cross, random_start
from tautplan.solvers.rcpsp.disjunctive.shop import Sequencing, Shop
from tautplan.solvers.rcpsp.disjunctive.tabu import begin_walk, best_of, make_search, walk

_PLACINGS_A_CALL = 500_000
"""About two milliseconds."""


class Round(NamedTuple):
    """What each walker is to do before they meet again."""

    parents: list[Sequencing]
    patience: int
    placings: int
    moves: int
    target: int
    seconds: float


class Walker:
    """A tabu search with its own random numbers. `moves` and `ended` tell of the last round."""

    def __init__(self, shop: Shop, seed: tuple[int, int]) -> None:
        self.next_start: Start | None = None
        self.moves = 0
        self.ended: list[Sequencing] = []
        self.search = make_search(shop)
        self.search.choice.record = NO_MOVE
        self._shop, self._rng = shop, np.random.default_rng(seed)

    def work(self, this: Round, stop: Callable[[], bool]) -> "Walker":
        """A walk that is not over when the round is goes on in the next."""
        search, until = self.search, self.search.placings + this.placings
        self.moves, self.ended = 0, []
        while search.placings < until and self.moves < this.moves and search.choice.record > this.target:
            if not search.moves_left:
                self._begin(this)
            self.moves += walk(
                search, min(until, search.placings + _PLACINGS_A_CALL), this.moves - self.moves, this.target
            )
            if not search.moves_left:
                self.ended.append(best_of(search))
            if stop():
                break
        return self

    def _begin(self, this: Round) -> None:
        start, self.next_start = self.next_start, None
        if start is None:
            start = cross(this.parents, self._rng) if this.parents else random_start(self._shop, self._rng)
        begin_walk(self.search, *start, this.patience, int(self._rng.integers(2**31)))


def work_away(this: Round, parcel: bytes) -> bytes:
    """A round on an executor. The walker travels as bytes, since arrays may be handed over read-only."""
    walker: Walker = pickle.loads(parcel)
    return pickle.dumps(walker.work(this, stopwatch(this.seconds)))
