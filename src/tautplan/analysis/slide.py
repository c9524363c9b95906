"""The float kernel. It slides one task later at a time, so the schedule is valid after every move."""

from typing import NamedTuple

from tautplan.analysis.arrays import (
    END_COUNT,
    FAR,
    FINISH,
    FREE_START,
    NEXT_WORK,
    START,
    WORK_START,
    Limits,
    Places,
    Shifts,
    Steps,
    Table,
    Uses,
)
from tautplan.analysis.steps import first_shortage, latest, step_at, take, worked
from tautplan.jit.kernels import kernel, routine

ATTEMPTS = 5


class Board(NamedTuple):
    places: Places
    limits: Limits
    uses: Uses
    steps: Steps
    shifts: Shifts


@kernel
def load(board: Board, by_start: Table, near: Table, tick_before: Table, blocked: Table) -> None:
    """Load the resources. Note the working tick before each start, and the uses that lack room then."""
    places, uses, steps, shifts = board.places, board.uses, board.steps, board.shifts
    for task in by_start:
        for use in range(uses.first[task], uses.first[task + 1]):
            resource = uses.resource[use]
            near[resource] = take(steps, shifts, _work(places, task), near[resource], uses.units[use])
            uses.step[use] = near[resource]
    for task in by_start:
        calendar, start, _ = _work(places, task)
        earlier = tick_before[task] = latest(shifts, calendar, worked(shifts, calendar, start) - 1)
        for use in range(uses.first[task], uses.first[task + 1]):
            blocked[use] = steps.spare[step_at(steps, uses.step[use], earlier)] < uses.units[use]


@kernel
def sweep(board: Board, order: Table, delays: Table, move: bool) -> int:
    """Add to each task's delay the room that it has, and if asked, move it. Returns how many had room."""
    count = 0
    for task in order:
        room = _room(board, task)
        if room > 0:
            count += 1
            delays[task] += room
            if move:
                _move(board, task, room)
    return count


@kernel
def slide_together(board: Board, loose: Board, members: Table, delays: Table) -> int:
    """Delay tasks that maximum lags tie together all by the same amount, which is returned.

    `loose` is the board without those lags. They are tested once all the members have moved.
    """
    delay = _room(loose, members[0])
    for _ in range(ATTEMPTS):
        if delay <= 0:
            break
        moved, room = 0, delay
        for task in members:
            room = min(delay, _room(loose, task))
            if room < delay:
                break
            _move(board, task, delay)
            moved += 1
        for task in members:
            if room == delay and _room(board, task) < 0:
                room = delay // 2
        if room == delay:
            for task in members:
                delays[task] += delay
            return delay
        for position in range(moved):
            _move(board, members[position], -delay)
        delay = room
    return 0


@routine
def _work(places: Places, task: int) -> tuple[int, int, int]:
    base = task * END_COUNT
    return places.calendar[task], places.ends[base + WORK_START], places.ends[base + FINISH]


@routine
def _room(board: Board, task: int) -> int:
    """The working ticks by which a task can be delayed while all others stay."""
    places, shifts, uses = board.places, board.shifts, board.uses
    calendar, start, finish = _work(places, task)
    last_start, last_finish = _last_ends(places, board.limits, shifts, task)
    done = worked(shifts, calendar, start)
    length: int = places.length[task]
    if length == 0:
        return worked(shifts, calendar, min(last_start, last_finish)) - done
    room = worked(shifts, calendar, last_finish) - done - length
    room = min(room, worked(shifts, calendar, last_start + 1) - 1 - done)
    # Look a short way first, so that a slack resource is not searched far past a tight one.
    reach = length
    while room > 0:
        reach = min(room, 8 * reach)
        until = latest(shifts, calendar, done + length + reach)
        for use in range(uses.first[task], uses.first[task + 1]):
            ahead = (calendar, finish, until)
            until = min(until, first_shortage(board.steps, shifts, ahead, uses.step[use], uses.units[use]))
        clear = worked(shifts, calendar, until) - done - length
        if clear < reach or clear == room:
            return clear
    return room


@routine
def _last_ends(places: Places, limits: Limits, shifts: Shifts, task: int) -> tuple[int, int]:
    """The last start and finish that the links and dates of a task and its summaries allow."""
    started = places.ends[task * END_COUNT + FREE_START] == FAR
    start = places.ends[task * END_COUNT + START]
    last_start = last_finish = FAR
    node = task
    while node >= 0:
        node_start: int = places.latest_start[node]
        last_finish = min(last_finish, places.latest_finish[node])
        for arc in range(limits.first[node], limits.first[node + 1]):
            tick = _limit(places, limits, shifts, arc)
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
def _limit(places: Places, limits: Limits, shifts: Shifts, arc: int) -> int:
    other, end = limits.other[arc], limits.other_end[arc]
    tick: int = places.ends[other * END_COUNT + (FINISH if end == NEXT_WORK else end)]
    if end == NEXT_WORK:
        tick = latest(shifts, places.calendar[other], worked(shifts, places.calendar[other], tick))
    calendar = limits.calendar[arc]
    if calendar < 0 or tick == FAR:
        return tick
    return latest(shifts, calendar, worked(shifts, calendar, tick) - limits.lag[arc])


@routine
def _start_without(places: Places, summary: int, task: int) -> int:
    start = FAR
    while task != summary:
        parent = places.parent[task]
        for position in range(places.first_part[parent], places.first_part[parent + 1]):
            if places.part[position] != task:
                start = min(start, places.ends[places.part[position] * END_COUNT + START])
        task = parent
    return start


@routine
def _move(board: Board, task: int, delay: int) -> None:
    places, uses, steps, shifts = board.places, board.uses, board.steps, board.shifts
    old = _work(places, task)
    calendar = old[0]
    done = worked(shifts, calendar, old[1]) + delay
    finish = latest(shifts, calendar, done + places.length[task] - 1) + 1
    start = latest(shifts, calendar, done) if places.length[task] else finish
    for use in range(uses.first[task], uses.first[task + 1]):
        take(steps, shifts, old, uses.step[use], -uses.units[use])
        uses.step[use] = take(steps, shifts, (calendar, start, finish), uses.step[use], uses.units[use])
    base = task * END_COUNT
    places.ends[base + WORK_START], places.ends[base + FINISH] = start, finish
    if places.ends[base + FREE_START] != FAR:
        places.ends[base + START] = places.ends[base + FREE_START] = start
    summary = places.parent[task]
    while summary >= 0:
        base = summary * END_COUNT
        places.ends[base + FINISH] = max(places.ends[base + FINISH], finish)
        if delay < 0 or places.ends[base + FREE_START] == old[1]:
            _roll_up(places, summary)
        summary = places.parent[summary]


@routine
def _roll_up(places: Places, summary: int) -> None:
    ends, base = places.ends, summary * END_COUNT
    ends[base + START], ends[base + FREE_START], ends[base + FINISH] = FAR, FAR, -FAR
    for position in range(places.first_part[summary], places.first_part[summary + 1]):
        part = places.part[position] * END_COUNT
        ends[base + START] = min(ends[base + START], ends[part + START])
        ends[base + FREE_START] = min(ends[base + FREE_START], ends[part + FREE_START])
        ends[base + FINISH] = max(ends[base + FINISH], ends[part + FINISH])
