"""Constrain just those tasks that a recalculation would move. The others stay driven by their links."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import cast

from tautplan.formats.mspdi.levelling_constraints import LevellingConstraints, OwnConstraint, lift
from tautplan.formats.mspdi.reader import ReadFile
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.reading.work import works_apart
from tautplan.formats.mspdi.schema import Constraint
from tautplan.model.link import Link
from tautplan.model.schedule import Slot, link_bound, work_tasks
from tautplan.model.task import Task

_NEVER_RECALCULATED = ("Manual", "ExternalTask", "IsSubproject")


def constrain_tasks(plan: ReadFile, slots: Mapping[str, Slot]) -> None:
    """`slots` has every task of the plan, summaries too."""
    clock, constraints, drivers = plan.project.clock, LevellingConstraints(plan.root), _Drivers(plan, slots)
    for task in work_tasks(plan.project):
        record, slot = plan.rows[task.id].record, slots[task.id]
        rule = lift(record)
        pinned = rule.date and rule.kind in (Constraint.MSO, Constraint.MFO)
        if task.actual_start is not None or pinned or any(map(record.flag, _NEVER_RECALCULATED)):
            continue
        latest = rule.date if rule.kind == Constraint.FNLT else None
        if rule.date and rule.kind == Constraint.SNLT:
            due = clock.task_time(task, task).add(
                clock.tick(rule.date), clock.length(task.duration, task.elapsed)
            )
            latest = cast(datetime, clock.moment(due))
        # MS Project would pull a task back to a latest date that it misses.
        missed = latest is not None and slot.finish > clock.tick(latest)
        if missed or rule.kind == Constraint.ALAP or not drivers.keep(task, rule):
            constraints.place(record, rule, cast(datetime, clock.moment(slot.start)), latest)


class _Drivers:
    """What pushes each task when the plan is recalculated. A cause that tools differ on is not counted."""

    def __init__(self, plan: ReadFile, slots: Mapping[str, Slot]) -> None:
        self._plan = plan
        self._slots = slots
        self._clock = plan.project.clock
        self._into: dict[str, list[Link]] = defaultdict(list)
        for link in plan.project.links:
            self._into[link.successor].append(link)
        self._between = Counter((link.predecessor, link.successor) for link in plan.project.links)
        self._unsure = {
            row.id
            for task in work_tasks(plan.project)
            if self._may_end_sooner(task)
            for row in _and_above(plan.rows[task.id])
        }

    def keep(self, task: Task, rule: OwnConstraint) -> bool:
        """Whether its links and its own constraint put the task where it now is."""
        start = self._slots[task.id].start
        time = self._clock.task_time(task, task)
        if task.id in self._unsure:
            return False
        if rule.date and rule.kind in (Constraint.SNET, Constraint.FNET):
            own = self._clock.tick(rule.date)
            if rule.kind == Constraint.FNET:
                own = time.add(own, -self._clock.length(task.duration, task.elapsed))
            # A constraint in free time can leave the task's start there.
            if time.between(own, start) <= 0 and (task.duration or own >= start):
                return own == start
        return any(
            (time.next_start(tick) if task.duration else tick) >= start for tick in self._bounds(task, rule)
        )

    def _may_end_sooner(self, task: Task) -> bool:
        if task.actual_start is not None:
            return task.actual_finish is None
        on_own = task.ignore_resource_calendars or task.elapsed or not task.duration
        return not on_own and works_apart(self._clock, task, self._plan.pool)

    def _bounds(self, task: Task, rule: OwnConstraint) -> Iterator[int]:
        clock = self._clock
        time, length = clock.task_time(task, task), clock.length(task.duration, task.elapsed)
        links = [link for row in _and_above(self._plan.rows[task.id]) for link in self._into.get(row.id, ())]
        if not links and not (rule.date and rule.kind in (Constraint.SNET, Constraint.FNET)):
            yield time.next_start(clock.tick(self._plan.start))
        for link in filter(lambda each: self._sure(each, task), links):
            bound = link_bound(self._plan.project, link, self._slots[link.predecessor])
            yield bound if link.to_start else time.add(bound, -length)

    def _sure(self, link: Link, task: Task) -> bool:
        clock = self._clock
        if link.predecessor in self._unsure or self._between[link.predecessor, link.successor] > 1:
            return False
        if self._plan.rows[link.predecessor].children and (link.from_start or link.lag):
            return False
        if link.successor != task.id and not link.to_start:
            return False
        if link.lag and not task.duration:
            return False
        return (
            not link.lag
            or (link.elapsed and link.to_start)
            or clock.lag_time(link) is clock.task_time(task, task)
        )


def _and_above(row: Row | None) -> Iterator[Row]:
    while row is not None:
        yield row
        row = row.parent
