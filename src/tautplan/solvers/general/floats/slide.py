"""The sliding kernel. It moves one task at a time, so the schedule is valid after every move."""

from tautplan.jit.kernels import kernel, routine, signed
from tautplan.solvers.general.decoder.shapes import (
    begin_from_use,
    begin_until_use,
    finish_from,
    last_begin,
    use_begin,
)
from tautplan.solvers.general.decoder.worktime import earliest, latest, worked
from tautplan.solvers.general.floats.limits import last_ends, set_place
from tautplan.solvers.general.floats.steps import first_shortage, take
from tautplan.solvers.general.floats.tables import END_COUNT, WORK_START, Board, Occupation, Table
from tautplan.solvers.general.lowering.tables import NEVER

ATTEMPTS = 5


@kernel
def load(board: Board, by_start: Table, near: Table, found: Occupation) -> None:
    """Load the resources, and note each use's occupation. `near` is scratch space for each resource."""
    calendars, steps = board.calendars, board.steps
    for task in by_start:
        mode, begin = board.modes[task], _begin(board, task)
        for position in range(mode.first_use, mode.end_use):
            use = board.uses[position]
            own = use_begin(calendars, mode, use, begin)
            steps.near[position] = max(steps.near[position], near[use.resource])
            take(board, position, own, signed(1))
            near[use.resource] = steps.near[position]
            found.start[position] = latest(calendars, use.calendar, own)
            found.finish[position] = earliest(calendars, use.calendar, own + use.length)
    for task in by_start:
        mode, begin, lifted = board.modes[task], _begin(board, task), _is_in_its_own_way(board, task)
        _take_all(board, task, begin, -1 if lifted else 0)
        for position in range(mode.first_use, mode.end_use):
            use = board.uses[position]
            earlier, own = use_begin(calendars, mode, use, begin - 1), use_begin(calendars, mode, use, begin)
            found.tick_before[position] = latest(calendars, use.calendar, earlier)
            found.blocked[position] = first_shortage(board, position, earlier, own)[0] < NEVER
        _take_all(board, task, begin, 1 if lifted else 0)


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


@kernel
def last_start(board: Board, task: int) -> int:
    """The last start of a task's work that links and dates allow, whatever its resources."""
    if not board.modes[task].length:
        return min(last_ends(board, task))
    return latest(board.calendars, board.modes[task].calendar, _last_begin(board, task))


@kernel
def jump(board: Board, task: int, start: int) -> None:
    """Move a task's work to this start, or else to the nearest with room on the way back to where it is."""
    calendars, mode, was = board.calendars, board.modes[task], _begin(board, task)
    if not mode.length:
        set_place(board.places, task, start, start)
        return
    begin, position, agreeing = worked(calendars, mode.calendar, start), signed(mode.first_use), 0
    later = begin > was
    _take_all(board, task, was, signed(-1))
    while agreeing < mode.end_use - mode.first_use and begin != was:
        use = board.uses[position]
        own = use_begin(calendars, mode, use, begin)
        low, high = first_shortage(board, position, own, own + use.length)
        if low == NEVER:
            agreeing, position = agreeing + 1, position + 1 if position + 1 < mode.end_use else mode.first_use
        elif later:
            begin, agreeing = max(was, begin_until_use(calendars, mode, use, low - use.length)), 0
        else:
            begin, agreeing = min(was, begin_from_use(calendars, mode, use, high)), 0
    _put(board, task, begin)


@routine
def _begin(board: Board, task: int) -> int:
    return worked(
        board.calendars, board.modes[task].calendar, board.places.ends[task * END_COUNT + WORK_START]
    )


@routine
def _last_begin(board: Board, task: int) -> int:
    calendars, mode = board.calendars, board.modes[task]
    start, finish = last_ends(board, task)
    if not mode.length:
        return worked(calendars, mode.calendar, min(start, finish))
    return min(
        last_begin(calendars, board.uses, mode, finish), worked(calendars, mode.calendar, start + 1) - 1
    )


@routine
def _is_in_its_own_way(board: Board, task: int) -> bool:
    """Whether a task holds some resource in several pieces. A resource's uses are listed together."""
    mode, twice = board.modes[task], False
    for position in range(mode.first_use + 1, mode.end_use):
        twice |= board.uses[position].resource == board.uses[position - 1].resource
    return twice


@routine
def _room(board: Board, task: int) -> int:
    """The working ticks by which a task can slide on while all others stay."""
    calendars, mode, begin = board.calendars, board.modes[task], _begin(board, task)
    room = _last_begin(board, task) - begin
    if room <= 0 or mode.first_use == mode.end_use:
        return room
    lifted = _is_in_its_own_way(board, task)
    _take_all(board, task, begin, -1 if lifted else 0)
    # Look a short way first, so that a slack resource is not searched far past a tight one.
    clear = reach = min(room - 1, mode.length)
    while clear == reach < room:
        clear = reach = min(room, 8 * reach + 1)
        for position in range(mode.first_use, mode.end_use):
            use = board.uses[position]
            end, ahead = (
                use_begin(calendars, mode, use, begin),
                use_begin(calendars, mode, use, begin + clear),
            )
            low = first_shortage(board, position, end + use.length, ahead + use.length)[0]
            if low < NEVER:
                clear = begin_until_use(calendars, mode, use, low - use.length) - begin
    _take_all(board, task, begin, 1 if lifted else 0)
    return clear


@routine
def _move(board: Board, task: int, delay: int) -> None:
    begin = _begin(board, task)
    _take_all(board, task, begin, signed(-1))
    _put(board, task, begin + delay)


@routine
def _put(board: Board, task: int, begin: int) -> None:
    calendars, mode = board.calendars, board.modes[task]
    _take_all(board, task, begin, signed(1))
    finish = finish_from(calendars, board.uses, mode, begin)
    set_place(board.places, task, latest(calendars, mode.calendar, begin) if mode.length else finish, finish)


@routine
def _take_all(board: Board, task: int, begin: int, sign: int) -> None:
    mode = board.modes[task]
    for position in range(mode.first_use, mode.end_use if sign else 0):
        take(board, position, use_begin(board.calendars, mode, board.uses[position], begin), sign)
