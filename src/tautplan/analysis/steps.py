"""Kernel routines for working time, and for a resource's spare units over time."""

from tautplan.analysis.arrays import FAR, Shifts, Steps, Table
from tautplan.jit.kernels import routine


@routine
def _first_above(table: Table, low: int, high: int, value: int) -> int:
    while low < high:
        middle = (low + high) // 2
        if table[middle] > value:
            high = middle
        else:
            low = middle + 1
    return low


@routine
def stretch_at(shifts: Shifts, calendar: int, tick: int) -> int:
    """The first working stretch that ends after `tick`."""
    return _first_above(shifts.end, shifts.first[calendar], shifts.first[calendar + 1] - 1, tick)


@routine
def worked(shifts: Shifts, calendar: int, tick: int) -> int:
    stretch = stretch_at(shifts, calendar, tick)
    total: int = shifts.worked[stretch] - shifts.end[stretch] + max(tick, shifts.start[stretch])
    return total


@routine
def latest(shifts: Shifts, calendar: int, work: int) -> int:
    """The last instant by which only so much is worked."""
    stretch = _first_above(shifts.worked, shifts.first[calendar], shifts.first[calendar + 1] - 1, work)
    tick: int = shifts.end[stretch] - shifts.worked[stretch] + work
    return tick


@routine
def step_at(steps: Steps, near: int, tick: int) -> int:
    """The step that holds `tick`, found from one nearby."""
    while steps.tick[near] > tick:
        near = steps.before[near]
    while steps.tick[steps.after[near]] <= tick:
        near = steps.after[near]
    return near


@routine
def split(steps: Steps, near: int, tick: int) -> int:
    """The step that begins at `tick`, which is made if there is none."""
    step = step_at(steps, near, tick)
    if steps.tick[step] == tick:
        return step
    new: int = steps.used[0]
    steps.used[0] += 1
    following = steps.after[step]
    steps.tick[new], steps.spare[new] = tick, steps.spare[step]
    steps.before[new], steps.after[new] = step, following
    steps.after[step] = steps.before[following] = new
    return new


@routine
def take(steps: Steps, shifts: Shifts, work: tuple[int, int, int], near: int, units: int) -> int:
    """Take units while a calendar works between a start and a finish. Returns the first step."""
    calendar, start, finish = work
    first = step = split(steps, near, start)
    stretch = stretch_at(shifts, calendar, start)
    while start < finish:
        step = split(steps, step, max(start, shifts.start[stretch]))
        start = min(finish, shifts.end[stretch])
        last = split(steps, step, start)
        while step != last:
            steps.spare[step] -= units
            step = steps.after[step]
        stretch += 1
        if start < finish and shifts.start[stretch] >= finish:
            break
    return first


@routine
def first_shortage(steps: Steps, shifts: Shifts, work: tuple[int, int, int], near: int, units: int) -> int:
    """The first working tick of a calendar, from one tick until another, that lacks so many units; or FAR."""
    calendar, since, until = work
    step = step_at(steps, near, since)
    while steps.tick[step] < until:
        following = steps.after[step]
        if steps.spare[step] < units:
            tick: int = max(since, steps.tick[step])
            tick = max(tick, shifts.start[stretch_at(shifts, calendar, tick)])
            if tick < steps.tick[following]:
                return tick
        step = following
    return FAR
