"""Write the tasks of the model, with their links and assignments, as new records."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import NamedTuple

from tautplan.formats.mspdi import schema
from tautplan.formats.mspdi.record import Record, show_minutes
from tautplan.formats.mspdi.writing.new_file.names import LONGEST_NAME
from tautplan.formats.mspdi.writing.task_fields import priority_of, write_constraint
from tautplan.formats.mspdi.writing.timephased import TaskWork
from tautplan.formats.tally import Tally
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.model.work import is_even

_MAX_LAG = "MS Project has no maximum lags, so they were left out"
_SPANNING = "Levels of effort were written as manual tasks, without links and assignments"
_TWICE = "MS Project keeps one link between two tasks, and may drop the others"
_OTHER_CALENDAR = "Lags were restated on their successor's calendar, which is the one MS Project uses"
_JUST_IN_TIME = "MS Project has no just-in-time tasks, so only their dates were written"
_LONG_NAME = f"Task names were cut to {LONGEST_NAME} characters"
_INTO_SUMMARY = "MS Project takes no FF or SF link into a summary, so each leads to its last task instead"


class Uids(NamedTuple):
    """The number that each id has in the file."""

    tasks: Mapping[str, int]
    resources: Mapping[str, int]
    calendars: Mapping[str | None, int]


class TaskWriter:
    """A writer of one schedule's tasks."""

    def __init__(self, project: Project, slots: Mapping[str, Slot], uids: Uids, losses: Tally) -> None:
        self._project = project
        self._clock = project.clock
        self._slots = slots
        self._uids = uids
        self._losses = losses
        self._positions, self._assignment_uids = count(1), count(1)
        self._links_into: dict[str, list[Link]] = defaultdict(list)
        for link in project.links:
            if link.successor in project.children and not link.to_start and link.lag is not None:
                losses.add(
                    _INTO_SUMMARY, f"{link.predecessor} to {project.task_by_id[link.successor].label}", "link"
                )
                link = self._into_last_task(link)
            self._links_into[link.successor].append(link)

    def _into_last_task(self, link: Link) -> Link:
        project, last = self._project, self._project.task_by_id[link.successor]
        calendar = link.calendar or last.calendar or project.calendar
        while below := project.children.get(last.id):
            last = max(below, key=lambda each: (not each.level_of_effort, self._slots[each.id].finish))
        return replace(link, successor=last.id, calendar=calendar)

    def add_task(self, tasks: Record, assignments: Record, task: Task, outline_number: str) -> None:
        slot, moment = self._slots[task.id], self._clock.moment
        summary = task.id in self._project.children
        spans_others = summary or task.level_of_effort
        work = None if spans_others else TaskWork(self._project, task, slot)
        length, left = self._lengths(task, work)
        resume = self._resume(task)
        stop = self._clock.task_time(task, task).add(slot.start, length - left)
        ignores = self._ignores_resources(task)
        by_work = self._follows_resources(task) or (work is not None and work.is_split)
        record = tasks.append(
            "Task",
            UID=self._uids.tasks[task.id],
            ID=next(self._positions),
            Name=task.name[:LONGEST_NAME],
            Active=1,
            Manual=task.level_of_effort,
            Type=schema.FIXED_UNITS if by_work else schema.FIXED_DURATION,
            IsNull=0,
            OutlineNumber=outline_number,
            OutlineLevel=outline_number.count(".") + 1,
            Priority=priority_of(task, self._losses),
            Start=moment(slot.start),
            Finish=moment(slot.finish),
            Duration=show_minutes(length),
            DurationFormat=schema.ELAPSED_DAYS if task.elapsed else schema.DAYS,
            Work=show_minutes(self._add_assignments(assignments, task, work)),
            Stop=moment(stop) if resume is not None and left < length else None,
            Resume=None if resume is None else moment(resume),
            EffortDriven=0,
            Estimated=0,
            Milestone=not length and not summary,
            Summary=summary,
            PercentComplete=_percent(task, length, left),
            ActualStart=task.actual_start,
            ActualFinish=task.actual_finish,
            ActualDuration=show_minutes(length - left),
            RemainingDuration=show_minutes(left),
            CalendarUID=self._uids.calendars[task.calendar] if task.calendar or ignores else -1,
            LevelingCanSplit=task.splittable,
            IgnoreResourceCalendar=ignores,
        )
        write_constraint(record, self._project, task, slot, self._losses)
        if task.just_in_time:
            self._losses.add(_JUST_IN_TIME, task.label)
        if len(task.name) > LONGEST_NAME:
            self._losses.add(_LONG_NAME, task.id)
        self._add_links(record, task)
        if str(self._uids.tasks[task.id]) != task.id:
            record.append("ExtendedAttribute", FieldID=schema.SOURCE_ID_FIELD, Value=task.id)
        if task.level_of_effort:
            self._losses.add(_SPANNING, task.label)
            record.extend(ManualStart=moment(slot.start), ManualFinish=moment(slot.finish))
            record.extend(ManualDuration=show_minutes(length))

    def _add_assignments(self, assignments: Record, task: Task, work: TaskWork | None) -> float:
        """Gives the minutes of work in all."""
        slot, (length, left), resources = (
            self._slots[task.id],
            self._lengths(task, work),
            self._project.resource_by_id,
        )
        demands: dict[str | None, float] = {} if task.level_of_effort else {**task.demands}  # type: ignore[dict-item]
        # MS Project keeps the progress and the splits of a task without resources in an empty assignment.
        if work and not self._crews(task) and (task.actual_start is not None or work.is_split):
            demands[None] = 1
        total, resume = 0.0, self._resume(task)
        for resource, units in demands.items():
            material = resource is not None and not resources[resource].renewable
            # The work of a material is its quantity, written as hours.
            whole = 60 * units if material else length * units
            to_do = whole * left / length if length else 0 if task.actual_finish else whole
            done = whole - to_do
            if work and not material and (resource in task.contours or task.independent_resources):
                to_do = work.work_of(resource)
            record = assignments.append(
                "Assignment",
                UID=next(self._assignment_uids),
                TaskUID=self._uids.tasks[task.id],
                ResourceUID=schema.NO_RESOURCE if resource is None else self._uids.resources[resource],
                PercentWorkComplete=_percent(task, done + to_do, to_do),
                ActualFinish=task.actual_finish,
                ActualStart=task.actual_start,
                ActualWork=show_minutes(done),
                Finish=self._clock.moment(slot.finish),
                HasFixedRateUnits=1,
                RemainingWork=show_minutes(to_do),
                Start=self._clock.moment(slot.start),
                Resume=None if resume is None else self._clock.moment(resume),
                Units=units,
                Work=show_minutes(done + to_do),
            )
            if work and not material:
                work.write(record, resource, to_do)
            total += 0 if material or resource is None else done + to_do
        return total

    def _resume(self, task: Task) -> int | None:
        """A started task that simply runs on has been worked up to the status date, or to its share done."""
        slot, clock, source = self._slots[task.id], self._clock, self._project.source
        runs_on = task.actual_start is not None and task.actual_finish is None and slot.resume is None
        if runs_on and is_even(task):
            time, share = clock.task_time(task, task), source.shares_done.get(task.id) if source else None
            done = (
                round(share * time.between(slot.start, slot.finish))
                if share
                else time.between(slot.start, clock.now)
            )
            if 0 < done < time.between(slot.start, slot.finish):
                return time.next_start(time.add(slot.start, done))
        return slot.resume

    def _lengths(self, task: Task, work: TaskWork | None) -> tuple[int, int]:
        """The duration and what is left of it, in minutes. Progress overrides the plan."""
        clock, slot = self._clock, self._slots[task.id]
        time, resume = clock.task_time(task, task), self._resume(task)
        if task.actual_finish is not None:
            return time.between(slot.start, slot.finish), 0
        begin = slot.start if resume is None else resume
        left = work.minutes if work and begin == slot.work_start else time.between(begin, slot.finish)
        done = min(time.between(slot.start, begin), clock.length(task.duration, task.elapsed) - left)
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
        return minutes * schema.TENTHS_A_MINUTE, schema.ELAPSED_DAYS if link.elapsed else schema.DAYS


def _percent(task: Task, length: float, left: float) -> int:
    if task.actual_finish is not None:
        return 100
    return min(99, round(100 * (length - left) / length)) if length else 0
