"""Constrain just those tasks that a recalculation would move. The others stay driven by their links."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime
from functools import cached_property
from typing import cast

from tautplan.formats.mspdi.levelling_constraints import LevellingConstraints, OwnConstraint, lift
from tautplan.formats.mspdi.reader import ReadFile
from tautplan.formats.mspdi.schema import Constraint
from tautplan.model.link import Link
from tautplan.model.precedence import Precedence, lineage
from tautplan.model.schedule import Slot, last_finish, work_tasks
from tautplan.model.task import Task
from tautplan.model.work import pauses_of, shape_at

_NEVER_RECALCULATED = ("Manual", "ExternalTask", "IsSubproject")
_EARLIEST_DATES = (Constraint.SNET, Constraint.FNET)


def constrain_tasks(file: ReadFile, slots: Mapping[str, Slot], constraints: LevellingConstraints) -> None:
    """`slots` has every task of the plan, summaries too."""
    project, drivers = file.project, _Drivers(file, slots)

    def moment(tick: int) -> datetime:
        return cast(datetime, project.clock.moment(tick))

    for task in work_tasks(project):
        record, slot = file.rows[task.id].record, slots[task.id]
        own = lift(record)
        pinned = own.date and own.kind in (Constraint.MSO, Constraint.MFO)
        if task.actual_start is not None or pinned or any(map(record.flag, _NEVER_RECALCULATED)):
            continue
        latest = project.clock.tick(own.date) if own.date and own.kind not in _EARLIEST_DATES else None
        if latest is not None and own.kind == Constraint.SNLT:
            latest = shape_at(project, task, slot).finish(latest)
        if task.as_late_as_possible and project.finish is not None:
            if task.id not in drivers.at_their_latest and slot.finish != latest:
                constraints.place(record, own, OwnConstraint(Constraint.FNLT, moment(slot.finish), None))
            continue
        # MS Project would pull a task back to a latest date that it misses.
        missed = latest is not None and slot.finish > latest
        late = own.kind == Constraint.ALAP
        if missed or not (task.id in drivers.at_their_latest if late else drivers.keep(task, own)):
            deadline = None if latest is None else moment(latest)
            constraints.place(record, own, OwnConstraint(Constraint.SNET, moment(slot.start), deadline))


class _Drivers:
    """What pushes each task when the plan is recalculated. A cause that tools differ on is not counted."""

    def __init__(self, file: ReadFile, slots: Mapping[str, Slot]) -> None:
        self._file = file
        self._project = project = file.project
        self._slots = slots
        self._clock = project.clock
        self._precedence = Precedence(project)
        self._between = Counter((link.predecessor, link.successor) for link in project.links)
        self._unsure = {
            each.id
            for task in work_tasks(project)
            if self._may_end_sooner(task)
            for each in lineage(project, task)
        }

    def keep(self, task: Task, own: OwnConstraint) -> bool:
        """Whether its links and its own constraint put the task where it now is."""
        start, time = self._slots[task.id].start, self._clock.task_time(task, task)
        if own.date and own.kind in _EARLIEST_DATES:
            tick = self._clock.tick(own.date)
            if own.kind == Constraint.FNET:
                if task.id in self._unsure:
                    return False
                tick = self._start_for(task, tick)
            # A constraint in free time can leave the task's start there.
            if time.between(tick, start) <= 0 and (task.duration or tick >= start):
                return tick == start
        return any(
            (time.next_start(tick) if task.duration else tick) >= start for tick in self._starts(task, own)
        )

    @cached_property
    def at_their_latest(self) -> set[str]:
        """The tasks that an unbroken chain of links ties to the finish, so that they have no float."""
        project, slots, worked = self._project, self._slots, self._clock.project_time.between
        end = self._clock.tick(project.finish) if project.finish else last_finish(slots)
        driving: dict[str, list[str]] = defaultdict(list)
        for task in work_tasks(project):
            for link, start in self._links(task) if task.actual_start is None else ():
                if link.successor == task.id and not worked(start, slots[task.id].start):
                    driving[task.id].append(link.predecessor)
        found: set[str] = set()
        reached = [task.id for task in work_tasks(project) if not worked(slots[task.id].finish, end)]
        while reached:
            if (task_id := reached.pop()) not in found:
                found.add(task_id)
                below = project.children.get(task_id, ())
                reached += [each.id for each in below if slots[each.id].finish == slots[task_id].finish]
                reached += driving[task_id]
        return found

    def _may_end_sooner(self, task: Task) -> bool:
        """Some schedulers go by work and units alone, and know nothing of progress, pauses and contours."""
        if task.actual_start is not None:
            return task.actual_finish is None
        contoured = task.contours and task.contours.keys() == task.demands.keys()
        return bool(
            contoured or task.independent_resources or pauses_of(self._project, task, self._slots[task.id])
        )

    def _starts(self, task: Task, own: OwnConstraint) -> Iterator[int]:
        linked = any(isinstance(each.rule, Link) for each in self._precedence.bounds(task, self._slots))
        if not linked and not (own.date and own.kind in _EARLIEST_DATES):
            start = self._clock.tick(self._file.start)
            yield self._clock.task_time(task, task).next_start(start)
        yield from (start for _, start in self._links(task))

    def _links(self, task: Task) -> Iterator[tuple[Link, int]]:
        """Each link that all tools read alike, with the first start that it allows."""
        for tick, to_start, _, link in self._precedence.bounds(task, self._slots):
            if isinstance(link, Link) and self._sure(link, task):
                yield link, tick if to_start else self._start_for(task, tick)

    def _start_for(self, task: Task, finish: int) -> int:
        return self._clock.task_time(task, task).add(finish, -self._clock.length(task.duration, task.elapsed))

    def _sure(self, link: Link, task: Task) -> bool:
        rows, own = self._file.rows, link.successor == task.id
        if self._between[link.predecessor, link.successor] > 1 or link in self._file.bridges:
            return False
        if link.predecessor in self._unsure and not link.from_start:
            return False
        if not link.to_start and (not own or task.id in self._unsure):
            return False
        if rows[link.predecessor].has_manual_summary or (not own and rows[link.successor].has_manual_summary):
            return False
        if rows[link.predecessor].children and (link.from_start or link.lag):
            return False
        if not link.lag:
            return True
        same_time = self._clock.lag_time(link) is self._clock.task_time(task, task)
        return bool(task.duration) and ((link.elapsed and link.to_start) or same_time)
