"""A scheduling problem as the prover's constraints: tasks with modes, resources, budgets and a makespan."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.search.network import Integers
from tautplan.solvers.exact.native.constraints import Constraints, Demand, TooLargeError, Use
from tautplan.solvers.exact.native.literals import FALSE, SHIFT, TRUE, negated, negative
from tautplan.solvers.exact.native.propagators.linear import Chain

MOST_ORDERED_TASKS = 600
"""Finding the pairs that cannot overlap takes quadratic time, or more."""
_MOST_ORDERS = 30_000


class Mode(NamedTuple):
    """A way to do a task. It holds its demands from start to finish, while its calendar works."""

    length: int
    """The least time from start to finish."""
    demands: Mapping[int, int]
    calendar: int = 0


class Schedule(NamedTuple):
    """By task. A mode is a position among the task's own."""

    starts: Integers
    finishes: Integers
    modes: Integers


class Task:
    """A task's views, and the literals that say which mode it takes."""

    def __init__(self, constraints: Constraints, start: int, finish: int, modes: Sequence[Mode]) -> None:
        self._constraints, self.start, self.finish, self.modes = constraints, start, finish, modes
        self._all = (1 << len(modes)) - 1
        self.subsets = {0: FALSE, self._all: TRUE}
        """By bit mask of modes, the literal that the task takes one of them."""
        self.literals = [self._new_subset(1 << mode) for mode in range(len(modes))]
        if len(modes) > 2:
            constraints.add_clause(self.literals)
            for pair in combinations(self.literals, 2):
                constraints.add_clause([negated(literal) for literal in pair])
        constraints.choices += self.literals[:-1]

    def takes(self, chosen: Sequence[bool]) -> int:
        """The literal that its mode is one of the chosen."""
        mask = sum(1 << mode for mode, is_chosen in enumerate(chosen) if is_chosen)
        if mask not in self.subsets:
            literal = self._new_subset(mask)
            for side, wanted in ((literal, True), (negated(literal), False)):
                inside = [each for each, is_in in zip(self.literals, chosen, strict=True) if is_in == wanted]
                self._constraints.add_clause([negated(side), *inside])
                for each in inside:
                    self._constraints.add_clause([negated(each), side])
        return self.subsets[mask]

    def steps(self, values: Sequence[int]) -> list[tuple[int, int, int]]:
        """For each of the modes' values above the least: the literal of reaching it, its rise, itself."""
        return [
            (self.takes([value >= high for value in values]), high - low, high)
            for low, high in pairwise(sorted(set(values)))
        ]

    def chain(self, values: Sequence[int]) -> Chain:
        """The terms that add up to the mode's value, less the least one."""
        return [(literal - 1, rise) for literal, rise, _ in self.steps(values)]

    def _new_subset(self, mask: int) -> int:
        if mask not in self.subsets:
            literal = self._constraints.new_literal()
            self.subsets[mask], self.subsets[self._all ^ mask] = literal, negated(literal)
        return self.subsets[mask]


