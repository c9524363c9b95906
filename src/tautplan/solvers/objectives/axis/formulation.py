"""A project as plain constraints on one axis of working time."""

from collections.abc import Iterator, Mapping
from itertools import pairwise
from math import gcd
from typing import Literal, NamedTuple

from tautplan.model.fixed import fixed_slot, fixed_tasks, live_links, resume_tick
from tautplan.model.link import Link
from tautplan.model.loads import Use, load_steps
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import Slot, work_tasks
from tautplan.model.task import Task
from tautplan.model.values import millionths
from tautplan.solvers.objectives.axis.working_time import find_axis


class End(NamedTuple):
    """One end of a task.

    `work_start` is where the work still to do begins; it differs from `start` once a task has started.
    """

    task: str
    side: Literal["start", "work_start", "finish"]

    def tick(self, slots: Mapping[str, Slot]) -> int:
        return getattr(slots[self.task], self.side)  # type: ignore[no-any-return]


Rule = Literal["lag", "max_lag", "date"]


class TimeLag(NamedTuple):
    """A least distance between two ends.

    `after` comes at least `least` after `before`, or with none after time 0.
    """

    before: End | None
    after: End
    least: int
    rule: Rule


class Deadline(NamedTuple):
    """A deadline, which is missed after `last`. Tardiness counts from `last` too."""

    end: End
    last: int


class Supply(NamedTuple):
    """What the fixed tasks leave of a resource or a budget, in millionths."""

    resource: Resource
    steps: list[tuple[int, int]]
    """The units left from each time on. The first time is that from which tasks can run."""


