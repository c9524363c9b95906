"""Each resource's load over time, in ticks. A task holds its units from its start to its finish."""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.solvers.general.decoder.worktime import earliest, latest, worked
from tautplan.solvers.general.lowering.tables import NEVER, Calendars


class Step(Row):
    """A stretch with one load and one capacity, both in millionths. A line's last step begins NEVER."""

    begin: int
    load: int
    capacity: int


class Line(Row):
    """Where one resource's steps are, and those that it has before any task is placed."""

    first: int
    last: int
    first_empty: int
    end_empty: int


class Use(Row):
    """A plain demand, or one unit of a resource that could join a team."""

    resource: int
    units: int
    """What must be free. For a resource's second unit that includes its first."""
    calendar: int
    """When the task works with this resource."""
    binding: int
    """Whether the calendar is the resource's own, so that it limits the whole team."""
    needs: int
    """A bit for each of the task's needs that it can cover."""


class Profile(Struct):
    """The steps of all resources."""

    lines: Array[Line]
    steps: Array[Step]
    empty: Array[Step]


@routine
def clear(profile: Profile) -> None:
    for resource in range(len(profile.lines)):
        line = profile.lines[resource]
        line.last = line.first + line.end_empty - line.first_empty - 1
        for step in range(line.first, line.last + 1):
            _copy(profile.steps[step], profile.empty[step - line.first + line.first_empty])


@routine
def _copy(target: Step, source: Step) -> None:
    target.begin, target.load, target.capacity = source.begin, source.load, source.capacity


@routine
def _step_at(profile: Profile, line: Line, tick: int) -> int:
    step, count = line.first, line.last - line.first
    while count > 1:
        half = count >> 1
        step += half if profile.steps[step + half].begin <= tick else 0
        count -= half
    return step


@routine
def next_room(profile: Profile, calendars: Calendars, use: Use, start: int, finish: int) -> int:
    """`start` if the use has room from there to `finish`, and otherwise the end of the first lack."""
    steps, step = profile.steps, _step_at(profile, profile.lines[use.resource], start)
    while steps[step].begin < finish:
        first = step
        while steps[step].load + use.units > steps[step].capacity:
            step += 1
        if step == first:
            step += 1
        elif steps[first].begin <= start or _works(calendars, use, steps[first].begin, steps[step].begin):
            return steps[step].begin
    return start


@routine
def _works(calendars: Calendars, use: Use, begin: int, end: int) -> bool:
    return worked(calendars, use.calendar, end) > worked(calendars, use.calendar, begin)


@routine
def first_fit(profile: Profile, calendars: Calendars, use: Use, start: int, length: int) -> int:
    """The first working tick from `start` on at which the use has room for so much work, or NEVER."""
    tick = start
    while tick < NEVER:
        begin = worked(calendars, use.calendar, tick)
        opening = latest(calendars, use.calendar, begin)
        tick = next_room(profile, calendars, use, opening, earliest(calendars, use.calendar, begin + length))
        if tick == opening:
            break
    return tick


@routine
def hold(profile: Profile, resource: int, start: int, finish: int, units: int) -> None:
    """Take units, free or not."""
    line = profile.lines[resource]
    first = _split(profile, line, start)
    end = _split(profile, line, finish)
    for step in range(first, end):
        profile.steps[step].load += units
    _merge(profile, line, end)
    _merge(profile, line, first)


@routine
def _split(profile: Profile, line: Line, tick: int) -> int:
    step = _step_at(profile, line, tick)
    if profile.steps[step].begin == tick:
        return step
    for later in range(line.last, step - 1, -1):
        _copy(profile.steps[later + 1], profile.steps[later])
    line.last += 1
    profile.steps[step + 1].begin = tick
    return step + 1


@routine
def _merge(profile: Profile, line: Line, step: int) -> None:
    """Drop a step that is like the one before, so that a busy stretch is passed in one go."""
    own, before = profile.steps[step], profile.steps[step - 1]
    if own.load == before.load and own.capacity == before.capacity:
        for later in range(step, line.last):
            _copy(profile.steps[later], profile.steps[later + 1])
        line.last -= 1
