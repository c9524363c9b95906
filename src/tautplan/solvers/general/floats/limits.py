"""How late the links and dates let a task on the board go, and how its summaries follow it."""

from tautplan.jit.kernels import routine
from tautplan.solvers.general.decoder.worktime import latest, worked
from tautplan.solvers.general.floats.tables import (
    END_COUNT,
    FINISH,
    FREE_START,
    NEXT_WORK,
    START,
    WORK_START,
    Board,
    Places,
)
from tautplan.solvers.general.lowering.tables import NEVER


@routine
def last_ends(board: Board, task: int) -> tuple[int, int]:
    """The last start and finish that the links and dates of a task and its summaries allow."""
    places, limits = board.places, board.limits
    started = places.ends[task * END_COUNT + FREE_START] == NEVER
    start = places.ends[task * END_COUNT + START]
    last_start = last_finish = NEVER
    node = task
    while node >= 0:
        node_start: int = places.latest_start[node]
        last_finish = min(last_finish, places.latest_finish[node])
        for arc in range(limits.first[node], limits.first[node + 1]):
            tick = _limit(board, arc)
            if limits.own_end[arc] == FINISH:
                last_finish = min(last_finish, tick)
            elif limits.own_end[arc] == WORK_START:
                last_start = min(last_start, tick)
            else:
                node_start = min(node_start, tick)
        # A summary starts in time if any one task under it does.
        leads = not started and places.ends[node * END_COUNT + START] == start
        if leads and node_start < last_start and _start_without(places, node, task) > max(node_start, start):
            last_start = node_start
        node = places.parent[node]
    return last_start, last_finish


@routine
def _limit(board: Board, arc: int) -> int:
    limits, calendars = board.limits, board.calendars
    other, end, calendar = limits.other[arc], limits.other_end[arc], limits.calendar[arc]
    tick: int = board.places.ends[other * END_COUNT + (FINISH if end == NEXT_WORK else end)]
    if end == NEXT_WORK:
        own = board.modes[other].unpaused
        tick = latest(calendars, own, worked(calendars, own, tick))
    if tick == NEVER:
        return tick
    return latest(calendars, calendar, worked(calendars, calendar, tick) - limits.lag[arc])


@routine
def _start_without(places: Places, summary: int, task: int) -> int:
    start = NEVER
    while task != summary:
        parent = places.parent[task]
        for position in range(places.first_part[parent], places.first_part[parent + 1]):
            if places.part[position] != task:
                start = min(start, places.ends[places.part[position] * END_COUNT + START])
        task = parent
    return start


@routine
def set_place(places: Places, task: int, start: int, finish: int) -> None:
    base = task * END_COUNT
    was = places.ends[base + WORK_START]
    places.ends[base + WORK_START], places.ends[base + FINISH] = start, finish
    if places.ends[base + FREE_START] != NEVER:
        places.ends[base + START] = places.ends[base + FREE_START] = start
    summary = places.parent[task]
    while summary >= 0:
        base = summary * END_COUNT
        places.ends[base + FINISH] = max(places.ends[base + FINISH], finish)
        if start < was or places.ends[base + FREE_START] == was:
            _roll_up(places, summary)
        summary = places.parent[summary]


@routine
def _roll_up(places: Places, summary: int) -> None:
    ends, base = places.ends, summary * END_COUNT
    ends[base + START], ends[base + FREE_START], ends[base + FINISH] = NEVER, NEVER, -NEVER
    for position in range(places.first_part[summary], places.first_part[summary + 1]):
        part = places.part[position] * END_COUNT
        ends[base + START] = min(ends[base + START], ends[part + START])
        ends[base + FREE_START] = min(ends[base + FREE_START], ends[part + FREE_START])
        ends[base + FINISH] = max(ends[base + FINISH], ends[part + FINISH])
