"""Passes over a plan that try each mode of a task."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, kernel, outlined, signed
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.network import Indices
from tautplan.solvers.general.decoder.serial_scheme import (
    ALONE,
    LEVELLED,
    Decoder,
    Pass,
    place,
    place_fixed,
    ready,
    roll_up,
)
from tautplan.solvers.general.lowering.tables import FIXED, LONG_AGO, NEVER, SPAN

_REPAIRS_A_TASK = 12
_SIDEWAYS = 0.1


class Chooser(NamedTuple):
    """The usable modes, what each spends, and what is left of the budgets."""

    usable: NDArray[np.bool_]
    """For each mode."""
    choosing: Indices
    """The nodes with several modes."""
    spending: NDArray[np.int64]
    amounts: NDArray[np.int64]
    left: NDArray[np.int64]
    """Of each budget, with the modes that the decoder has."""


@kernel
def decode_optimistic(decoder: Decoder, order: Indices, usable: NDArray[np.bool_], how: Pass) -> None:
    """Give each node the earliest start and the earliest finish of any mode, which no schedule can beat."""
    times = decoder.times
    place_fixed(decoder, how.limits == ALONE)
    for node in range(decoder.first_fixed, len(order)):
        for mode in decoder.modes[decoder.nodes[node].first_mode : decoder.nodes[node].end_mode]:
            times[node].start, times[node].finish = (
                min(times[node].start, mode.start),
                min(times[node].finish, mode.finish),
            )
    for listed in order:
        node, kind = signed(listed), decoder.nodes[listed].kind
        if kind == SPAN:
            roll_up(decoder, node)
        elif kind != FIXED:
            least_start, least_finish = ready(decoder, node, how.relaxed)
            start, finish = NEVER, NEVER
            for index in range(decoder.nodes[node].first_mode, decoder.nodes[node].end_mode):
                times[node].mode = index
                place(decoder, node, least_start, least_finish, how.limits)
                if usable[index] and not times[node].stranded:
                    start, finish = min(start, times[node].start), min(finish, times[node].finish)
            times[node].stranded = finish == NEVER
            if finish < NEVER:
                times[node].start, times[node].finish = start, finish


@outlined
def count_spending(chooser: Chooser, decoder: Decoder) -> None:
    for budget in range(len(chooser.amounts)):
        chooser.left[budget] = chooser.amounts[budget]
        for times in decoder.times:
            chooser.left[budget] = max(LONG_AGO, chooser.left[budget] - chooser.spending[times.mode, budget])


@outlined
def overrun(chooser: Chooser, old: int, new: int) -> float:
    """The summed shares by which the budgets would be exceeded with one mode in place of another."""
    total = 0.0
    for budget in range(len(chooser.amounts)):
        left = chooser.left[budget] + chooser.spending[old, budget] - chooser.spending[new, budget]
        total += max(0, -left) / (chooser.amounts[budget] + 1)
    return total


@outlined
def switch(chooser: Chooser, decoder: Decoder, node: int, mode: int) -> None:
    old = decoder.times[node].mode
    for budget in range(len(chooser.amounts)):
        chooser.left[budget] += chooser.spending[old, budget] - chooser.spending[mode, budget]
    decoder.times[node].mode = mode


@inline
def random_switch(chooser: Chooser, decoder: Decoder, rng: Rng) -> tuple[int, int]:
    """A node and a mode for it, which is the one that it has if the draw is not usable."""
    index = signed(chooser.choosing[below(rng, len(chooser.choosing))])
    node = decoder.nodes[index]
    mode = node.first_mode + below(rng, node.end_mode - node.first_mode)
    return index, mode if chooser.usable[mode] else signed(decoder.times[index].mode)


@outlined
def repair(chooser: Chooser, decoder: Decoder, rng: Rng) -> float:
    """Switch modes at random while that does not worsen the overrun, and return what is left of it."""
    excess = overrun(chooser, 0, 0)
    for _ in range(_REPAIRS_A_TASK * len(chooser.choosing)):
        if not excess:
            break
        node, mode = random_switch(chooser, decoder, rng)
        after = overrun(chooser, signed(decoder.times[node].mode), mode)
        if after < excess or (after == excess and uniform(rng) < _SIDEWAYS):
            switch(chooser, decoder, node, mode)
            excess = after
    return excess


@outlined
def choose_while_decoding(chooser: Chooser, decoder: Decoder, order: Indices, share: float, rng: Rng) -> None:
    """This share of the tasks take the mode that finishes first, among those that keep the budgets."""
    place_fixed(decoder, True)
    for listed in order:
        node, kind = signed(listed), decoder.nodes[listed].kind
        if kind == SPAN:
            roll_up(decoder, node)
        elif kind != FIXED:
            start, finish = ready(decoder, node, False)
            if decoder.nodes[node].end_mode - decoder.nodes[node].first_mode > 1 and uniform(rng) < share:
                switch(chooser, decoder, node, _soonest_mode(chooser, decoder, node, start, finish))
            place(decoder, node, start, finish, LEVELLED)


@inline
def _soonest_mode(chooser: Chooser, decoder: Decoder, node: int, start: int, finish: int) -> int:
    times = decoder.times[node]
    own = best = signed(times.mode)
    soonest = NEVER
    for mode in range(signed(decoder.nodes[node].first_mode), signed(decoder.nodes[node].end_mode)):
        if chooser.usable[mode] and (mode == own or not overrun(chooser, own, mode)):
            times.mode = mode
            place(decoder, node, start, finish, ALONE)
            if not times.stranded and times.finish - (mode == own) < soonest:
                best, soonest = mode, times.finish
    times.mode = own
    return best
