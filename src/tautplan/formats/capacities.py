"""The capacities of an imported plan: the user's first, then the file's, then what the tasks need.

Planning tools let one task ask for more of a resource than it has, which no levelling can mend. A capacity
that nobody seems to have set is then raised. One that the planner chose stays, and the task takes all of it.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from tautplan.formats.options import ReadOptions, named_resources, options_of, without_limits
from tautplan.model.notice import Notice
from tautplan.model.project import Project, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import Task
from tautplan.model.values import Moment, millionths
from tautplan.namesakes import Namesakes
from tautplan.wording import first_few, show_number

_MOST_NAMED = 40
"""The tool will show each of these resources as overloaded, so the warning names nearly any number."""
_TOOL_DEFAULT = 1
_SINGLE_PRECISION = 2**-23


class Settled(NamedTuple):
    """Resources, and tasks of which each fits them by itself."""

    resources: list[Resource]
    tasks: list[Task]
    warnings: list[str]


class _Excess(NamedTuple):
    """A demand above all that its resource has from the task's dates on."""

    task: Task
    resource: Resource
    available: float


def settle_capacities(
    resources: Sequence[Resource],
    tasks: Sequence[Task],
    options: ReadOptions,
    absent: Collection[str] = (),
    unlevelled: Collection[str] = (),
) -> Settled:
    """By their ids, the file gives no capacity for the `absent`, and says not to level the `unlevelled`."""
    in_file = {each.id: _in_double_precision(each) for each in resources}
    given = named_resources(resources, options.capacities)
    chosen = set_capacities([*in_file.values()], options.capacities)
    demands = _demands(tasks)
    settled, raised = [], []
    for resource in without_limits(chosen, options.left_out(resources, unlevelled)):
        needs = demands.get(resource.id)
        if needs and resource.levelled and resource.id not in given:
            if resource.id in absent:
                resource = replace(resource, capacity=max(needs))
                raised.append((resource, "none"))
            elif _looks_unset(resource, needs):
                was = show_number(resource.peak_capacity or 0)
                resource = _at_least(resource, max(needs))
                raised.append((resource, was))
        settled.append(resource)
    # A given capacity that a task fitted in the file, and no longer does, is left for validation to refuse.
    excesses = [
        each
        for each in _excesses(settled, tasks, options.status(None))
        if each.resource.id not in given or (each.available and _exceeds(each, in_file[each.resource.id]))
    ]
    names = Namesakes(resources)
    warnings: list[str] = [*_raised_warning(raised, names), *_excess_warnings(excesses, names)]
    return Settled(settled, _trimmed(tasks, excesses), warnings)


def given_resources(project: Project, as_read: Sequence[Resource]) -> list[Resource]:
    """The resources whose capacity the user gave, on reading or since. Only those are written back."""
    before = {each.id: (each.capacity, each.changes) for each in as_read}
    given = named_resources(as_read, options_of(project.source).capacities)
    return [
        each
        for each in project.resources
        if each.levelled and (each.id in given or before.get(each.id) != (each.capacity, each.changes))
    ]


def _in_double_precision(resource: Resource) -> Resource:
    """Some programs save 70% as 0.699999988, which two tasks of 35% would not fit."""

    def mended(units: float) -> float:
        return round(units, 4) if abs(round(units, 4) - units) <= units * _SINGLE_PRECISION else units

    if resource.capacity is None:
        return resource
    changes = {moment: mended(units) for moment, units in resource.changes.items()}
    return replace(resource, capacity=mended(resource.capacity), changes=changes)


def _holds_resources(task: Task) -> bool:
    return task.actual_finish is None and not task.level_of_effort


def _demands(tasks: Sequence[Task]) -> dict[str, list[float]]:
    demands: dict[str, list[float]] = defaultdict(list)
    for task in filter(_holds_resources, tasks):
        for mode in task.all_modes:
            for resource, units in mode.demands.items() if mode.duration else ():
                demands[resource].append(units)
    return demands


def _looks_unset(resource: Resource, needs: list[float]) -> bool:
    """Whether a capacity is 0, or the tools' default although half of its tasks or more are above it."""
    peak = resource.peak_capacity or 0
    above = sum(millionths(units) > millionths(peak) for units in needs)
    return above > 0 and (not peak or (peak == _TOOL_DEFAULT and 2 * above >= len(needs)))


