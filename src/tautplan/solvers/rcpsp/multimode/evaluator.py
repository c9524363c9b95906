"""The evaluator for modes: change some, repair the budgets, and improve them while decoding."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial, evaluate_variants, is_given
from tautplan.search.justification import Sorter, make_sorter, turn_around
from tautplan.search.mode_budgets import (
    Picks,
    Purse,
    Reals,
    make_purse,
    overrun_after,
    random_move,
    repair,
    switch,
    tally,
    way_of,
)
from tautplan.search.network import FORWARD, Integers
from tautplan.solvers.rcpsp.multimode.lowering import ModalInstance
from tautplan.solvers.rcpsp.profiles.interface import clear, earliest, place
from tautplan.solvers.rcpsp.serial_scheme import Decoder, make_leads, make_profile, release

_HOPELESS = 0.04
_TOLERANCE = 0.08
"""A change that adds this much regret is made about two times in five."""
_DARING = 0.15
"""The share of a child's changes that ignore regret. Some optima need a way that the prices dislike."""
_TRIES = 3
_TOP_RATE = 20
"""In mean durations."""
_OVERRUN_STEPS = 100
_REPAIR_COST = 0.25


class Modal(NamedTuple):
    decoder: Decoder
    """Its profile and durations are by way; its network and finishes by task."""
    sorter: Sorter
    purse: Purse
    way: Integers
    """The way in which each task was last placed."""
    horizon: int
    """No schedule is longer, so a higher score stands for an overrun budget."""
    top_rate: float
    """The most periods that a task will finish later to save one unit of regret."""


def make_modal(instance: ModalInstance, regret: Reals) -> Modal:
    work, network, size = instance.work, instance.network, len(instance.modes)
    finish = np.zeros(size + 1, np.int64)
    decoder = Decoder(make_profile(work), work.duration, network, make_leads(network), finish, size)
    purse = make_purse(*instance.budgets, regret)
    ways = np.full(size + 1, len(work.duration))
    horizon = int(work.duration.sum())
    return Modal(decoder, make_sorter(size), purse, ways, horizon, _TOP_RATE * horizon / len(work.duration))


@evaluate_variants.of(Modal)
def _evaluate(modal: Modal, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    overrun = _vary_modes(modal.purse, candidate.modes, trial, rng)
    penalty = modal.horizon + 1 + int(overrun * _OVERRUN_STEPS) if overrun else 0
    if penalty > trial.cutoff:
        candidate.rank[0] = penalty
        return _REPAIR_COST
    # Always taking the best way would rule out optima in which a task yields to another.
    eagerness = 0.0 if overrun or is_given(trial) else uniform(rng) ** 2
    direction, decoded, lists = trial.direction, 0, candidate.lists
    while True:
        makespan = _decode(modal, candidate, direction, eagerness, rng)
        candidate.rank[0], decoded = penalty or makespan, decoded + 1
        last = decoded == 2 or decoded + 1 > trial.allowance
        if makespan - trial.cutoff > (0 if last else _HOPELESS * trial.cutoff):
            return decoded
        turn_around(modal.sorter, lists[direction], modal.decoder.finish, makespan, lists[1 - direction])
        if last:
            _record(modal, candidate, direction, makespan)
            return decoded
        direction = 1 - direction


@inline
def _record(modal: Modal, candidate: Candidate, direction: int, makespan: int) -> None:
    for task, finish in enumerate(modal.decoder.finish[:-1]):
        forward = finish - modal.decoder.duration[modal.way[task]]
        candidate.start[task] = forward if direction == FORWARD else makespan - finish
    candidate.rank[1] = 0


@inline
def _vary_modes(purse: Purse, picks: Picks, trial: Trial, rng: Rng) -> float:
    """A fresh candidate leans to low regret; a child may have one way changed. Returns the overrun left."""
    tally(purse, picks)
    if len(purse.flexible) and not is_given(trial):
        for _ in range(3 * len(purse.flexible) if trial.fresh else below(rng, 2)):
            for _ in range(1 if trial.fresh else _TRIES):
                task, new = random_move(purse, picks, rng)
                dearer = max(0.0, purse.regret[new] - purse.regret[way_of(purse, picks, task)])
                if uniform(rng) < (0 if trial.fresh else _DARING) + 1 / (1 + dearer / (4 * _TOLERANCE)) ** 4:
                    switch(purse, picks, task, new)
                    break
    return repair(purse, picks, rng)


@routine
def _decode(modal: Modal, candidate: Candidate, direction: int, eagerness: float, rng: Rng) -> int:
    """The serial scheme. With chance `eagerness`, a task takes its best affordable way for the moment."""
    decoder, purse, makespan = modal.decoder, modal.purse, 0
    rate = modal.top_rate * uniform(rng) ** 3
    for task in candidate.lists[direction]:
        start, before = release(decoder, direction, task)
        anchor, way = modal.way[unsigned(before)], way_of(purse, candidate.modes, task)
        if uniform(rng) < eagerness:
            way = _best_way(modal, task, way, start, anchor, rate)
            switch(purse, candidate.modes, task, way)
        modal.way[task] = way
        decoder.finish[task] = place(decoder.profile, way, start, anchor) + decoder.duration[unsigned(way)]
        makespan = max(makespan, decoder.finish[task])
    clear(decoder.profile, makespan)
    return makespan


@inline
def _best_way(modal: Modal, task: int, current: int, start: int, anchor: int, rate: float) -> int:
    """The way that finishes first, if each unit of regret counts as `rate` periods more."""
    decoder, purse = modal.decoder, modal.purse
    best, least = current, earliest(decoder.profile, current, start, anchor) + _burden(modal, current, rate)
    for way in range(signed(purse.first[task]), signed(purse.first[task + 1])):
        burden = _burden(modal, way, rate)
        if way != current and start + burden < least and not overrun_after(purse, current, way):
            other = earliest(decoder.profile, way, start, anchor) + burden
            if other < least:
                best, least = way, other
    return best


@inline
def _burden(modal: Modal, way: int, rate: float) -> float:
    burden: float = modal.decoder.duration[unsigned(way)] + rate * modal.purse.regret[unsigned(way)]
    return burden
