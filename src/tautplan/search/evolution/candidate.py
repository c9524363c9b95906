"""One schedule under search, and what the search needs of a kind of problem.

A kind of problem is a named tuple, the evaluator, which gives `evaluate` a body in its own module.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import Variants, copy_into, inline
from tautplan.jit.rng import Rng
from tautplan.search.network import Indices, Integers

Modes = NDArray[np.uint8]
WORST = 2**62


class Candidate(NamedTuple):
    """One schedule under search: its task lists, modes, starts and rank."""

    lists: Indices
    """The tasks in order, for each direction."""
    modes: Modes
    """Empty where there is no choice. The evaluator fills in and changes these as it sees fit."""
    start: Integers
    rank: Integers
    """Two numbers, of which less is better: the score, such as the makespan, and a tie-break."""


def make_candidate(size: int, with_modes: bool = False) -> Candidate:
    modes = np.zeros(size if with_modes else 0, np.uint8)
    return Candidate(np.zeros((2, size), np.uint32), modes, np.zeros(size, np.int64), np.full(2, WORST))


class Trial(NamedTuple):
    """How a candidate came about, and what it has to beat."""

    direction: int
    """The list to decode. The other one is stale."""
    cutoff: int
    """A candidate with a higher score is thrown away."""
    fresh: bool
    """The list is a random one, and the modes are left over from another candidate."""
    allowance: float
    """How many schedules are left in the budget: at least one."""


def evaluate(evaluator: Any, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    """Decode and improve the candidate, set its rank, and return the number of schedules decoded.

    If its score is within the cutoff, set its starts and both its lists too.
    """
    raise NotImplementedError


evaluate_variants = Variants(evaluate)


@inline
def is_given(trial: Trial) -> bool:
    """Only a given schedule comes neither at random nor from a full population."""
    return not trial.fresh and trial.cutoff == WORST


@inline
def copy_candidate(target: Candidate, source: Candidate) -> None:
    for direction in range(2):
        copy_into(target.lists[direction], source.lists[direction])
    copy_into(target.modes, source.modes)
    copy_into(target.start, source.start)
    copy_into(target.rank, source.rank)
