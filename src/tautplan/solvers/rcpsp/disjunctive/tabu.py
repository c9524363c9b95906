"""The tabu search: walk one critical path, make the best move that is allowed, and repeat."""

import numpy as np

from tautplan.jit.kernels import kernel, routine
from tautplan.jit.structs import Array, Struct
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.disjunctive.blocks import offer_block
from tautplan.solvers.rcpsp.disjunctive.graph import (
    Graph,
    attach,
    build,
    detach,
    make_graph,
    shift_past,
    update,
)
from tautplan.solvers.rcpsp.disjunctive.insertions import Insertion, offer_modes, relist
from tautplan.solvers.rcpsp.disjunctive.moves import NO_MOVE, ORDERS, Choice, Move, draw, forbid_return
from tautplan.solvers.rcpsp.disjunctive.shop import Sequencing, Shop

_ORDER_TENURE, _ORDER_SPREAD = 3, 10
"""An order that a move undid is tabu for so many moves, and a random number more."""
_MODE_TENURE, _MODE_SPREAD = 4, 8


class TabuSearch(Struct):
    """A walk from one schedule, which goes on from where the last call left it."""

    graph: Graph
    choice: Choice
    insertion: Insertion
    flexible: int
    """Whether any task has several modes."""
    makespan: int
    path: Array[int]
    """The tasks of the critical path at hand."""
    penalty: int
    """What the modes' penalties have grown by, which breaks ties between equally short schedules."""
    best_penalty: int
    best_order: Array[int]
    best_mode: Array[int]
    best_start: Array[int]
    patience: int
    """The walk ends after so many moves that find no shorter schedule."""
    moves_left: int
    placings: int
    """The work of all walks: one for each head, tail and estimate, and at least a schedule's for a move."""


def make_search(shop: Shop) -> TabuSearch:
    size, modes, resources = shop.size, len(shop.work.duration), len(shop.work.capacity)
    return TabuSearch(
        graph=make_graph(shop),
        choice=Choice(move=Move(), order_expiry=np.zeros(ORDERS), mode_expiry=np.zeros(modes)),
        insertion=Insertion(bookmarks=np.zeros(resources), cut=np.zeros(resources)),
        flexible=modes > size,
        path=np.zeros(size),
        best_order=np.zeros(size),
        best_mode=np.zeros(size),
        best_start=np.zeros(size),
    )


def begin_walk(
    search: TabuSearch, order: Indices | Integers, mode: Integers, patience: int, seed: int
) -> None:
    """`order` must list each task after its predecessors."""
    np.copyto(np.asarray(search.graph.order), order)
    np.copyto(np.asarray(search.graph.mode), mode)
    search.choice.clock += _ORDER_TENURE + _ORDER_SPREAD + _MODE_TENURE + _MODE_SPREAD  # Nothing stays tabu.
    search.choice.record, search.choice.random = NO_MOVE, 1 + seed % (2**31 - 2)
    search.patience, search.moves_left, search.penalty = patience, patience, 0


def best_of(search: TabuSearch) -> Sequencing:
    order, mode, start = map(np.array, (search.best_order, search.best_mode, search.best_start))
    return Sequencing(order, mode, start, search.choice.record)


@kernel
def walk(search: TabuSearch, placings: int, moves: int, target: int) -> int:
    """Go on until the work reaches `placings`, or for so many moves, or to the target. Returns the moves."""
    graph, choice, made = search.graph, search.choice, 0
    while search.placings < placings and made < moves and search.moves_left and choice.record > target:
        if choice.record == NO_MOVE:
            build(graph)
        else:
            _choose(search)
            _make_move(search)
        update(graph, graph.forward, graph.stale_from, graph.size)
        update(graph, graph.backward, graph.stale_to, -1)
        search.placings += graph.size - graph.stale_from + graph.stale_to + 1 + choice.estimates
        search.moves_left -= 1
        made, choice.clock, choice.estimates = made + 1, choice.clock + 1, 0
        _keep_if_best(search)
    return made


