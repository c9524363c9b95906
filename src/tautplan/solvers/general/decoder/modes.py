"""Passes over a project that try each mode of a task."""

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import inline, kernel, routine, signed
from tautplan.jit.rng import Rng, uniform
from tautplan.search.evolution.candidate import Candidate
from tautplan.search.mode_budgets import BudgetState, overrun_after, switch
from tautplan.search.network import FORWARD, Indices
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
from tautplan.solvers.general.lowering.tables import FIXED, NEVER, SPAN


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


@routine
def choose_while_decoding(
    budgets: BudgetState, decoder: Decoder, candidate: Candidate, share: float, rng: Rng
) -> None:
    """This share of the tasks take the mode that finishes first, among those that keep the budgets."""
    place_fixed(decoder, True)
    for listed in candidate.lists[FORWARD]:
        node, kind = signed(listed), decoder.nodes[listed].kind
        if kind == SPAN:
            roll_up(decoder, node)
        elif kind != FIXED:
            start, finish = ready(decoder, node, False)
            if decoder.nodes[node].end_mode - decoder.nodes[node].first_mode > 1 and uniform(rng) < share:
                mode = decoder.times[node].mode = _soonest_mode(budgets, decoder, node, start, finish)
                switch(budgets, candidate.modes, node, mode)
            place(decoder, node, start, finish, LEVELLED)


@inline
def _soonest_mode(budgets: BudgetState, decoder: Decoder, node: int, start: int, finish: int) -> int:
    times = decoder.times[node]
    own = best = signed(times.mode)
    soonest = NEVER
    for mode in range(signed(decoder.nodes[node].first_mode), signed(decoder.nodes[node].end_mode)):
        if budgets.regret[mode] < np.inf and (mode == own or not overrun_after(budgets, own, mode)):
            times.mode = mode
            place(decoder, node, start, finish, ALONE)
            if not times.stranded and times.finish - (mode == own) < soonest:
                best, soonest = mode, times.finish
    times.mode = own
    return best
