"""The choice of a move: the tabu list, and the best move that it allows."""

from tautplan.jit.kernels import inline, routine
from tautplan.jit.structs import Array, Struct
from tautplan.solvers.rcpsp.disjunctive.graph import Graph, Side

NO_MOVE = 2**62
ORDERS = 2**13
"""Places in the table of forbidden orders. Few are in force at a time, so they seldom collide."""
_LAST_RESORT = 2**61


class Move(Struct):
    """A change to one task: it passes another on a resource, or it takes another mode."""

    value: int
    slot: int
    step: int
    """The direction in which it passes `other`; 0 for a change of mode."""
    other: int
    mode: int
    tail: int
    """In its new mode it goes before the tasks whose tails are no longer than this."""


class Choice(Struct):
    """The best move so far in this iteration, and what is tabu."""

    move: Move
    ties: int
    clock: int
    """The number of the iteration."""
    order_expiry: Array[int]
    """The iteration from which one task may go before another again."""
    mode_expiry: Array[int]
    record: int
    """The best makespan of this run. A tabu move is allowed if it looks set to beat it."""
    estimates: int
    """How many moves were estimated."""
    random: int


@inline
def draw(choice: Choice, bound: int) -> int:
    """A whole number from 0 up to `bound`, from Lehmer's generator."""
    choice.random = choice.random * 48271 % 2147483647
    return choice.random * bound >> 31


@inline
def order_key(step: int, before: int, after: int) -> int:
    """The place in the table for `before` preceding `after` in this direction."""
    return (before * 2731 + after if step > 0 else after * 2731 + before) & (ORDERS - 1)


@routine
def prefers(choice: Choice, value: int, tabu: bool) -> bool:
    """Whether to choose a move in place of the one at hand. Ties, and tabu moves, are drawn by lot."""
    value = _LAST_RESORT if tabu else value
    if value > choice.move.value:
        return False
    choice.ties = choice.ties + 1 if value == choice.move.value else 1
    choice.move.value = value
    return choice.ties == 1 or draw(choice, choice.ties) == 0


@routine
def offer_pass(choice: Choice, graph: Graph, far: Side, slots: tuple[int, int], estimate: int) -> None:
    """Consider moving the first slot's task past the second's. It is tabu if it restores any recent order."""
    (slot, other), step, tabu = slots, -far.step, False
    passed = slot
    while passed != other and not tabu and estimate >= choice.record:
        passed = far.previous[passed]
        tabu = choice.order_expiry[order_key(step, passed & graph.mask, slot & graph.mask)] > choice.clock
    if prefers(choice, estimate, tabu):
        choice.move.slot, choice.move.step, choice.move.other = slot, step, other


@routine
def forbid_return(choice: Choice, graph: Graph, far: Side, expiry: int) -> None:
    """Make it tabu to undo the chosen pass, in whole or in part."""
    move, passed = choice.move, choice.move.slot
    while passed != move.other:
        passed = far.previous[passed]
        choice.order_expiry[order_key(move.step, move.slot & graph.mask, passed & graph.mask)] = expiry
