"""Free and total float, in each task's own working ticks.

Free float is the room that a task has while all others stay. For total float the tasks slide as late as
they can, the last first. Which of two rivals slides first decides who gets the room, so this is done in two
orders and each task keeps its best. Every figure is thus reached by a valid schedule.
"""

import heapq
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tautplan.analysis import slide
from tautplan.analysis.arrays import END_COUNT, FINISH, WORK_START, Steps, Table
from tautplan.analysis.network import Network, table

# Below this much work, plain Python is done before the kernel would have been compiled or loaded.
COMPILE_ABOVE = 40_000
_SWEEPS = 2
_SWEEPS_WITH_MAXIMUM_LAGS = 12


class Floats(NamedTuple):
    free: list[int]
    total: list[int]
    late_schedules: list[Table]
    """Each holds a delay for every task, and together these leave the schedule valid."""


class Slider:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._compiled = _effort(network) > COMPILE_ABOVE
        has_maximum = any(link.max_lag is not None for link in network.layout.links)
        self._sweeps = _SWEEPS_WITH_MAXIMUM_LAGS if has_maximum else _SWEEPS
        ends = network.places.ends.reshape(-1, END_COUNT)
        start, finish = ends[:, WORK_START], ends[:, FINISH]
        self._orders = [_last_first(network, finish, start), _last_first(network, start, finish)]
        steps, near = network.empty_steps(self._sweeps)
        board = slide.Board(network.places, network.limits(()), network.uses, steps, network.shifts)
        self._board: slide.Board = self._own(board)
        blocked = self._own(np.zeros_like(network.user))
        self._kernel(slide.load)(self._board, self._own(np.argsort(start)), self._own(near), blocked)
        self.blocked: Table = np.flatnonzero(blocked)
        """The uses whose resource has no room one working tick earlier."""

    def floats(self, hand_overs: Sequence[tuple[int, int]] = ()) -> Floats:
        """The floats, if the first task of each pair has to finish before the second starts."""
        board = self._board._replace(limits=self._own(self._network.limits(hand_overs)))
        free = self._own(np.zeros(self._network.size, np.int64))
        self._kernel(slide.sweep)(board, self._own(self._orders[0]), free, False)
        late = [self._slide_all(board, self._own(order)) for order in self._orders]
        return Floats(np.asarray(free).tolist(), np.max([free, *late], axis=0).tolist(), late)

    def _slide_all(self, board: slide.Board, order: Table) -> Table:
        board = board._replace(
            places=board.places._replace(ends=board.places.ends.copy()),
            uses=board.uses._replace(step=board.uses.step.copy()),
            steps=Steps(*(column.copy() for column in board.steps)),
        )
        delays = self._own(np.zeros(self._network.size, np.int64))
        for _ in range(self._sweeps):
            if not self._kernel(slide.sweep)(board, order, delays, True):
                break
        return np.asarray(delays, np.int64)

    def _kernel(self, kernel: Any) -> Any:
        return kernel if self._compiled else kernel.py_func

    def _own(self, value: Any) -> Any:
        """Arrays for the compiled kernel, lists for plain Python."""
        if isinstance(value, tuple):
            return type(value)(*map(self._own, value))
        return value if self._compiled else value.tolist()


def _effort(network: Network) -> float:
    """About how many steps a sweep takes: over tasks, over their stretches of work, and over their float."""
    uses = np.bincount(network.uses.resource, minlength=len(network.resources))
    effort = network.size + len(network.arcs) + uses @ (uses + network.stretches_by_resource()) / 50
    if network.layout.project.dated:
        effort += network.places.length[network.user].sum() / 240
    return float(effort + 2 * uses.sum())


def _last_first(network: Network, key: Table, tie_break: Table) -> Table:
    """The movable tasks by falling key, except that none comes before a successor."""
    order = np.lexsort((tie_break, key))[::-1]
    rank = np.empty_like(order)
    rank[order] = np.arange(network.size)
    before, after = network.precedences.T
    if network.layout.parts or (rank[before] < rank[after]).any():
        order = table(_successors_first(network, rank.tolist()))
    return order[np.array(network.layout.movable, bool)[order]]


def _successors_first(network: Network, rank: list[int]) -> list[int]:
    """A summary has two nodes: its own index is its finish, and that plus the task count is its start."""
    size, parts = network.size, network.layout.parts

    def entry(task: int) -> int:
        return task + size if task in parts else task

    arcs = [(before, entry(after)) for before, after in network.precedences.tolist()]
    for summary, children in parts.items():
        rank[summary] = -1
        arcs += [arc for child in children for arc in ((summary + size, entry(child)), (child, summary))]
    predecessors: dict[int, list[int]] = {}
    waiting = [0] * (2 * size)
    for before, after in arcs:
        predecessors.setdefault(after, []).append(before)
        waiting[before] += 1
    ready = sorted((rank[node], node) for node in range(size) if not waiting[node])
    order = []
    while ready:
        _, node = heapq.heappop(ready)
        order.append(node)
        for before in predecessors.get(node, ()):
            waiting[before] -= 1
            if not waiting[before]:
                heapq.heappush(ready, (rank[before % size], before))
    return [node for node in order if node < size]
