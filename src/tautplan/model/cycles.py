"""Find a cycle among a project's links, and print it."""

from typing import TYPE_CHECKING

from tautplan.errors import InputError
from tautplan.model.graphs import find_cycle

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
