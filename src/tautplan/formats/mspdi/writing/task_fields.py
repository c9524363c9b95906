"""A task's constraint and priority in the terms of MS Project, for edited and for new files."""

from dataclasses import replace
from datetime import datetime, time

from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import DO_NOT_LEVEL, Constraint
from tautplan.formats.tally import Tally
from tautplan.model.fixed import fixed_slot
from tautplan.model.precedence import lineage
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, work_tasks
from tautplan.model.task import Task
from tautplan.model.values import Moment

_TWO_DATES = "A task has one constraint in MS Project, so the weaker ones were left out"
_TOP_PRIORITY = 'In MS Project the priority 1000 means "do not level", so it was written as 999'


def write_constraint(record: Record, project: Project, task: Task, slot: Slot, losses: Tally) -> None:
    stated: list[tuple[Constraint, Moment | None]] = [
        (kind, date)
        for kind, date in (
            (Constraint.MSO, task.must_start),
            (Constraint.MFO, task.must_finish),
            (Constraint.SNET, task.start_no_earlier),
            (Constraint.FNET, task.finish_no_earlier),
            (Constraint.SNLT, task.start_no_later),
        )
        if date is not None
    ]
    if task.as_late_as_possible:
        stated.append((Constraint.ALAP, None))
    if len(stated) > 1:
        losses.add(_TWO_DATES, task.label)
    kind, date = stated[0] if stated else (Constraint.ASAP, None)
    if task.pinned and task.actual_start is None:
        pin = fixed_slot(project, task)
        date = project.clock.moment(pin.start if kind == Constraint.MSO else pin.finish)
    record.set("ConstraintType", kind)
    record.set("ConstraintDate", date)
    record.set("Deadline", _deadline(project, task, slot))


def priority_of(task: Task, losses: Tally) -> int:
    if task.priority < DO_NOT_LEVEL or task.pinned or task.actual_start is not None:
        return task.priority
    losses.add(_TOP_PRIORITY, task.label)
    return DO_NOT_LEVEL - 1


def bound_by_status_date(project: Project) -> Project:
    """MS Project's status date holds nothing back. When it reschedules work, it too sets constraints."""
    clock, tasks = project.clock, project.task_by_id
    if not clock.now:
        return project
    unfinished = {
        summary.id
        for task in work_tasks(project)
        if task.actual_finish is None
        for summary in lineage(project, task)
    }
    held_back = {
        link.successor
        for link in project.links
        if link.type == "FS" and link.lag is not None and link.lag >= 0 and link.predecessor in unfinished
    }
    changed = {}
    for task in work_tasks(project):
        constrained = task.pinned or task.finish_no_earlier or task.start_no_later or task.as_late_as_possible
        if constrained or task.actual_start is not None:
            continue
        earliest = clock.tick(task.start_no_earlier or clock.moment(0))
        if earliest < clock.now and held_back.isdisjoint(each.id for each in lineage(project, task)):
            changed[task.id] = replace(task, start_no_earlier=project.status_date)
    return replace(project, tasks=[*{**tasks, **changed}.values()]) if changed else project


def _deadline(project: Project, task: Task, slot: Slot) -> Moment | None:
    """MS Project would show the midnight that ends a day as the next day."""
    if not isinstance(task.deadline, datetime) or task.deadline.time() != time():
        return task.deadline
    clock = project.clock
    tick = clock.tick(task.deadline)
    works_to_the_end = clock.task_time(task, task).between(tick - 1, tick)
    return task.deadline if works_to_the_end or slot.finish == tick else clock.moment(tick - 1)
