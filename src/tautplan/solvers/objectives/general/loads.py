"""The peaks and the squared load of a general schedule, kept current as its tasks move.

A resource whose users work on several calendars has a row for each part of time in which the same of them
work. Within a row, load is a step function of that part's working time.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.model import terms
from tautplan.model.values import MILLIONTHS
from tautplan.model.work import pieces_of
from tautplan.model.worktime import ALWAYS, Span, WorkTime
from tautplan.search.network import Indices, Integers
from tautplan.solvers.general.decoder.worktime import earliest, latest, worked
from tautplan.solvers.general.instance import GeneralInstance
from tautplan.solvers.general.lowering.calendars import lower_calendars
from tautplan.solvers.general.lowering.tables import NEVER, Calendars, Records, record, table

PIECE = record(
    offset=np.int64,
    length=np.int64,
    units=np.int64,
    placed_at=np.int64,  # The start of its node when its events were set; NEVER in another mode.
    node=np.int32,
    mode=np.int32,
    calendar=np.int32,
    resource=np.int32,
    first_event=np.int32,  # Two for each row in which it works: where it begins, and where it ends.
    end_event=np.int32,
)
EVENT = record(time=np.int64, change=np.int64, row=np.int32)
ROW = record(
    peak=np.float64,
    squares=np.float64,
    work=np.float64,
    weight=np.float64,
    first=np.int32,  # Its stretch of `Loads.order`.
    end=np.int32,
    calendar=np.int32,
    closes=np.bool_,  # It is its resource's last.
    stale=np.bool_,
)
_FLATNESS = 1.0
"""Most moves leave the peaks as they are. So each peak counts together with the mean load that work meets."""


class Loads(NamedTuple):
    """The pieces of work on each resource, in any mode, and the events that they put into its rows."""

    pieces: Records
    """Sorted by resource."""
    events: Records
    rows: Records
    order: Indices
    """Each row's events by rising time."""
    calendars: Calendars
    by_peaks: bool


class _Part(WorkTime):
    """The time in which just certain calendars work. Only its spans are used."""

    def __init__(self, spans: list[Span]) -> None:
        self._spans = spans

    def spans(self, start: int, finish: int) -> Iterator[Span]:
        return iter(self._spans)


def make_loads(instance: GeneralInstance, by_peaks: bool) -> Loads:
    project, numbering = instance.project, instance.numbering
    reach = instance.tables.calendars.first_tick, instance.lowered.horizon
    by_resource: dict[str, list[Any]] = {}
    for index, ((task, mode), shape) in enumerate(zip(numbering.modes, numbering.shapes, strict=True)):
        if task.id in numbering.work and task.actual_finish is None:
            for piece in pieces_of(project, task, mode, shape):
                by_resource.setdefault(piece.resource, []).append((piece, numbering.work[task.id], index))
    numbers: dict[WorkTime, int] = {ALWAYS: 0}
    partitions: dict[tuple[WorkTime, ...], list[tuple[WorkTime, set[WorkTime]]]] = {}
    pieces: list[tuple[int, ...]] = []
    events: list[tuple[int, ...]] = []
    rows: list[list[Any]] = []
    for position, (resource, users) in enumerate(by_resource.items()):
        times = tuple(dict.fromkeys(piece.time for piece, _, _ in users))
        parts = partitions[times] = partitions.get(times) or _partition(times, reach)
        for piece, node, mode in users:
            first, calendar = len(events), numbers.setdefault(piece.time, len(numbers))
            events += [
                (0, 0, row)
                for row, part in enumerate(parts, len(rows))
                if piece.time in part[1]
                for _ in "be"
            ]
            pieces.append(
                (
                    piece.offset,
                    piece.length,
                    piece.units,
                    NEVER,
                    node,
                    mode,
                    calendar,
                    position,
                    first,
                    len(events),
                )
            )
        weight = float(terms.peak_weight(project.resource_by_id[resource]))
        for time, _ in parts:
            rows.append(
                [0, 0, 0, weight, 0, 0, numbers.setdefault(time, len(numbers)), time is parts[-1][0], False]
            )
    event_table, row_table = table(EVENT, events), table(ROW, map(tuple, rows))
    order = np.argsort(event_table.row, kind="stable").astype(np.uint32)
    bounds = np.searchsorted(event_table.row[order], np.arange(len(rows) + 1))
    row_table.first, row_table.end = bounds[:-1], bounds[1:]
    return Loads(
        table(PIECE, pieces), event_table, row_table, order, lower_calendars(list(numbers), *reach), by_peaks
    )


