"""The shape of a task's remaining work: how long it runs, where it rests, and when it holds each resource."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple

from tautplan.model.task import Task
from tautplan.model.values import FrozenMap, millionths
from tautplan.model.worktime import Span, WorkTime, unite

if TYPE_CHECKING:
    from tautplan.model.project import Project
    from tautplan.model.schedule import Slot


class Piece(NamedTuple):
    """A stretch in which a task holds a resource. It counts in `time` from the task's start."""

    resource: str
    units: int
    """In millionths."""
    time: WorkTime
    offset: int
    length: int

    def at(self, start: int) -> Span:
        """Its first and last instant, if the task's work starts at this tick."""
        begin = self.time.worked(start) + self.offset
        return self.time.latest(begin), self.time.earliest(begin + self.length)


class Shape(NamedTuple):
    """A task's remaining work in one mode, wherever it is placed. Lengths are working ticks."""

    time: WorkTime
    length: int
    """From the start to the finish, saved pauses included. With `ends` it is the least that this can be."""
    rests: Sequence[Span] = ()
    """The saved pauses, counted from the start."""
    ends: Sequence[tuple[WorkTime, int]] = ()
    """How long independent resources work on each of their calendars."""
    own_times: Mapping[str, WorkTime] = FrozenMap()
    """When each independent resource works."""

    def finish(self, start: int) -> int:
        if not self.ends:
            return self.time.add(start, self.length)
        return max(time.add(start, length) for time, length in self.ends)

    def start(self, finish: int) -> int:
        """The last start that finishes by this tick."""
        if not self.length:
            return finish
        ends = self.ends or [(self.time, self.length)]
        return min(time.latest(time.worked(finish) - length) for time, length in ends)

    def fits(self, start: int, finish: int) -> bool:
        """Whether work from `start` ends at `finish`, or with only free time between the two."""
        if not self.length:
            return start == finish
        if not self.ends:
            return self.time.between(start, finish) == self.length
        return not self.time.between(self.finish(start), finish)


def shape_of(project: "Project", task: Task, mode: int = 0, *, pausing: bool = True) -> Shape:
    """Without `pausing`, a splittable task runs on through the work that it would pause round."""
    clock, chosen = project.clock, task.modes[mode] if task.modes else task
    length = clock.length(chosen.duration if task.remaining is None else task.remaining, task.elapsed)
    time = clock.task_time(task, chosen)
    if task.splittable and pausing:
        time = project.interruptions.get((task.id, mode), time)
    if not (length and (task.pauses or task.independent_resources)):
        return Shape(time, length)
    rests, rested = [], 0
    for after, pause in task.pauses:
        if 0 < (begin := clock.length(after, task.elapsed)) < length:
            rests.append((begin + rested, begin + rested + clock.length(pause, task.elapsed)))
            rested += rests[-1][1] - rests[-1][0]
    own_times = clock.resource_times(task, chosen)
    for resource, own in own_times.items() if task.splittable and pausing else ():
        own_times[resource] = project.interruptions.get((task.id, mode, resource), own)
    shape = Shape(time, length + rested, rests, (), own_times)
    ends: dict[WorkTime, int] = {}
    for piece in pieces_of(project, task, mode, shape) if own_times else ():
        ends[piece.time] = max(ends.get(piece.time, 0), piece.offset + piece.length)
    return shape._replace(length=max(ends.values()), ends=tuple(ends.items())) if ends else shape


def shape_at(project: "Project", task: Task, slot: "Slot") -> Shape:
    """The shape that a task has in a slot. In unlevelled dates a splittable task does not pause."""
    shape = shape_of(project, task, slot.mode)
    if task.splittable and not shape.fits(slot.work_start, slot.finish):
        return shape_of(project, task, slot.mode, pausing=False)
    return shape


def is_even(task: Task) -> bool:
    """Whether the task holds all its resources in full whenever it works."""
    return not (task.contours or task.pauses or task.independent_resources)


def pieces_of(project: "Project", task: Task, mode: int, shape: Shape) -> Iterator[Piece]:
    """When the task holds its renewable resources."""
    clock, chosen = project.clock, task.modes[mode] if task.modes else task
    own_times = shape.own_times
    whole = clock.length(chosen.duration if task.remaining is None else task.remaining, task.elapsed)
    for resource, demand in chosen.demands.items() if whole else ():
        if not project.resource_by_id[resource].renewable:
            continue
        stretches, reached = [(0, whole, demand)], 0
        if resource in task.contours:
            stretches = [
                (clock.length(start, task.elapsed), clock.length(finish, task.elapsed), units)
                for start, finish, units in task.contours[resource]
            ]
        for start, finish, units in stretches:
            start, reached = max(start, reached), finish if own_times else min(finish, whole)
            for low, high in _round_rests(start, reached, shape.rests):
                yield Piece(resource, millionths(units), own_times.get(resource, shape.time), low, high - low)


def _round_rests(start: int, finish: int, rests: Sequence[Span]) -> Iterator[Span]:
    """A stretch of work, cut at each rest and pushed on by it."""
    for low, high in rests:
        if start < low < finish:
            yield start, low
        if low < finish:
            start, finish = max(start, low) + high - low, finish + high - low
    if start < finish:
        yield start, finish


def uses_of(project: "Project", task: Task, slot: "Slot") -> Iterator[tuple[Piece, Span]]:
    """Each piece of a placed task, with its first and last instant. In between it works in `piece.time`."""
    for piece in pieces_of(project, task, slot.mode, shape_at(project, task, slot)):
        yield piece, piece.at(slot.work_start)


def pauses_of(project: "Project", task: Task, slot: "Slot") -> list[Span]:
    """Where a placed task's remaining work rests in working time: from each stop to the restart."""
    if not (task.pauses or task.splittable) or task.actual_finish is not None:
        return []
    calendar = project.clock.task_time(task, task.all_modes[slot.mode])
    spans = pairwise(work_spans(project, task, slot))
    return [(stop, restart) for (_, stop), (restart, _) in spans if calendar.between(stop, restart)]


def work_spans(project: "Project", task: Task, slot: "Slot") -> list[Span]:
    """The stretches in which a placed task's remaining work is done, so without nights or pauses."""
    shape = shape_at(project, task, slot)
    if shape.ends:
        return unite(span for piece, ends in uses_of(project, task, slot) for span in piece.time.spans(*ends))
    time, begin = shape.time, shape.time.worked(slot.work_start)
    edges = [slot.work_start, *(time.earliest(begin + edge) for rest in shape.rests for edge in rest)]
    parts = zip(edges[::2], [*edges[1::2], slot.finish], strict=True)
    return unite(span for part in parts for span in time.spans(*part))