class Formulation:
    """Add tasks, then their lags to `constraints`, and then `close`. No task finishes after the horizon."""

    def __init__(self, constraints: Constraints, horizon: int) -> None:
        self.constraints, self.horizon = constraints, horizon
        self.makespan = constraints.new_variable(0, horizon)
        self.objective = self.makespan
        """The view to minimise."""
        self.tasks: list[Task] = []
        self._orders = np.zeros((3, 0), np.int64)

    @property
    def has_modes(self) -> bool:
        """Whether most tasks have a choice."""
        return 2 * sum(len(task.modes) > 1 for task in self.tasks) > len(self.tasks)

    def add_task(self, modes: Sequence[Mode], earliest: int = 0, stretches: bool = False) -> Task:
        """A task that `stretches` may take longer than its mode's length, by lags that the caller adds."""
        constraints, lengths = self.constraints, [mode.length for mode in modes]
        start = constraints.new_variable(earliest, self.horizon - min(lengths))
        has_own_finish = stretches or min(lengths) < max(lengths)
        finish = constraints.new_variable(earliest, self.horizon) if has_own_finish else start - lengths[0]
        task = Task(constraints, start, finish, modes)
        if has_own_finish:
            for literal, _, length in [(TRUE, 0, min(lengths)), *task.steps(lengths)]:
                constraints.add_lag(start, finish, length, literal)
        for calendar in sorted({mode.calendar for mode in modes}):
            if layers := _layers(task, calendar):
                constraints.uses.append(Use(start, finish, calendar, layers))
        constraints.times.append(start)
        self.tasks.append(task)
        return task

    def add_sum(self, values: Sequence[Sequence[int]], limit: int, a_period: int = 0) -> None:
        """The values of the tasks' modes add up to at most `limit`, plus `a_period` times the makespan."""
        chains = [task.chain(row) for task, row in zip(self.tasks, values, strict=True)]
        chains += [[(negative(self.makespan), a_period)]] if a_period else []
        self.constraints.add_inequality(chains, limit - sum(map(min, values)))

    def add_implied_sum(self, values: Sequence[Sequence[int]], limit: int, a_period: int) -> None:
        """A sum that the other constraints imply, and that can so be left out if it is too large."""
        with suppress(TooLargeError):
            self.add_sum(values, limit, a_period)

    def close(self, precedences: Integers) -> None:
        """`precedences` has rows (before, after) for which the lags put a finish before a start."""
        for index in np.setdiff1d(np.arange(len(self.tasks)), precedences[:, 0]).tolist():
            self.constraints.add_lag(self.tasks[index].finish, self.makespan)
        if len(self.tasks) <= MOST_ORDERED_TASKS:
            ordered = _closure(len(self.tasks), precedences)
            pairs = np.argwhere(np.triu(self._clashes() & ~ordered & ~ordered.T, 1))
            if len(pairs) <= _MOST_ORDERS:
                self._add_orders(pairs)

    def read(self, bounds: Integers) -> Schedule:
        """The schedule in a solution's bounds."""
        values = bounds.tolist()
        modes = [[values[each >> SHIFT] >= each for each in task.literals].index(True) for task in self.tasks]
        starts, finishes = np.array([(task.start, task.finish) for task in self.tasks]).T
        return Schedule(
            bounds[starts >> SHIFT] - starts, bounds[finishes >> SHIFT] - finishes, np.array(modes)
        )

    def guide(self, schedule: Schedule) -> Integers:
        """Bounds that stand for a schedule. It need not be valid, since it only steers the search."""
        bounds = np.array(self.constraints.bounds)
        starts, finishes = np.array([(task.start, task.finish) for task in self.tasks]).T
        literal, before, after = self._orders
        chosen = [
            literal
            for task, mode in zip(self.tasks, schedule.modes.tolist(), strict=True)
            for mask, literal in task.subsets.items()
            if mask >> mode & 1
        ]
        for literals in (
            np.where(schedule.starts[before] < schedule.starts[after], literal, negated(literal)),
            finishes + schedule.finishes.clip(max=self.horizon + 1),
            starts + schedule.starts.clip(max=self.horizon + 1),
            np.array([*chosen, self.makespan + self.horizon]),
        ):
            bounds[literals >> SHIFT] = literals
        return bounds

    def _clashes(self) -> NDArray[np.bool_]:
        """Which tasks cannot overlap in any modes. On different calendars they might interleave."""
        clash = np.zeros((len(self.tasks),) * 2, np.bool_)
        sure = [use for use in self.constraints.uses if use.layers[0].presence == TRUE]
        index = {(task.start, task.finish): position for position, task in enumerate(self.tasks)}
        users: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for use in sure:
            for resource, units in use.layers[0].units.items() if use[:2] in index else ():
                users.setdefault((resource, use.calendar), []).append((index[use[:2]], units))
        for (resource, _), rows in users.items():
            tasks, units = np.array(rows).T
            clash[np.ix_(tasks, tasks)] |= (
                units[:, None] + units > self.constraints.capacities[resource][:, 1].max()
            )
        return clash

    def _add_orders(self, pairs: Integers) -> None:
        """Which of two tasks goes first is a better thing to learn about than their times."""
        literals = [self.constraints.new_literal() for _ in pairs]
        for literal, (one, other) in zip(literals, pairs.tolist(), strict=True):
            first, second = self.tasks[one], self.tasks[other]
            self.constraints.lags.append((first.finish, second.start, literal, 0))
            self.constraints.lags.append((second.finish, first.start, negated(literal), 0))
        self._orders = np.vstack((np.array(literals, np.int64), pairs.T))


def _layers(task: Task, calendar: int) -> list[Demand]:
    """A layer for each set of modes that takes more of some resource than the other modes do."""
    demands = [mode.demands if mode.length and mode.calendar == calendar else {} for mode in task.modes]
    if len(demands) == 1:
        return [Demand(TRUE, demands[0], demands[0], task.modes[0].length)] if demands[0] else []
    resources = sorted({resource for each in demands for resource in each})
    rises: dict[tuple[bool, ...], dict[int, int]] = {}
    for resource in resources:
        values = [each.get(resource, 0) for each in demands]
        for low, high in pairwise(sorted({0, *values})):
            rises.setdefault(tuple(value >= high for value in values), {})[resource] = high - low
    layers = []
    for chosen, units in sorted(rises.items(), key=lambda item: -sum(item[0])):
        inside = [mode for mode, is_in in zip(task.modes, chosen, strict=True) if is_in]
        total = {resource: min(mode.demands.get(resource, 0) for mode in inside) for resource in resources}
        layers.append(Demand(task.takes(chosen), units, total, min(mode.length for mode in inside)))
    return layers


def _closure(size: int, pairs: Integers) -> NDArray[np.bool_]:
    reach = np.zeros((size, size), np.bool_)
    reach[pairs[:, 0], pairs[:, 1]] = True
    for middle in range(size):
        reach[reach[:, middle]] |= reach[middle]
    return reach
