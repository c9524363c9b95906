"""What every chart of a result shows, whatever draws it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Literal

from tautplan.analysis import analyse
from tautplan.model.resource import Resource
from tautplan.model.schedule import Placement, Schedule, Slot, to_slots
from tautplan.model.task import Mode, Task
from tautplan.model.values import MILLIONTHS
from tautplan.model.work import pauses_of, uses_of
from tautplan.report.load_series import Load, loads
from tautplan.report.sentences import Sentences
from tautplan.result import Result

Kind = Literal["task", "milestone", "summary", "effort"]


class Chart:
    """A schedule in ticks, beside the unlevelled one. A result without a schedule shows the latter alone."""

    def __init__(self, result: Result, schedule: Schedule, previous: Schedule | None = None) -> None:
        self.result = result
        self.project = project = result.staffed
        self.levelled = result.schedule is not None
        self.slots = to_slots(project, schedule)
        self.before = to_slots(project, result.unlevelled or schedule)
        self.previous: Mapping[str, Placement] = previous or {}
        """The schedule before the planner's last change, if the chart is to show what that moved."""
        self.sentence = Sentences(project)
        self.analysis = analyse(result) if self.levelled else None
        self.missed: dict[str, list[str]] = {}
        """The messages of the deadlines that each task misses."""
        for finding in result.late:
            self.missed.setdefault(finding.tasks[0], []).append(self.sentence(finding.message))

    @cached_property
    def span(self) -> tuple[int, int]:
        """From the first bar to the last, or to a deadline that comes soon after it."""
        slots = [*self.slots.values(), *self.before.values()]
        start, finish = min(slot.start for slot in slots), max(slot.finish for slot in slots)
        finish = max([finish, *(self.project.clock.tick(place.finish) for place in self.previous.values())])
        dates = (each for task in self.project.tasks for each in (task.deadline, task.due) if each)
        deadlines = map(self.project.clock.tick, dates)
        return start, max([finish, *(tick for tick in deadlines if 4 * (tick - finish) < finish - start)])

    @cached_property
    def loads(self) -> dict[str, Load]:
        return loads(self.project, self.slots) if self.levelled else {}

    @cached_property
    def loads_before(self) -> dict[str, Load]:
        return loads(self.project, self.before)

    @cached_property
    def loaded(self) -> list[Resource]:
        """The renewable resources that have work to do, those that were overloaded first."""
        found = [each for each in self.project.resources if each.id in self.loads_before]
        return sorted(found, key=lambda each: not self.loads_before[each.id].overloads)

    @property
    def status_tick(self) -> int | None:
        moment = self.project.status_date
        return None if moment is None else self.project.clock.tick(moment)

    def kind(self, task: Task) -> Kind:
        if task.id in self.project.children:
            return "summary"
        if task.level_of_effort:
            return "effort"
        return "milestone" if self.slots[task.id].start == self.slots[task.id].finish else "task"

    def mode(self, task: Task) -> Mode | Task:
        return task.all_modes[self.slots[task.id].mode]

    def critical(self, task: Task) -> bool:
        return self.analysis is not None and self.analysis[task.id].critical

    def moved_from(self, task: Task) -> Slot | None:
        before = self.before[task.id]
        return None if before[:2] == self.slots[task.id][:2] else before

    def changed_from(self, task: Task) -> tuple[int, int] | None:
        """The task's start and finish in the previous schedule, if they differ."""
        if (place := self.previous.get(task.id)) is None:
            return None
        was = self.project.clock.tick(place.start), self.project.clock.tick(place.finish)
        return None if was == self.slots[task.id][:2] else was

    def why(self, task_id: str) -> str:
        return "" if self.analysis is None else self.sentence(self.analysis.sentence(task_id))

    def pauses(self, task: Task) -> list[tuple[int, int]]:
        """Where the work that is left rests, other than for nights and days off."""
        return pauses_of(self.project, task, self.slots[task.id]) if self.kind(task) == "task" else []

    def bars(self, task: Task) -> list[tuple[int, int]]:
        """The work that is left, cut at each pause."""
        slot = self.slots[task.id]
        edges = [slot.work_start, *(tick for pause in self.pauses(task) for tick in pause), slot.finish]
        return list(zip(edges[::2], edges[1::2], strict=True))

    def part_uses(self, task: Task) -> dict[str, list[tuple[int, int, float]]]:
        """The start, finish and units of each use, for the resources that are not held evenly throughout."""
        found: dict[str, list[tuple[int, int, float]]] = {}
        if (task.contours or task.independent_resources) and task.actual_finish is None:
            for piece, (start, finish) in uses_of(self.project, task, self.slots[task.id]):
                found.setdefault(piece.resource, []).append((start, finish, piece.units / MILLIONTHS))
        bars = self.bars(task) if found else []
        return {name: uses for name, uses in found.items() if [use[:2] for use in uses] != bars}

    def done_until(self, task: Task) -> int | None:
        """Where the bar of the work that is done ends."""
        slot = self.slots[task.id]
        if task.actual_start is None or self.kind(task) != "task":
            return None
        if task.actual_finish is not None:
            return slot.finish
        rest = slot.finish if slot.resume is None else slot.resume
        return max(slot.start, min(rest, self.project.clock.now or slot.work_start))

    def free_time(self, start: int, finish: int) -> list[tuple[int, int]]:
        """The stretches in which the project's calendar does not work."""
        edges = [
            start,
            *(tick for span in self.project.clock.project_time.spans(start, finish) for tick in span),
        ]
        return [gap for gap in zip(edges[::2], [*edges[1::2], finish], strict=True) if gap[0] < gap[1]]


def chart_of(result: Result, previous: Schedule | None = None) -> Chart | None:
    """None if there are no dates to show."""
    schedule = result.schedule or result.unlevelled
    return Chart(result, schedule, previous if result.schedule else None) if schedule else None
