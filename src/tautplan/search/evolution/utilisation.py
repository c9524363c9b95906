"""Find the stretch of a father's list in which he wastes less time than the mother.

A schedule's waste at a point of its list is the time reached, less the time that the work listed so far
would take at the schedule's mean pace. Where it falls, the schedule is dense.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, unsigned
from tautplan.jit.rng import Rng, below
from tautplan.search.evolution.candidate import Candidate
from tautplan.search.network import FORWARD, Integers

Waste = NDArray[np.float32]
MARKS = 32
"""Waste is kept at the ends of this many equal parts of a list."""
_STRETCHES_COMPARED = 12
_SHORTEST, _LONGEST = 0.1, 0.8


class Utilisation(NamedTuple):
    """Each task's duration and share of the work, from which a schedule's waste is measured."""

    duration: Integers
    share: NDArray[np.float64]
    """Each task's share of all the work."""


@inline
def measure_waste(utilisation: Utilisation, candidate: Candidate, direction: int, waste: Waste) -> None:
    order, size, span = candidate.lists[direction], len(candidate.start), 0
    for task in range(size):
        span = max(span, candidate.start[unsigned(task)] + utilisation.duration[unsigned(task)])
    done, position = 0.0, 0
    for mark in range(1, MARKS):
        # The mean over the places nearest to the mark evens out single tasks.
        first, total = position, 0.0
        while position < size * (2 * mark + 1) // (2 * MARKS):
            task = order[unsigned(position)]
            start = candidate.start[task]
            total += (
                start if direction == FORWARD else span - start - utilisation.duration[task]
            ) - done * span
            done, position = done + utilisation.share[task], position + 1
        waste[mark] = total / (position - first) if position > first else waste[mark - 1]


@inline
def densest_stretch(mother: Waste, father: Waste, size: int, rng: Rng) -> tuple[int, int]:
    """Of some random stretches of places, the one in which the father gains most on the mother."""
    best_begin, best_end, best_gain = 0, 0, -np.inf
    shortest, scale = int(size * _SHORTEST) + 1, MARKS / size
    for _ in range(_STRETCHES_COMPARED):
        length = shortest + below(rng, int(size * (_LONGEST - _SHORTEST)) + 1)
        begin = below(rng, size - length + 1)
        first, last = unsigned(begin * scale + 0.5), unsigned((begin + length) * scale + 0.5)
        gain = mother[last] - mother[first] - father[last] + father[first]
        if gain > best_gain:
            best_begin, best_end, best_gain = begin, begin + length, gain
    return best_begin, best_end
