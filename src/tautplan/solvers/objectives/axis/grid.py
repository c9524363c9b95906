"""The annealing of start times on one axis: its grid, from a project, and its lanes."""

from functools import partial
from itertools import pairwise
from math import sqrt

import numpy as np

from tautplan.jit.rng import Rng
from tautplan.search.mode_budgets import make_budget_state
from tautplan.search.network import Integers, row_starts
from tautplan.search.run import Run
from tautplan.solvers.general.lowering.tables import blank_table, table
from tautplan.solvers.objectives.annealing import Annealing, anneal
from tautplan.solvers.objectives.axis.lowering import AxisInstance
from tautplan.solvers.objectives.axis.smoothing import (
    ARC,
    BEST,
    OVERLOAD,
    USE,
    WINDOW,
    Grid,
    Walk,
    anneal_grid,
    lay_out,
    tidy,
)
from tautplan.solvers.objectives.axis.working_time import OffAxisError
from tautplan.solvers.objectives.incumbent import Incumbent, Slots

_MOST_CELLS = 4_000_000
_LONGEST_MEAN_DURATION = 200
_MOST_UNITS = 2**20
_UNLIMITED = 2**60
_MOST_PUSHES = 256
_ROUND_A_PAIR, _SHORTEST_ROUND = 20, 200
"""The schedules of one cooling: so many for each pair of tasks, and so many more."""
_HEAT = 0.2
"""The first temperature, in what a task adds to the value on its own."""
_FIRST_FINE, _FINE_RISE = 3.0, 1.15


class GridSearch:
    """The search for the least squared load. The constructor raises `OffAxisError`."""

    def __init__(self, axis: AxisInstance, incumbent: Incumbent) -> None:
        self.axis, self._incumbent = axis, incumbent
        assert incumbent.limit is not None
        self.opening = axis.opening(incumbent.slots)
        starts, modes = axis.lower(incumbent.slots)
        finishes = starts + axis.duration[axis.first[:-1] + modes]
        last_held = max(
            (axis.steps_at(use[1]) + 1 for uses in axis.fixed_uses.values() for use in uses), default=0
        )
        useful = max(axis.horizon + max(0, last_held), int(finishes.max()))
        self._width = min(axis.steps_at(incumbent.limit), useful)
        self._used = np.unique(axis.uses[:, 1])
        if len(self._used) * self._width > _MOST_CELLS or axis.duration.mean() > _LONGEST_MEAN_DURATION:
            raise OffAxisError
        self.background = np.zeros(len(self._used) * self._width, np.int64)
        self.grid = self._grid(starts, finishes)
        mode = axis.uses[:, 0]
        energy = self.grid.uses.weight * self.grid.uses.units**2 * axis.duration[mode]
        self.typical = float(energy.sum() / max(1, len(np.unique(mode))))
        """What a task adds to the value on its own."""
        self.fine = float((self.grid.uses.weight * self.grid.uses.units).sum() / max(1, len(mode)))
        """What one more unit adds to a step that holds a task."""

    def search(self, run: Run) -> None:
        size = len(self.axis.tasks)
        cost = 6 + float(self.axis.duration.mean()) / 4
        anneal(
            Annealing(partial(_Lane, self), size, cost, _ROUND_A_PAIR * size * size + _SHORTEST_ROUND),
            run,
            self._incumbent,
        )

    def _grid(self, starts: Integers, finishes: Integers) -> Grid:
        axis = self.axis
        mode, resource, units = axis.uses.T
        row = np.searchsorted(self._used, resource)
        capacity = np.full((len(self._used), self._width), _UNLIMITED)
        divisor = np.array(
            [self._lay_resource(at, units[row == at], capacity[at]) for at in range(len(self._used))]
        )
        uses = blank_table(USE, len(mode))
        if len(mode):
            uses.row, uses.units = row * self._width, units // divisor[row]
            uses.weight = (divisor[row] / divisor.min()) ** 2
        if uses.units.max(initial=0) > _MOST_UNITS:
            raise OffAxisError
        out = sorted((arc.before, arc.lag, arc.after, arc.from_finish, arc.to_finish) for arc in axis.arcs)
        into = sorted((arc.after, arc.lag, arc.before, arc.to_finish, arc.from_finish) for arc in axis.arcs)
        first = [
            row_starts(np.array([each[0] for each in rows], np.int64), len(starts)) for rows in (out, into)
        ]
        arcs = table(ARC, (each[1:] for each in out + into)).reshape(2, -1)
        windows = self._windows(starts, finishes)
        first_use = row_starts(mode, len(axis.duration))
        return Grid(axis.duration, first_use, uses, np.array(first), arcs, windows, capacity.ravel())

    def _lay_resource(self, row: int, units: Integers, capacity: Integers) -> int:
        """Fill in a resource's fixed load and its capacity, and return the divisor of its units."""
        axis, resource = self.axis, self.axis.resources[self._used[row]]
        held = axis.fixed_uses[resource.id]
        divisor = int(np.gcd.reduce([*units, *(use[2] for use in held)]))
        load = self.background[row * self._width : (row + 1) * self._width]
        for start, end, amount, _ in held:
            load[max(0, axis.steps_at(start)) : max(0, axis.steps_at(end))] += amount // divisor
        for supply in axis.formulation.supplies:
            for (time, left), (end, _) in (
                pairwise([*supply.steps, (_UNLIMITED, 0)]) if supply.resource is resource else ()
            ):
                capacity[axis.steps(time) : axis.steps(end)] = left // divisor
        capacity += load
        return divisor

    def _windows(self, starts: Integers, finishes: Integers) -> np.recarray:
        """A deadline that is missed may be missed by as much."""
        axis, formulation = self.axis, self.axis.formulation
        windows = blank_table(WINDOW, len(starts))
        windows.release, windows.last_start, windows.last_finish = axis.release, self._width, self._width
        for end, last in formulation.deadlines:
            parts = [axis.index[part.id] for part in formulation.parts(end.task) if part.id in axis.index]
            if end.side != "finish" and len(parts) > 1:
                raise OffAxisError
            column, times = (
                (windows.last_finish, finishes) if end.side == "finish" else (windows.last_start, starts)
            )
            column[parts] = np.minimum(column[parts], max(axis.steps(last), times[parts].max(initial=0)))
        self._narrow(windows)
        return windows  # type: ignore[no-any-return]

    def _narrow(self, windows: np.recarray) -> None:
        """Narrower windows spare moves that would fail. One sweep each way is enough for that."""
        axis, starts = self.axis, self.axis.lower(self._incumbent.slots)[0].tolist()
        shortest = np.minimum.reduceat(axis.duration, axis.first[:-1]).tolist()
        longest = np.maximum.reduceat(axis.duration, axis.first[:-1]).tolist()
        first, last = (
            windows.release.tolist(),
            np.minimum(windows.last_start, windows.last_finish - shortest).tolist(),
        )
        distances = [
            (before, after, lag + from_finish * shortest[before] - to_finish * longest[after])
            for before, after, lag, from_finish, to_finish in sorted(
                axis.arcs, key=lambda arc: starts[arc.before]
            )
        ]
        for before, after, distance in distances:
            first[after] = max(first[after], first[before] + distance)
        for before, after, distance in reversed(distances):
            last[before] = min(last[before], last[after] - distance)
        windows.release, windows.last_start = first, last


