"""The population, and who makes way for a newcomer.

A newcomer close to a member competes with that member only. As "close" shrinks over the budget, the
search turns from exploring many basins to refining the best.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import copy_into, inline, kernel, routine, signed, unsigned
from tautplan.jit.rng import Rng, below
from tautplan.jit.vectors import STRIP, bytes_apart
from tautplan.search.evolution.candidate import WORST, Modes
from tautplan.search.evolution.utilisation import MARKS, Waste
from tautplan.search.network import Indices, Integers

Positions = NDArray[np.uint8]
_FIRST_EXTENT = 220
"""The position of the first schedule's last start. Longer schedules have a little room above it."""


class Population(NamedTuple):
    """The members of an evolution, with a row for each.

    The row after the last member is where a newcomer waits.
    """

    lists: Indices
    modes: Modes
    position: Positions
    """Start times, scaled to a byte. The distance of two members is their summed difference."""
    waste: Waste
    score: Integers
    new: NDArray[np.bool_]
    """Who has joined since the islands last met."""
    filled: Integers
    worst: Integers
    """The highest score; WORST until the population is full."""
    spread: Integers
    """The mean distance of the first members."""
    scale: NDArray[np.float64]
    """From a start to a position; 0 until the first start is seen."""


def make_population(members: int, size: int, with_modes: bool) -> Population:
    return Population(
        lists=np.zeros((members + 1, 2, size), np.uint32),
        modes=np.zeros((members + 1, size if with_modes else 0), np.uint8),
        position=np.zeros((members + 1, -(-size // STRIP) * STRIP), np.uint8),
        waste=np.zeros((members + 1, 2, MARKS + 1), np.float32),
        score=np.full(members, WORST),
        new=np.zeros(members, np.bool_),
        filled=np.zeros(1, np.int64),
        worst=np.full(1, WORST),
        spread=np.zeros(1, np.int64),
        scale=np.zeros(1),
    )


@inline
def distance(left: Positions, right: Positions) -> int:
    total: int = bytes_apart(left, right, 0)
    for at in range(STRIP, len(left), STRIP):
        total += bytes_apart(left, right, at)
    return total


@inline
def locate(population: Population, start: Integers) -> None:
    """Put a newcomer's position in the waiting row."""
    if not population.scale[0]:
        latest = _FIRST_EXTENT
        for task in range(len(start)):
            latest = max(latest, start[unsigned(task)])
        population.scale[0] = _FIRST_EXTENT / latest
    position, scale = population.position[len(population.score)], population.scale[0]
    for task in range(len(start)):
        position[unsigned(task)] = min(signed(start[unsigned(task)] * scale), 255)


@inline
def _measure_spread(population: Population) -> None:
    total = 0
    for member in range(1, len(population.score)):
        total += distance(population.position[member - 1], population.position[member])
    population.spread[0] = max(1, total // len(population.score))


@routine
def admit(population: Population, position: Positions, score: int, radius_share: float, rng: Rng) -> int:
    """Give a newcomer a slot, for the caller to fill with its lists and modes; -1 if it is turned away."""
    members = len(population.score)
    if population.filled[0] < members:
        slot = population.filled[0]
        population.filled[0] += 1
    else:
        if not population.spread[0]:
            _measure_spread(population)
        slot = _rival(population, position, score, max(1, int(radius_share * population.spread[0])), rng)
        if slot < 0:
            return -1
    copy_into(population.position[slot], position)
    population.score[slot], population.new[slot] = score, True
    worst = population.score[0]
    for member in range(members):
        worst = max(worst, population.score[member])
    population.worst[0] = worst
    return slot  # type: ignore[no-any-return]


@inline
def _rival(population: Population, position: Positions, score: int, radius: int, rng: Rng) -> int:
    """The nearest close member, or else a worst one; -1 if a close member is better."""
    members = len(population.score)
    slot, nearest = -1, radius
    for member in range(members):
        apart = distance(population.position[member], position)
        if apart < radius:
            if population.score[member] < score:
                return -1
            if apart < nearest:
                slot, nearest = member, apart
    if slot < 0:
        slot = below(rng, members)
        while population.score[unsigned(slot)] != population.worst[0]:
            slot = slot + 1 if slot + 1 < members else 0
    return slot


@kernel
def absorb(population: Population, other: Population, radius_share: float, rng: Rng) -> None:
    """Offer the population each newcomer of another."""
    for member in range(other.filled[0]):
        if other.new[member] and other.score[member] <= population.worst[0]:
            slot = admit(population, other.position[member], other.score[member], radius_share, rng)
            if slot >= 0:
                for direction in range(2):
                    copy_into(population.lists[slot, direction], other.lists[member, direction])
                    copy_into(population.waste[slot, direction], other.waste[member, direction])
                copy_into(population.modes[slot], other.modes[member])
