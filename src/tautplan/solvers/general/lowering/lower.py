"""Lower any project to a plan, and lift a plan's times back."""

from collections.abc import Mapping

import numpy as np

from tautplan.limits import MAX_YEARS
from tautplan.model.calendar import DAY
from tautplan.model.fixed import fixed_slot, resume_tick
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.arcs import list_network, lower_arcs, lower_dues, lower_max_lags
from tautplan.solvers.general.lowering.calendars import lower_calendars
from tautplan.solvers.general.lowering.numbering import Layout
from tautplan.solvers.general.lowering.resources import lower_budgets, lower_pool
from tautplan.solvers.general.lowering.tables import (
    FIXED,
    GATE,
    JOB,
    LONG_AGO,
    NEVER,
    NODE,
    SPAN,
    TASK,
    Calendars,
    Lowered,
    Plan,
    Records,
    set_arcs,
    table,
)

LAST_HORIZON = MAX_YEARS * 365 * DAY
_FIRST_REACH = 360 * DAY
_LEAD_ROOM = 33 * DAY
"""The model's calendars begin less than this before the earliest date."""


def lower(layout: Layout) -> Lowered:
    """In a dated plan the horizon is a first guess. `with_horizon` moves it."""
    project = layout.project
    layout.calendar(project.clock.project_time)
    nodes, jobs = _nodes(layout), table(JOB, _job_rows(layout))
    arcs, max_lags, dues = set_arcs(nodes, lower_arcs(layout)), lower_max_lags(layout), lower_dues(layout)
    pool, uses, resource_ids = lower_pool(layout, jobs)
    fixed_starts = jobs.start[layout.first_job(layout.first_fixed) :]
    _open_at_first_work(layout, nodes, np.concatenate((dues.tick, fixed_starts)))
    last = max(
        project.clock.now,
        *(ticks.max(initial=0) for ticks in (nodes.release, nodes.finish_release, jobs.finish)),
    )
    if project.dated:
        horizon = int(last) + _FIRST_REACH
    else:
        lags = np.abs(arcs.lag).sum() + np.abs(max_lags.lag).sum()
        horizon = int(max(last, pool.changes.tick.max(initial=0)) + jobs.length.sum() + lags)
    plan = Plan(
        nodes, jobs, uses, arcs, dues, pool, _calendars(layout, horizon), layout.size, layout.first_fixed
    )
    return Lowered(
        plan, list_network(layout, arcs), max_lags, lower_budgets(layout, len(jobs)), resource_ids, horizon
    )


def with_horizon(layout: Layout, lowered: Lowered, horizon: int) -> Lowered:
    return lowered._replace(
        plan=lowered.plan._replace(calendars=_calendars(layout, horizon)), horizon=horizon
    )


def lift(layout: Layout, plan: Plan, times: Records) -> dict[str, Slot]:
    """`times` has each node's job, and the start and finish of its remaining work."""
    starts, finishes = times.start.tolist(), times.finish.tolist()
    modes = (times.job - plan.nodes.first_job).tolist()
    slots = {}
    for task_id, node in layout.work.items():
        task = layout.owners[node]
        if task.actual_start is None:
            slots[task_id] = Slot(starts[node], finishes[node], modes[node])
        elif node >= layout.first_fixed:
            slots[task_id] = fixed_slot(layout.project, task)
        else:
            began = layout.project.clock.tick(task.actual_start)
            slots[task_id] = Slot(began, finishes[node], 0, starts[node])
    return slots


def lower_slots(layout: Layout, plan: Plan, slots: Mapping[str, Slot], times: Records) -> None:
    """Put a schedule into `times`. A gate's time is left as it is."""
    nodes = list(layout.node.values())
    rows = np.array([(slots[task].work_start, slots[task].finish, slots[task].mode) for task in layout.node])
    times.start[nodes], times.finish[nodes], times.job[nodes] = rows.reshape(-1, 3).T
    times.job[nodes] += plan.nodes.first_job[nodes]


def _calendars(layout: Layout, horizon: int) -> Calendars:
    project = layout.project
    first = min([0, *map(project.clock.tick, project.moments())]) - _LEAD_ROOM if project.dated else 0
    return lower_calendars(layout.times, first, horizon)


def _nodes(layout: Layout) -> Records:
    project, rows, first_job = layout.project, [], 0
    clock = project.clock
    for task in layout.owners:
        release, finish_release, began = clock.now, LONG_AGO, NEVER
        if task.actual_start is not None:
            release, began = resume_tick(project, task), clock.tick(task.actual_start)
        else:
            if task.start_no_earlier is not None:
                release = max(release, clock.tick(task.start_no_earlier))
            if task.finish_no_earlier is not None:
                finish_release = clock.tick(task.finish_no_earlier)
        end_job = first_job + len(task.ways)
        rows.append((release, finish_release, began, first_job, end_job, 0, 0, TASK, task.start_milestone))
        first_job = end_job
    nodes = table(NODE, rows)
    nodes.kind[layout.first_gate :], nodes.kind[layout.first_span :] = GATE, SPAN
    nodes.kind[layout.first_fixed :] = FIXED
    nodes.waits[layout.first_gate :] = False
    for summary in project.children:
        if (earliest := project.task_by_id[summary].start_no_earlier) is not None:
            under = [layout.node[task.id] for task in layout.free_under(summary)]
            nodes.release[under] = np.maximum(nodes.release[under], clock.tick(earliest))
    return nodes


def _job_rows(layout: Layout) -> list[tuple[int, ...]]:
    return [_job_row(layout, task, mode) for task in layout.owners for mode in range(len(task.ways))]


def _job_row(layout: Layout, task: Task, mode: int) -> tuple[int, ...]:
    clock, way = layout.project.clock, task.ways[mode]
    if task.actual_finish is not None:
        slot = fixed_slot(layout.project, task)
        return 0, slot.start, slot.finish, 0, 0, 0
    length = clock.length(way.duration if task.remaining is None else task.remaining, task.elapsed)
    calendar = layout.calendar(clock.task_time(task, way))
    if task.id in layout.fixed:
        slot = fixed_slot(layout.project, task, mode)
        return length, slot.work_start, slot.finish, calendar, 0, 0
    return length, 0, 0, calendar, 0, 0


def _open_at_first_work(layout: Layout, nodes: Records, limits: Integers) -> None:
    """A plan that starts at midnight has its first milestones in the morning, where that delays nothing."""
    project = layout.project
    now = project.clock.now
    elapsed = any(task.elapsed for task in project.tasks) or any(link.elapsed for link in layout.links)
    if project.dated and not elapsed:
        openings = (next(time.spans(now, now + _LEAD_ROOM), (NEVER,))[0] for time in layout.times[1:])
        opening = min(*openings, limits[limits >= now].min(initial=NEVER))
        if opening < NEVER:
            nodes.release[(nodes.release >= now) & (nodes.release < opening)] = opening
