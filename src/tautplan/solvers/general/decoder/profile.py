"""What is left of each resource over time: a sorted array of steps for each.

A use holds its resource in one piece, through nights and other time off. Where all users
of a resource have one calendar, its steps are kept in that working time, in which nobody pauses. Otherwise
they are kept in ticks, with the load of each calendar apart, and pauses are looked at only in a step that
seems too full.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.search.network import Integers
from tautplan.solvers.general.decoder.worktime import earliest, last_stop, latest, shift_end, worked
from tautplan.solvers.general.lowering.tables import (
    LONG_AGO,
    MEMO_HIGH,
    MEMO_LOW,
    MEMO_STAMP,
    NEVER,
    STEP_BEGIN,
    STEP_FREE,
    STEP_LOADS,
    Calendars,
    Pool,
    Tables,
)

Use: TypeAlias = Any
"""A record of the tables."""

_FEW_STEPS = 48
"""Below this many steps, a search is quicker than a memo."""


class Profile(NamedTuple):
    """The free capacity of each resource, as steps.

    A step is known by its first cell. After a resource's last step comes one that begins NEVER.
    """

    pool: Pool
    calendars: Calendars
    cells: Integers
    steps: Integers
    """How many steps each resource has, and then the stamp that each one's valid memos bear."""


def make_profile(tables: Tables) -> Profile:
    pool = tables.pool
    return Profile(
        pool, tables.calendars, np.zeros(pool.cells, np.int64), np.zeros(2 * len(pool.resources), np.int64)
    )


@routine
def clear(profile: Profile) -> None:
    cells, pool = profile.cells, profile.pool
    for index in range(len(pool.resources)):
        resource = pool.resources[index]
        width, step, steps = STEP_LOADS + resource.columns, resource.first_cell, 0
        for change in range(resource.first_change, resource.end_change):
            begin = LONG_AGO
            if steps:
                begin = worked(profile.calendars, resource.axis, pool.changes[change].tick)
                if begin == cells[step - width + STEP_BEGIN]:
                    step, steps = step - width, steps - 1
            cells[step + STEP_BEGIN], cells[step + STEP_FREE] = begin, pool.changes[change].capacity
            for cell in range(step + STEP_LOADS, step + width):
                cells[unsigned(cell)] = 0
            step, steps = step + width, steps + 1
        cells[step + STEP_BEGIN], profile.steps[index] = NEVER, steps
        profile.steps[len(pool.resources) + index] += 1


@inline
def _step_at(profile: Profile, index: int, time: int) -> int:
    resource = profile.pool.resources[unsigned(index)]
    width, step, count = STEP_LOADS + resource.columns, resource.first_cell, profile.steps[unsigned(index)]
    while count > 1:
        half = count >> 1
        step += half * width if profile.cells[unsigned(step + half * width)] <= time else 0
        count -= half
    return signed(step)


@inline
def first_fit(profile: Profile, use: Use, begin: int) -> int:
    """The first begin from this one on with room for a use, or NEVER; both in the use's working time.

    A resource only fills up during a pass. So a stretch that was searched in vain is noted and skipped, and
    the time to place a task does not grow with the number before it.
    """
    cells, low, noting = profile.cells, begin, profile.steps[unsigned(use.resource)] > _FEW_STEPS
    stamp = profile.steps[unsigned(len(profile.pool.resources) + use.resource)]
    if noting and _note_reaches(cells, use.recall, stamp, begin):
        low, begin = cells[unsigned(use.recall + MEMO_LOW)], cells[unsigned(use.recall + MEMO_HIGH)]
    fit = _search(profile, use, begin)
    if noting and low < fit < NEVER:
        memo = use.learn
        noted = cells[unsigned(memo + MEMO_HIGH)] - cells[unsigned(memo + MEMO_LOW)]
        if cells[unsigned(memo + MEMO_STAMP)] != stamp or fit - low > noted:
            cells[unsigned(memo + MEMO_LOW)], cells[unsigned(memo + MEMO_HIGH)] = low, fit
            cells[unsigned(memo + MEMO_STAMP)] = stamp
    return fit


@inline
def _note_reaches(cells: Integers, memo: int, stamp: int, begin: int) -> bool:
    low, high = cells[unsigned(memo + MEMO_LOW)], cells[unsigned(memo + MEMO_HIGH)]
    return bool(cells[unsigned(memo + MEMO_STAMP)] == stamp and low <= begin <= high)


@inline
def _search(profile: Profile, use: Use, begin: int) -> int:
    if profile.pool.resources[unsigned(use.resource)].columns:
        return _first_fit_among_calendars(profile, use, begin)
    cells, step = profile.cells, _step_at(profile, use.resource, begin)
    while True:
        end = cells[unsigned(step + STEP_LOADS)]
        begin = end if cells[unsigned(step + STEP_FREE)] < use.units else begin
        if end - begin >= use.length or end == NEVER:
            return begin
        step += STEP_LOADS


