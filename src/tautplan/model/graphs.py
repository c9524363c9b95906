"""Algorithms on a directed graph whose nodes are numbered from 0."""

from collections.abc import Iterable, Sequence
from heapq import heappop, heappush


def ranked_order(rank: Sequence[int], arcs: Iterable[tuple[int, int]]) -> list[int]:
    """The nodes, each after its predecessors and otherwise by rank.

    Where cycles block all that are left, the one with the lowest number goes next.
    """
    size = len(rank)
    after: list[list[int]] = [[] for _ in range(size)]
    waiting = [0] * size
    for tail, head in arcs:
        after[tail].append(head)
        waiting[head] += 1
    ready = sorted((rank[node], node) for node in range(size) if not waiting[node])
    order: dict[int, None] = {}
    left_over = (node for node in range(size) if node not in order)
    while len(order) < size:
        node = heappop(ready)[1] if ready else next(left_over)
        order[node] = None
        for head in after[node]:
            waiting[head] -= 1
            if not waiting[head] and head not in order:
                heappush(ready, (rank[head], head))
    return list(order)


def find_cycle(size: int, arcs: list[tuple[int, int]]) -> list[int]:
    """The nodes of one cycle, in order from its lowest; empty if there is none."""
    after: list[list[int]] = [[] for _ in range(size)]
    waiting = [0] * size
    for tail, head in arcs:
        after[tail].append(head)
        waiting[head] += 1
    ready = [node for node in range(size) if not waiting[node]]
    for node in ready:
        for head in after[node]:
            waiting[head] -= 1
            if not waiting[head]:
                ready.append(head)
    if len(ready) == size:
        return []
    # Every node left over has a predecessor that is left over, so walking back must meet a cycle.
    before = {head: tail for tail, head in arcs if waiting[tail] and waiting[head]}
    seen: dict[int, int] = {}
    node = next(iter(before))
    while node not in seen:
        seen[node] = len(seen)
        node = before[node]
    cycle = list(seen)[seen[node] :][::-1]
    lowest = cycle.index(min(cycle))
    return cycle[lowest:] + cycle[:lowest]


def strong_components(size: int, arcs: Iterable[Sequence[int]]) -> list[int]:
    """Each node's strongly connected component, by Kosaraju's two searches. No arc leads to a lower one."""
    after: list[list[int]] = [[] for _ in range(size)]
    before: list[list[int]] = [[] for _ in range(size)]
    for tail, head in arcs:
        after[tail].append(head)
        before[head].append(tail)
    finished: list[int] = []
    seen: set[int] = set()
    stack = [(node, False) for node in range(size)]
    while stack:
        node, done = stack.pop()
        if done:
            finished.append(node)
        elif node not in seen:
            seen.add(node)
            stack.append((node, True))
            stack += [(head, False) for head in after[node]]
    component, count = [-1] * size, 0
    for root in reversed(finished):
        if component[root] < 0:
            reached = [root]
            for node in reached:
                if component[node] < 0:
                    component[node] = count
                    reached += before[node]
            count += 1
    return component
