"""The short ways to describe a project, written out. A project holds only the long ones."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import replace

from tautplan.errors import InputError
from tautplan.model.lengths import Length, Units
from tautplan.model.link import Link
from tautplan.model.resource import Resource
from tautplan.model.task import Mode, Task
from tautplan.model.values import assign, show_value


def listed_resources(resources: object) -> object:
    """A mapping gives capacities by id."""
    if isinstance(resources, Mapping):
        return [Resource(name, capacity) for name, capacity in resources.items()]
    return resources


def as_link(link: object) -> Link:
    if isinstance(link, Link):
        return link
    if not isinstance(link, tuple | list) or not 2 <= len(link) <= 4:
        raise InputError(
            f'The project\'s links hold {show_value(link)}; give a Link, ("a", "b") or ("a", "b", "SS", 2).'
        )
    return Link(*link)


def written_out(
    tasks: Sequence[Task], links: Sequence[Link], units: Units
) -> tuple[tuple[Task, ...], tuple[Link, ...]]:
    """The tasks' predecessors become the first links, and each `Length` a number of the project's days."""
    inward = [link for task in tasks if task.predecessors for link in task.predecessors]
    return (
        tuple(
            _plain_task(task, units)
            if task.predecessors or task.modes or task.remaining or type(task.duration) is Length
            else task
            for task in tasks
        ),
        tuple(_plain_link(link, units) if link.lag or link.max_lag else link for link in (*inward, *links)),
    )


def _plain_task(task: Task, units: Units) -> Task:
    if task.predecessors:
        task = copy(task)
        assign(task, "predecessors", ())
    if Length not in (type(task.remaining), *(type(mode.duration) for mode in task.all_modes)):
        return task

    def days(length: float, what: str = "duration") -> float:
        if not isinstance(length, Length):
            return length
        try:
            return length.in_days(units, task.elapsed, f"the {what}")
        except InputError as error:
            raise InputError(f"Task {task.label}: {error}", task.id) from None

    return replace(
        task,
        duration=days(task.duration),
        modes=[Mode(days(mode.duration), mode.demands) for mode in task.modes],
        remaining=task.remaining and days(task.remaining, "remaining duration"),
    )


def _plain_link(link: Link, units: Units) -> Link:
    if type(link.lag) is not Length and type(link.max_lag) is not Length:
        return link
    try:
        if link.percent:
            raise InputError("a percentage has no unit; give a number, or leave out percent.")
        lag, max_lag = (
            each.in_days(units, link.elapsed, "the lag") if isinstance(each, Length) else each
            for each in (link.lag, link.max_lag)
        )
    except InputError as error:
        raise InputError(
            f"The link from {link.predecessor} to {link.successor}: {error}", link.successor
        ) from None
    return replace(link, lag=lag, max_lag=max_lag)
