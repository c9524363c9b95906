"""Set a schedule on a board, with the arcs, uses and calendars of the general lowering."""

from collections.abc import Iterable, Sequence
from itertools import chain

import numpy as np

from tautplan.model.calendar import DAY
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule
from tautplan.solvers.general.floats.tables import (
    END_COUNT,
    FINISH,
    FREE_START,
    NEXT_WORK,
    START,
    WORK_START,
    Board,
    Limits,
    Places,
    Steps,
    Table,
)
from tautplan.solvers.general.lowering.calendars import worked_by
from tautplan.solvers.general.lowering.lower import LAST_HORIZON, lower, with_horizon
from tautplan.solvers.general.lowering.tables import (
    GATE,
    LINK,
    LONG_AGO,
    MODE,
    NEVER,
    SPAN,
    Records,
    blank_table,
)

_MARGIN = 31 * DAY


def integers(values: Iterable[int]) -> Table:
    return np.fromiter(values, np.int64)


class BoardMaker:
    """A schedule's lowering, by task index. No task may finish after `end`."""

    def __init__(self, schedule: IndexedSchedule, end: int) -> None:
        self.schedule, self.size, numbering = schedule, len(schedule.ids), schedule.numbering
        self.lowered = lower(numbering)
        if schedule.project.dated and end + _MARGIN > self.lowered.horizon:
            self.lowered = with_horizon(numbering, self.lowered, min(end + _MARGIN, LAST_HORIZON))
        tables = self.tables = self.lowered.tables
        self._owner = integers(schedule.index[task.id] for task in numbering.owners)
        self.places = self._places(end)
        self.modes = np.append(tables.modes, blank_table(MODE, 1))[schedule.mode_numbers].view(np.recarray)
        counts = self.modes.end_use - self.modes.first_use
        self.user = np.repeat(np.arange(self.size), counts)
        self.uses = np.arange(len(self.user)) + (self.modes.first_use - counts.cumsum() + counts)[self.user]
        """The uses of the schedule's own modes. `user` has the task of each."""
        links = tables.arcs[(tables.arcs.kind == LINK) & (tables.arcs.link >= 0)]
        self.plain = bool((~links.from_start & links.to_start & (links.lag == 0)).all())
        """Whether every link is finish-to-start, with no lag."""
        self.first_maximum, self.links = len(links), links.link
        self.arcs = np.concatenate((self._minimum_arcs(links), self._maximum_arcs(self.lowered.max_lags)))
        """Rows of the task that is limited, the other task, their two ends, the lag, and its calendar."""

    def board(self, moves: int) -> Board:
        """With its resources still empty, and space for so many moves of a use."""
        tables = self.tables
        return Board(
            self.places, self.limits(()), self.modes, tables.uses, self._steps(moves), tables.calendars
        )

    def limits(self, hand_overs: Sequence[tuple[int, int]], left_out: Table = ()) -> Limits:
        """The arcs but those `left_out`, and one for each pair of tasks that must stay in sequence."""
        more = integers(chain.from_iterable((*pair, FINISH, WORK_START, 0, 0) for pair in hand_overs))
        arcs = np.concatenate([np.delete(self.arcs, integers(left_out), axis=0), more.reshape(-1, 6)])
        task, *columns = np.ascontiguousarray(arcs[np.argsort(arcs[:, 0], kind="stable")].T)
        return Limits(np.searchsorted(task, np.arange(self.size + 1)), *columns)

    def shifts_by_resource(self) -> Table:
        """How many shifts begin on each resource whose users have several calendars."""
        pool = self.tables.pool
        shifts = (self.tables.calendars.shifts.end < NEVER).sum(axis=1)[pool.columns]
        return integers(
            shifts[first:][:count].sum()
            for first, count in pool.resources[["first_column", "columns"]].tolist()
        )

    def _steps(self, moves: int) -> Steps:
        pool, calendars = self.tables.pool, self.tables.calendars
        times: list[int] = []
        spare, first = [], []
        for low, high, axis in pool.resources[["first_change", "end_change", "axis"]].tolist():
            changes = pool.changes[low:high]
            first.append(len(times))
            times += [LONG_AGO, *worked_by(calendars, axis, changes.tick[1:]).tolist(), NEVER]
            spare += [*changes.capacity.tolist(), 0]
        size = len(times) + 2 * (len(self.user) + moves + int(self.shifts_by_resource().sum()))
        time, units, after, before = np.zeros((4, size), np.int64)
        used = np.arange(len(times))
        time[used], units[used], after[used], before[used] = times, spare, used + 1, used - 1
        near = np.append(integers(first), 0)[self.tables.uses.resource]
        return Steps(time, units, after, before, integers([len(times)]), integers(pool.resources.axis), near)

    def _places(self, end: int) -> Places:
        schedule, deadlines = self.schedule, self.tables.deadlines
        ends = np.empty((self.size, END_COUNT), np.int64)
        ends[:, START], ends[:, WORK_START], ends[:, FINISH] = (
            schedule.start,
            schedule.work_start,
            schedule.finish,
        )
        fresh = np.array([task.actual_start is None for task in schedule.tasks], bool)
        ends[:, FREE_START] = np.where(fresh & np.array(schedule.movable, bool), ends[:, START], NEVER)
        latest_start, latest_finish = np.full(self.size, NEVER), np.full(self.size, end)
        for latest, own in ((latest_start, deadlines.of_start), (latest_finish, ~deadlines.of_start)):
            np.minimum.at(latest, self._owner[deadlines.node[own]], deadlines.tick[own])
        counts = np.zeros(self.size + 1, np.int64)
        for summary, parts in schedule.parts.items():
            ends[summary, FREE_START] = ends[list(schedule.leaves(summary)), FREE_START].min()
            counts[summary + 1] = len(parts)
        part = integers(part for summary in sorted(schedule.parts) for part in schedule.parts[summary])
        return Places(
            ends.ravel(), integers(schedule.parent), counts.cumsum(), part, latest_start, latest_finish
        )

    def _minimum_arcs(self, arcs: Records) -> Table:
        kind, after = self.tables.nodes.kind[arcs.after], self._owner[arcs.after]
        of_start = np.where(kind == GATE, FREE_START, WORK_START)
        of_finish = np.where((kind == SPAN) | (self.modes.length[after] > 0), NEXT_WORK, FINISH)
        own_end, other_end = (
            np.where(arcs.from_start, START, FINISH),
            np.where(arcs.to_start, of_start, of_finish),
        )
        calendar = np.where(arcs.lag == 0, 0, arcs.calendar)
        return np.column_stack((self._owner[arcs.before], after, own_end, other_end, arcs.lag, calendar))

    def _maximum_arcs(self, arcs: Records) -> Table:
        of_start = np.where(self.tables.nodes.kind[arcs.after] == SPAN, START, WORK_START)
        own_end, other_end = (
            np.where(arcs.to_start, of_start, FINISH),
            np.where(arcs.from_start, START, FINISH),
        )
        after, before = self._owner[arcs.after], self._owner[arcs.before]
        return np.column_stack((after, before, own_end, other_end, -arcs.lag, arcs.calendar))
