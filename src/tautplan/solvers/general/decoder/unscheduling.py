"""The serial scheme with maximum lags: where one breaks, its predecessor is delayed and the list rewound."""

from typing import Any, NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine, signed
from tautplan.search.network import Indices, Integers, row_starts
from tautplan.solvers.general.decoder.serial_scheme import (
    LEVELLED,
    UNLIMITED,
    Decoder,
    Pass,
    event_time,
    finish_for_summary,
    occupy,
    place,
    place_fixed,
    place_next,
    ready,
    roll_up,
    true_finish,
)
from tautplan.solvers.general.decoder.worktime import earliest, last_stop, worked
from tautplan.solvers.general.lowering.arcs import inverted_arcs
from tautplan.solvers.general.lowering.tables import (
    ARC,
    FIXED,
    LONG_AGO,
    NEVER,
    PART,
    SPAN,
    Lowered,
    Records,
    table,
)

_SEARCH_PATIENCE, _SEARCH_ROUNDS = 12, 2
_PATIENCE, _ROUNDS = 400, 10_000


class Unscheduler(NamedTuple):
    """The state of unscheduling for maximum lags.

    Its decoder needs a copy of the nodes, whose releases it changes.
    """

    lags: Records
    first: Indices
    touching: Indices
    """The lags at each node, and those from the summaries above it."""
    nodes: Records
    position: Integers
    delays: Integers
    """How often each lag has delayed its predecessor in this pass."""
    most_delays: int
    most_rounds: int
    """Of closing up."""
    horizon: int


def make_unscheduler(lowered: Lowered, thorough: bool = False, closing_fully: bool = False) -> Unscheduler:
    tables = lowered.tables
    lags = table(ARC, [*lowered.max_lags.tolist(), *inverted_arcs(tables).tolist()])
    pairs = []
    for index, (before, after) in enumerate(zip(lags.before.tolist(), lags.after.tolist(), strict=True)):
        arcs = tables.arcs[tables.nodes.first_arc[before] : tables.nodes.end_arc[before]]
        pairs += [(node, index) for node in {before, after, *arcs.before[arcs.kind == PART].tolist()}]
    nodes, touching = np.array(sorted(pairs), np.int64).T
    return Unscheduler(
        lags=lags,
        first=row_starts(nodes, len(tables.nodes)),
        touching=touching.astype(np.uint32),
        nodes=tables.nodes,
        position=np.zeros(len(tables.nodes), np.int64),
        delays=np.zeros(len(lags), np.int64),
        most_delays=_PATIENCE if thorough else _SEARCH_PATIENCE,
        most_rounds=_ROUNDS if closing_fully else _SEARCH_ROUNDS,
        horizon=lowered.horizon,
    )


@kernel
def decode_with_lags_once(unscheduler: Unscheduler, decoder: Decoder, order: Indices, how: Pass) -> None:
    decode_with_lags(unscheduler, decoder, order, how)


@routine
def decode_with_lags(unscheduler: Unscheduler, decoder: Decoder, order: Indices, how: Pass) -> None:
    """The successor of each lag that stays broken is marked as stranded."""
    times, position, delayed = decoder.times, 0, False
    for node in range(len(times)):
        times[node].stranded = False
    for index in range(len(order)):
        unscheduler.position[order[index]] = index
    for index in range(len(unscheduler.delays)):
        unscheduler.delays[index] = 0
    place_fixed(decoder, how.limits != UNLIMITED)
    while position < len(order):
        place_next(decoder, signed(order[position]), how)
        back_to = _unschedule(unscheduler, decoder, signed(order[position]), how.relaxed)
        delayed |= back_to <= position
        while position >= back_to:
            _take_out(decoder, signed(order[position]), how.limits == LEVELLED)
            position -= 1
        position += 1
    for node in range(len(times)):
        decoder.nodes[node].release = unscheduler.nodes[node].release
        decoder.nodes[node].finish_release = unscheduler.nodes[node].finish_release
    if not _mark_broken(unscheduler, decoder) and delayed and how.limits == LEVELLED:
        for _ in range(unscheduler.most_rounds):
            if not _close_up(unscheduler, decoder, order):
                break


@inline
def least_origin(decoder: Decoder, lag: Any) -> int:
    """The earliest time of the predecessor's end that keeps a lag, as the successor stands."""
    calendars, after = decoder.profile.calendars, decoder.times[lag.after]
    target = worked(calendars, lag.calendar, after.start if lag.to_start else after.finish)
    least = earliest(calendars, lag.calendar, target - lag.lag)
    mode = decoder.modes[decoder.times[lag.before].mode]
    return last_stop(calendars, mode.unpaused, least) if lag.loose and mode.length else least


