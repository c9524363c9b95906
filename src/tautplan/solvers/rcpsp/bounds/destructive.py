"""Refute a trial makespan by tightening each task's time window until one closes.

A window is a task's head and tail: `windows[FORWARD]` and `windows[BACKWARD]`. Each rule raises heads, and is
run in the mirror for tails.
"""

from typing import NamedTuple

from tautplan.jit.kernels import copy_into, inline, kernel, routine, unsigned
from tautplan.search.network import Indices, Integers, Network
from tautplan.search.task_lists import arcs_of


class Tightener(NamedTuple):
    """An instance and the scratch space for destructive lower bounds."""

    duration: Integers
    network: Network
    order: Indices
    pairs: Integers
    """Rows of two tasks that cannot overlap."""
    units: Integers
    """A row for each load."""
    capacity: Integers
    timeline: Integers
    """Scratch space, longer than any trial makespan."""
    probe: Integers
    """A copy of the windows, on which to try an assumption."""
    effort: Integers
    """One number: the steps left to spend."""


@kernel
def refutes(tightener: Tightener, windows: Integers, makespan: int, shaving: bool) -> bool:
    """Whether no schedule is this short. Tightens `windows`, which then hold for shorter makespans too."""
    shaved = True
    while shaved:
        if _closes(tightener, windows, makespan) or _lacks_energy(tightener, windows, makespan):
            return True
        shaved = False
        for task in range(len(tightener.duration) if shaving else 0):
            for direction in range(2):
                while tightener.effort[0] > 0 and _shave(tightener, windows, makespan, task, direction):
                    shaved = True
                    if _closes(tightener, windows, makespan):
                        return True
    return False


@inline
def _shave(tightener: Tightener, windows: Integers, makespan: int, task: int, direction: int) -> bool:
    """Assume that the task starts near its head. If a window then closes, raise the head."""
    slack = makespan - windows[0, task] - windows[1, task] - tightener.duration[task]
    if not slack or not tightener.duration[task]:
        return False
    for side in range(2):
        copy_into(tightener.probe[side], windows[side])
    tightener.probe[1 - direction, task] += slack - slack // 8
    if not _closes(tightener, tightener.probe, makespan):
        return False
    windows[direction, task] += slack // 8 + 1
    return True


@routine
def _closes(tightener: Tightener, windows: Integers, makespan: int) -> bool:
    """Apply the quick rules until nothing changes."""
    direction, quiet, before = 0, 0, -1
    while quiet < 2 and tightener.effort[0] > 0:
        head, tail = windows[direction], windows[1 - direction]
        _order_pairs(tightener, head, tail, makespan)
        if _follow_arcs(tightener, windows, direction, makespan):
            return True
        for load in range(len(tightener.capacity)):
            if _avoid_compulsory_parts(tightener, load, head, tail, makespan):
                return True
        total = 0
        for task in range(len(head)):
            total += head[task] + tail[task]
        direction, quiet, before = 1 - direction, quiet + 1 if total == before else 0, total
        tightener.effort[0] -= len(tightener.pairs) + (len(tightener.capacity) + 2) * (
            4 * len(head) + makespan
        )
    return False


@inline
def _order_pairs(tightener: Tightener, head: Integers, tail: Integers, makespan: int) -> None:
    """Of two tasks that cannot overlap, one that cannot go first goes second."""
    duration = tightener.duration
    for pair in range(len(tightener.pairs)):
        one, other = unsigned(tightener.pairs[pair, 0]), unsigned(tightener.pairs[pair, 1])
        room = makespan - duration[one] - duration[other]
        if head[one] + tail[other] > room:
            head[one] = max(head[one], head[other] + duration[other])
        if head[other] + tail[one] > room:
            head[other] = max(head[other], head[one] + duration[one])


@inline
def _follow_arcs(tightener: Tightener, windows: Integers, direction: int, makespan: int) -> bool:
    order, network, head = tightener.order, tightener.network, windows[direction]
    for position in range(len(order)):
        task = order[len(order) - 1 - position if direction else position]
        for arc in arcs_of(network, direction, task):
            before = network.arcs[direction, arc]
            head[task] = max(head[task], head[before] + tightener.duration[before])
        if windows[0, task] + tightener.duration[task] + windows[1, task] > makespan:
            return True
    return False


@inline
def _avoid_compulsory_parts(
    tightener: Tightener, load: int, head: Integers, tail: Integers, makespan: int
) -> bool:
    """A task surely runs from its latest start to its earliest finish. Others must keep clear of that."""
    units, duration, used, peak = tightener.units[load], tightener.duration, tightener.timeline, 0
    for time in range(makespan + 1):
        used[unsigned(time)] = 0
    for task in range(len(head)):
        latest_start = makespan - tail[task] - duration[task]
        if latest_start < head[task] + duration[task]:
            used[unsigned(latest_start)] += units[task]
            used[unsigned(head[task] + duration[task])] -= units[task]
    running = 0
    for time in range(makespan):
        running += used[unsigned(time)]
        used[unsigned(time)], peak = running, max(peak, running)
        if running > tightener.capacity[load]:
            return True
    for task in range(len(head)):
        room = tightener.capacity[load] - units[task]
        if peak > room:
            latest_start, own_end = makespan - tail[task] - duration[task], head[task] + duration[task]
            time = head[task]
            while time < head[task] + duration[task]:
                if used[unsigned(time)] > room and not latest_start <= time < own_end:
                    head[task] = time + 1
                    if head[task] > latest_start:
                        return True
                time += 1
    return False


@inline
def _lacks_energy(tightener: Tightener, windows: Integers, makespan: int) -> bool:
    """Whether some stretch of time must hold more work than fits."""
    bend = tightener.timeline
    for load in range(len(tightener.capacity)):
        for begin in range(makespan):
            if tightener.effort[0] <= 0:
                return False
            tightener.effort[0] -= windows.shape[1] + makespan - begin
            for time in range(begin, makespan + 1):
                bend[unsigned(time)] = 0
            # The work that a task must do in [begin, end) rises with `end` from its latest start on.
            for task, duration in enumerate(tightener.duration):
                inside = min(duration, windows[0, task] + duration - begin)
                if inside > 0:
                    rise = max(begin, makespan - windows[1, task] - duration)
                    bend[unsigned(rise)] += tightener.units[load, task]
                    bend[unsigned(min(makespan, rise + inside))] -= tightener.units[load, task]
            slope, excess = -tightener.capacity[load], 0
            for time in range(begin, makespan):
                slope += bend[unsigned(time)]
                excess += slope
                if excess > 0:
                    return True
    return False
