"""A general project's nodes as the prover's tasks, with what they hold and spend."""

import numpy as np

from tautplan.search.network import Integers
from tautplan.solvers.exact.native.constraints import Constraints, Demand, Use
from tautplan.solvers.exact.native.formulation import Formulation, Mode, Task
from tautplan.solvers.general.lowering.tables import FIXED, TASK, Lowered, Records, node_of_each_mode
from tautplan.solvers.general.proof.axis import Axis, Carry, working_calendars
from tautplan.solvers.general.proof.supplies import capacities, demand_units

WAITING = -1
"""The nudge that goes with a lag one tick too long, to give the moment at which that tick's work opens."""


class Nodes:
    """A task for each listed node. Only those of the kind TASK take time."""

    def __init__(self, lowered: Lowered, axis: Axis) -> None:
        self._lowered, self._tables, self._axis = lowered, lowered.tables, axis
        breaks = {each: times for each in self._calendars_in_use() if len(times := axis.breaks(each))}
        self._constraints = Constraints(capacities(lowered, axis), breaks)
        self._units = demand_units(lowered).tolist()
        self.formulation = Formulation(self._constraints, axis.horizon)
        for node in self._tables.nodes[: self._tables.size]:
            if node.kind == TASK:
                self._add_task(node)
            else:
                self.formulation.add_task([Mode(0, {})] * int(node.end_mode - node.first_mode))
        self._add_budgets()
        self._add_work()

    def add_carry(self, source: int, target: int, corners: Integers, guard: int) -> None:
        """Most carries are plain lags in the prover's time."""
        lags = corners[:, 1] - corners[:, 0]
        if (lags == lags[0]).all():
            self._constraints.add_lag(source, target, int(lags[0]), guard)
        else:
            self._constraints.add_function(source, target, corners, guard)

    def tie_start_to_finish(self, index: int) -> None:
        """Let a later finish pull the start along. For independent resources this is relaxed."""
        node, task = self._tables.nodes[index], self.formulation.tasks[index]
        modes = self._tables.modes[node.first_mode : node.end_mode]
        for mode, own, literal in zip(modes, task.modes, task.literals, strict=True):
            if not self._stretches(mode):
                self._constraints.add_lag(task.finish, task.start, -own.length, literal)
            elif mode.end_length == mode.end_use:
                self._axis.whole_unit = 1  # A finish just after a break needs a start just after one.
                self.add_carry(task.finish, task.start, _inverse(self._finishes(mode)), literal)

    def _calendars_in_use(self) -> set[int]:
        return {*working_calendars(self._lowered), *self._tables.uses.calendar[: self._end_of_uses].tolist()}

    @property
    def _end_of_uses(self) -> int:
        return int(
            self._tables.modes.end_length[self._tables.nodes.end_mode[self._tables.first_fixed - 1] - 1]
        )

    def _length(self, ticks: int) -> int:
        return int(self._axis.in_units(np.array([ticks]))[0])

    def _stretches(self, mode: Records) -> bool:
        """Whether the time that it takes depends on when it starts."""
        return bool(
            mode.length and (mode.calendar in self._constraints.breaks or mode.end_length > mode.end_use)
        )

    def _is_whole(self, mode: Records, use: Records) -> bool:
        return bool(
            use.length == mode.length and use.calendar == mode.calendar and mode.end_length == mode.end_use
        )

    def _finishes(self, work: Records, offset: int = 0) -> Integers:
        """From a start to the end of a mode or a use."""
        return self._axis.corners(True, Carry(int(work.calendar), int(offset + work.length)), 0)

    def _openings(self, calendar: int, offset: int) -> Integers:
        return self._axis.corners(True, Carry(calendar, offset + 1), WAITING)

    def _add_task(self, node: Records) -> None:
        modes = self._tables.modes[node.first_mode : node.end_mode]
        uses = [self._tables.uses[mode.first_use : mode.end_use] for mode in modes]
        own = [
            Mode(self._length(mode.length), self._whole_demands(mode, held), int(mode.calendar))
            for mode, held in zip(modes, uses, strict=True)
        ]
        earliest = max(0, int(self._axis.count([node.release])[0]))
        task = self.formulation.add_task(own, earliest, any(map(self._stretches, modes)))
        for mode, held, literal in zip(modes, uses, task.literals, strict=True):
            if (mode.length or node.waits) and mode.calendar in self._constraints.breaks:
                self.add_carry(task.start, task.start, self._openings(int(mode.calendar), 0), literal)
            if self._stretches(mode):
                for work in (mode, *self._tables.uses[mode.end_use : mode.end_length]):
                    self.add_carry(task.start, task.finish, self._finishes(work), literal)
            for use in held:
                if not self._is_whole(mode, use):
                    self._add_piece(task, literal, use)

    def _whole_demands(self, mode: Records, uses: Records) -> dict[int, int]:
        return {int(use.resource): self._amount(use) for use in uses if self._is_whole(mode, use)}

    def _amount(self, use: Records) -> int:
        return int(use.units // self._units[use.resource])

    def _add_piece(self, task: Task, literal: int, use: Records) -> None:
        """A use for a part of the task, or on a calendar of its own."""
        constraints, calendar, length = self._constraints, int(use.calendar), self._length(use.length)
        start = task.start - self._length(use.offset)
        finish = start - length
        if calendar in constraints.breaks:
            finish = constraints.new_variable(0, self._axis.horizon)
            self.add_carry(task.start, finish, self._finishes(use, use.offset), literal)
            if use.offset:
                start, openings = (
                    constraints.new_variable(0, self._axis.horizon),
                    self._openings(calendar, int(use.offset)),
                )
                self.add_carry(task.start, start, openings, literal)
                self.add_carry(start, task.start, _inverse(openings), literal)
        units = {int(use.resource): self._amount(use)}
        constraints.uses.append(Use(start, finish, calendar, [Demand(literal, units, units, length)]))

    def _by_task(self, values: list[int]) -> list[list[int]]:
        return [values[node.first_mode : node.end_mode] for node in self._tables.nodes[: self._tables.size]]

    def _add_budgets(self) -> None:
        tables, (spending, amounts) = self._tables, self._lowered.budgets
        owners = node_of_each_mode(tables)
        spending = spending * np.isin(tables.nodes.kind[owners], (TASK, FIXED))[:, None]
        for column, amount in zip(spending.T, amounts.tolist(), strict=True):
            spent = sum(column[owners >= tables.size].tolist())
            self.formulation.add_sum(self._by_task(column.tolist()), amount - spent)

    def _add_work(self) -> None:
        """A resource's work must fit before the makespan. That is implied, but it rules modes out early."""
        tables = self._tables
        if len(tables.modes) > len(tables.nodes):
            work = [[0] * len(tables.modes) for _ in self._units]
            for number, mode in enumerate(tables.modes[: tables.nodes.end_mode[tables.first_fixed - 1]]):
                for use in tables.uses[mode.first_use : mode.end_use]:
                    work[use.resource][number] += self._amount(use) * int(use.length // self._axis.unit)
            for values, steps in zip(work, self._constraints.capacities, strict=True):
                self.formulation.add_implied_sum(self._by_task(values), 0, int(steps[:, 1].max()))


def _inverse(corners: Integers) -> Integers:
    """The corners of the least time at which a function reaches each value, from 0 up."""
    x, y = corners.T
    values = np.unique(np.append(y[:, None] + np.arange(2), 0).clip(min=0))
    row = np.searchsorted(y, values).clip(1, len(y) - 1)
    times = np.where(values <= y[0], x[0], np.minimum(x[row - 1] + values - y[row - 1], x[row]))
    return np.column_stack((values, np.where(values > y[-1], x[-1] + 1, times)))
