"""An island: one thread's copy of the population, and the main loop that breeds it."""

from typing import Any, NamedTuple

from tautplan.jit.kernels import copy_into, inline, kernel
from tautplan.jit.rng import Rng, below
from tautplan.search.evolution.candidate import Candidate, Trial, copy_candidate, evaluate
from tautplan.search.evolution.population import Population, admit, locate
from tautplan.search.evolution.utilisation import Utilisation, densest_stretch, measure_waste
from tautplan.search.evolution.variation import Splicer, cross, mutate
from tautplan.search.network import FORWARD, Integers
from tautplan.search.task_lists import Sampler, sample_list


class Island(NamedTuple):
    """One thread's copy of the population, with its scratch space."""

    population: Population
    child: Candidate
    best: Candidate
    sampler: Sampler
    splicer: Splicer
    utilisation: Utilisation
    rng: Rng
    directions: int
    """1 if the evaluator decodes forward lists only, else 2."""
    halt: Integers
    """One number, which another thread may set to end the batch."""


class Batch(NamedTuple):
    """One slice of an island's work."""

    schedules: float
    candidates: int
    radius_from: float
    """As a share of the first members' mean distance."""
    radius_to: float
    target: int
    """A score that cannot be beaten."""
    seeded: bool
    """The child holds a given schedule's forward list and modes, and goes first."""


@kernel
def breed(island: Island, evaluator: Any, batch: Batch) -> tuple[float, int]:
    """Evolve the population. Returns the numbers of schedules decoded and of candidates made."""
    population, child, rng = island.population, island.child, island.rng
    spent, made = 0.0, 0
    while spent + 1 <= batch.schedules and made < batch.candidates and island.best.rank[0] > batch.target:
        direction, fresh = below(rng, island.directions), False
        if batch.seeded and not made:
            direction = FORWARD
        elif population.filled[0] < len(population.score):
            sample_list(island.sampler, direction, rng, child.lists[direction])
            fresh = True
        else:
            mate(island, direction)
        trial = Trial(direction, population.worst[0], fresh, batch.schedules - spent)
        spent, made = spent + evaluate(evaluator, child, trial, rng), made + 1
        if child.rank[0] <= population.worst[0]:
            done = max(spent / batch.schedules, made / batch.candidates)
            welcome(island, batch.radius_from + (batch.radius_to - batch.radius_from) * done)
        if island.halt[0]:
            break
    return spent, made


@inline
def mate(island: Island, direction: int) -> None:
    """The mother is the better of two members, the father any."""
    population, child, rng = island.population, island.child, island.rng
    order, members = child.lists[direction], len(population.score)
    mother, rival, father = below(rng, members), below(rng, members), below(rng, members)
    if population.score[rival] < population.score[mother]:
        mother = rival
    father = father if father != mother else (father + 1) % members
    waste = population.waste
    begin, end = densest_stretch(waste[mother, direction], waste[father, direction], len(order), rng)
    cross(
        island.splicer, population.lists[mother, direction], population.lists[father, direction], begin, end
    )
    copy_into(order, island.splicer.spliced[: len(order)])
    if len(child.modes):
        copy_into(child.modes, population.modes[mother])
        for position in range(begin, end):
            child.modes[order[position]] = population.modes[father, order[position]]
    mutate(island.splicer, direction, order, 1 + below(rng, 3), rng)


@inline
def welcome(island: Island, radius_share: float) -> None:
    """Offer the evaluated child to the population."""
    population, child, best = island.population, island.child, island.best
    if (child.rank[0], child.rank[1]) < (best.rank[0], best.rank[1]):
        copy_candidate(best, child)
    locate(population, child.start)
    position = population.position[len(population.score)]
    slot = admit(population, position, child.rank[0], radius_share, island.rng)
    if slot >= 0:
        for direction in range(2):
            copy_into(population.lists[slot, direction], child.lists[direction])
            measure_waste(island.utilisation, child, direction, population.waste[slot, direction])
        copy_into(population.modes[slot], child.modes)