@inline
def _first_fit_among_calendars(profile: Profile, use: Use, begin: int) -> int:
    """Search the use's stretch from its end, so that each clash moves it as far as possible."""
    cells, calendars = profile.cells, profile.calendars
    width = STEP_LOADS + profile.pool.resources[unsigned(use.resource)].columns
    finish = earliest(calendars, use.calendar, begin + use.length)
    last = _step_at(profile, use.resource, finish - 1)
    clear_until = start = latest(calendars, use.calendar, begin)
    while True:
        step, end, clash = last, finish, LONG_AGO
        while end > clear_until and clash == LONG_AGO:
            if cells[unsigned(step + STEP_FREE)] < use.units:
                clash = _clash_end(profile, use, step, (max(start, cells[unsigned(step)]), end))
            end, step = cells[unsigned(step)], step - width
        if clash == LONG_AGO or clash >= NEVER:
            return begin if clash == LONG_AGO else NEVER
        begin = worked(calendars, use.calendar, clash)
        start = latest(calendars, use.calendar, begin)
        clear_until, finish = max(start, finish), earliest(calendars, use.calendar, begin + use.length)
        while cells[unsigned(last + width)] < finish:
            last += width


@inline
def _clash_end(profile: Profile, use: Use, step: int, stretch: tuple[int, int]) -> int:
    """Until when the last lack of room in a stretch of this step lasts; LONG_AGO if there is none."""
    cells, calendars, columns = profile.cells, profile.calendars, profile.pool.columns
    resource = profile.pool.resources[unsigned(use.resource)]
    low, tick = stretch
    while True:
        tick = last_stop(calendars, columns[unsigned(resource.first_column + use.column)], tick)
        if tick <= low:
            return LONG_AGO
        room, last_busier = cells[unsigned(step + STEP_FREE)], LONG_AGO
        until = cells[unsigned(step + STEP_LOADS + resource.columns)]
        for column in range(resource.columns):
            load = cells[unsigned(step + STEP_LOADS + column)]
            if load and column != use.column:
                calendar = columns[unsigned(resource.first_column + column)]
                stop = last_stop(calendars, calendar, tick)
                if stop < tick:
                    room, last_busier = room + load, max(last_busier, stop)
                else:
                    until = min(until, shift_end(calendars, calendar, tick))
        if room < use.units:
            return signed(until)
        tick = last_busier


@routine
def hold(profile: Profile, use: Use, begin: int, end: int, units: int) -> None:
    """Take units between two times on the resource's axis, free or not; or give them back."""
    cells, resource = profile.cells, profile.pool.resources[unsigned(use.resource)]
    width = STEP_LOADS + resource.columns
    profile.steps[unsigned(len(profile.pool.resources) + use.resource)] += units < 0
    first = step = _split(profile, use.resource, _step_at(profile, use.resource, begin), begin)
    while cells[unsigned(step)] < end:
        if cells[unsigned(step + width)] > end:
            _split(profile, use.resource, step, end)
        cells[unsigned(step + STEP_FREE)] -= units
        if resource.columns:
            cells[unsigned(step + STEP_LOADS + use.column)] += units
        step += width
    for boundary in (step, first):
        _merge(profile, use.resource, boundary)


@inline
def _split(profile: Profile, index: int, step: int, time: int) -> int:
    """The step that begins at this time, which lies in `step`."""
    cells, resource = profile.cells, profile.pool.resources[unsigned(index)]
    if cells[unsigned(step)] == time:
        return step
    width = STEP_LOADS + resource.columns
    for cell in range(resource.first_cell + profile.steps[unsigned(index)] * width, step - 1, -1):
        cells[unsigned(cell + width)] = cells[unsigned(cell)]
    profile.steps[unsigned(index)] += 1
    cells[unsigned(step + width)] = time
    return signed(step + width)


@inline
def _merge(profile: Profile, index: int, step: int) -> None:
    """Drop a step that is like the one before, so that a busy stretch is passed in one go."""
    cells, resource = profile.cells, profile.pool.resources[unsigned(index)]
    width = STEP_LOADS + resource.columns
    for cell in range(step + STEP_FREE, step + width):
        if cells[unsigned(cell)] != cells[unsigned(cell - width)]:
            return
    profile.steps[unsigned(index)] -= 1
    for cell in range(step, resource.first_cell + profile.steps[unsigned(index)] * width + 1):
        cells[unsigned(cell)] = cells[unsigned(cell + width)]
