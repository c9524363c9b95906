"""Proofs that a project has no schedule, in the user's words. Each gives "" if it finds none."""

from collections.abc import Iterator

import numpy as np

from tautplan.model.graphs import find_cycle, strong_components
from tautplan.model.resource import limited_budgets
from tautplan.model.values import MILLIONTHS, show_moment
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.calendars import worked_by
from tautplan.solvers.general.lowering.tables import (
    FIXED,
    NEVER,
    PART,
    ROUND_THE_CLOCK,
    SHARED,
    SPAN,
    Records,
    is_independent,
)

Edge = tuple[int, int, int]
"""Two events, and the least time from the first to the second. Node n starts at event 2n."""
_MOST_NAMED = 30
_MOST_RELAXATIONS = 2_000_000


def budget_overrun(instance: GeneralInstance) -> str:
    (spending, amounts), first_modes = instance.lowered.budgets, instance.tables.nodes.first_mode
    for column, budget in enumerate(limited_budgets(instance.project.resources) if len(first_modes) else ()):
        cheapest = np.minimum.reduceat(np.where(instance.usable, spending[:, column], 2**62), first_modes)
        if (least := sum(cheapest.tolist())) > amounts[column]:
            modes = "Even in their cheapest modes the" if instance.has_modes else "The"
            return (
                f"{modes} tasks use {least / MILLIONTHS:.12g} of {budget.name}, which has {budget.capacity}. "
                "Raise that budget, or lower what the tasks use."
            )
    return ""


def stranded_task(instance: GeneralInstance, alone: Records) -> str:
    """`alone` is a relaxed pass with each task beside the fixed ones only."""
    if not alone.stranded.any():
        return ""
    node = next(node for node in instance.any_order if alone.stranded[node])
    task, resources = instance.numbering.owners[node], instance.project.resource_by_id
    short = {
        resources[each].name: None
        for mode in task.all_modes
        for each, units in mode.demands.items()
        if resources[each].levelled
        and units > [resources[each].capacity or 0, *resources[each].changes.values()][-1]
    }
    start = show_moment(instance.project.clock.moment(int(alone.start[node])))
    return (
        f"Task {task.label} never finds room: from its earliest start, {start}, there is not enough of "
        f"{' and '.join(short)} for as long as it takes. Raise the capacity, or keep it up for longer."
    )


def exhausted_resource(instance: GeneralInstance, resource: int) -> str:
    name = instance.project.resource_by_id[instance.lowered.resource_ids[resource]].name
    return f"{name} has more work than it can do before its capacity ends. Raise or extend it."


def unreachable_lag(instance: GeneralInstance, earliest: Records) -> str:
    """A maximum lag from a time that cannot move, which the successor misses even at its earliest."""
    tables, numbering = instance.tables, instance.numbering
    for lag in instance.lowered.max_lags:
        before, node, after = earliest[lag.before], tables.nodes[lag.before], earliest[lag.after]
        if (node.kind == FIXED and lag.before >= tables.size) or (lag.from_start and node.began != NEVER):
            origin = min(before.start, node.began) if lag.from_start else before.finish
            ends = worked_by(
                tables.calendars, lag.calendar, [origin, after.start if lag.to_start else after.finish]
            )
            if ends[1] - ends[0] > lag.lag:
                first, second = numbering.owners[lag.before].label, numbering.owners[lag.after].label
                return (
                    f"The maximum lag from {first} to {second} cannot hold: {first} cannot move, "
                    f"and {second} cannot come early enough. Lengthen that lag."
                )
    return ""


def lag_cycle(instance: GeneralInstance) -> str:
    """Links and durations that lead back to an event with time to spare, in some calendar's working time."""
    for calendar in sorted(set(instance.lowered.max_lags.calendar.tolist())):
        if cycle := _positive_cycle(2 * len(instance.tables.nodes), list(_edges(instance, calendar))):
            labels = list(dict.fromkeys(instance.numbering.owners[event // 2].label for event in cycle))
            shown = [*labels[:_MOST_NAMED], *["..."] * (len(labels) > _MOST_NAMED), labels[0]]
            return (
                f"The lags on the cycle {' -> '.join(shown)} cannot all hold: its durations and minimum lags "
                "are longer than its maximum lags allow. Lengthen a maximum lag."
            )
    return ""


def _edges(instance: GeneralInstance, calendar: int) -> Iterator[Edge]:
    tables = instance.tables
    counted = tables.modes.calendar == calendar
    least = np.where(counted | (calendar == ROUND_THE_CLOCK), tables.modes.length, 0)
    most = np.where(
        counted & ~is_independent(tables.modes) | (tables.modes.length == 0), tables.modes.length, NEVER
    )
    shortest = np.minimum.reduceat(np.where(instance.usable, least, NEVER), tables.nodes.first_mode)
    longest = np.maximum.reduceat(np.where(instance.usable, most, 0), tables.nodes.first_mode)
    whole = (tables.nodes.kind != SPAN) & (tables.nodes.began == NEVER) & (longest < NEVER)
    for node, length in enumerate(shortest.tolist()):
        yield 2 * node, 2 * node + 1, length
        if whole[node]:
            yield 2 * node + 1, 2 * node, -int(longest[node])
    for arc in tables.arcs[(tables.arcs.after < tables.first_fixed) & (tables.arcs.kind != SHARED)]:
        before, after, lag = 2 * int(arc.before), 2 * int(arc.after), int(arc.lag)
        # A link to a finish holds in the successor's working time, and one to started work binds its rest.
        holds = tables.nodes.began[arc.after] == NEVER if arc.to_start else whole[arc.after]
        if arc.kind == PART:
            yield from ((before + 1, after + 1, 0), (after, before, 0))
        elif holds and (lag >= 0 or arc.calendar == calendar):
            exact = arc.calendar == calendar or calendar == ROUND_THE_CLOCK
            yield before + (not arc.from_start), after + (not arc.to_start), lag if exact else 0
    for arc in instance.lowered.max_lags[instance.lowered.max_lags.calendar == calendar]:
        yield (
            2 * int(arc.after) + (not arc.to_start),
            2 * int(arc.before) + (not arc.from_start),
            -int(arc.lag),
        )


def _positive_cycle(size: int, edges: list[Edge]) -> list[int]:
    """Bellman and Ford's rounds. Any cycle among the edges that last raised each event is positive."""
    component = strong_components(size, [edge[:2] for edge in edges])
    edges = [edge for edge in edges if component[edge[0]] == component[edge[1]]]
    time, raised_by = [0] * size, {}
    for count in range(1, _MOST_RELAXATIONS // (len(edges) + 1)):
        settled = True
        for tail, head, length in edges:
            if time[tail] + length > time[head]:
                time[head], raised_by[head], settled = time[tail] + length, tail, False
        if settled:
            break
        if count.bit_count() == 1 and (
            cycle := find_cycle(size, [(tail, head) for head, tail in raised_by.items()])
        ):
            return cycle
    return []
