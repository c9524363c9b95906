"""Make the time-table: pack resources into words, and cut each use into an activity for each word."""

from collections import defaultdict
from collections.abc import Mapping

import numpy as np

from tautplan.solvers.exact.native.agenda import make_agenda
from tautplan.solvers.exact.native.constraints import Constraints, TooLargeError, Use
from tautplan.solvers.exact.native.literals import SHIFT, negated
from tautplan.solvers.exact.native.propagators.profile import Supply, make_profile
from tautplan.solvers.exact.native.propagators.timetable import (
    NEVER,
    Activity,
    Change,
    Group,
    Layer,
    Timetable,
)

_WORD_BITS = 62
_CELLS_A_LAYER = 8
"""A layer of mean length spans between half as many cells and so many."""
_MOST_CELLS = 2**12
_MOST_CHANGES, _MOST_HOLDS = 2**18, 2**20


class Packing:
    """The activities and layers of a problem's uses, as rows, and the supply of each group of resources."""

    def __init__(self, constraints: Constraints) -> None:
        self._constraints = constraints
        self._peaks = [int(steps[:, 1].max()) for steps in constraints.capacities]
        self._bits = (max(self._peaks, default=0) + 1).bit_length() + 1
        if self._bits > _WORD_BITS or len(constraints.breaks) > _WORD_BITS:
            raise TooLargeError
        self._width = _WORD_BITS // self._bits
        self._guards = sum(1 << self._bits * place + self._bits - 1 for place in range(self._width))
        self._calendar_bit = {calendar: 1 << bit for bit, calendar in enumerate(constraints.breaks)}
        self._activities: list[tuple[int, ...]] = []
        self._layers: list[tuple[int, ...]] = []
        self._supplies: list[Supply] = []
        self._span = [
            min((constraints.least(use.start) for use in constraints.uses), default=0),
            max((constraints.most(use.finish) for use in constraints.uses), default=0) + 1,
        ]
        users = defaultdict(list)
        for use in constraints.uses:
            for group in {resource // self._width for layer in use.layers for resource in layer.units}:
                users[group].append(use)
        for group, uses in sorted(users.items()):
            for use in uses:
                self._add_activity(use, group)
            self._supplies.append(self._supply(group, {use.calendar for use in uses}))

    def make_timetable(self) -> Timetable:
        start, finish, group, calendar, first, end, longest = (
            np.array(self._activities, np.int64).reshape(-1, 7).T
        )
        owner, presence, units, demand, length = np.array(self._layers, np.int64).reshape(-1, 5).T
        firsts, count = np.searchsorted(group, range(len(self._supplies) + 1)), len(start)
        wakers = np.concatenate((start, negated(start), finish, negated(finish), presence)) >> SHIFT
        woken = np.append(np.tile(np.arange(count), 4), owner)
        cell = max(
            length.sum() // max(1, len(length)) // _CELLS_A_LAYER, np.diff(self._span)[0] // _MOST_CELLS
        )
        shift = int(cell).bit_length()
        return Timetable(
            activities=Activity.table(
                count,
                start=start,
                finish=finish,
                group=group,
                calendar=calendar,
                first_layer=first,
                end_layer=end,
                longest=longest,
            ),
            layers=Layer.table(
                len(owner), activity=owner, presence=presence, units=units, demand=demand, length=length
            ),
            groups=Group.table(
                len(firsts) - 1,
                first_activity=firsts[:-1],
                end_activity=firsts[1:],
                grown_from=NEVER,
                grown_until=-NEVER,
            ),
            profile=make_profile(self._supplies, shift, _MOST_CHANGES if shift else 0, _MOST_HOLDS),
            changes=Change.room(_MOST_CHANGES),
            agenda=make_agenda(len(self._constraints.bounds), count, wakers, woken),
            guards=self._guards,
            field_bits=self._bits,
            candidates=np.zeros(len(owner), np.int64),
        )

    def _pack(self, units: Mapping[int, int], group: int) -> int:
        """One more than a resource's peak is as impossible as any greater demand."""
        return sum(
            min(amount, self._peaks[resource] + 1) << resource % self._width * self._bits
            for resource, amount in units.items()
            if resource // self._width == group
        )

    def _add_activity(self, use: Use, group: int) -> None:
        first, number = len(self._layers), len(self._activities)
        for layer in use.layers:
            if units := self._pack(layer.units, group):
                self._layers.append(
                    (number, layer.presence, units, self._pack(layer.total, group), layer.length)
                )
        calendar, longest = self._calendar_bit.get(use.calendar, 0), max(each.length for each in use.layers)
        self._activities.append((use.start, use.finish, group, calendar, first, len(self._layers), longest))

    def _supply(self, group: int, calendars: set[int]) -> Supply:
        capacities = self._constraints.capacities[group * self._width : (group + 1) * self._width]
        breaks = {each: times for each, times in self._constraints.breaks.items() if each in calendars}
        times = np.concatenate([self._span, *(steps[:, 0] for steps in capacities), *breaks.values()])
        times = np.unique(times.clip(self._span[0], self._span[1]))
        capacity, idle = np.full(len(times), self._guards), np.zeros(len(times), np.int64)
        for place, steps in enumerate(capacities):
            capacity += steps[np.searchsorted(steps[1:, 0], times, "right"), 1] << place * self._bits
        for calendar, turns in breaks.items():
            idle += np.searchsorted(turns, times, "right") % 2 * self._calendar_bit[calendar]
        return Supply(times, capacity, idle)
