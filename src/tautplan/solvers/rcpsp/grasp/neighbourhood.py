"""What the local descent needs of a neighbourhood. N1 and N2 each give these a body."""

from typing import Any, NamedTuple

from tautplan.jit.kernels import Variants
from tautplan.jit.rng import Rng
from tautplan.solvers.rcpsp.grasp.forward_backward import Solution


def count_moves(neighbourhood: Any, solution: Solution, rng: Rng) -> int:
    """Look at a new solution, and return how many moves there are to try."""
    raise NotImplementedError


def make_neighbour(neighbourhood: Any, solution: Solution, move: int, neighbour: Solution) -> bool:
    """Make a neighbour's list and schedule; False if the move is not defined."""
    raise NotImplementedError


count_variants = Variants(count_moves)
neighbour_variants = Variants(make_neighbour)


class NoMoves(NamedTuple):
    """The neighbourhood of GRASP without descent."""

    moves: int = 0


@count_variants.of(NoMoves)
def _count_none(nothing: NoMoves, solution: Solution, rng: Rng) -> int:
    return nothing.moves


@neighbour_variants.of(NoMoves)
def _make_none(nothing: NoMoves, solution: Solution, move: int, neighbour: Solution) -> bool:
    return False
