"""Spell out when an assignment works. MS Project has no other place for contours and splits."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from tautplan.formats.mspdi.reading.assignments import timephased_records
from tautplan.formats.mspdi.record import Record, show_minutes
from tautplan.formats.mspdi.schema import CONTOURED, FLAT, REMAINING_WORK, TENTHS_A_MINUTE
from tautplan.model.calendar import DAY
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.model.work import uses_of, work_spans
from tautplan.model.worktime import Span, WorkTime

_HOURS, _DAYS = 1, 2


class Run(NamedTuple):
    """A stretch of even work between two ticks, broken only by free time. With 0 units it is a pause."""

    start: int
    finish: int
    minutes: int
    units: float


class TaskWork:
    """The remaining work of a placed task, in runs."""

    def __init__(self, project: Project, task: Task, slot: Slot) -> None:
        self._clock, self._task, self._slot = project.clock, task, slot
        self._time = project.clock.task_time(task, task)
        self._own_times = project.clock.resource_times(task, task)
        unfinished = task.actual_finish is None and slot.work_start < slot.finish
        self._runs: dict[str | None, list[Run]] = {None: []}
        if unfinished:
            _add_runs(self._runs[None], work_spans(project, task, slot), 1, self._time)
        for piece, ends in uses_of(project, task, slot) if unfinished else ():
            runs, time = (
                self._runs.setdefault(piece.resource, []),
                self._own_times.get(piece.resource, self._time),
            )
            _add_runs(runs, piece.time.spans(*ends), piece.units / 1e6, time)

    @property
    def minutes(self) -> int:
        """For how long the task works."""
        return sum(run.minutes for run in self._runs[None] if run.units)

    @property
    def is_split(self) -> bool:
        return len(self._runs[None]) > 1

    def work_of(self, resource: str | None) -> float:
        return sum(run.minutes * run.units for run in self._runs_of(resource))

    def write(self, assignment: Record, resource: str | None, work: float) -> None:
        """Give an assignment its dates and timephased work, which add up to `work` unless that is 0."""
        if not (runs := self._runs_of(resource)):
            return
        moment, time = self._clock.moment, self._own_times.get(resource or "", self._time)
        even = len(runs) == 1 and runs[0].minutes == time.between(self._slot.work_start, self._slot.finish)
        as_stated = abs((assignment.number("Units") or runs[0].units) - runs[0].units) < 1e-6
        plain = even and (as_stated or resource not in self._task.demands)
        put = assignment.update if plain and not self._own_times else assignment.set
        if not assignment.date("ActualStart"):
            put("Start", moment(runs[0].start))
        put("Finish", moment(runs[-1].finish))
        delay = time.between(self._slot.start, runs[0].start) if not assignment.date("ActualStart") else 0
        if self._task.actual_start is None and (delay or assignment.number("Delay")):
            assignment.set("Delay", delay * TENTHS_A_MINUTE)
        flatten(assignment)
        if not plain:
            self._spell_out(assignment, runs, work / self.work_of(resource) if work else 1)

    def _runs_of(self, resource: str | None) -> list[Run]:
        """An assignment that holds nothing goes along with the task."""
        return self._runs.get(resource) or self._runs[None]

    def _spell_out(self, assignment: Record, runs: Sequence[Run], scale: float) -> None:
        named = assignment.whole("WorkContour") != FLAT
        if not all(run.units for run in runs) or (len(runs) > 1 and not named):
            assignment.set("WorkContour", CONTOURED)
        for start, finish, minutes, units in runs:
            assignment.insert("TimephasedData").extend(
                Type=REMAINING_WORK,
                UID=assignment.whole("UID"),
                Start=self._clock.moment(start),
                Finish=self._clock.moment(finish),
                Unit=_DAYS if finish - start >= DAY else _HOURS,
                Value=show_minutes(minutes * units * scale),
            )


def flatten(assignment: Record) -> None:
    """Without timephased data, MS Project spreads the remaining work anew. Actuals and baselines stay."""
    for piece in timephased_records(assignment):
        piece.remove()
    if assignment.whole("WorkContour") == CONTOURED and not assignment.minutes("ActualWork"):
        assignment.set("WorkContour", FLAT)


def _add_runs(runs: list[Run], spans: Iterable[Span], units: float, calendar: WorkTime) -> None:
    for start, finish in spans:
        if runs and (idle := calendar.between(runs[-1].finish, start)):
            runs.append(Run(runs[-1].finish, start, idle, 0))
        if runs and runs[-1].units == units:
            runs[-1] = Run(runs[-1].start, finish, runs[-1].minutes + finish - start, units)
        else:
            runs.append(Run(start, finish, finish - start, units))