@routine
def _keep_if_best(search: TabuSearch) -> None:
    graph, choice, makespan = search.graph, search.choice, 0
    for index in range(len(graph.last_tasks)):
        makespan = max(makespan, graph.forward.reach[graph.last_tasks[index]])
    search.makespan = makespan
    if makespan < choice.record:
        search.moves_left = search.patience
    elif makespan > choice.record or search.penalty >= search.best_penalty:
        return
    choice.record, search.best_penalty = makespan, search.penalty
    for task in range(graph.size):
        search.best_order[task], search.best_mode[task] = graph.order[task], graph.mode[task]
        search.best_start[task] = graph.forward.reach[task] - graph.duration[task]


@routine
def _choose(search: TabuSearch) -> None:
    """Walk a random critical path back from its end, and offer the moves of its blocks and its tasks."""
    graph, choice, count = search.graph, search.choice, 0
    choice.move.value = NO_MOVE
    task, first, last = _last_critical(search), -1, -1
    while task >= 0:
        search.path[count], count = task, count + 1
        slot, before = _critical_arc(choice, graph, task)
        if slot != first:
            if first >= 0:
                offer_block(choice, graph, first, last)
            last = slot
        task, first = before, graph.forward.previous[slot] if slot >= 0 else -1
    if search.flexible:
        for resource in range(len(search.insertion.bookmarks)):
            search.insertion.bookmarks[resource] = graph.size + resource
        for index in range(count):
            task = search.path[index]
            if graph.modes.of_task[task + 1] - graph.modes.of_task[task] > 1:
                offer_modes(choice, graph, search.insertion, task)


@routine
def _last_critical(search: TabuSearch) -> int:
    graph, chosen, ties = search.graph, -1, 0
    for index in range(len(graph.last_tasks)):
        if graph.forward.reach[graph.last_tasks[index]] == search.makespan:
            ties += 1
            if ties == 1 or not draw(search.choice, ties):
                chosen = graph.last_tasks[index]
    return chosen


@routine
def _critical_arc(choice: Choice, graph: Graph, task: int) -> tuple[int, int]:
    """The task's slot, or -1 for a link, and a random task that holds it up there; (-1, -1) at time 0."""
    side, chosen, ties = graph.forward, (-1, -1), 0
    start, slot = side.reach[task] - graph.duration[task], task
    if not start:
        return chosen
    while slot < len(side.previous):
        if side.reach[side.previous[slot] & graph.mask] == start:
            ties += 1
            if ties == 1 or not draw(choice, ties):
                chosen = slot, side.previous[slot] & graph.mask
        slot += graph.stride
    for arc in range(side.first[task], side.first[task + 1]):
        if side.reach[side.arcs[arc]] == start:
            ties += 1
            if ties == 1 or not draw(choice, ties):
                chosen = -1, side.arcs[arc]
    return chosen


@routine
def _make_move(search: TabuSearch) -> None:
    graph, choice, move = search.graph, search.choice, search.choice.move
    if move.value == NO_MOVE:  # Another critical path may have one.
        graph.stale_from = graph.stale_to = 0
        return
    task = move.slot & graph.mask
    if move.step:
        near, far = (graph.forward, graph.backward) if move.step > 0 else (graph.backward, graph.forward)
        forbid_return(choice, graph, far, choice.clock + _ORDER_TENURE + draw(choice, _ORDER_SPREAD))
        detach(graph, task)
        shift_past(graph, near, far, task, move.other & graph.mask)
    else:
        choice.mode_expiry[graph.mode[task]] = choice.clock + _MODE_TENURE + draw(choice, _MODE_SPREAD)
        search.penalty += graph.modes.penalty[move.mode] - graph.modes.penalty[graph.mode[task]]
        detach(graph, task)
        relist(graph, move)
        graph.mode[task] = move.mode
    attach(graph, task)