def _at_least(resource: Resource, units: float) -> Resource:
    """Times at which the resource is away stay so, unless it is never there."""
    present = bool(resource.peak_capacity)

    def lift(capacity: float | None) -> float:
        return 0 if present and not capacity else units

    changes = {moment: lift(capacity) for moment, capacity in resource.changes.items()}
    return replace(resource, capacity=lift(resource.capacity), changes=changes)


def _excesses(resources: list[Resource], tasks: Sequence[Task], status: Moment | None) -> Iterator[_Excess]:
    levelled = {each.id: each for each in resources if each.levelled}
    for task in filter(_holds_resources, tasks):
        for name, units in task.demands.items() if task.duration else ():
            if resource := levelled.get(name):
                available = _most_from(resource, [] if task.pinned else [task.saved_finish, status])
                if millionths(units) > millionths(available):
                    yield _Excess(task, resource, available)


def _most_from(resource: Resource, finishes: list[Moment | None]) -> float:
    """The most that a resource has for work which ends no sooner than these times."""
    most = resource.capacity or 0
    for moment, units in resource.changes.items():
        past = any(type(end) is type(moment) and moment < end for end in finishes)  # type: ignore[operator]
        most = units if past else max(most, units)
    return most


def _exceeds(excess: _Excess, resource: Resource) -> bool:
    return excess.task.demands[resource.id] > (resource.peak_capacity or 0)


def _trimmed(tasks: Sequence[Task], excesses: list[_Excess]) -> list[Task]:
    changed: dict[str, Task] = {}
    for task, resource, available in excesses:
        task = _with_demand(changed.get(task.id, task), resource.id, available)
        if not (available or task.calendar or task.ignore_resource_calendars or task.independent_resources):
            task = replace(task, calendar=resource.calendar)  # So that it keeps its working hours.
        changed[task.id] = task
    return [changed.get(task.id, task) for task in tasks]


def _with_demand(task: Task, resource: str, most: float) -> Task:
    contours = dict(task.contours)
    if stretches := contours.pop(resource, None):
        contours |= (
            {resource: [(low, high, min(units, most)) for low, high, units in stretches]} if most else {}
        )
    return replace(task, demands={**task.demands, resource: most}, contours=contours)


def _raised_warning(raised: list[tuple[Resource, str]], names: Namesakes) -> Iterator[Notice]:
    if not raised:
        return

    def change(resource: Resource, was: str) -> str:
        now = show_number(resource.peak_capacity or 0)
        return f"{names.label(resource)} ({now if was == 'none' else f'from {was} to {now}'})"

    stated = any(was != "none" for _, was in raised)
    subject = "1 capacity is" if len(raised) == 1 else f"{len(raised)} capacities are"
    fault = "absent or below one task's demand" if stated else "not given"
    yield Notice(
        f"{subject} {fault}, so this run uses the most that one task needs: "
        f"{first_few([change(*each) for each in raised], _MOST_NAMED)}. "
        f'Give the real one with --capacity "{names.key(raised[0][0])}=N".',
        option="capacities",
        resources=[each.id for each, _ in raised],
        overload="the file's capacity is below one task's demand (see --capacity)" if stated else "",
    )


def _excess_warnings(excesses: list[_Excess], names: Namesakes) -> Iterator[Notice]:
    above = [each for each in excesses if each.available]
    away = [each for each in excesses if not each.available]
    for found, fault, rule in (
        (above, "more than its resource has", "Such a task takes all of the resource while it runs"),
        (away, "a resource that has left by then", "Such a task is scheduled without the resource"),
    ):
        by_resource: dict[str, list[_Excess]] = defaultdict(list)
        for each in found:
            by_resource[each.resource.id].append(each)
        if found:
            named = [_describe(own, names, briefly=len(by_resource) > 1) for own in by_resource.values()]
            yield Notice(
                f"An overload remains where a task needs {fault}: {first_few(named, _MOST_NAMED)}. {rule}. "
                f'Change the assignment, or give --capacity "{names.key(found[0].resource)}=N".',
                option="capacities",
                resources=by_resource,
                tasks=dict.fromkeys(each.task.id for each in found),
                overload=f"a task needs {fault} (see --capacity)",
            )


def _describe(excesses: list[_Excess], names: Namesakes, briefly: bool) -> str:
    """Such as: Lead (1 of 0.85 on task 7 and 2 more)."""
    task, resource, available = max(excesses, key=lambda each: each.task.demands[each.resource.id])
    units = f"{show_number(task.demands[resource.id])} of {show_number(available)} " if available else ""
    more = f" and {len(excesses) - 1:,} more" if excesses[1:] else ""
    return f"{names.label(resource)} ({units}on task {task.id if briefly else task.label}{more})"
