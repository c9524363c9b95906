"""Peaks as the resource investment problem: a candidate carries capacities, and is decoded within them.

Each capacity is kept as the mode of a dummy task, so that the evolution passes it on.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.jit.vectors import WINDOW
from tautplan.search.evolution.candidate import Candidate, Trial, is_given
from tautplan.search.mode_budgets import Reals
from tautplan.search.network import Integers
from tautplan.solvers.objectives.axis.evaluator import (
    ListEvaluator,
    close_variants,
    open_variants,
    vary_variants,
)

_CHANGE_CHANCE = 0.3
_STRIDE = 16
"""A capacity changes by up to one in so many of its units."""


class ChosenCapacities(NamedTuple):
    """The range and the price of each capacity. The dummy tasks come last."""

    least: Integers
    most: Integers
    """The profile's own, which hold again from `reach` on, so that every task finds room."""
    guess: Integers
    weight: Reals
    reach: int
    now: NDArray[np.uint8]
    """Those of the pass at hand."""


@vary_variants.of(ChosenCapacities)
def _vary(capacities: ChosenCapacities, candidate: Candidate, trial: Trial, rng: Rng) -> None:
    count = len(capacities.least)
    chosen = candidate.modes[len(candidate.modes) - count :]
    if trial.fresh:
        share = uniform(rng)
        for resource in range(count):
            spare = capacities.guess[resource] - capacities.least[resource]
            chosen[resource] = capacities.guess[resource] - int(spare * share * uniform(rng) + 0.5)
    elif not is_given(trial) and uniform(rng) < _CHANGE_CHANCE:
        for change in range(1 + below(rng, 3)):
            resource = below(rng, count)
            units = signed(chosen[resource])
            units += (1 + below(rng, 1 + units // _STRIDE)) * (
                1 if below(rng, 4) < 1 + 2 * (change % 2) else -1
            )
            chosen[resource] = min(max(units, capacities.least[resource]), capacities.most[resource])
    for resource in range(count):
        capacities.now[resource] = chosen[resource]


@open_variants.of(ChosenCapacities)
def _open(capacities: ChosenCapacities, evaluator: ListEvaluator, candidate: Candidate) -> None:
    profile = evaluator.decoder.profile
    for resource, units in enumerate(capacities.now):
        _fill(profile.free, resource * profile.width, capacities.reach, units)


@close_variants.of(ChosenCapacities)
def _close(
    capacities: ChosenCapacities, evaluator: ListEvaluator, candidate: Candidate, makespan: int
) -> float:
    """The peaks may lie below the capacities. Past `reach` they are not measured: that is too late anyway."""
    profile, value = evaluator.decoder.profile, 0.0
    for resource, units in enumerate(capacities.now):
        row, spare = resource * profile.width, units
        for step in range(capacities.reach):
            spare = min(spare, profile.free[unsigned(row + step)])
        value += capacities.weight[resource] * (signed(units) - signed(spare))
        if makespan > capacities.reach:
            _fill(profile.free, row, makespan, profile.capacity[resource])
    return value


@inline
def _fill(free: NDArray[np.uint8], row: int, end: int, units: int) -> None:
    for window in range((end + WINDOW - 1) // WINDOW):
        for step in range(WINDOW):
            free[unsigned(row + window * WINDOW + step)] = units
