"""Moves within a critical block: a run of critical tasks, back to back on one resource.

Only a change of a block's first or last task can shorten the path. So an end task moves into the block, or
an inner task moves to an end: the neighbourhood N7 of Zhang, Li, Guan and Rao, which holds Balas and
Vazacopoulos's N6. A move's estimate is the longest path through the tasks that it reorders, given the
present heads and tails of all others. Each routine serves both directions of time: `near` is the one in
which the task moves, `far` the opposite, and `block` is its first and last slot going that way.
"""

from tautplan.jit.kernels import inline, routine
from tautplan.solvers.rcpsp.disjunctive.graph import Graph, Side, by_links, can_pass
from tautplan.solvers.rcpsp.disjunctive.moves import Choice, offer_pass

Block = tuple[int, int]


@routine
def offer_block(choice: Choice, graph: Graph, first: int, last: int) -> None:
    """Consider the block's moves. A new first task gains nothing at time 0, nor a new last one at the end."""
    near, far = graph.forward, graph.backward
    is_pair = far.previous[first] == last
    for _ in range(1 if is_pair else 2):
        if is_pair or near.reach[first & graph.mask] > graph.duration[first & graph.mask]:
            _offer_first_inward(choice, graph, near, far, (first, last))
        if not is_pair and far.reach[last & graph.mask] > graph.duration[last & graph.mask]:
            _offer_inner_to_end(choice, graph, near, far, (first, last))
        near, far, first, last = far, near, last, first


@routine
def _offer_first_inward(choice: Choice, graph: Graph, near: Side, far: Side, block: Block) -> None:
    """The first task goes after each of the others."""
    first, last = block
    task, slot = first & graph.mask, first
    head, tail = _outside(graph, near, first), _outside(graph, far, first)
    finish, longest = near.reach[near.previous[first] & graph.mask], 0
    while slot != last and longest <= choice.move.value:
        slot = far.previous[slot]
        finish = max(finish, _outside(graph, near, slot)) + graph.duration[slot & graph.mask]
        longest = max(longest, finish + _outside(graph, far, slot))
        rest = max(tail, far.reach[far.previous[slot] & graph.mask])
        estimate = max(longest, max(finish, head) + graph.duration[task] + rest)
        choice.estimates += 1
        if estimate <= choice.move.value:
            if not can_pass(graph, near, far, task, slot & graph.mask):
                return
            offer_pass(choice, graph, far, (first, slot), estimate)


@routine
def _offer_inner_to_end(choice: Choice, graph: Graph, near: Side, far: Side, block: Block) -> None:
    """Each inner task goes after the last, but for the one beside it, whose swap the other routine offers.

    If the tasks to be passed can begin at time t, they end at `max(t + work, end)`, and the longest path
    that leaves from them is `max(t + leaving, longest)`. These four grow by one task at each step.
    """
    first, last = block
    rest = far.reach[far.previous[last] & graph.mask]
    work = end = leaving = longest = 0
    slot = last
    while slot != first:
        task, head, tail = slot & graph.mask, _outside(graph, near, slot), _outside(graph, far, slot)
        if slot != last and far.previous[slot] != last:
            begin = near.reach[near.previous[slot] & graph.mask]
            through = max(max(begin + work, end), head) + graph.duration[task] + max(tail, rest)
            estimate = max(max(begin + leaving, longest), through)
            choice.estimates += 1
            if estimate <= choice.move.value and can_pass(graph, near, far, task, last & graph.mask):
                offer_pass(choice, graph, far, (slot, last), estimate)
        work, leaving = work + graph.duration[task], max(leaving, tail) + graph.duration[task]
        end, longest = max(end, head + work), max(longest, head + leaving)
        slot = near.previous[slot]


@inline
def _outside(graph: Graph, side: Side, slot: int) -> int:
    """The longest path to the slot's task that does not come along the slot's resource."""
    if graph.chains:
        return side.reach[side.lead[slot]]
    return _outside_in_general(graph, side, slot)


@routine
def _outside_in_general(graph: Graph, side: Side, slot: int) -> int:
    """A neighbour on two resources at once is passed on both, so it does not count on the other either."""
    other = slot & graph.mask
    longest, beside = by_links(graph, side, other), side.previous[slot] & graph.mask
    while other < len(side.previous):
        if side.previous[other] & graph.mask != beside:
            longest = max(longest, side.reach[side.previous[other] & graph.mask])
        other += graph.stride
    return longest
