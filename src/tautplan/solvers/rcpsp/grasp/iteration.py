"""Sections 1 and 5: one GRASP iteration. Construct, go forward and backward, then descend."""

from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, inline
from tautplan.jit.rng import below
from tautplan.search.justification import make_sorter
from tautplan.search.network import Integers
from tautplan.solvers.rcpsp.grasp.blocks import make_blocks
from tautplan.solvers.rcpsp.grasp.construction import Construction, construct, make_construction
from tautplan.solvers.rcpsp.grasp.critical_arcs import make_critical_arcs
from tautplan.solvers.rcpsp.grasp.forward_backward import (
    Justifier,
    Solution,
    forward_backward,
    keep_schedule,
    make_solution,
)
from tautplan.solvers.rcpsp.grasp.neighbourhood import NoMoves, count_moves, make_neighbour
from tautplan.solvers.rcpsp.instance import Instance
from tautplan.solvers.rcpsp.multi_pass import Pass, pass_variants
from tautplan.solvers.rcpsp.parallel_scheme import TIME
from tautplan.solvers.rcpsp.serial_scheme import make_decoder


class Iteration(NamedTuple):
    """All that one thread needs for GRASP's iterations."""

    construction: Construction
    probability: float
    justifier: Justifier
    neighbourhood: Any
    solution: Solution
    neighbour: Solution


def make_iteration(instance: Instance, latest_start: Integers, descent: str, probability: float) -> Iteration:
    size, decoder = instance.size, make_decoder(instance)
    construction = make_construction(instance, latest_start)
    neighbourhoods = {
        "none": NoMoves(),
        "n1": make_critical_arcs(decoder),
        "n2": make_blocks(decoder, construction.utilisation),
    }
    justifier = Justifier(decoder, make_sorter(size), np.zeros(size, np.uint32))
    solutions = make_solution(size), make_solution(size)
    return Iteration(construction, float(probability), justifier, neighbourhoods[descent], *solutions)


@pass_variants.of(Iteration)
def _iterate(grasp: Iteration, this: Pass) -> float:
    stage, solution = grasp.construction.stage, grasp.solution
    construct(grasp.construction, grasp.probability if this.number else 1.0, this.rng)
    copy_into(solution.order, stage.started)
    keep_schedule(solution, stage.finish, stage.state[TIME])
    spent = 1.0 + forward_backward(grasp.justifier, solution, this.allowance - 1)
    spent = _descend(grasp, this, spent)
    copy_into(this.finish, solution.finish)
    return spent


@inline
def _descend(grasp: Iteration, this: Pass, spent: float) -> float:
    """First improvement, from a random move on. Each neighbour goes through the forward-backward phase."""
    solution, neighbour = grasp.solution, grasp.neighbour
    improved = True
    while improved:
        improved, moves = False, count_moves(grasp.neighbourhood, solution, this.rng)
        first = below(this.rng, moves)
        for move in range(first, first + moves):
            if spent + 1 > this.allowance or this.halt[0]:
                return spent
            if make_neighbour(grasp.neighbourhood, solution, move % moves, neighbour):
                spent += 1 + forward_backward(grasp.justifier, neighbour, this.allowance - spent - 1)
                if neighbour.makespan[0] < solution.makespan[0]:
                    copy_into(solution.order, neighbour.order)
                    keep_schedule(solution, neighbour.finish, neighbour.makespan[0])
                    improved = True
                    break
    return spent
