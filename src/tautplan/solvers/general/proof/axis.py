"""The prover's time: the ticks in which some task can work, counted in a common unit.

A tick's time is rounded down, and each lag is carried from the first tick that has its time. So every
schedule has a solution whatever the unit is. Where all results are whole units, rounding loses nothing.
"""

from bisect import bisect_right
from functools import cache
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tautplan.search.network import Integers
from tautplan.solvers.exact.native.constraints import TooLargeError
from tautplan.solvers.general.lowering.calendars import tick_of, unite_calendars, worked_by, working_spans
from tautplan.solvers.general.lowering.tables import ROUND_THE_CLOCK, TASK, Lowered, node_of_each_mode

_MOST_CORNERS = 200_000


class Carry(NamedTuple):
    """How a bound comes from a tick: `lag` later on `calendar`, then back to where `stops` last worked."""

    calendar: int = ROUND_THE_CLOCK
    lag: int = 0
    stops: int = ROUND_THE_CLOCK


class Axis:
    """Time 0 is the first release. No task may finish after the tick `last`."""

    def __init__(self, lowered: Lowered, last: int, unit: int) -> None:
        tables = lowered.tables
        self.unit = self.whole_unit = unit
        """The second is the greatest unit in which every time so far was whole."""
        self._calendars, self._reach = tables.calendars, lowered.horizon
        self._own = unite_calendars(tables.calendars, [working_calendars(lowered) or [0]], lowered.horizon)
        self._origin = int(worked_by(self._own, 0, tables.nodes.release[: tables.first_fixed].min()))
        self.horizon = int(self.time_of(min(last, lowered.horizon)))
        self._first, self._last = self.tick_at([0, self.horizon + 1], opens=False).tolist()
        self.corners, self.breaks = cache(self._corners), cache(self._breaks)

    def time_of(self, ticks: ArrayLike) -> Integers:
        return self.work(ticks) // self.unit

    def count(self, ticks: ArrayLike, nudge: int = 0) -> Integers:
        """The times of ticks at which a task may have to start. With a `nudge` of 1, a finish is so late."""
        return self.in_units(self.work(np.asarray(ticks) - abs(nudge)) + max(nudge, 0))

    def in_units(self, work: Integers) -> Integers:
        relevant = work[(work > 0) & (work < (self.horizon + 1) * self.unit)]
        self.whole_unit = gcd(self.whole_unit, int(np.gcd.reduce(relevant, initial=0)))
        return (work // self.unit).clip(-1, self.horizon + 1)

    def tick_at(self, times: ArrayLike, opens: bool) -> Integers:
        """The first tick with each time; or the last, at which work `opens`."""
        return tick_of(self._own, 0, self._origin + np.asarray(times) * self.unit + opens) - opens

    def carried(self, ticks: ArrayLike, carry: Carry) -> Integers:
        calendars = self._calendars
        ticks = tick_of(calendars, carry.calendar, worked_by(calendars, carry.calendar, ticks) + carry.lag)
        return tick_of(calendars, carry.stops, worked_by(calendars, carry.stops, ticks))

    def last_time(self, opens: bool, carry: Carry, tick: int) -> int:
        """The last time from which the carry does not pass this tick; -1 if there is none."""
        times = range(self.horizon + 1)
        return (
            bisect_right(times, tick, key=lambda time: int(self.carried(self.tick_at(time, opens), carry)))
            - 1
        )

    def work(self, ticks: ArrayLike) -> Integers:
        """Times before they are divided by the unit."""
        return np.asarray(worked_by(self._own, 0, ticks) - self._origin)

    def _turns(self, calendar: int) -> Integers:
        return working_spans(self._calendars, calendar, self._reach).ravel()

    def _breaks(self, calendar: int) -> Integers:
        """The times at which a calendar stops and starts while the axis goes on."""
        stops = np.concatenate(([self._calendars.first_tick], self._turns(calendar), [self._reach]))
        breaks = self.work(stops.clip(self._first, self._last)).reshape(-1, 2)
        return self.in_units(breaks[breaks[:, 0] < breaks[:, 1]].ravel())

    def _corners(self, opens: bool, carry: Carry, nudge: int | None) -> Integers:
        """Rows (time, bound), between which the bound is level or rises as time does.

        It is a time, as `count` gives it with this nudge, or with none a tick.
        """
        own = working_spans(self._own, 0, self._reach).ravel()
        turns = np.concatenate((own, self._turns(carry.calendar), self._turns(carry.stops)))
        bends = self.time_of(np.append(turns, self.carried(turns, Carry(carry.calendar, -carry.lag))))
        x = np.unique(np.append(bends[:, None] + np.arange(-2, 3), (0, self.horizon)).clip(0, self.horizon))
        while len(x) <= _MOST_CORNERS:
            y = self.carried(self.tick_at(x, opens), carry)
            if nudge is not None:
                work = self.work(y - abs(nudge)) + max(nudge, 0)
                self.in_units(work)
                y = work // self.unit
            run, rise = np.diff(x), np.diff(y)
            if not (unsure := (run > 1) & (rise != 0) & (rise != run)).any():
                return np.column_stack((x, y))
            x = np.union1d(x, x[:-1][unsure] + run[unsure] // 2)
        raise TooLargeError


def working_calendars(lowered: Lowered) -> list[int]:
    """Those on which tasks that can move work, or wait for work to begin."""
    tables = lowered.tables
    nodes = tables.nodes[node_of_each_mode(tables)]
    working = (nodes.kind == TASK) & ((tables.modes.length > 0) | nodes.waits)
    return np.unique(tables.modes.calendar[working]).tolist()  # type: ignore[no-any-return]