def copy_loads(loads: Loads) -> Loads:
    return loads._replace(
        **{name: getattr(loads, name).copy() for name in ("pieces", "events", "rows", "order")}
    )


def _partition(times: tuple[WorkTime, ...], reach: Span) -> list[tuple[WorkTime, set[WorkTime]]]:
    """Each part of time in which some of these calendars work, with those that do."""
    if len(times) == 1:
        return [(times[0], set(times))]
    edges: list[Integers] = [np.array(list(time.spans(*reach)), np.int64).ravel() for time in times]
    ticks = np.unique(np.concatenate(edges))
    working = np.column_stack([np.searchsorted(each, ticks[:-1], "right") % 2 for each in edges])
    patterns, pattern_of = np.unique(working, axis=0, return_inverse=True)
    spans = np.column_stack((ticks[:-1], ticks[1:]))
    return [
        (
            _Part(spans[pattern_of.ravel() == index].tolist()),
            {times[each] for each in np.flatnonzero(pattern)},
        )
        for index, pattern in enumerate(patterns)
        if pattern.any()
    ]


@routine
def measure(loads: Loads, times: Records) -> tuple[float, float]:
    """The objective's value for these times, and the smoother energy that annealing follows."""
    for piece in loads.pieces:
        node = times[unsigned(piece.node)]
        start = node.start if node.mode == piece.mode else NEVER
        if start != piece.placed_at:
            _place(loads, piece, start)
    value, energy, peak, squares, work = 0.0, 0.0, 0.0, 0.0, 0.0
    for row in loads.rows:
        if row.stale:
            _sweep(loads, row)
        peak, squares, work = max(peak, row.peak), squares + row.squares, work + row.work
        if row.closes:
            value += row.weight * peak if loads.by_peaks else squares
            energy += (
                row.weight * (peak + _FLATNESS * squares / max(work, 1e-300)) if loads.by_peaks else squares
            )
            peak = squares = work = 0.0
    return value, energy


@inline
def _place(loads: Loads, piece: Any, start: int) -> None:
    calendars, piece.placed_at = loads.calendars, start
    low = high = 0
    if start != NEVER:
        begin = worked(calendars, piece.calendar, start) + piece.offset
        low, high = (
            latest(calendars, piece.calendar, begin),
            earliest(calendars, piece.calendar, begin + piece.length),
        )
    for index in range(piece.first_event, piece.end_event):
        event, ending = loads.events[unsigned(index)], (index - piece.first_event) % 2
        row = loads.rows[unsigned(event.row)]
        event.change, row.stale = piece.units * (1 - 2 * ending) * (start != NEVER), True
        if start != NEVER:
            event.time = worked(calendars, row.calendar, high if ending else low)


@inline
def _sweep(loads: Loads, row: Any) -> None:
    """Few events have moved, so sorting by insertion is quick."""
    order, events = loads.order, loads.events
    for position in range(row.first + 1, row.end):
        moving, at = order[unsigned(position)], position
        while at > row.first and events[order[unsigned(at - 1)]].time > events[moving].time:
            order[unsigned(at)], at = order[unsigned(at - 1)], at - 1
        order[unsigned(at)] = moving
    row.peak, row.squares, row.work, row.stale, load = 0.0, 0.0, 0.0, False, 0
    for position in range(row.first, row.end - 1):
        event = events[order[unsigned(position)]]
        load += signed(event.change)
        length = events[order[unsigned(position + 1)]].time - event.time
        if length:
            units = load / MILLIONTHS
            row.peak = max(row.peak, units)
            row.squares, row.work = row.squares + units * units * length, row.work + units * length
