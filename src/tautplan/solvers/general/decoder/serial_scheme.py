"""The serial scheme for any project. On mirrored tables it runs backward."""

from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine, signed, unsigned
from tautplan.search.network import Indices
from tautplan.solvers.general.decoder.profile import Profile, clear, first_fit, hold, make_profile
from tautplan.solvers.general.decoder.shapes import begin_from_use, finish_from, first_begin, use_begin
from tautplan.solvers.general.decoder.worktime import add, earliest, last_stop, latest, worked
from tautplan.solvers.general.lowering.tables import (
    FIXED,
    LINK,
    LONG_AGO,
    NEVER,
    PART,
    SPAN,
    Records,
    Tables,
    blank_table,
    record,
)

UNLIMITED, ALONE, LEVELLED = range(3)
"""How resources count: not at all, for each task beside the fixed ones only, or fully."""

TIMES = record(start=np.int64, finish=np.int64, mode=np.int32, stranded=np.bool_)
"""A node's remaining work. A stranded node breaks a maximum lag, or never finds room and holds nothing."""


class Decoder(NamedTuple):
    """The serial scheme's tables, its profile and the schedule that it last made."""

    nodes: Records
    modes: Records
    uses: Records
    arcs: Records
    profile: Profile
    times: Records
    """The caller chooses each node's mode."""
    first_fixed: int


class Pass(NamedTuple):
    """The settings of one run through a list."""

    floor: int = LONG_AGO
    """No node that can move starts earlier."""
    limits: int = LEVELLED
    relaxed: bool = False
    """No task keeps a link to its summary's finish, so that every time is a lower bound."""


@inline
def levelled_from(floor: int) -> Pass:
    """Numba would give a tuple of constants a type of its own, and compile the decoder again for it."""
    return Pass(floor, signed(LEVELLED), bool(signed(0)))


def make_decoder(tables: Tables) -> Decoder:
    times = blank_table(TIMES, len(tables.nodes))
    times.mode = tables.nodes.first_mode
    return Decoder(
        tables.nodes, tables.modes, tables.uses, tables.arcs, make_profile(tables), times, tables.first_fixed
    )


@kernel
def decode_once(decoder: Decoder, order: Indices, how: Pass) -> int:
    return decode(decoder, order, how)


@routine
def decode(decoder: Decoder, order: Indices, how: Pass) -> int:
    """Put each listed node at its earliest, into `decoder.times`, and return the last finish."""
    last_finish = place_fixed(decoder, how.limits != UNLIMITED)
    for node in order:
        place_next(decoder, signed(node), how)
        last_finish = max(last_finish, decoder.times[node].finish)
    return last_finish


@inline
def place_next(decoder: Decoder, node: int, how: Pass) -> None:
    kind = decoder.nodes[unsigned(node)].kind
    if kind == SPAN:
        roll_up(decoder, node)
    elif kind != FIXED:
        start, finish = ready(decoder, node, how.relaxed)
        place(decoder, node, max(start, how.floor), finish, how.limits)


@routine
def place_fixed(decoder: Decoder, holding: bool) -> int:
    """Begin a pass, and return the last finish so far."""
    times, last_finish = decoder.times, LONG_AGO
    for node in range(decoder.first_fixed):
        times[unsigned(node)].finish = NEVER
    clear(decoder.profile)
    for node in range(decoder.first_fixed, len(times)):
        mode = decoder.modes[unsigned(times[node].mode)]
        times[node].start, times[node].finish = mode.start, mode.finish
        last_finish = max(last_finish, mode.finish)
        if holding:
            occupy(decoder, node, 1)
    return last_finish


@inline
def event_time(decoder: Decoder, node: int, of_start: bool) -> int:
    """When a node starts or finishes, as its successors see it."""
    times = decoder.times[unsigned(node)]
    return signed(min(times.start, decoder.nodes[unsigned(node)].began) if of_start else times.finish)


@inline
def arc_bound(decoder: Decoder, arc: Any) -> int:
    calendars, origin = decoder.profile.calendars, event_time(decoder, arc.before, arc.from_start)
    if arc.loose:
        mode = decoder.modes[unsigned(decoder.times[unsigned(arc.before)].mode)]
        origin = last_stop(calendars, mode.calendar, origin)
    return add(calendars, arc.calendar, origin, arc.lag)


@inline
def roll_up(decoder: Decoder, span: int) -> None:
    node, times = decoder.nodes[unsigned(span)], decoder.times[unsigned(span)]
    start, finish = NEVER, LONG_AGO
    for index in range(node.first_arc, node.end_arc):
        arc = decoder.arcs[unsigned(index)]
        if arc.kind == PART:
            start = min(start, event_time(decoder, arc.before, True))
            finish = max(finish, decoder.times[unsigned(arc.before)].finish)
        else:
            finish = max(finish, _least_finish(decoder, span, arc_bound(decoder, arc)))
    times.start, times.finish = start, finish


@inline
def _least_finish(decoder: Decoder, span: int, bound: int) -> int:
    mode = decoder.modes[unsigned(decoder.times[unsigned(span)].mode)]
    return last_stop(decoder.profile.calendars, mode.calendar, bound)


