"""Where a mode finishes and its uses lie. A begin is a start counted in some calendar's working time."""

from typing import Any

from tautplan.jit.kernels import inline, signed, unsigned
from tautplan.solvers.general.decoder.worktime import add, earliest, last_stop, latest, worked
from tautplan.solvers.general.lowering.tables import Calendars, Records


@inline
def finish_from(calendars: Calendars, uses: Records, mode: Any, begin: int) -> int:
    finish = earliest(calendars, mode.calendar, begin + mode.length)
    for position in range(mode.end_use, mode.end_length):
        own = uses[unsigned(position)]
        finish = max(
            finish, add(calendars, own.calendar, latest(calendars, mode.calendar, begin), own.length)
        )
    return finish


@inline
def first_begin(calendars: Calendars, uses: Records, mode: Any, finish: int) -> int:
    """The first begin that leaves no working time before this finish. A pause is working time."""
    last = last_stop(calendars, mode.unpaused, finish) - 1
    begin = worked(calendars, mode.calendar, last) + 1 - mode.length
    for position in range(mode.end_use, mode.end_length):
        own = uses[unsigned(position)]
        begin = min(
            begin,
            begin_from_use(calendars, mode, own, worked(calendars, own.calendar, last) + 1 - own.length),
        )
    return signed(begin)


@inline
def last_begin(calendars: Calendars, uses: Records, mode: Any, finish: int) -> int:
    """The last begin that finishes by this tick."""
    begin = worked(calendars, mode.calendar, finish) - mode.length
    for position in range(mode.end_use, mode.end_length):
        own = uses[unsigned(position)]
        begin = min(
            begin, begin_until_use(calendars, mode, own, worked(calendars, own.calendar, finish) - own.length)
        )
    return signed(begin)


@inline
def use_begin(calendars: Calendars, mode: Any, use: Any, begin: int) -> int:
    """Where a use begins, if its mode begins here."""
    if use.calendar != mode.calendar:
        begin = worked(calendars, use.calendar, latest(calendars, mode.calendar, begin))
    return signed(begin + use.offset)


@inline
def begin_from_use(calendars: Calendars, mode: Any, use: Any, least: int) -> int:
    """The mode's first begin with which a use begins at `least` or later."""
    if use.calendar == mode.calendar:
        return signed(least - use.offset)
    return worked(calendars, mode.calendar, earliest(calendars, use.calendar, least - use.offset))


@inline
def begin_until_use(calendars: Calendars, mode: Any, use: Any, most: int) -> int:
    """The mode's last begin with which a use begins at `most` or earlier."""
    return begin_from_use(calendars, mode, use, most + 1) - 1
