"""Find a cycle among a project's links, and print it."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from tautplan.errors import InputError

if TYPE_CHECKING:
    from tautplan.model.project import Project

_MOST_SHOWN = 40


def refuse_cycles(project: "Project") -> None:
    """Maximum lags may close a cycle; minimum lags and the outline may not."""
    owners, arcs = _graph(project)
    cycle = find_cycle(len(owners), arcs)
    if not cycle:
        return
    tasks = [project.tasks[owners[node]] for node in cycle]
    labels = [task.label for task in [*tasks, tasks[0]]]
    if len(labels) > _MOST_SHOWN:
        labels[_MOST_SHOWN - 2 : -2] = [f"({len(labels) - _MOST_SHOWN} more)"]
    through_summary = any(task.id in project.children for task in tasks)
    hint = " A link on a summary binds every task under it." if through_summary else ""
    raise InputError(f"The links form a cycle: {' -> '.join(labels)}.{hint} Remove one of them.", tasks[0].id)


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


def _graph(project: "Project") -> tuple[list[int], list[tuple[int, int]]]:
    """Each node's task, and the arcs. A summary has a second node, after the tasks under it."""
    entry = {task.id: index for index, task in enumerate(project.tasks)}
    owners = list(range(len(entry)))
    leave = dict(entry)
    for summary in project.children:
        leave[summary] = len(owners)
        owners.append(entry[summary])
    spanning = {task.id for task in project.tasks if task.level_of_effort}
    arcs = [
        (leave[link.predecessor], entry[link.successor])
        for link in project.links
        if link.lag is not None and link.predecessor not in spanning and link.successor not in spanning
    ]
    for summary, children in project.children.items():
        for child in children:
            arcs += [(entry[summary], entry[child.id]), (leave[child.id], leave[summary])]
    return owners, arcs
