"""Free and total float, in each task's own working ticks.

Free float is the room that a task has while all others stay. For total float the tasks slide as late as
they can, the last first. Which of two rivals slides first decides who gets the room, so this is done in two
orders and each task keeps its best. Every figure is thus reached by a valid schedule.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.interpret import as_plain, interpreted
from tautplan.solvers.general.floats import slide
from tautplan.solvers.general.floats.board import BoardMaker
from tautplan.solvers.general.floats.order import last_first, tied_groups
from tautplan.solvers.general.floats.tables import END_COUNT, FINISH, WORK_START, Board, Occupation, Table

# Below this much work, plain Python is done before the kernel would have been compiled or loaded.
COMPILE_ABOVE = 50_000
_SWEEPS = 2
_SWEEPS_WITH_MAXIMUM_LAGS = 8


class Floats(NamedTuple):
    """Each task's floats, and the schedules that reach them."""

    free: list[int]
    total: list[int]
    late_schedules: list[Table]
    """Each holds a delay for every task, and together these leave the schedule valid."""


class Slider:
    """A schedule on a loaded board. For a small project it is plain Python, and nothing is compiled."""

    def __init__(self, maker: BoardMaker) -> None:
        self._maker = maker
        self._compiled = _effort(maker) > COMPILE_ABOVE
        # With plain links alone, one sweep leaves no room unused.
        self._sweeps = 1 if maker.plain else _SWEEPS
        if maker.first_maximum < len(maker.arcs):
            self._sweeps = _SWEEPS_WITH_MAXIMUM_LAGS
        ends = maker.places.ends.reshape(-1, END_COUNT)
        start, finish = ends[:, WORK_START], ends[:, FINISH]
        self.orders = [last_first(maker, finish, start), last_first(maker, start, finish)]
        self._groups, self._ties = tied_groups(maker, self.orders[0])
        tied_uses = np.isin(maker.user, np.concatenate([maker.user[:0], *self._groups])).sum()
        moves = (1 + self._sweeps) * (len(maker.user) + slide.ATTEMPTS * int(tied_uses))
        self.board: Board = self._own(maker.board(moves))
        near = self._own(np.zeros(len(maker.tables.pool.resources), np.int64))
        found = self._own(Occupation(*np.zeros((4, len(maker.tables.uses)), np.int64)))
        self.kernel(slide.load)(self.board, self._own(np.argsort(start)), near, found)
        self.occupation = Occupation(*(np.asarray(each, np.int64)[maker.uses] for each in found))
        """For each of the maker's `uses`."""

    def floats(self, hand_overs: Sequence[tuple[int, int]] = ()) -> Floats:
        """The floats, if the first task of each pair has to finish before the second starts."""
        board = self.board._replace(limits=self._own(self._maker.limits(hand_overs)))
        free = self._own(np.zeros(self._maker.size, np.int64))
        self.kernel(slide.sweep)(board, self._own(self.orders[0]), free, False)
        late = [self._slide_all(self._copy(board), order, hand_overs) for order in self.orders]
        return Floats(np.asarray(free).tolist(), np.max([free, *late], axis=0).tolist(), late)

    def _slide_all(self, board: Board, order: Table, hand_overs: Sequence[tuple[int, int]]) -> Table:
        groups, ties = self._groups, self._ties
        loose = board._replace(limits=self._own(self._maker.limits(hand_overs, ties))) if groups else board
        delays = self._own(np.zeros(self._maker.size, np.int64))
        for _ in range(self._sweeps):
            moved = self.kernel(slide.sweep)(board, self._own(order), delays, True)
            for members in groups:
                moved += self.kernel(slide.slide_together)(board, loose, self._own(members), delays)
            if not moved:
                break
        return np.asarray(delays, np.int64)

    def _copy(self, board: Board) -> Board:
        """A board to move tasks on. Space for steps that is never used is never touched."""
        steps, used = {}, board.steps.used[0]
        for name in ("time", "spare", "after", "before"):
            column = getattr(board.steps, name)
            steps[name] = np.zeros(len(column), np.int64) if self._compiled else [0] * len(column)
            steps[name][:used] = column[:used]
        return board._replace(
            places=board.places._replace(ends=board.places.ends.copy()),
            steps=board.steps._replace(**steps, used=board.steps.used.copy(), near=board.steps.near.copy()),
        )

    def kernel(self, kernel: Any) -> Any:
        return kernel if self._compiled else interpreted(kernel)

    def _own(self, value: Any) -> Any:
        return value if self._compiled else as_plain(value)


def _effort(maker: BoardMaker) -> float:
    """About how many steps a sweep takes: over tasks, over their shifts, and over their float."""
    uses, shifts = maker.tables.uses[maker.uses], maker.shifts_by_resource()
    counts = np.bincount(uses.resource, minlength=len(shifts))
    held = uses.length[shifts[uses.resource] > 0].sum() / 120 if maker.schedule.project.dated else 0
    return float(maker.size + len(maker.arcs) + counts @ (counts + shifts) / 200 + held + 3 * len(uses))
