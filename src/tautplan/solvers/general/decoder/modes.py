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
    usable: NDArray[np.bool_]
    """For each job."""
    choosing: Indices
    """The nodes with several modes."""
    spending: NDArray[np.int64]
    amounts: NDArray[np.int64]
    left: NDArray[np.int64]
    """Of each budget, with the jobs that the decoder has."""


@kernel
def decode_optimistic(decoder: Decoder, order: Indices, usable: NDArray[np.bool_], how: Pass) -> None:
    """Give each node the earliest start and the earliest finish of any mode, which no schedule can beat."""
    times = decoder.times
    place_fixed(decoder, how.limits == ALONE)
    for node in range(decoder.first_fixed, len(order)):
        for job in decoder.jobs[decoder.nodes[node].first_job : decoder.nodes[node].end_job]:
            times[node].start, times[node].finish = (
                min(times[node].start, job.start),
                min(times[node].finish, job.finish),
            )
    for listed in order:
        node, kind = signed(listed), decoder.nodes[listed].kind
        if kind == SPAN:
            roll_up(decoder, node)
        elif kind != FIXED:
            least_start, least_finish = ready(decoder, node, how.relaxed)
            start, finish = NEVER, NEVER
            for index in range(decoder.nodes[node].first_job, decoder.nodes[node].end_job):
                times[node].job = index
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
            chooser.left[budget] = max(LONG_AGO, chooser.left[budget] - chooser.spending[times.job, budget])


@outlined
def overrun(chooser: Chooser, old: int, new: int) -> float:
    """The summed shares by which the budgets would be exceeded with one job in place of another."""
    total = 0.0
    for budget in range(len(chooser.amounts)):
        left = chooser.left[budget] + chooser.spending[old, budget] - chooser.spending[new, budget]
        total += max(0, -left) / (chooser.amounts[budget] + 1)
    return total


@outlined
def switch(chooser: Chooser, decoder: Decoder, node: int, job: int) -> None:
    old = decoder.times[node].job
    for budget in range(len(chooser.amounts)):
        chooser.left[budget] += chooser.spending[old, budget] - chooser.spending[job, budget]
    decoder.times[node].job = job


@inline
def random_switch(chooser: Chooser, decoder: Decoder, rng: Rng) -> tuple[int, int]:
    """A node and a job for it, which is the one that it has if the draw is not usable."""
    index = signed(chooser.choosing[below(rng, len(chooser.choosing))])
    node = decoder.nodes[index]
    job = node.first_job + below(rng, node.end_job - node.first_job)
    return index, job if chooser.usable[job] else signed(decoder.times[index].job)


@outlined
def repair(chooser: Chooser, decoder: Decoder, rng: Rng) -> float:
    """Switch modes at random while that does not worsen the overrun, and return what is left of it."""
    excess = overrun(chooser, 0, 0)
    for _ in range(_REPAIRS_A_TASK * len(chooser.choosing)):
        if not excess:
            break
        node, job = random_switch(chooser, decoder, rng)
        after = overrun(chooser, signed(decoder.times[node].job), job)
        if after < excess or (after == excess and uniform(rng) < _SIDEWAYS):
            switch(chooser, decoder, node, job)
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
            if decoder.nodes[node].end_job - decoder.nodes[node].first_job > 1 and uniform(rng) < share:
                switch(chooser, decoder, node, _soonest_job(chooser, decoder, node, start, finish))
            place(decoder, node, start, finish, LEVELLED)


@inline
def _soonest_job(chooser: Chooser, decoder: Decoder, node: int, start: int, finish: int) -> int:
    times = decoder.times[node]
    own = best = signed(times.job)
    soonest = NEVER
    for job in range(signed(decoder.nodes[node].first_job), signed(decoder.nodes[node].end_job)):
        if chooser.usable[job] and (job == own or not overrun(chooser, own, job)):
            times.job = job
            place(decoder, node, start, finish, ALONE)
            if not times.stranded and times.finish - (job == own) < soonest:
                best, soonest = job, times.finish
    times.job = own
    return best
