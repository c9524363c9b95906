"""Arithmetic in working time, on the calendars' tables."""

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.solvers.general.lowering.tables import ROUND_THE_CLOCK, Calendars


@inline
def _bucket(calendars: Calendars, value: int) -> int:
    last = calendars.buckets.shape[1] - 1
    return unsigned(min(max(value - calendars.first_tick, 0) >> calendars.bucket_bits, last))


@routine
def worked(calendars: Calendars, calendar: int, tick: int) -> int:
    """The working ticks before `tick`, counted from an arbitrary origin."""
    if calendar == ROUND_THE_CLOCK:
        return tick
    shifts, row = calendars.shifts, unsigned(calendar)
    index = signed(calendars.buckets[row, _bucket(calendars, tick)].by_tick)
    while shifts[row, unsigned(index)].end < tick:
        index += 1
    shift = shifts[row, unsigned(index)]
    return signed(max(shift.worked - (shift.end - tick), shifts[row, unsigned(index - 1)].worked))


@routine
def earliest(calendars: Calendars, calendar: int, work: int) -> int:
    """The first instant by which so much is worked: where a finish falls."""
    if calendar == ROUND_THE_CLOCK:
        return work
    shifts, row = calendars.shifts, unsigned(calendar)
    index = signed(calendars.buckets[row, _bucket(calendars, work)].by_work)
    while shifts[row, unsigned(index)].worked < work:
        index += 1
    shift = shifts[row, unsigned(index)]
    return signed(shift.end - (shift.worked - work))


@inline
def latest(calendars: Calendars, calendar: int, work: int) -> int:
    """The last instant by which only so much is worked: where a start falls."""
    return earliest(calendars, calendar, work + 1) - 1


@inline
def last_stop(calendars: Calendars, calendar: int, tick: int) -> int:
    """The end of the last working tick before `tick`."""
    return earliest(calendars, calendar, worked(calendars, calendar, tick))


@inline
def add(calendars: Calendars, calendar: int, tick: int, work: int) -> int:
    return earliest(calendars, calendar, worked(calendars, calendar, tick) + work) if work else tick


@inline
def shift_end(calendars: Calendars, calendar: int, tick: int) -> int:
    """The end of the first shift that reaches `tick`."""
    shifts, row = calendars.shifts, unsigned(calendar)
    index = signed(calendars.buckets[row, _bucket(calendars, tick)].by_tick)
    while shifts[row, unsigned(index)].end < tick:
        index += 1
    return signed(shifts[row, unsigned(index)].end)
