"""Lower any project to tables of integers, and lift their times back."""

from collections.abc import Iterator, Mapping
from itertools import compress

import numpy as np

from tautplan.limits import MAX_YEARS
from tautplan.model.calendar import DAY
from tautplan.model.fixed import fixed_slot, resume_tick
from tautplan.model.schedule import Slot
from tautplan.model.worktime import InterruptedTime
from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.arcs import list_network, lower_arcs, lower_deadlines, lower_max_lags
from tautplan.solvers.general.lowering.calendars import lower_calendars
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.lowering.resources import lower_budgets, lower_pool
from tautplan.solvers.general.lowering.tables import (
    FIXED,
    GATE,
    LONG_AGO,
    MODE,
    NEVER,
    NODE,
    SPAN,
    TASK,
    Calendars,
    Lowered,
    Records,
    Tables,
    set_arcs,
    table,
)

LAST_HORIZON = MAX_YEARS * 365 * DAY
_FIRST_REACH = 360 * DAY
_LEAD_ROOM = 33 * DAY
"""The model's calendars begin less than this before the earliest date."""


def lower(numbering: Numbering) -> Lowered:
    """In a dated plan the horizon is a first guess. `with_horizon` moves it."""
    project = numbering.project
    numbering.calendar(project.clock.project_time)
    nodes, modes = _nodes(numbering), table(MODE, _mode_rows(numbering))
    arcs, max_lags, deadlines = (
        set_arcs(nodes, lower_arcs(numbering)),
        lower_max_lags(numbering),
        lower_deadlines(numbering),
    )
    pool, uses, resource_ids = lower_pool(numbering, modes)
    fixed_starts = modes.start[numbering.first_mode(numbering.first_fixed) :]
    _open_at_first_work(numbering, nodes, np.concatenate((deadlines.tick, fixed_starts)))
    last = max(
        project.clock.now,
        *(ticks.max(initial=0) for ticks in (nodes.release, nodes.finish_release, modes.finish)),
    )
    if project.dated:
        horizon = int(last) + _FIRST_REACH
    else:
        lags = np.abs(arcs.lag).sum() + np.abs(max_lags.lag).sum()
        horizon = int(max(last, pool.changes.tick.max(initial=0)) + modes.length.sum() + lags)
    tables = Tables(
        nodes,
        modes,
        uses,
        arcs,
        deadlines,
        pool,
        _calendars(numbering, horizon),
        numbering.size,
        numbering.first_fixed,
    )
    return Lowered(
        tables,
        list_network(tables),
        max_lags,
        lower_budgets(numbering, len(modes)),
        resource_ids,
        horizon,
    )


def with_horizon(numbering: Numbering, lowered: Lowered, horizon: int) -> Lowered:
    return lowered._replace(
        tables=lowered.tables._replace(calendars=_calendars(numbering, horizon)), horizon=horizon
    )


def lift(numbering: Numbering, tables: Tables, times: Records) -> dict[str, Slot]:
    """`times` has each node's mode, and the start and finish of its remaining work."""
    starts, finishes = times.start.tolist(), times.finish.tolist()
    modes = (times.mode - tables.nodes.first_mode).tolist()
    slots = {}
    for task_id, node in numbering.work.items():
        task = numbering.owners[node]
        if task.actual_start is None:
            slots[task_id] = Slot(starts[node], finishes[node], modes[node])
        elif node >= numbering.first_fixed:
            slots[task_id] = fixed_slot(numbering.project, task)
        else:
            began = numbering.project.clock.tick(task.actual_start)
            slots[task_id] = Slot(began, finishes[node], 0, starts[node])
    return slots


def lower_slots(numbering: Numbering, tables: Tables, slots: Mapping[str, Slot], times: Records) -> None:
    """Put a schedule into `times`. A gate's time is left as it is."""
    nodes = list(numbering.node.values())
    rows = np.array(
        [(slots[task].work_start, slots[task].finish, slots[task].mode) for task in numbering.node]
    )
    times.start[nodes], times.finish[nodes], times.mode[nodes] = rows.reshape(-1, 3).T
    times.mode[nodes] += tables.nodes.first_mode[nodes]


def _calendars(numbering: Numbering, horizon: int) -> Calendars:
    project = numbering.project
    first = min([0, *map(project.clock.tick, project.moments())]) - _LEAD_ROOM if project.dated else 0
    return lower_calendars(numbering.times, first, horizon)


def _nodes(numbering: Numbering) -> Records:
    project, rows, first_mode = numbering.project, [], 0
    clock = project.clock
    for task in numbering.owners:
        release, finish_release, began = clock.now, LONG_AGO, NEVER
        if task.actual_start is not None:
            release, began = resume_tick(project, task), clock.tick(task.actual_start)
        else:
            if task.start_no_earlier is not None:
                release = max(release, clock.tick(task.start_no_earlier))
            if task.finish_no_earlier is not None:
                finish_release = clock.tick(task.finish_no_earlier)
        end_mode = first_mode + len(task.all_modes)
        rows.append((release, finish_release, began, first_mode, end_mode, 0, 0, TASK, task.start_milestone))
        first_mode = end_mode
    nodes = table(NODE, rows)
    nodes.kind[numbering.first_gate :], nodes.kind[numbering.first_span :] = GATE, SPAN
    nodes.kind[numbering.first_fixed :] = FIXED
    nodes.waits[numbering.first_gate :] = False
    for summary in project.children:
        if (earliest := project.task_by_id[summary].start_no_earlier) is not None:
            under = [numbering.node[task.id] for task in numbering.free_under(summary)]
            nodes.release[under] = np.maximum(nodes.release[under], clock.tick(earliest))
    return nodes


def _mode_rows(numbering: Numbering) -> Iterator[tuple[int, ...]]:
    for (task, mode), shape in zip(numbering.modes, numbering.shapes, strict=True):
        length, start, finish = shape.length, 0, 0
        if task.id in numbering.fixed:
            slot = fixed_slot(numbering.project, task, mode)
            start, finish = slot.work_start, slot.finish
        if task.actual_finish is not None:
            yield 0, start, finish, 0, 0, 0, 0, 0
        else:
            unpaused = shape.time.base if isinstance(shape.time, InterruptedTime) else shape.time
            yield length, start, finish, numbering.calendar(shape.time), numbering.calendar(unpaused), 0, 0, 0


def _open_at_first_work(numbering: Numbering, nodes: Records, limits: Integers) -> None:
    """A plan that starts at midnight has its first milestones in the morning, unless saved otherwise."""
    project = numbering.project
    now = project.clock.now
    elapsed = any(task.elapsed for task in project.tasks) or any(link.elapsed for link in numbering.links)
    if project.dated and not elapsed:
        openings = (next(time.spans(now, now + _LEAD_ROOM), (NEVER,))[0] for time in numbering.times[1:])
        opening = min(*openings, limits[limits >= now].min(initial=NEVER))
        if opening < NEVER:
            early = np.flatnonzero((nodes.release >= now) & (nodes.release < opening)).tolist()
            saved = (numbering.owners[node].saved_start for node in early)
            unsaved = [at is None or not now <= project.clock.tick(at) < opening for at in saved]
            nodes.release[list(compress(early, unsaved))] = opening
