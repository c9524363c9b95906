"""Moves to other resources: a critical task takes another mode, at the best place in their sequences.

The places are those of Mastrolilli and Gambardella. The task goes after all that finish before its links
release it, and before all that remain and have no longer a tail than its successors. No place between these
closes a cycle, and one of them is the best of all.
"""

from tautplan.jit.kernels import inline, routine
from tautplan.jit.structs import Array, Struct
from tautplan.solvers.rcpsp.disjunctive.graph import Graph, by_links, shift_past
from tautplan.solvers.rcpsp.disjunctive.moves import Choice, Move, prefers


class Insertion(Struct):
    """A task that looks for a place."""

    task: int
    head: int
    tail: int
    """The longest paths to and from it by links alone."""
    bookmarks: Array[int]
    """For each resource, where the last look ended. The next task on a critical path is near in time."""
    cut: Array[int]
    """For each resource of the mode at hand, the slot before which the task would go."""


@routine
def offer_modes(choice: Choice, graph: Graph, insertion: Insertion, task: int) -> None:
    """Consider each of the task's other modes."""
    modes, move = graph.modes, choice.move
    head, tail = by_links(graph, graph.forward, task), by_links(graph, graph.backward, task)
    insertion.task, insertion.head, insertion.tail = task, head, tail
    # The task's neighbours close up, and the path through them remains.
    earlier, later = graph.forward.previous[task] & graph.mask, graph.backward.previous[task] & graph.mask
    remaining = graph.forward.reach[earlier] + graph.backward.reach[later]
    for mode in range(modes.of_task[task], modes.of_task[task + 1]):
        dearer = modes.penalty[mode] - modes.penalty[graph.mode[task]]
        at_least = max(remaining, head + modes.duration[mode] + tail)
        if mode != graph.mode[task] and at_least + dearer <= move.value:
            estimate, cut_tail = _best_place(choice, graph, insertion, mode)
            estimate = max(estimate, remaining)
            tabu = choice.mode_expiry[mode] > choice.clock and estimate >= choice.record
            if prefers(choice, estimate + dearer, tabu):
                move.slot, move.step, move.mode, move.tail = task, 0, mode, cut_tail


@inline
def _best_place(choice: Choice, graph: Graph, insertion: Insertion, mode: int) -> tuple[int, int]:
    """The least length of the longest path through the task, and the tail that follows it there."""
    first, cut, mask = graph.modes.first[mode], insertion.cut, graph.mask
    count = graph.modes.first[mode + 1] - first
    for use in range(count):
        cut[use] = _first_unfinished(graph, insertion, graph.modes.resource[first + use])
    head, least, best_tail = insertion.head, 2**62, 0
    while True:
        # Only passing the task with the longest tail can shorten the path.
        tail, longest = insertion.tail, -1
        for use in range(count):
            if cut[use] & mask == insertion.task:
                cut[use] = graph.backward.previous[cut[use]]
            if graph.backward.reach[cut[use] & mask] > tail:
                tail, longest = graph.backward.reach[cut[use] & mask], use
        choice.estimates += 1
        best_tail, least = tail if head + tail < least else best_tail, min(least, head + tail)
        if longest < 0:
            return least + graph.modes.duration[mode], best_tail
        head = max(head, graph.forward.reach[cut[longest] & mask])
        cut[longest] = graph.backward.previous[cut[longest]]


@routine
def _first_unfinished(graph: Graph, insertion: Insertion, resource: int) -> int:
    """The first slot on the resource that finishes after the task's links release it, or else the anchor."""
    anchor, finish, earlier = graph.size + resource, graph.forward.reach, graph.forward.previous
    slot = insertion.bookmarks[resource]
    while slot != anchor and finish[slot & graph.mask] <= insertion.head:
        slot = graph.backward.previous[slot]
    while finish[earlier[slot] & graph.mask] > insertion.head:
        slot = earlier[slot]
    insertion.bookmarks[resource] = slot
    return slot


@routine
def relist(graph: Graph, move: Move) -> None:
    """List a detached task between its neighbours on each resource of its new mode."""
    forward, backward, place, task = graph.forward, graph.backward, graph.place, move.slot
    head = by_links(graph, forward, task)
    for use in range(graph.modes.first[move.mode], graph.modes.first[move.mode + 1]):
        anchor = slot = graph.size + graph.modes.resource[use]
        before = forward.previous[slot] & graph.mask
        while forward.reach[before] > head and backward.reach[before] <= move.tail:
            slot = forward.previous[slot]
            before = forward.previous[slot] & graph.mask
        if place[before] > place[task]:
            shift_past(graph, forward, backward, task, before)
        elif slot != anchor and place[slot & graph.mask] < place[task]:
            shift_past(graph, backward, forward, task, slot & graph.mask)
