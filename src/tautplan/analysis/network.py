"""Lower a laid-out schedule to the float kernel's arrays."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from tautplan.analysis import arrays
from tautplan.analysis.arrays import FAR, FINISH, FREE_START, NEXT_WORK, START, WORK_START, Table
from tautplan.analysis.layout import Layout
from tautplan.model.calendar import DAY
from tautplan.model.link import Link
from tautplan.model.values import MILLIONTHS, millionths
from tautplan.model.worktime import WorkTime

Arc = tuple[int, int, int, int, int, int]
"""The task that is limited, the other task, their two ends, the lag, and its calendar or -1 for none."""
_MARGIN = 31 * DAY


def table(values: Iterable[int]) -> Table:
    return np.fromiter(values, np.int64)


class Network:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.size = len(layout.ids)
        self._calendars: dict[WorkTime, int] = {}
        self.resources = [each for each in layout.project.resources if each.levelled]
        self.places = self._places()
        self.uses, self.user = self._uses()
        self.plain_links: list[Link] = []
        """Finish to start, with no lag."""
        self.other_links: list[Link] = []
        for link in layout.links:
            plain = link.lag == 0 and link.max_lag is None and link.type == "FS"
            (self.plain_links if plain else self.other_links).append(link)
        self.arcs = self._arcs()
        """The plain links, then the other minimum lags, and from `first_maximum` on the maximum lags."""
        self.first_maximum = len(self.plain_links) + sum(link.lag is not None for link in self.other_links)
        self.shifts = self._shifts()

    def limits(self, hand_overs: Sequence[tuple[int, int]], left_out: Table = ()) -> arrays.Limits:
        """The arcs but those `left_out`, and one for each pair of tasks that must stay in sequence."""
        more = table(chain.from_iterable((*pair, FINISH, WORK_START, 0, -1) for pair in hand_overs))
        arcs = np.concatenate([np.delete(self.arcs, table(left_out), axis=0), more.reshape(-1, 6)])
        task, *columns = np.ascontiguousarray(arcs[np.argsort(arcs[:, 0], kind="stable")].T)
        return arrays.Limits(np.searchsorted(task, np.arange(self.size + 1)), *columns)

    def empty_steps(self, moves: int) -> tuple[arrays.Steps, Table]:
        """The bare capacities, with space for so many moves of a use; and each resource's first step."""
        ticks: list[int] = []
        spare, first = [], []
        for resource in self.resources:
            first.append(len(ticks))
            ticks += [-FAR, *map(self.layout.clock.tick, resource.changes), FAR]
            spare += [*map(millionths, [resource.capacity or 0, *resource.changes.values()]), 0]
        size = len(ticks) + 2 * (len(self.user) + moves) + 2 * int(self.stretches_by_resource().sum())
        tick, units, after, before = np.zeros((4, size), np.int64)
        used = np.arange(len(ticks))
        tick[used], units[used], after[used], before[used] = ticks, spare, used + 1, used - 1
        return arrays.Steps(tick, units, after, before, table([len(ticks)])), table(first)

    def stretches_by_resource(self) -> Table:
        """How many working stretches the calendars of each resource's tasks have together."""
        count = len(self._calendars)
        pairs = np.unique(self.uses.resource * count + self.places.calendar[self.user])
        return np.bincount(pairs // count, np.diff(self.shifts.first)[pairs % count], len(self.resources))

    def _calendar(self, time: WorkTime) -> int:
        return self._calendars.setdefault(time, len(self._calendars))

    def _places(self) -> arrays.Places:
        layout, tick = self.layout, self.layout.clock.tick
        ends = np.empty((self.size, arrays.END_COUNT), np.int64)
        ends[:, START], ends[:, WORK_START], ends[:, FINISH] = layout.start, layout.work_start, layout.finish
        ends[:, FREE_START] = np.where(layout.movable, ends[:, START], FAR)
        latest_start, latest_finish = np.full(self.size, FAR), np.full(self.size, layout.end)
        for index, task in enumerate(layout.tasks):
            if task.actual_start is not None:
                ends[index, FREE_START] = FAR
            if task.start_no_later is not None:
                latest_start[index] = tick(task.start_no_later)
            if task.deadline is not None:
                latest_finish[index] = min(layout.end, tick(task.deadline))
        parts_count = np.zeros(self.size + 1, np.int64)
        for summary, parts in layout.parts.items():
            ends[summary, FREE_START] = ends[list(layout.leaves(summary)), FREE_START].min()
            parts_count[summary + 1] = len(parts)
        dated = layout.project.dated
        return arrays.Places(
            ends=ends.ravel(),
            length=table(map(layout.length, range(self.size)))
            if dated
            else ends[:, FINISH] - ends[:, WORK_START],
            calendar=table(map(self._calendar, layout.times)),
            parent=table(layout.parent),
            first_part=parts_count.cumsum(),
            part=table(part for summary in sorted(layout.parts) for part in layout.parts[summary]),
            latest_start=latest_start,
            latest_finish=latest_finish,
        )

    def _uses(self) -> tuple[arrays.Uses, Table]:
        layout = self.layout
        position = dict.fromkeys(layout.project.resource_by_id, -1)
        position |= {resource.id: index for index, resource in enumerate(self.resources)}
        demands = [mode.demands for mode in layout.all_modes]
        user = np.repeat(np.arange(self.size), table(map(len, demands)))
        resource = table(map(position.__getitem__, chain.from_iterable(demands)))
        amounts = np.fromiter(chain.from_iterable(each.values() for each in demands), float)
        units = amounts.astype(np.int64) * MILLIONTHS
        fractional = np.flatnonzero(amounts % 1)
        units[fractional] = [millionths(amount) for amount in amounts[fractional].tolist()]
        to_do = np.array([task.actual_finish is None for task in layout.tasks], bool)
        busy = to_do & np.array(layout.works, bool) & (self.places.length > 0)
        kept = busy[user] & (resource >= 0) & (units > 0)
        user = user[kept]
        first = np.searchsorted(user, np.arange(self.size + 1))
        return arrays.Uses(first, resource[kept], units[kept], np.zeros_like(user)), user

    def _arcs(self) -> Table:
        index, plain, others = self.layout.index, self.plain_links, self.other_links
        arcs = np.empty((len(plain), 6), np.int64)
        arcs[:] = 0, 0, FINISH, WORK_START, 0, -1
        arcs[:, 0] = [index[link.predecessor] for link in plain]
        arcs[:, 1] = [index[link.successor] for link in plain]
        arcs[np.diff(self.places.first_part)[arcs[:, 1]] > 0, 3] = FREE_START
        rest = [self._minimum_arc(link) for link in others if link.lag is not None]
        rest += [self._maximum_arc(link) for link in others if link.max_lag is not None]
        return np.concatenate([arcs, table(chain.from_iterable(rest)).reshape(-1, 6)])

    def _minimum_arc(self, link: Link) -> Arc:
        layout, clock = self.layout, self.layout.clock
        before, after = layout.index[link.predecessor], layout.index[link.successor]
        if link.to_start:
            target = FREE_START if after in layout.parts else WORK_START
        else:
            target = NEXT_WORK if after in layout.parts or self.places.length[after] else FINISH
        lag = clock.lag_length(link, link.lag or 0)
        calendar = self._calendar(clock.lag_time(link)) if lag else -1
        return before, after, START if link.from_start else FINISH, target, lag, calendar

    def _maximum_arc(self, link: Link) -> Arc:
        layout, clock = self.layout, self.layout.clock
        before, after = layout.index[link.predecessor], layout.index[link.successor]
        target = (START if after in layout.parts else WORK_START) if link.to_start else FINISH
        lag, calendar = clock.lag_length(link, link.max_lag or 0), self._calendar(clock.lag_time(link))
        return after, before, target, START if link.from_start else FINISH, -lag, calendar

    def _shifts(self) -> arrays.Shifts:
        low, high = min(self.layout.start, default=0) - _MARGIN, max(self.layout.finish, default=0) + _MARGIN
        spans, first, worked = [], [0], []
        for time in self._calendars:
            own = [(-FAR, FAR)]
            if self.layout.project.dated:
                own = [(-FAR, low), *time.spans(low, high), (high, FAR)]
            spans += own
            first.append(len(spans))
            worked += (table(end - start for start, end in own).cumsum() - FAR).tolist()
        starts, ends = table(start for start, _ in spans), table(end for _, end in spans)
        return arrays.Shifts(table(first), starts, ends, table(worked))
