"""Free and total float, in each task's own working ticks.

Free float is the room that a task has while all others stay. For total float the tasks slide as late as
they can, the last first. Which of two rivals slides first decides who gets the room, so this is done in two
orders and each task keeps its best. Every figure is thus reached by a valid schedule.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tautplan.analysis import slide
from tautplan.analysis.arrays import END_COUNT, FINISH, WORK_START, Steps, Table
from tautplan.analysis.network import Network
from tautplan.analysis.order import last_first, tied_groups

# Below this much work, plain Python is done before the kernel would have been compiled or loaded.
COMPILE_ABOVE = 50_000
_SWEEPS = 2
_SWEEPS_WITH_MAXIMUM_LAGS = 8


class Floats(NamedTuple):
    free: list[int]
    total: list[int]
    late_schedules: list[Table]
    """Each holds a delay for every task, and together these leave the schedule valid."""


class Slider:
    def __init__(self, network: Network) -> None:
        self._network = network
        self._compiled = _effort(network) > COMPILE_ABOVE
        # With plain links alone, one sweep leaves no room unused.
        self._sweeps = _SWEEPS if network.other_links else 1
        if network.first_maximum < len(network.arcs):
            self._sweeps = _SWEEPS_WITH_MAXIMUM_LAGS
        ends = network.places.ends.reshape(-1, END_COUNT)
        start, finish = ends[:, WORK_START], ends[:, FINISH]
        self._orders = [last_first(network, finish, start), last_first(network, start, finish)]
        self._groups, self._ties = tied_groups(network, self._orders[0])
        tied_uses = np.isin(network.user, np.concatenate([network.user[:0], *self._groups])).sum()
        moves = self._sweeps * (len(network.user) + slide.ATTEMPTS * int(tied_uses))
        steps, near = network.empty_steps(moves)
        board = slide.Board(network.places, network.limits(()), network.uses, steps, network.shifts)
        self._board: slide.Board = self._own(board)
        blocked = self._own(np.zeros_like(network.user))
        tick_before, by_start = self._own(np.zeros_like(start)), self._own(np.argsort(start))
        self._kernel(slide.load)(self._board, by_start, self._own(near), tick_before, blocked)
        self.tick_before: Table = np.asarray(tick_before, np.int64)
        """Each task's last working tick before its work starts."""
        self.blocked: Table = np.flatnonzero(blocked)
        """The uses whose resource has no room one working tick earlier."""

    def floats(self, hand_overs: Sequence[tuple[int, int]] = ()) -> Floats:
        """The floats, if the first task of each pair has to finish before the second starts."""
        board = self._board._replace(limits=self._own(self._network.limits(hand_overs)))
        free = self._own(np.zeros(self._network.size, np.int64))
        self._kernel(slide.sweep)(board, self._own(self._orders[0]), free, False)
        late = [self._slide_all(self._copy(board), order, hand_overs) for order in self._orders]
        return Floats(np.asarray(free).tolist(), np.max([free, *late], axis=0).tolist(), late)

    def _slide_all(self, board: slide.Board, order: Table, hand_overs: Sequence[tuple[int, int]]) -> Table:
        groups, ties = self._groups, self._ties
        loose = board._replace(limits=self._own(self._network.limits(hand_overs, ties))) if groups else board
        delays = self._own(np.zeros(self._network.size, np.int64))
        for _ in range(self._sweeps):
            moved = self._kernel(slide.sweep)(board, self._own(order), delays, True)
            for members in groups:
                moved += self._kernel(slide.slide_together)(board, loose, self._own(members), delays)
            if not moved:
                break
        return np.asarray(delays, np.int64)

    def _copy(self, board: slide.Board) -> slide.Board:
        """A board to move tasks on. Space for steps that is never used is never touched."""
        steps, used = [], board.steps.used[0]
        for column in board.steps:
            steps.append(np.zeros(len(column), np.int64) if self._compiled else [0] * len(column))
            steps[-1][:used] = column[:used]
        return board._replace(
            places=board.places._replace(ends=board.places.ends.copy()),
            uses=board.uses._replace(step=board.uses.step.copy()),
            steps=Steps(*steps),
        )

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
    effort = network.size + len(network.arcs) + uses @ (uses + network.stretches_by_resource()) / 200
    if network.layout.project.dated:
        effort += network.places.length[network.user].sum() / 240
    return float(effort + 2 * uses.sum())
