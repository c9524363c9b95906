"""Schedules to and from a formulation's times, and how good they are."""

from collections.abc import Mapping
from typing import NamedTuple

from tautplan.model.schedule import Slot, roll_up
from tautplan.solvers.exact.formulation import Formulation

Times = dict[str, tuple[int, int]]
"""For each task that can move: when its remaining work starts, and its mode."""


class Score(NamedTuple):
    """Less is better, in this order. Times are the formulation's."""

    missed: int
    tardiness: int
    makespan: int


def to_times(formulation: Formulation, slots: Mapping[str, Slot]) -> Times:
    return {
        task: (formulation.time(slots[task].work_start), slots[task].mode) for task in formulation.lengths
    }


def to_slots(formulation: Formulation, times: Times) -> dict[str, Slot]:
    axis, slots, milestones = formulation.axis, dict(formulation.fixed), set()
    for task_id, (time, mode) in times.items():
        task, length = formulation.project.task_by_id[task_id], formulation.lengths[task_id][mode]
        worked = formulation.origin + time
        start, finish = axis.latest(worked), axis.earliest(worked + length)
        if not length:
            start = finish = start if task.start_milestone else max(finish, formulation.release[task_id])
            milestones.add(task_id)
        if task.actual_start is None:
            slots[task_id] = Slot(start, finish, mode)
        else:
            slots[task_id] = Slot(formulation.clock.tick(task.actual_start), finish, mode, start)
    if formulation.project.dated:
        _settle_milestones(formulation, slots, milestones)
    return slots


def _settle_milestones(formulation: Formulation, slots: dict[str, Slot], milestones: set[str]) -> None:
    """Friday evening and Monday morning are one working time, but a milestone must follow its links."""
    time_lags = [
        time_lag
        for time_lag in formulation.time_lags
        if time_lag.after.task in milestones and not time_lag.least
    ]
    time_lags = [time_lag for time_lag in time_lags if time_lag.rule.kind == "lag"]
    moved = bool(time_lags)
    while moved:
        moved, whole = False, roll_up(formulation.project, slots)
        for before, after, *_ in time_lags:
            if before and (tick := before.tick(whole)) > slots[after.task].finish:
                slots[after.task] = whole[after.task] = Slot(tick, tick, slots[after.task].mode)
                moved = True


def score(formulation: Formulation, slots: Mapping[str, Slot]) -> Score:
    whole = roll_up(formulation.project, slots) if formulation.deadlines else slots
    delays = [
        max(0, formulation.time(deadline.end.tick(whole)) - deadline.last)
        for deadline in formulation.deadlines
    ]
    finish = max((formulation.time(slots[task].finish) for task in formulation.lengths), default=0)
    return Score(sum(map(bool, delays)), sum(delays), finish)
