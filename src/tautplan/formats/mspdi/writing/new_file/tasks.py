"""Write the tasks of the model, with their links and assignments, as new records."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from datetime import datetime, time
from typing import NamedTuple

from tautplan.formats.mspdi import schema
from tautplan.formats.mspdi.record import Record, Value, show_minutes
from tautplan.formats.mspdi.schema import Constraint
from tautplan.formats.tally import Tally
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.model.values import Moment

SOURCE_ID_FIELD = 188743731
"""Text1, which keeps a task's id where that cannot be its UID."""
_MAX_LAG = "MS Project has no maximum lags, so they were left out"
_SPANNING = "Levels of effort were written as manual tasks, without links and assignments"
_TWICE = "MS Project keeps one link between two tasks, and may drop the others"
_OTHER_CALENDAR = "Lags were restated on their successor's calendar, which is the one MS Project uses"
_TWO_DATES = "A task has one constraint in MS Project, so the weaker ones were left out"


class Uids(NamedTuple):
    tasks: Mapping[str, int]
    resources: Mapping[str, int]
    calendars: Mapping[str | None, int]


class TaskWriter:
    def __init__(self, project: Project, slots: Mapping[str, Slot], uids: Uids, losses: Tally) -> None:
        self._project = project
        self._clock = project.clock
        self._slots = slots
        self._uids = uids
        self._losses = losses
        self._links_into: dict[str, list[Link]] = defaultdict(list)
        for link in project.links:
            self._links_into[link.successor].append(link)

    def add_task(self, tasks: Record, task: Task, position: int, outline_number: str) -> None:
        slot, moment = self._slots[task.id], self._clock.moment
        summary = task.id in self._project.children
        length, left = self._lengths(task)
        split = slot.resume is not None and left < length
        stop = self._clock.task_time(task, task).add(slot.start, length - left)
        kind, date, deadline = self._constraint(task)
        ignores = self._ignores_resources(task)
        calendar = self._uids.calendars[task.calendar] if task.calendar or ignores else -1
        record = tasks.append(
            "Task",
            UID=self._uids.tasks[task.id],
            ID=position,
            Name=task.name,
            Active=1,
            Manual=task.level_of_effort,
            Type=schema.FIXED_UNITS if self._follows_resources(task) else schema.FIXED_DURATION,
            IsNull=0,
            OutlineNumber=outline_number,
            OutlineLevel=outline_number.count(".") + 1,
            Priority=500,
            Start=moment(slot.start),
            Finish=moment(slot.finish),
            Duration=show_minutes(length),
            DurationFormat=schema.ELAPSED_DAYS if task.elapsed else schema.DAYS,
            Work=show_minutes(length * sum(units for _, units in self._crews(task))),
            Stop=moment(stop) if split else None,
            Resume=None if slot.resume is None else moment(slot.resume),
            EffortDriven=0,
            Estimated=0,
            Milestone=not length and not summary,
            Summary=summary,
            PercentComplete=_percent(task, length, left),
            ActualStart=task.actual_start,
            ActualFinish=task.actual_finish,
            ActualDuration=show_minutes(length - left),
            RemainingDuration=show_minutes(left),
            ConstraintType=kind,
            CalendarUID=calendar,
            ConstraintDate=date,
            Deadline=deadline,
            IgnoreResourceCalendar=ignores,
        )
        self._add_links(record, task)
        if str(self._uids.tasks[task.id]) != task.id:
            record.append("ExtendedAttribute", FieldID=SOURCE_ID_FIELD, Value=task.id)
        if task.level_of_effort:
            self._losses.add(_SPANNING, task.label)
            record.extend(ManualStart=moment(slot.start), ManualFinish=moment(slot.finish))
            record.extend(ManualDuration=show_minutes(length))

    def assignments(self, task: Task) -> Iterator[dict[str, Value | None]]:
        """The fields of each of a task's assignments, but for its own UID."""
        slot, (length, left) = self._slots[task.id], self._lengths(task)
        for resource, units in () if task.level_of_effort else task.demands.items():
            renewable = self._project.resource_by_id[resource].renewable
            # The work of a material is its quantity, written as hours.
            work = length * units if renewable else 60 * units
            to_do = work * left / length if length else 0 if task.actual_finish else work
            yield {
                "TaskUID": self._uids.tasks[task.id],
                "ResourceUID": self._uids.resources[resource],
                "ActualFinish": task.actual_finish,
                "ActualStart": task.actual_start,
                "ActualWork": show_minutes(work - to_do),
                "Finish": self._clock.moment(slot.finish),
                "HasFixedRateUnits": 1,
                "RemainingWork": show_minutes(to_do),
                "Start": self._clock.moment(slot.start),
                "Resume": None if slot.resume is None else self._clock.moment(slot.resume),
                "Units": units,
                "Work": show_minutes(work),
            }

    def _lengths(self, task: Task) -> tuple[int, int]:
        """The duration and what is left of it, in minutes. Progress overrides the plan."""
        clock, slot = self._clock, self._slots[task.id]
        time = clock.task_time(task, task)
        if task.actual_finish is not None:
            return time.between(slot.start, slot.finish), 0
        left = time.between(slot.work_start, slot.finish)
        done = min(
            time.between(slot.start, slot.work_start), clock.length(task.duration, task.elapsed) - left
        )
        return left + max(0, done), left

    def _crews(self, task: Task) -> list[tuple[str | None, float]]:
        """The calendar and the units of each work resource."""
        needed = ((self._project.resource_by_id[each], units) for each, units in task.demands.items())
        return [
            (each.calendar, units) for each, units in needed if each.renewable and not task.level_of_effort
        ]

    def _ignores_resources(self, task: Task) -> bool:
        """In MS Project every resource has a calendar, which a task has to be told to ignore."""
        calendars = [calendar for calendar, _ in self._crews(task)]
        if task.ignore_resource_calendars or (task.calendar and not any(calendars)):
            own = self._clock.time_of(task.calendar)
            return any(self._clock.time_of(calendar) is not own for calendar in calendars)
        return False

    def _follows_resources(self, task: Task) -> bool:
        if task.elapsed or not task.duration or self._ignores_resources(task):
            return False
        times = {self._clock.time_of(calendar) for calendar, _ in self._crews(task)}
        return bool(times - {self._clock.time_of(task.calendar)})

    def _constraint(self, task: Task) -> tuple[Constraint, Moment | None, Moment | None]:
        """The constraint's kind and date, and the deadline."""
        stated = [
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
        if len(stated) > 1:
            self._losses.add(_TWO_DATES, task.label)
        kind, date = stated[0] if stated else (Constraint.ASAP, None)
        if date is not None and task.pinned and task.actual_start is None:
            slot = self._slots[task.id]
            date = self._clock.moment(slot.start if kind == Constraint.MSO else slot.finish)
        return kind, date, self._deadline(task)

    def _deadline(self, task: Task) -> Moment | None:
        """MS Project would show the midnight that ends a day as the next day."""
        if not isinstance(task.deadline, datetime) or task.deadline.time() != time():
            return task.deadline
        tick = self._clock.tick(task.deadline)
        works_to_the_end = self._clock.task_time(task, task).between(tick - 1, tick)
        met_just = self._slots[task.id].finish == tick
        return task.deadline if works_to_the_end or met_just else self._clock.moment(tick - 1)

    def _add_links(self, record: Record, task: Task) -> None:
        seen = set()
        for link in () if task.level_of_effort else self._links_into[task.id]:
            name = f"{link.predecessor} to {task.label}"
            if link.max_lag is not None:
                self._losses.add(_MAX_LAG, name, "link")
            if link.lag is None or self._project.task_by_id[link.predecessor].level_of_effort:
                continue
            if link.predecessor in seen:
                self._losses.add(_TWICE, name, "link")
            seen.add(link.predecessor)
            lag, lag_format = self._lag(link, task, name)
            record.append(
                "PredecessorLink",
                PredecessorUID=self._uids.tasks[link.predecessor],
                Type=schema.LINK_TYPES.index(link.type),
                CrossProject=0,
                LinkLag=lag,
                LagFormat=lag_format,
            )

    def _lag(self, link: Link, successor: Task, name: str) -> tuple[int, int]:
        clock, lag = self._clock, link.lag or 0
        minutes = clock.lag_length(link, lag)
        theirs = clock.time_of(successor.calendar)
        if minutes and not link.elapsed and clock.lag_time(link) is not theirs:
            before = self._slots[link.predecessor]
            origin = before.start if link.from_start else before.finish
            minutes = theirs.between(origin, clock.lag_time(link).add(origin, minutes))
            self._losses.add(_OTHER_CALENDAR, name, "link")
        elif link.percent and lag == int(lag):
            return int(lag), schema.ELAPSED_PERCENT if link.elapsed else schema.PERCENT
        return minutes * schema.LAG_UNITS_A_MINUTE, schema.ELAPSED_DAYS if link.elapsed else schema.DAYS


def _percent(task: Task, length: int, left: int) -> int:
    if task.actual_finish is not None:
        return 100
    return min(99, round(100 * (length - left) / length)) if length else 0
