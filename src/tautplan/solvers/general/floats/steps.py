"""A resource's spare units over time. Begins and ends count in the working time of the use at hand."""

from typing import Any

from tautplan.jit.kernels import routine
from tautplan.solvers.general.decoder.worktime import earliest, latest, shift_end, worked
from tautplan.solvers.general.floats.tables import Board, Steps
from tautplan.solvers.general.lowering.tables import NEVER


@routine
def take(board: Board, position: int, begin: int, sign: int) -> None:
    """Hold a use's units from this begin, or with a sign of -1 give them back."""
    use, steps, calendars = board.uses[position], board.steps, board.calendars
    low, end = begin, begin + use.length
    if _in_ticks(steps, use):
        low, end = latest(calendars, use.calendar, begin), earliest(calendars, use.calendar, end)
    step = steps.near[position] = _split(steps, steps.near[position], low)
    while low < end:
        high = min(end, shift_end(calendars, use.calendar, low + 1)) if _in_ticks(steps, use) else end
        step = _split(steps, step, low)
        last = _split(steps, step, high)
        while step != last:
            steps.spare[step] -= sign * use.units
            step = steps.after[step]
        low = latest(calendars, use.calendar, worked(calendars, use.calendar, high)) if high < end else end


@routine
def first_shortage(board: Board, position: int, begin: int, end: int) -> tuple[int, int]:
    """The first stretch from `begin` on that lacks a use's units, if it begins before `end`; or NEVER."""
    use, steps, calendars = board.uses[position], board.steps, board.calendars
    calendar = use.calendar if _in_ticks(steps, use) else 0
    until = earliest(calendars, calendar, end)
    step = _step_at(steps, steps.near[position], latest(calendars, calendar, begin))
    while steps.time[step] < until:
        following = steps.after[step]
        if steps.spare[step] < use.units:
            low = max(begin, worked(calendars, calendar, steps.time[step]))
            high = worked(calendars, calendar, steps.time[following])
            if low < min(high, end):
                return low, high
        step = following
    return NEVER, NEVER


@routine
def _in_ticks(steps: Steps, use: Any) -> bool:
    return bool(steps.axis[use.resource] != use.calendar)


@routine
def _step_at(steps: Steps, near: int, time: int) -> int:
    """The step that holds this time, found from one nearby."""
    while steps.time[near] > time:
        near = steps.before[near]
    while steps.time[steps.after[near]] <= time:
        near = steps.after[near]
    return near


@routine
def _split(steps: Steps, near: int, time: int) -> int:
    """The step that begins at this time, which is made if there is none."""
    step = _step_at(steps, near, time)
    if steps.time[step] == time:
        return step
    new: int = steps.used[0]
    steps.used[0] += 1
    following = steps.after[step]
    steps.time[new], steps.spare[new] = time, steps.spare[step]
    steps.before[new], steps.after[new] = step, following
    steps.after[step] = steps.before[following] = new
    return new