class _Lane:
    """One thread's walk on the grid. Its fine for overloads rises until it has none."""

    def __init__(self, search: GridSearch, rng: Rng) -> None:
        self._search, self._size = search, len(search.axis.tasks)
        self._walk, self._spare = self._make_walk(rng), self._make_walk(rng)
        self._fine = 0.0

    def restart(self, slots: Slots) -> None:
        self._lay_out(self._walk, *self._search.axis.lower(slots))
        self._fine = _FIRST_FINE * self._search.fine

    def walk(self, schedules: int, heat: float) -> None:
        search = self._search
        temperature = heat * _HEAT * search.typical
        anneal_grid(search.grid, self._walk, schedules * self._size, temperature, self._fine / sqrt(heat))
        if self._walk.totals[OVERLOAD]:
            self._fine = min(self._fine * _FINE_RISE, _UNLIMITED)

    def best(self, tidied: bool = False) -> Slots:
        search, starts, modes = self._search, self._walk.best_start, self._walk.best_modes
        if tidied:
            self._lay_out(self._spare, starts, modes)
            tidy(search.grid, self._spare)
            starts = self._spare.start
        return search.axis.lift(starts, modes.astype(np.int64), search.opening)

    @property
    def score(self) -> float:
        return float(self._walk.totals[BEST])

    def _make_walk(self, rng: Rng) -> Walk:
        size, budgets = self._size, self._search.axis.budgets()
        return Walk(
            start=np.zeros(size, np.int64),
            modes=np.zeros(size, np.uint8),
            budgets=make_budget_state(*budgets, np.zeros(len(budgets.cost))),
            load=self._search.background.copy(),
            totals=np.zeros(4),
            best_start=np.zeros(size, np.int64),
            best_modes=np.zeros(size, np.uint8),
            moved=np.zeros(size + 1, np.int64),
            old_start=np.zeros(size, np.int64),
            old_mode=np.full(size, -1),
            queue=np.zeros(_MOST_PUSHES, np.int64),
            rng=rng,
        )

    def _lay_out(self, walk: Walk, starts: Integers, modes: np.ndarray) -> None:
        walk.start[:], walk.modes[:], walk.load[:] = starts, modes, self._search.background
        lay_out(self._search.grid, walk)
