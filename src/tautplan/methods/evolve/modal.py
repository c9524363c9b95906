"""The evaluator for modes: change some, repair the budgets, and improve them while decoding."""

from typing import NamedTuple

import numpy as np

from tautplan.engine.jit import inline, routine, signed, unsigned
from tautplan.engine.justify import Sorter, make_sorter, turn_around
from tautplan.engine.modes import (
    Picks,
    Purse,
    make_purse,
    overrun_after,
    random_move,
    repair,
    switch,
    tally,
    way_of,
)
from tautplan.engine.profile import clear, earliest, place
from tautplan.engine.rng import Rng, below, uniform
from tautplan.engine.serial import Decoder, make_leads, make_profile, release
from tautplan.instance.arrays import FORWARD, Integers, demand_table
from tautplan.instance.modes import ModalInstance
from tautplan.methods.evolve.candidate import Candidate, Trial, evaluate_variants, is_given

_HOPELESS = 0.1
_PRICE_OF_TIME = 0.4
"""A period of duration is priced as this share of all resources."""
_MOST_CHANGES = 2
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


def make_modal(instance: ModalInstance) -> Modal:
    work, network, size = instance.work, instance.network, len(instance.modes)
    finish = np.zeros(size + 1, np.int64)
    decoder = Decoder(make_profile(work), work.duration, network, make_leads(network), finish, size)
    share = (demand_table(work) / work.capacity).sum(axis=1) / max(1, len(work.capacity))
    purse = make_purse(*instance.budgets, work.duration * (share + _PRICE_OF_TIME))
    ways = np.full(size + 1, len(work.duration))
    return Modal(decoder, make_sorter(size), purse, ways, int(work.duration.sum()))


@evaluate_variants.of(Modal)
def _evaluate(modal: Modal, candidate: Candidate, trial: Trial, rng: Rng) -> float:
    overrun = _vary_modes(modal.purse, candidate.modes, trial, rng)
    penalty = modal.horizon + 1 + int(overrun * _OVERRUN_STEPS) if overrun else 0
    if penalty > trial.cutoff:
        candidate.rank[0] = penalty
        return _REPAIR_COST
    # Always taking the quickest way would rule out optima in which a task yields to another.
    eagerness = 0.0 if overrun or is_given(trial) else uniform(rng)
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
    """A fresh candidate leans to cheap ways; a child has a few changed. Returns the overrun after repair."""
    tally(purse, picks)
    if len(purse.flexible) and not is_given(trial):
        for _ in range(3 * len(purse.flexible) if trial.fresh else below(rng, _MOST_CHANGES + 1)):
            task, new = random_move(purse, picks, rng)
            dearer = purse.price[new] - purse.price[way_of(purse, picks, task)]
            if not trial.fresh or 2 * dearer < uniform(rng):
                switch(purse, picks, task, new)
    return repair(purse, picks, rng)


@routine
def _decode(modal: Modal, candidate: Candidate, direction: int, eagerness: float, rng: Rng) -> int:
    """The serial scheme. With chance `eagerness`, a task takes the affordable way that finishes first."""
    decoder, purse, makespan = modal.decoder, modal.purse, 0
    for task in candidate.lists[direction]:
        start, before = release(decoder, direction, task)
        anchor, way = modal.way[unsigned(before)], way_of(purse, candidate.modes, task)
        if uniform(rng) < eagerness:
            way = _quickest_way(modal, task, way, start, anchor)
            switch(purse, candidate.modes, task, way)
        modal.way[task] = way
        decoder.finish[task] = place(decoder.profile, way, start, anchor) + decoder.duration[unsigned(way)]
        makespan = max(makespan, decoder.finish[task])
    clear(decoder.profile, makespan)
    return makespan


@inline
def _quickest_way(modal: Modal, task: int, current: int, start: int, anchor: int) -> int:
    decoder, purse = modal.decoder, modal.purse
    best, finish = (
        current,
        earliest(decoder.profile, current, start, anchor) + decoder.duration[unsigned(current)],
    )
    for way in range(signed(purse.first[task]), signed(purse.first[task + 1])):
        duration = decoder.duration[unsigned(way)]
        if way != current and start + duration < finish and not overrun_after(purse, current, way):
            other = earliest(decoder.profile, way, start, anchor) + duration
            if other < finish:
                best, finish = way, other
    return best
