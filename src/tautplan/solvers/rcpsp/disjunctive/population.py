"""A few good schedules that are kept apart, and the new starts that are made from them."""

import numpy as np

from tautplan.search.network import FORWARD, Indices, Integers, row_of_each
from tautplan.search.task_lists import list_by, tails
from tautplan.solvers.rcpsp.disjunctive.shop import Sequencing, Shop

Start = tuple[Indices | Integers, Integers]
"""A list, and each task's mode."""

_FIRST_RADIUS = 0.5
"""Members keep this share of the first members' mean distance apart, and less as the budget runs out."""
_MODE_DISTANCE = 3
"""Another mode counts as a start that is so many mean durations away."""
_REGRET_NOISE = 0.3


class Population:
    """The best schedules that the walks ended with, from the shortest on."""

    def __init__(self, shop: Shop, capacity: int) -> None:
        self.members: list[Sequencing] = []
        self._shop, self._capacity = shop, capacity
        self._distances = np.zeros((0, 0), np.int64)
        self._mode_distance = 1 + _MODE_DISTANCE * int(shop.work.duration.mean())
        self._spread = 0.0

    @property
    def parents(self) -> list[Sequencing]:
        """None until the population is full."""
        return self.members if len(self.members) == self._capacity else []

    def admit(self, newcomer: Sequencing, done: float) -> None:
        """Of the closest two the worse one leaves, if they are too close; otherwise the worst of all does."""
        rank = self._rank(newcomer)
        place = sum(self._rank(member) < rank for member in self.members)
        self.members.insert(place, newcomer)
        distances = np.insert(np.insert(self._distances, place, 0, axis=0), place, 0, axis=1)
        distances[place] = distances[:, place] = [self._distance(newcomer, each) for each in self.members]
        if len(self.members) > self._capacity:
            better, worse = np.triu_indices(len(self.members), 1)
            apart = distances[better, worse]
            self._spread = self._spread or sum(apart.tolist()) / len(apart)
            crowded = apart.min() <= _FIRST_RADIUS * self._spread * max(0.0, 1 - done)
            leaving = worse[apart.argmin()] if crowded else self._capacity
            del self.members[leaving]
            distances = np.delete(np.delete(distances, leaving, axis=0), leaving, axis=1)
        self._distances = distances

    def _rank(self, member: Sequencing) -> tuple[int, int]:
        return member.makespan, int(self._shop.penalty[member.mode].sum())

    def _distance(self, one: Sequencing, other: Sequencing) -> int:
        """In whole numbers, which add up to the same on any processor."""
        changed = int(np.count_nonzero(one.mode != other.mode))
        return int(np.abs(one.start - other.start).sum()) + self._mode_distance * changed


def random_start(shop: Shop, rng: np.random.Generator) -> Start:
    """Modes of little regret, and the tasks by their tails under durations that are off by up to half."""
    noisy = shop.regret + _REGRET_NOISE * rng.random(len(shop.regret))
    mode = np.lexsort((noisy, row_of_each(shop.first_mode.astype(np.uint32))))[shop.first_mode[:-1]]
    duration = shop.work.duration[mode] * rng.integers(50, 150, shop.size)
    return list_by(shop.network, -tails(shop.network, duration)[FORWARD]), mode


def cross(parents: list[Sequencing], rng: np.random.Generator) -> Start:
    """One parent's tasks up to a moment, and then the rest as another has them.

    The child keeps every order on which they agree, so it lies on a shortest path of swaps between them.
    """
    mother, father = (parents[index] for index in rng.permutation(len(parents))[:2])
    hers, his = (each.order[np.argsort(each.start[each.order], kind="stable")] for each in (mother, father))
    early = hers[: int(len(hers) * rng.uniform(0.2, 0.8))]
    is_early = np.zeros(len(hers), np.bool_)
    is_early[early] = True
    return np.concatenate((early, his[~is_early[his]])), np.where(is_early, mother.mode, father.mode)