class Formulation:
    """A project as constraints on one axis. Times are working ticks of `axis` from the project's start."""

    def __init__(self, project: Project) -> None:
        self.project, self.clock, self.axis = project, project.clock, find_axis(project)
        self.origin = self.axis.worked(0)
        fixed, work = fixed_tasks(project), work_tasks(project)
        self.fixed = {task.id: fixed_slot(project, task) for task in work if task.id in fixed}
        self.lengths = {task.id: self._lengths(task) for task in work if task.id not in fixed}
        """Each task that can move, with its length in each mode."""
        self.time_lags: list[TimeLag] = []
        self.deadlines: list[Deadline] = []
        self.release = dict.fromkeys(self.lengths, self.clock.now)
        """The tick before which each task's own dates do not let a milestone stand."""
        for task in project.tasks:
            self._add_dates(task)
        for link in live_links(project):
            self._add_link(link)
        self.earliest = min(map(self.first_time, self.lengths), default=0)
        self.supplies = list(self._supplies())

    def time(self, tick: int) -> int:
        return self.axis.worked(tick) - self.origin

    def first_time(self, task_id: str) -> int:
        task = self.project.task_by_id[task_id]
        return self.time(self.clock.now if task.actual_start is None else resume_tick(self.project, task))

    def parts(self, task_id: str) -> list[Task]:
        """The tasks that do the work: this one, or those under it."""
        if task_id in self.project.children:
            return [part for child in self.project.children[task_id] for part in self.parts(child.id)]
        task = self.project.task_by_id[task_id]
        return [] if task.level_of_effort else [task]

    def free_parts(self, task_id: str) -> list[Task]:
        return [part for part in self.parts(task_id) if part.actual_start is None and not part.pinned]

    def known_tick(self, end: End) -> int | None:
        """The tick of an end that cannot move."""
        if end.task in self.fixed:
            return end.tick(self.fixed)
        started = self.project.task_by_id[end.task].actual_start
        return self.clock.tick(started) if started is not None and end.side == "start" else None

    def unit_and_horizon(self) -> tuple[int, int]:
        """A step of which all times that matter are multiples, and a time that a best schedule keeps."""
        lengths = [length for each in self.lengths.values() for length in each]
        lags = [time_lag.least for time_lag in self.time_lags if time_lag.before is not None]
        times = [
            *map(self.first_time, self.lengths),
            *(time_lag.least for time_lag in self.time_lags if time_lag.before is None),
        ]
        times += [time for supply in self.supplies for time, _ in supply.steps]
        ends = {end for time_lag in self.time_lags for end in time_lag[:2] if end} | {
            deadline.end for deadline in self.deadlines
        }
        ticks = (self.known_tick(End(part.id, end.side)) for end in ends for part in self.parts(end.task))
        times += [self.time(tick) for tick in ticks if tick is not None]
        horizon = (
            max([0, *times]) + sum(map(max, self.lengths.values())) + sum(lag for lag in lags if lag > 0)
        )
        return gcd(*lengths, *lags, *times) or 1, horizon

    def _lengths(self, task: Task) -> list[int]:
        durations = [mode.duration for mode in task.all_modes] if task.remaining is None else [task.remaining]
        return [self.clock.length(duration, task.elapsed) for duration in durations]

    def _add_floor(self, end: End, tick: int, rule: Rule) -> None:
        if end.task in self.release:
            self.release[end.task] = max(self.release[end.task], tick)
        if end.task not in self.release or self.time(tick) > self.first_time(end.task):
            self.time_lags.append(TimeLag(None, end, self.time(tick), rule))

    def _add_deadline(self, end: End, tick: int) -> None:
        """Work starts with a working tick, so a start must leave one by the date."""
        parts = self.parts(end.task)
        if any(self.known_tick(End(part.id, end.side)) is None for part in parts):
            known = [self.known_tick(End(part.id, end.side)) for part in parts]
            if end.side == "finish" or not any(each is not None and each <= tick for each in known):
                opening = all(self._opens(part, end) for part in parts if part.id in self.lengths)
                self.deadlines.append(Deadline(end, self.time(tick + 1) - 1 if opening else self.time(tick)))

    def _opens(self, task: Task, end: End) -> bool:
        lengths = self.lengths[task.id]
        waits = task.start_milestone and not any(lengths)
        return waits or (end.side != "finish" and (task.start_milestone or all(lengths)))

    def _add_dates(self, task: Task) -> None:
        tick = self.clock.tick
        if task.start_no_earlier is not None:
            for part in self.free_parts(task.id):
                self._add_floor(End(part.id, "start"), tick(task.start_no_earlier), "date")
        if task.finish_no_earlier is not None and self.free_parts(task.id):
            self._add_floor(End(task.id, "finish"), tick(task.finish_no_earlier), "date")
        if task.deadline is not None:
            self._add_deadline(End(task.id, "finish"), tick(task.deadline))
        if task.start_no_later is not None:
            self._add_deadline(End(task.id, "start"), tick(task.start_no_later))

    def _add_link(self, link: Link) -> None:
        before = End(link.predecessor, "start" if link.from_start else "finish")
        after = End(link.successor, "work_start" if link.to_start else "finish")
        if link.max_lag is not None:
            most = self.clock.lag_length(link, link.max_lag)
            self.time_lags.append(TimeLag(after, before, -most, "max_lag"))
        if link.lag is None or (after.task in self.project.children and not self.free_parts(after.task)):
            return
        lag = self.clock.lag_length(link, link.lag)
        if after.task in self.fixed:
            self._add_deadline(before, self._last_origin(link, after, lag))
            return
        held = [after]
        if after.task in self.project.children and link.to_start:
            held = [End(part.id, "start") for part in self.free_parts(after.task)]
        for end in held:
            if (origin := self.known_tick(before)) is None:
                self.time_lags.append(TimeLag(before, end, lag, "lag"))
            else:
                self._add_floor(end, self.clock.lag_time(link).add(origin, lag), "lag")

    def _last_origin(self, link: Link, pinned: End, lag: int) -> int:
        """The last tick from which a link into a pinned task is kept."""
        task, slot, tick = (
            self.project.task_by_id[pinned.task],
            self.fixed[pinned.task],
            pinned.tick(self.fixed),
        )
        if pinned.side == "finish" and slot.work_start < slot.finish:
            tick = self.clock.task_time(task, task).next_start(tick)
        time = self.clock.lag_time(link)
        return time.latest(time.worked(tick) - lag) if lag else tick

    def _supplies(self) -> Iterator[Supply]:
        held: dict[str, list[Use]] = {}
        spent: dict[str, int] = {}
        for task_id, slot in self.fixed.items():
            task = self.project.task_by_id[task_id]
            running = task.demands and task.actual_finish is None
            spans = (
                list(self.clock.task_time(task, task).spans(slot.work_start, slot.finish)) if running else []
            )
            for resource_id, units in task.demands.items():
                spent[resource_id] = spent.get(resource_id, 0) + millionths(units)
                held.setdefault(resource_id, []).extend((*span, millionths(units), task_id) for span in spans)
        for resource in self.project.resources:
            if resource.capacity is None:
                continue
            if resource.renewable:
                steps = self._steps(resource, held.get(resource.id, []))
            else:
                steps = [(self.earliest, millionths(resource.capacity) - spent.get(resource.id, 0))]
            yield Supply(resource, steps)

    def _steps(self, resource: Resource, held: list[Use]) -> list[tuple[int, int]]:
        left = {self.earliest: millionths(resource.capacity or 0)}
        for tick, load, capacity in load_steps(self.project, resource, held):
            left[max(self.earliest, self.time(tick))] = max(0, capacity - load)
        return [step for last, step in pairwise([(0, -1), *left.items()]) if step[1] != last[1]]
