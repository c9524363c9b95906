"""Schedules to and from a statement's times, and how good they are."""

from collections.abc import Mapping
from typing import NamedTuple

from tautplan.model.checker import Checker
from tautplan.model.schedule import Slot, roll_up
from tautplan.solvers.exact.formulation import Statement

Times = dict[str, tuple[int, int]]
"""For each task that can move: when its remaining work starts, and its mode."""


class Score(NamedTuple):
    """Less is better, in this order. Times are the statement's."""

    missed: int
    lateness: int
    makespan: int


def to_times(statement: Statement, slots: Mapping[str, Slot]) -> Times:
    return {task: (statement.time(slots[task].work_start), slots[task].mode) for task in statement.lengths}


def to_slots(statement: Statement, times: Times) -> dict[str, Slot]:
    axis, slots, milestones = statement.axis, dict(statement.fixed), set()
    for task_id, (time, mode) in times.items():
        task, length = statement.project.task_by_id[task_id], statement.lengths[task_id][mode]
        worked = statement.origin + time
        start, finish = axis.latest(worked), axis.earliest(worked + length)
        if not length:
            start = finish = start if task.start_milestone else max(finish, statement.release[task_id])
            milestones.add(task_id)
        if task.actual_start is None:
            slots[task_id] = Slot(start, finish, mode)
        else:
            slots[task_id] = Slot(statement.clock.tick(task.actual_start), finish, mode, start)
    if statement.project.dated:
        _settle_milestones(statement, slots, milestones)
    return slots


def _settle_milestones(statement: Statement, slots: dict[str, Slot], milestones: set[str]) -> None:
    """Friday evening and Monday morning are one working time, but a milestone must follow its links."""
    gaps = [gap for gap in statement.gaps if gap.after.task in milestones and not gap.least]
    gaps = [gap for gap in gaps if gap.rule.kind == "lag"]
    moved = bool(gaps)
    while moved:
        moved, whole = False, roll_up(statement.project, slots)
        for before, after, *_ in gaps:
            if before and (tick := before.tick(whole)) > slots[after.task].finish:
                slots[after.task] = whole[after.task] = Slot(tick, tick, slots[after.task].mode)
                moved = True


def score(statement: Statement, slots: Mapping[str, Slot]) -> Score:
    whole = roll_up(statement.project, slots) if statement.dues else slots
    delays = [max(0, statement.time(due.end.tick(whole)) - due.last) for due in statement.dues]
    finish = max((statement.time(slots[task].finish) for task in statement.lengths), default=0)
    return Score(sum(map(bool, delays)), sum(delays), finish)


def rank(statement: Statement, slots: Mapping[str, Slot]) -> tuple[int, int, int]:
    """Like `score`, but with the checker's count of missed deadlines and the last finish as a tick."""
    findings = Checker(statement.project, slots).findings() if statement.dues else ()
    missed = sum(finding.kind == "late" for finding in findings)
    return missed, score(statement, slots).lateness, max((slot.finish for slot in slots.values()), default=0)
