"""Cut a schedule of a large instance into time windows, each a small instance of its own."""

from typing import NamedTuple

import numpy as np

from tautplan.search.network import FORWARD, Indices, Integers, Network, make_network, row_of_each, row_starts
from tautplan.solvers.rcpsp.instance import Instance, Work


class Window(NamedTuple):
    """A time window as an instance.

    The modes are the tasks inside, the stubs at the start, those at the end, and each stub stacked.
    """

    tasks: Indices
    """The tasks that lie wholly inside, by start."""
    instance: Instance
    inner_network: Network
    """The arcs among `tasks`."""
    stub_counts: tuple[int, int]
    starts: Integers
    length: int


class Cutter:
    """A schedule made ready to be cut into windows.

    `order` lists the tasks by start, and each cut is a place in it.
    """

    def __init__(self, instance: Instance, starts: Integers, order: Indices) -> None:
        self._instance, self._order = instance, order
        self._start = starts[order]
        self._finish = self._start + instance.work.duration[order]
        self._reached = np.maximum.accumulate(self._finish)
        self._place = np.empty(len(order), np.int64)
        self._place[order] = np.arange(len(order))

    def edges(self, first: int, step: int) -> list[int]:
        """Times from 0 to the makespan, after `first` tasks and then after every `step`."""
        return sorted({0, *self._start[first::step].tolist(), int(self._reached[-1])})

    def window(self, begin: int, end: int) -> Window:
        low = int(np.searchsorted(self._reached, begin, "left"))
        high = (
            len(self._order) if end == self._reached[-1] else int(np.searchsorted(self._start, end, "left"))
        )
        start, finish = self._start[low:high], self._finish[low:high]
        early, late = start < begin, finish > end
        inside = np.flatnonzero(~early & ~late)
        opening = np.flatnonzero(early & ~late & (finish > begin))
        closing = np.flatnonzero(~early & late)
        kept = np.concatenate((inside, opening, closing))
        duration = np.minimum(finish[kept], end) - np.maximum(start[kept], begin)
        tasks = self._order[low:high]
        work = self._work(tasks[kept], tasks[early & late], duration, (len(opening), len(closing)))
        arcs = self._arcs(low, high, kept)
        return Window(
            tasks=tasks[inside],
            instance=Instance(work, make_network(len(work.duration), arcs), 1),
            inner_network=make_network(len(inside), arcs[arcs.max(axis=1, initial=0) < len(inside)]),
            stub_counts=(len(opening), len(closing)),
            starts=start[inside] - begin,
            length=end - begin,
        )

    def _work(self, tasks: Indices, spanning: Indices, duration: Integers, stubs: tuple[int, int]) -> Work:
        """A task that spans the whole window only lowers its capacity."""
        work = self._instance.work
        mode, entries = _entries(work.first, np.concatenate((tasks, spanning)))
        resources, column = np.unique(work.resource[entries], return_inverse=True)
        demand = np.zeros((len(tasks) + len(spanning), len(resources)), np.int64)
        demand[mode, column] = work.units[entries]
        capacity = work.capacity[resources] - demand[len(tasks) :].sum(axis=0)
        middle = len(tasks) - stubs[1]
        boundary = slice(middle - stubs[0], middle), slice(middle, len(tasks))
        demand = np.vstack([demand[: len(tasks)], *(_stack(duration[rim], demand[rim]) for rim in boundary)])
        duration = np.concatenate((duration, duration[boundary[0].start :]))
        mode, column = np.nonzero(demand)
        return Work(
            duration,
            row_starts(mode, len(duration)),
            column.astype(np.uint32),
            demand[mode, column],
            capacity,
        )

    def _arcs(self, low: int, high: int, kept: Integers) -> Integers:
        network = self._instance.network
        mode_at = np.full(high - low + 1, -1)
        mode_at[kept] = np.arange(len(kept))
        after, entries = _entries(network.first[FORWARD], self._order[low:high][kept])
        before = mode_at[np.maximum(self._place[network.arcs[FORWARD][entries]] - low, -1)]
        return np.column_stack((before[before >= 0], after[before >= 0]))


def _entries(first: Indices, rows: Indices) -> tuple[Integers, Integers]:
    """For some rows of a table: each entry's position in `rows`, and its index in the table."""
    counts = (first[rows + 1] - first[rows]).astype(np.int64)
    ends = counts.cumsum()
    row = row_of_each(np.append(0, ends))
    return row, np.arange(len(row)) + (first[rows] - ends + counts)[row]


def _stack(duration: Integers, demand: Integers) -> Integers:
    longest_first = np.argsort(-duration, kind="stable")
    stacked = np.empty_like(demand)
    stacked[longest_first] = demand[longest_first].cumsum(axis=0)
    return stacked
