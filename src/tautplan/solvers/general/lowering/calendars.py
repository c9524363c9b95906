"""Working time as tables that kernels can look up in constant time."""

from collections.abc import Sequence
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike

from tautplan.model.worktime import WorkTime
from tautplan.search.network import Integers
from tautplan.solvers.general.lowering.tables import BUCKET, NEVER, SHIFT, Calendars, blank_table

_BEYOND = 4 * NEVER
_FEW_SHIFTS = 4
_LEAST_BUCKET_BITS, _MOST_COUNT_BITS = 8, 19


def lower_calendars(times: Sequence[WorkTime], first_tick: int, horizon: int) -> Calendars:
    spans = [np.fromiter(chain.from_iterable(time.spans(first_tick, horizon)), np.int64) for time in times]
    return _tabulate([each.reshape(-1, 2) for each in spans], first_tick, horizon)


def mirror_calendars(calendars: Calendars, horizon: int) -> Calendars:
    spans = [-working_spans(calendars, index, horizon)[::-1, ::-1] for index in range(len(calendars.shifts))]
    return _tabulate(spans, -horizon, -calendars.first_tick)


def unite_calendars(calendars: Calendars, groups: Sequence[Sequence[int]], horizon: int) -> Calendars:
    """For each group, the calendar that works when any of its members does."""
    united = []
    for group in groups:
        spans = np.concatenate([working_spans(calendars, each, horizon) for each in group])
        starts, ends = np.sort(spans, axis=0).T
        gaps = starts[1:] > ends[:-1]
        united.append(
            np.column_stack((np.append(starts[:1], starts[1:][gaps]), np.append(ends[:-1][gaps], ends[-1:])))
        )
    return _tabulate(united, calendars.first_tick, horizon)


def working_spans(calendars: Calendars, calendar: int, horizon: int) -> Integers:
    """Rows (start, end), from the tables' first tick to the horizon."""
    shifts = calendars.shifts[calendar]
    shifts = shifts[shifts.end <= horizon]
    return np.column_stack((shifts.end[2:] - np.diff(shifts.worked[1:]), shifts.end[2:]))


def _tabulate(spans: list[Integers], first_tick: int, horizon: int) -> Calendars:
    """Work is counted from `first_tick`, so that ticks and work share one range of buckets."""
    shifts = blank_table(SHIFT, (len(spans), max(map(len, spans)) + 3))
    bits = max(_LEAST_BUCKET_BITS, (horizon - first_tick).bit_length() - _MOST_COUNT_BITS)
    count = ((horizon - first_tick) >> bits) + 1 if shifts.shape[1] > _FEW_SHIFTS else 1
    buckets = blank_table(BUCKET, (len(spans), count))
    edges = first_tick + (np.arange(count) << bits)
    for index, (starts, ends) in enumerate(each.T for each in spans):
        worked = first_tick + np.cumsum(np.append(0, ends - starts))
        row = shifts[index]
        row.end, row.worked = _BEYOND, _BEYOND - horizon + worked[-1]
        row.end[: len(ends) + 2] = np.append((-_BEYOND, first_tick), ends)
        row.worked[: len(ends) + 2] = np.append(-_BEYOND, worked)
        buckets.by_tick[index] = np.searchsorted(row.end, edges)
        buckets.by_work[index] = np.searchsorted(row.worked, edges)
    return Calendars(shifts, buckets, first_tick, bits)


def worked_by(calendars: Calendars, calendar: int, ticks: ArrayLike) -> Integers:
    """The calendar's work before each tick."""
    shifts, at = calendars.shifts[calendar], np.asarray(ticks, np.int64)
    ends, worked = shifts["end"], shifts["worked"]
    index = np.searchsorted(ends, at)
    return np.maximum(worked[index] - (ends[index] - at), worked[index - 1])  # type: ignore[no-any-return]


def tick_of(calendars: Calendars, calendar: int, work: ArrayLike) -> Integers:
    """The first instant by which each amount is worked."""
    shifts, amounts = calendars.shifts[calendar], np.asarray(work, np.int64)
    ends, worked = shifts["end"], shifts["worked"]
    index = np.searchsorted(worked, amounts)
    return ends[index] - (worked[index] - amounts)  # type: ignore[no-any-return]
