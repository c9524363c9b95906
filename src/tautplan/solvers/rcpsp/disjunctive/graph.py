"""The disjunctive graph of one schedule: the links, and a sequence of tasks on each resource.

A task holds its first resource in the slot with its own number, and each further one `stride` slots higher,
so `slot & mask` is the task. Each resource's slots form a ring through an anchor, which takes no time.
"""

import numpy as np

from tautplan.jit.kernels import inline, routine
from tautplan.jit.structs import Array, Struct
from tautplan.search.network import BACKWARD, FORWARD
from tautplan.solvers.rcpsp.disjunctive.shop import Shop


class Side(Struct):
    """The graph in one direction of time. Going backward, "before" means after."""

    step: int
    """1 forward and -1 backward."""
    reach: Array[int]
    """The longest path that ends with each task: its finish going forward, its tail going backward."""
    previous: Array[int]
    """The slot before each slot on its resource."""
    lead: Array[int]
    """Each task's first predecessor by a link."""
    first: Array[int]
    arcs: Array[int]
    """Task t has the predecessors `arcs[first[t]:first[t + 1]]`."""


class Modes(Struct):
    """Task t has the modes `of_task[t]:of_task[t + 1]`, and mode m `resource[first[m]:first[m + 1]]`."""

    of_task: Array[int]
    duration: Array[int]
    penalty: Array[int]
    first: Array[int]
    resource: Array[int]


class Graph(Struct):
    """A schedule as a graph, with its heads and tails."""

    forward: Side
    backward: Side
    modes: Modes
    size: int
    """The number of tasks. The anchor of resource r is the slot `size + r`."""
    nobody: int
    """The slot after the anchors, which stands in for a missing neighbour."""
    stride: int
    mask: int
    chains: int
    """True in a job shop, where a task has at most one predecessor, one successor and one resource."""
    order: Array[int]
    """The tasks, each after all that the graph puts before it."""
    place: Array[int]
    """Each task's position in `order`; -1 for an anchor."""
    mode: Array[int]
    duration: Array[int]
    last_tasks: Array[int]
    """Those without a successor."""
    spare: Array[int]
    stale_from: int
    stale_to: int
    """Heads are out of date from the first of these positions on, and tails up to the second."""


def make_graph(shop: Shop) -> Graph:
    work, size, links = shop.work, shop.size, np.diff(shop.network.first)
    nobody, width = size + len(work.capacity), shop.width
    stride = 1 << nobody.bit_length()

    def side(direction: int, step: int) -> Side:
        first, arcs = shop.network.first[direction], shop.network.arcs[direction]
        lead = np.where(links[direction], np.append(arcs, nobody)[first[:-1]], nobody)
        previous, reach = np.full(width * stride, nobody), np.zeros(stride)
        return Side(step=step, reach=reach, previous=previous, lead=lead, first=first, arcs=arcs)

    return Graph(
        forward=side(FORWARD, 1),
        backward=side(BACKWARD, -1),
        modes=Modes(
            of_task=shop.first_mode,
            duration=work.duration,
            penalty=shop.penalty,
            first=work.first,
            resource=work.resource,
        ),
        size=size,
        nobody=nobody,
        stride=stride,
        mask=stride - 1,
        chains=width == 1 and links.max() <= 1,
        order=np.zeros(size),
        place=np.full(stride, -1),
        mode=np.zeros(size),
        duration=np.zeros(stride),
        last_tasks=np.flatnonzero(links[BACKWARD] == 0),
        spare=np.zeros(size),
    )


@routine
def build(graph: Graph) -> None:
    """Sequence the resources as `order` and `mode` say."""
    for slot in range(len(graph.forward.previous)):
        alone = slot if graph.size <= slot < graph.nobody else graph.nobody
        graph.forward.previous[slot] = graph.backward.previous[slot] = alone
    for position in range(graph.size):
        graph.place[graph.order[position]] = position
        attach(graph, graph.order[position])
    graph.stale_from, graph.stale_to = 0, graph.size - 1


@routine
def attach(graph: Graph, task: int) -> None:
    """Put the task on its mode's resources, where its place in the list says."""
    earlier, later, mode = graph.forward.previous, graph.backward.previous, graph.mode[task]
    graph.duration[task], slot = graph.modes.duration[mode], task
    for use in range(graph.modes.first[mode], graph.modes.first[mode + 1]):
        after = graph.size + graph.modes.resource[use]
        while graph.place[earlier[after] & graph.mask] > graph.place[task]:
            after = earlier[after]
        earlier[slot], later[slot] = earlier[after], after
        later[earlier[after]] = slot
        earlier[after] = slot
        slot += graph.stride


@routine
def detach(graph: Graph, task: int) -> None:
    """Take the task off its resources. Heads and tails still tell what may precede what."""
    earlier, later, slot = graph.forward.previous, graph.backward.previous, task
    while slot < len(earlier) and earlier[slot] != graph.nobody:
        later[earlier[slot]] = later[slot]
        earlier[later[slot]] = earlier[slot]
        earlier[slot] = later[slot] = graph.nobody
        slot += graph.stride
    graph.stale_from = graph.stale_to = graph.place[task]


@inline
def may_precede(graph: Graph, near: Side, far: Side, task: int, other: int) -> bool:
    """True of `other` and of every task with a path to it. `near` is the direction, `far` its opposite."""
    return (task == other) | (
        (near.reach[task] <= near.reach[other] - graph.duration[other])
        & (far.reach[task] - graph.duration[task] >= far.reach[other])
    )


@routine
def can_pass(graph: Graph, near: Side, far: Side, task: int, other: int) -> bool:
    """Whether the task can go after `other` with no risk of a cycle: no successor may precede that."""
    for arc in range(far.first[task], far.first[task + 1]):
        if may_precede(graph, near, far, far.arcs[arc], other):
            return False
    return True


@routine
def shift_past(graph: Graph, near: Side, far: Side, task: int, other: int) -> None:
    """List a detached task just after `other`. Those between that may not precede `other` stay after it."""
    order, place = graph.order, graph.place
    position = free = place[task]
    graph.spare[0], end, carried = task, place[other], 1
    graph.stale_from, graph.stale_to = min(graph.stale_from, end), max(graph.stale_to, end)
    while position != end:
        position += near.step
        between = order[position]
        passed = may_precede(graph, near, far, between, other)
        # Written to both lists and counted in one, since a branch here would often be mispredicted.
        order[free] = graph.spare[carried] = between
        place[between] = free
        free, carried = free + near.step * passed, carried + 1 - passed
    for index in range(carried):
        order[free], place[graph.spare[index]] = graph.spare[index], free
        free += near.step


@inline
def by_links(graph: Graph, side: Side, task: int) -> int:
    """The longest path to the task's start that comes through a link."""
    longest = side.reach[side.lead[task]]
    if not graph.chains:
        for arc in range(side.first[task] + 1, side.first[task + 1]):
            longest = max(longest, side.reach[side.arcs[arc]])
    return longest


@routine
def update(graph: Graph, side: Side, begin: int, end: int) -> None:
    """Work out the heads or the tails anew, from position `begin` up to but not including `end`."""
    reach, previous = side.reach, side.previous
    while begin != end:
        task = graph.order[begin]
        longest = max(by_links(graph, side, task), reach[previous[task] & graph.mask])
        if not graph.chains:
            slot = task + graph.stride
            while slot < len(previous):
                longest = max(longest, reach[previous[slot] & graph.mask])
                slot += graph.stride
        reach[task] = longest + graph.duration[task]
        begin += side.step
