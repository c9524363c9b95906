"""The checker, which defines a valid schedule. With the solvers it shares the model, and no search code."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import datetime
from numbers import Integral
from typing import Literal

from tautplan.errors import InputError
from tautplan.model.fixed import fixed_slot, fixed_tasks, live_links, resume_tick
from tautplan.model.link import Link
from tautplan.model.loads import Overload, find_overloads
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Slot, idle_tasks, roll_up, to_slots, work_tasks
from tautplan.model.skills import staffed, team_faults
from tautplan.model.task import NO_DATES, Task, dates_of
from tautplan.model.values import (
    MILLIONTHS,
    Moment,
    collector_paused,
    id_key,
    millionths,
    show_limit,
    show_moment,
    show_value,
)
from tautplan.model.work import Shape, shape_at, shape_of
from tautplan.wording import first_few

Kind = Literal[
    "missing",
    "skill",
    "duration",
    "date",
    "link",
    "overload",
    "budget",
    "late",
    "pinned overload",
    "summary overload",
]
_MOST_NAMED = 6
_A_SCHEDULE = 'a result\'s schedule, or a mapping such as {"a": Placement(start, finish)}'


@dataclass(frozen=True)
class Finding:
    """One thing that is wrong with a schedule."""

    kind: Kind
    message: str
    tasks: tuple[str, ...] = ()
    resource: str | None = None
    """The id of the resource that is overloaded."""
    overrun: int = field(default=0, repr=False, compare=False)
    """Internal: the ticks by which a date or link is missed."""

    @property
    def fatal(self) -> bool:
        """A missed deadline, or an overload by work that is not levelled, leaves a schedule usable."""
        return self.kind not in ("late", "pinned overload", "summary overload")

    def __str__(self) -> str:
        return self.message


def check(project: Project, schedule: Mapping[str, Placement]) -> list[Finding]:
    """Everything that is wrong with a schedule. It is valid if no finding is `fatal`."""
    if not isinstance(project, Project):
        raise InputError(f"check needs a Project first, not {show_value(project)}.")
    if not isinstance(schedule, Mapping):
        raise InputError(f"The schedule is {show_value(schedule)}; give {_A_SCHEDULE}.")
    with collector_paused():
        schedule = {id_key(task_id): place for task_id, place in schedule.items()}
        missing = list(_missing(project, schedule))
        return missing or list(Checker(project, to_slots(project, schedule)).findings())


def _missing(project: Project, schedule: Mapping[str, Placement]) -> Iterator[Finding]:
    tasks, is_time = project.task_by_id, _is_local_time if project.dated else _is_whole
    for task_id, place in schedule.items():
        if not isinstance(task_id, str) or not isinstance(place, Placement):
            raise InputError(f"The schedule holds {task_id!r}: {show_value(place)}; give {_A_SCHEDULE}.")
        start, finish, mode, resume = place
        if (task := tasks.get(task_id)) is None:
            yield Finding(
                "missing", f"The schedule has a task {task_id}, which the project lacks.", (task_id,)
            )
        elif not (_is_whole(mode) and 1 <= mode <= (len(task.modes) or 1)):
            yield Finding("missing", f"Task {task.label} has no mode {mode!r}.", (task_id,))
        elif not (is_time(start) and is_time(finish) and (resume is None or is_time(resume))):
            unit = "datetimes without a time zone" if project.dated else "whole periods"
            yield Finding("missing", f"Task {task.label} needs its start and finish as {unit}.", (task_id,))
        elif task.needs or place.assigned:
            for fault in team_faults(project, task, task.all_modes[mode - 1], place.assigned):
                yield Finding("skill", f"Task {task.label} {fault}.", (task_id,))
    for task in work_tasks(project):
        if task.id not in schedule:
            yield Finding("missing", f"Task {task.label} is not in the schedule.", (task.id,))


def _is_whole(number: object) -> bool:
    return type(number) is int or isinstance(number, Integral)


def _is_local_time(moment: object) -> bool:
    return isinstance(moment, datetime) and moment.tzinfo is None


class Checker:
    """Tests a complete schedule, given in ticks, against each rule of the project."""

    def __init__(self, project: Project, slots: Mapping[str, Slot]) -> None:
        self.project = project = staffed(project, slots)
        self.clock = project.clock
        self.slots = roll_up(project, slots)
        self.fixed = fixed_tasks(project)

    def findings(self) -> Iterator[Finding]:
        for task in work_tasks(self.project):
            if fault := self._duration_fault(task):
                yield Finding("duration", f"Task {task.label} {fault}.", (task.id,))
            elif fault := self._position_fault(task):
                yield Finding("date", f"Task {task.label} {fault}.", (task.id,))
        yield from self._dates_and_links()
        yield from self._overloads()
        yield from self._budgets()

    def missed_deadlines(self) -> Iterator[Finding]:
        return (finding for finding in self._dates_and_links() if finding.kind == "late")

    def _dates_and_links(self) -> Iterator[Finding]:
        project, slots = self.project, self.slots
        idle = idle_tasks(project)
        for task in project.tasks:
            if dates_of(task) != NO_DATES and task.id not in idle:
                yield from self._dates(task)
        for link in live_links(project):
            plain = link.lag == 0 and link.max_lag is None and link.type == "FS"
            if not (plain and slots[link.predecessor].finish <= slots[link.successor].work_start):
                yield from self._link(link)

    def _shape(self, task: Task) -> Shape:
        return shape_at(self.project, task, self.slots[task.id])

    def _show(self, tick: int) -> str:
        return show_moment(self.clock.moment(tick))

    def _duration_fault(self, task: Task) -> str:
        slot = self.slots[task.id]
        if task.actual_finish is not None:
            return ""
        if self._shape(task).fits(slot.work_start, slot.finish):
            return ""
        duration = task.all_modes[slot.mode].duration if task.remaining is None else task.remaining
        ends = f"from {self._show(slot.work_start)} to {self._show(slot.finish)}"
        return (
            f"runs {ends}, which is not its duration of {duration:g}{' with its pauses' * bool(task.pauses)}"
        )

    def _position_fault(self, task: Task) -> str:
        slot = self.slots[task.id]
        if slot.resume is not None and slot.resume != slot.start and task.actual_start is None:
            return f"has not started, so it cannot resume at {self._show(slot.resume)}"
        if task.id in self.fixed:
            due = fixed_slot(self.project, task, slot.mode)
            time = self._shape(task).time
            if time.between(slot.start, due.start) or time.between(slot.finish, due.finish):
                return f"cannot move from {self._show(due.start)} to {self._show(due.finish)}"
        elif task.actual_start is not None:
            if slot.start != self.clock.tick(task.actual_start):
                return f"started at {show_moment(task.actual_start)}, which cannot change"
            if slot.work_start < (first := resume_tick(self.project, task)):
                return f"resumes before {self._show(first)}"
        elif slot.start < self.clock.now:
            return (
                f"starts at {self._show(slot.start)}, before work can begin at {self._show(self.clock.now)}"
            )
        return ""

    def _free_under(self, task: Task) -> Iterator[Task]:
        """The task itself, or the tasks under a summary, if they have not started and are not pinned."""
        if task.id in self.project.children:
            for child in self.project.children[task.id]:
                yield from self._free_under(child)
        elif task.actual_start is None and not task.pinned and not task.level_of_effort:
            yield task

    def _finishes_before(self, task: Task, tick: int) -> bool:
        """Work that ends on Friday evening counts as ending on Monday morning too."""
        slot = self.slots[task.id]
        shape = shape_of(self.project, task, slot.mode, pausing=False)
        if task.id not in self.project.children and not shape.length:
            return slot.finish < tick
        return shape.time.between(slot.finish, tick) > 0

    def _dates(self, task: Task) -> Iterator[Finding]:
        slot, tick = self.slots[task.id], self.clock.tick

        def finding(kind: Kind, who: Task, event: str, when: int, limit: str, moment: Moment) -> Finding:
            typed = show_limit(moment, day_end=event == "finishes")
            message = f"Task {who.label} {event} at {self._show(when)}, {limit} of {typed}."
            return Finding(kind, message, (who.id,), overrun=abs(when - tick(moment)))

        for free in self._free_under(task):
            start = self.slots[free.id].start
            if task.start_no_earlier is not None and start < tick(task.start_no_earlier):
                yield finding(
                    "date", free, "starts", start, "before its earliest start", task.start_no_earlier
                )
            if (earliest := task.finish_no_earlier) is not None and self._finishes_before(
                free, tick(earliest)
            ):
                yield finding("date", free, "finishes", slot.finish, "before its earliest finish", earliest)
        if task.actual_finish is None and task.deadline is not None and slot.finish > tick(task.deadline):
            yield finding("late", task, "finishes", slot.finish, "after its deadline", task.deadline)
        latest = task.start_no_later
        if task.actual_start is None and latest is not None and slot.start > tick(latest):
            yield finding("late", task, "starts", slot.start, "after its latest start", latest)

    def _link(self, link: Link) -> Iterator[Finding]:
        clock = self.clock
        before, after = self.project.task_by_id[link.predecessor], self.project.task_by_id[link.successor]
        first, second = self.slots[before.id], self.slots[after.id]
        origin = first.start if link.from_start else first.finish
        target = second.work_start if link.to_start else second.finish
        time = clock.lag_time(link)
        name = f"The {link.type} link from {before.label} to {after.label}"
        event = "starts" if link.to_start else "finishes"

        def finding(kind: Kind, relation: str, bound: int) -> Finding:
            fault = f"{after.label} {event} at {self._show(target)}, {relation} {self._show(bound)}"
            verdict = "cannot be kept, since its successor is pinned" if kind == "late" else "is broken"
            return Finding(
                kind, f"{name} {verdict}: {fault}.", (before.id, after.id), overrun=abs(bound - target)
            )

        if link.lag is not None:
            bound = time.add(origin, clock.lag_length(link, link.lag))
            if after.id in self.project.children:
                # A link into a summary binds only if some task under it is free to give way.
                starts = [self.slots[free.id].start for free in self._free_under(after)]
                target = min(starts, default=bound) if link.to_start or not starts else target
            if target < bound and (link.to_start or self._finishes_before(after, bound)):
                yield finding("late" if after.id in self.fixed else "link", "before", bound)
        if link.max_lag is not None:
            most = clock.lag_length(link, link.max_lag)
            target = second.work_start if link.to_start else second.finish
            if time.between(origin, target) > most:
                yield finding("link", "later than", time.latest(time.worked(origin) + most))

    def _overloads(self) -> Iterator[Finding]:
        """Assignments on summaries are not levelled, so they are looked at apart."""
        project, slots = self.project, self.slots
        assigned = {each for each in project.children if project.task_by_id[each].demands}
        work = {task: slot for task, slot in slots.items() if task not in assigned} if assigned else slots
        yield from map(self._overload, find_overloads(project, work))
        for overload in find_overloads(project, slots) if assigned else ():
            if assigned.intersection(overload.tasks):
                message = f"{self._overload(overload)} Assignments on summaries are not levelled."
                yield Finding("summary overload", message, overload.tasks, overload.resource.id)

    def _overload(self, overload: Overload) -> Finding:
        tasks = self.project.task_by_id
        names = first_few([tasks[task_id].label for task_id in overload.tasks], _MOST_NAMED)
        theirs = self.fixed.issuperset(overload.tasks)
        message = (
            f"{overload.resource.name} is overloaded from {self._show(overload.start)} to "
            f"{self._show(overload.finish)}: {overload.load / MILLIONTHS:.12g} needed, "
            f"{overload.capacity / MILLIONTHS:.12g} available, by "
            f"{'tasks that are pinned or have started: ' if theirs else ''}{names}."
        )
        return Finding(
            "pinned overload" if theirs else "overload", message, overload.tasks, overload.resource.id
        )

    def _budgets(self) -> Iterator[Finding]:
        budgets = [each for each in self.project.resources if not each.renewable]
        spent: Counter[str] = Counter()
        for task in work_tasks(self.project) if budgets else ():
            for resource, units in task.all_modes[self.slots[task.id].mode].demands.items():
                spent[resource] += millionths(units)
        for budget in budgets:
            if budget.capacity is not None and spent[budget.id] > millionths(budget.capacity):
                used = spent[budget.id] / MILLIONTHS
                yield Finding(
                    "budget", f"The tasks use {used:.12g} of {budget.name}, which has {budget.capacity}."
                )
