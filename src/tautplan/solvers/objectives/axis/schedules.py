"""A schedule from a formulation's times."""

from tautplan.model.schedule import Slot, roll_up
from tautplan.solvers.objectives.axis.formulation import Formulation

Times = dict[str, tuple[int, int]]
"""For each task that can move: when its remaining work starts, and its mode."""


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
    time_lags = [time_lag for time_lag in time_lags if time_lag.rule == "lag"]
    moved = bool(time_lags)
    while moved:
        moved, whole = False, roll_up(formulation.project, slots)
        for before, after, *_ in time_lags:
            if before and (tick := before.tick(whole)) > slots[after.task].finish:
                slots[after.task] = whole[after.task] = Slot(tick, tick, slots[after.task].mode)
                moved = True
