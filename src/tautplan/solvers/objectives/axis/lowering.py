"""A project as arrays on one axis of working time, and its schedules back again."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from tautplan.model.loads import resource_uses
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task
from tautplan.model.values import millionths
from tautplan.search.network import Integers
from tautplan.solvers.objectives.axis.formulation import End, Formulation, TimeLag
from tautplan.solvers.objectives.axis.schedules import to_slots
from tautplan.solvers.objectives.axis.working_time import OffAxisError
from tautplan.solvers.rcpsp.multimode.lowering import Budgets, lower_budgets, usable_modes


class Arc(NamedTuple):
    """One end of `after` comes at least `lag` after one end of `before`."""

    before: int
    after: int
    lag: int
    from_finish: bool
    to_finish: bool


class AxisInstance:
    """The tasks that can move, with their usable modes. Times are whole steps from the first that can work.

    Task t has the modes `first[t]:first[t + 1]`. The constructor raises `OffAxisError`.
    """

    def __init__(self, project: Project) -> None:
        self.formulation = formulation = Formulation(project)
        self.project = project
        self.tasks = [project.task_by_id[each] for each in formulation.lengths]
        self.index = {task.id: position for position, task in enumerate(self.tasks)}
        self._fixed = [project.task_by_id[each] for each in formulation.fixed]
        self.modes = usable_modes(project, [*self.tasks, *self._fixed])[: len(self.tasks)]
        self.owners = [
            (task, mode) for task, kept in zip(self.tasks, self.modes, strict=True) for mode in kept
        ]
        """The task and the mode that each mode here stands for."""
        self.first = np.cumsum([0, *map(len, self.modes)])
        self.step, horizon = formulation.unit_and_horizon()
        self.horizon = self.steps(horizon)
        lengths = [formulation.lengths[task.id][mode] for task, mode in self.owners]
        self.duration = np.array(lengths, np.int64) // self.step
        self.release = np.array(
            [self.steps(formulation.first_time(task.id)) for task in self.tasks], np.int64
        )
        self.arcs = [arc for time_lag in formulation.time_lags for arc in self._arcs(time_lag)]
        self.fixed_uses = resource_uses(project, formulation.fixed)
        self.resources = [each for each in project.resources if each.renewable]
        self.uses = self._uses()
        """Rows (mode, resource, units), in millionths."""

    def steps(self, time: int) -> int:
        """A time of the formulation, rounded down."""
        return (time - self.formulation.earliest) // self.step

    def steps_at(self, tick: int) -> int:
        return self.steps(self.formulation.time(tick))

    def budgets(self, dummies: int = 0) -> Budgets:
        """With so many more tasks that spend nothing."""
        tasks = [*self.tasks, *[Task("dummy")] * dummies, *self._fixed]
        first, cost, limit = lower_budgets(
            self.project, tasks, self.modes + [[0]] * (len(tasks) - len(self.modes))
        )
        first = first[: len(self.tasks) + dummies + 1]
        return Budgets(first, cost[: first[-1]], limit)

    def lower(self, slots: Mapping[str, Slot]) -> tuple[Integers, Integers]:
        """A valid schedule's starts, and its modes as counted among each task's."""
        starts = [self.steps_at(slots[task.id].work_start) for task in self.tasks]
        modes = [kept.index(slots[task.id].mode) for task, kept in zip(self.tasks, self.modes, strict=True)]
        return np.array(starts, np.int64), np.array(modes, np.int64)

    def lift(self, starts: Integers, modes: Integers, opening: int) -> dict[str, Slot]:
        """No milestone stands before the tick `opening`, if only time off lies between the two."""
        formulation = self.formulation
        placed = zip(self.tasks, self.modes, starts.tolist(), modes.tolist(), strict=False)
        times = {
            task.id: (formulation.earliest + start * self.step, kept[mode])
            for task, kept, start, mode in placed
        }
        slots = to_slots(formulation, times)
        for task in self.tasks if self.project.dated else ():
            slot = slots[task.id]
            if slot.start == slot.finish < opening and not formulation.axis.between(slot.start, opening):
                slots[task.id] = slot._replace(start=opening, finish=opening)
        return slots

    def opening(self, slots: Mapping[str, Slot]) -> int:
        """The tick at which a schedule's first milestones stand."""
        first = min(slots[task.id].start for task in self.tasks)
        return min(first, self.formulation.axis.next_start(self.project.clock.now))

    def _uses(self) -> Integers:
        column = {resource.id: position for position, resource in enumerate(self.resources)}
        rows = [
            (position, column[resource], millionths(units))
            for position, (task, mode) in enumerate(self.owners)
            for resource, units in task.all_modes[mode].demands.items()
            if resource in column and self.duration[position] and millionths(units)
        ]
        return np.array(rows, np.int64).reshape(-1, 3)

    def _arcs(self, time_lag: TimeLag) -> Iterator[Arc]:
        """What follows a known time raises a release."""
        before, after, least, _ = time_lag
        if after.task not in self.index or self.formulation.known_tick(after) is not None:
            raise OffAxisError
        task, to_finish = self.index[after.task], after.side == "finish"
        if before is None:
            self._hold(task, to_finish, least)
            return
        if before.task in self.project.children and before.side != "finish":
            raise OffAxisError
        for part in self.formulation.parts(before.task):
            if (tick := self.formulation.known_tick(End(part.id, before.side))) is not None:
                self._hold(task, to_finish, self.formulation.time(tick) + least)
            else:
                yield Arc(self.index[part.id], task, least // self.step, before.side == "finish", to_finish)

    def _hold(self, task: int, to_finish: bool, time: int) -> None:
        if to_finish and len(self.modes[task]) > 1:
            raise OffAxisError
        least = self.steps(time) - to_finish * self.duration[self.first[task]]
        self.release[task] = max(self.release[task], least)