@inline
def _unschedule(unscheduler: Unscheduler, decoder: Decoder, node: int, relaxed: bool) -> int:
    """Delay the predecessors of the lags that this node breaks; return their first place in the list."""
    back_to = NEVER
    for index in unscheduler.touching[unscheduler.first[node] : unscheduler.first[node + 1]]:
        lag = unscheduler.lags[index]
        if max(decoder.times[lag.before].finish, decoder.times[lag.after].finish) == NEVER:
            continue
        least = least_origin(decoder, lag)
        broken = event_time(decoder, lag.before, lag.from_start) < least
        if broken and least <= unscheduler.horizon and unscheduler.delays[index] < unscheduler.most_delays:
            unscheduler.delays[index] += 1
            if decoder.nodes[lag.before].kind != SPAN:
                back_to = min(
                    back_to, _delay(unscheduler, decoder, signed(lag.before), lag.from_start, least)
                )
            elif lag.from_start or not relaxed:
                back_to = min(back_to, _delay_summary(unscheduler, decoder, lag, least))
    return back_to


@routine
def _delay(unscheduler: Unscheduler, decoder: Decoder, index: int, at_start: bool, least: int) -> int:
    node = decoder.nodes[index]
    if node.kind == FIXED or (at_start and node.began != NEVER):
        return NEVER
    if at_start:
        node.release = max(node.release, least)
    else:
        node.finish_release = max(node.finish_release, true_finish(decoder, index, least))
    return signed(unscheduler.position[index])


@inline
def _delay_summary(unscheduler: Unscheduler, decoder: Decoder, lag: Any, least: int) -> int:
    """All its tasks must start late enough, but only one need finish so: the last that can move."""
    span, back_to, last, last_finish = decoder.nodes[lag.before], NEVER, -1, LONG_AGO
    for arc in decoder.arcs[span.first_arc : span.end_arc]:
        if arc.kind == PART and decoder.nodes[arc.before].kind != FIXED:
            times = decoder.times[arc.before]
            if lag.from_start and times.start < least:
                back_to = min(
                    back_to, _delay(unscheduler, decoder, signed(arc.before), lag.from_start, least)
                )
            elif not lag.from_start and times.finish > last_finish:
                last, last_finish = signed(arc.before), times.finish
    return back_to if last < 0 else _delay(unscheduler, decoder, last, lag.from_start, least)


@inline
def _take_out(decoder: Decoder, node: int, holding: bool) -> None:
    if decoder.nodes[node].kind != FIXED:
        if holding and not decoder.times[node].stranded:
            occupy(decoder, node, -1)
        decoder.times[node].finish = NEVER


@inline
def _mark_broken(unscheduler: Unscheduler, decoder: Decoder) -> bool:
    """Returns whether any node is stranded."""
    for lag in unscheduler.lags:
        if event_time(decoder, lag.before, lag.from_start) < least_origin(decoder, lag):
            decoder.times[lag.after].stranded = True
    stranded = False
    for times in decoder.times:
        stranded |= times.stranded
    return stranded


@inline
def _close_up(unscheduler: Unscheduler, decoder: Decoder, order: Indices) -> bool:
    """Delays may have been more than is needed in the end. Move each task as early as the others allow."""
    moved = False
    for listed in order:
        node, kind, was = signed(listed), decoder.nodes[listed].kind, decoder.times[listed].start
        if kind == SPAN:
            roll_up(decoder, node)
        elif kind != FIXED:
            start, finish = ready(decoder, node, False)
            for index in unscheduler.touching[unscheduler.first[node] : unscheduler.first[node + 1]]:
                lag = unscheduler.lags[index]
                if lag.after == node and lag.before != node and not _is_part(decoder, node, lag.before):
                    continue
                least = least_origin(decoder, lag)
                if not lag.from_start:
                    if lag.before == node:
                        finish = max(finish, true_finish(decoder, node, least))
                    else:
                        finish = max(finish, finish_for_summary(decoder, node, lag.before, least))
                elif decoder.nodes[node].began == NEVER:
                    start = max(start, least)
            occupy(decoder, node, -1)
            place(decoder, node, start, finish, LEVELLED)
        moved |= decoder.times[listed].start != was
    return moved


@inline
def _is_part(decoder: Decoder, node: int, span: int) -> bool:
    found = False
    for arc in decoder.arcs[decoder.nodes[span].first_arc : decoder.nodes[span].end_arc]:
        found |= arc.kind == PART and arc.before == node
    return found