@inline
def ready(decoder: Decoder, index: int, relaxed: bool) -> tuple[int, int]:
    """The earliest start and finish that a node's dates and arcs allow."""
    node = decoder.nodes[unsigned(index)]
    start, finish = node.release, node.finish_release
    for position in range(node.first_arc, node.end_arc):
        arc = decoder.arcs[unsigned(position)]
        if decoder.times[unsigned(arc.before)].finish == NEVER:
            continue  # A lead lets it come first in the list, and unscheduling then keeps the arc.
        bound = arc_bound(decoder, arc)
        if arc.to_start:
            start = max(start, bound)
        elif arc.kind == LINK:
            finish = max(finish, bound)
        elif not relaxed:
            finish = max(finish, _share_of_link(decoder, index, arc.span, bound))
    return start, finish


@inline
def _share_of_link(decoder: Decoder, index: int, span: int, bound: int) -> int:
    """A link to a summary's finish falls to its last task in the list, unless another has kept it."""
    return finish_for_summary(decoder, index, span, _least_finish(decoder, span, bound))


@inline
def finish_for_summary(decoder: Decoder, index: int, span: int, least: int) -> int:
    """How late a task must finish for its summary to finish at `least` or later."""
    parts = decoder.nodes[unsigned(span)]
    for position in range(parts.first_arc, parts.end_arc):
        arc = decoder.arcs[unsigned(position)]
        if arc.kind == PART and arc.before != index and decoder.times[unsigned(arc.before)].finish >= least:
            return LONG_AGO
    return true_finish(decoder, index, least)


@inline
def true_finish(decoder: Decoder, index: int, tick: int) -> int:
    """The node's first possible finish from this tick on. As a limit, Monday 8:00 allows Friday 17:00."""
    mode, calendars = decoder.modes[unsigned(decoder.times[unsigned(index)].mode)], decoder.profile.calendars
    return add(calendars, mode.calendar, tick - 1, 1) if mode.length else tick


@inline
def place(decoder: Decoder, index: int, start: int, finish: int, limits: int) -> None:
    """Put a node at its first time with room, neither starting nor finishing before these ticks."""
    times, calendars = decoder.times[unsigned(index)], decoder.profile.calendars
    mode = decoder.modes[unsigned(times.mode)]
    times.stranded = False
    if not mode.length:
        start = max(start, finish)
        if decoder.nodes[unsigned(index)].waits:
            start = latest(calendars, mode.calendar, worked(calendars, mode.calendar, start))
        times.start = times.finish = start
        return
    begin = worked(calendars, mode.calendar, start)
    if finish > start:
        begin = max(begin, first_begin(calendars, decoder.uses, mode, finish))
    if limits != UNLIMITED:
        fit = _first_room(decoder, mode, begin)
        times.stranded = fit >= NEVER
        begin = begin if times.stranded else fit
    times.start = latest(calendars, mode.calendar, begin)
    times.finish = finish_from(calendars, decoder.uses, mode, begin)
    if limits == LEVELLED and not times.stranded:
        _hold_all(decoder, times, begin, 1)


@inline
def _first_room(decoder: Decoder, mode: Any, begin: int) -> int:
    """Ask the mode's uses in turn until all agree."""
    calendars, position, agreeing = decoder.profile.calendars, signed(mode.first_use), 0
    while agreeing < mode.end_use - mode.first_use:
        use = decoder.uses[unsigned(position)]
        wanted = use_begin(calendars, mode, use, begin)
        fit = first_fit(decoder.profile, use, wanted)
        if fit >= NEVER:
            return NEVER
        if fit > wanted:
            begin, agreeing = begin_from_use(calendars, mode, use, fit), 0
        agreeing, position = (
            agreeing + 1,
            position + 1 if position + 1 < mode.end_use else signed(mode.first_use),
        )
    return begin


@inline
def occupy(decoder: Decoder, index: int, sign: int) -> None:
    """Hold the resources of a node where it stands, or with a sign of -1 give them back."""
    times = decoder.times[unsigned(index)]
    mode = decoder.modes[unsigned(times.mode)]
    _hold_all(decoder, times, worked(decoder.profile.calendars, mode.calendar, times.start), sign)


@inline
def _hold_all(decoder: Decoder, times: Any, begin: int, sign: int) -> None:
    mode, profile = decoder.modes[unsigned(times.mode)], decoder.profile
    for position in range(mode.first_use, mode.end_use):
        use = decoder.uses[unsigned(position)]
        low = use_begin(profile.calendars, mode, use, begin)
        high = low + use.length
        if profile.pool.resources[unsigned(use.resource)].columns:
            if (
                use.length == mode.length
                and use.calendar == mode.calendar
                and mode.end_length == mode.end_use
            ):
                low, high = times.start, times.finish
            else:
                low = latest(profile.calendars, use.calendar, low)
                high = earliest(profile.calendars, use.calendar, high)
        hold(profile, use, low, high, sign * use.units)
