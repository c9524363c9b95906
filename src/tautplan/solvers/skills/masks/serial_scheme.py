"""The serial scheme that chooses a team for each task as it places it."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, kernel, routine, signed, unsigned
from tautplan.search.evolution.candidate import Modes
from tautplan.search.network import Indices, Integers, Network
from tautplan.search.task_lists import arcs_of
from tautplan.solvers.skills.masks.matching import (
    Matching,
    Needs,
    count_bits,
    make_matching,
    match,
    may_cover,
)

_NEVER = 2**62


class Instance(NamedTuple):
    """An instance of the multi-skill problem."""

    duration: Integers
    network: Network
    needs: Needs
    spared: Integers
    """The sets of units that a task may leave for others if it can. A candidate picks one for each task."""


class Steps(NamedTuple):
    """The free units over time, as a linked list. Step j begins when task j finishes.

    The two steps after the tasks' begin at time 0 and never.
    """

    begin: Integers
    free: Integers
    following: Integers
    of_task: Integers
    """The step that begins at each task's finish: its own, or that of a task that finishes with it."""


class Decoder(NamedTuple):
    """The serial scheme's instance, its profile and the schedule that it last made."""

    instance: Instance
    steps: Steps
    matching: Matching
    finish: Integers
    """In the time of the last list's own direction."""
    team: Integers


def make_decoder(instance: Instance) -> Decoder:
    size = len(instance.duration)
    steps = Steps(*(np.zeros(size + 2, np.int64) for _ in range(4)))
    steps.begin[-1] = _NEVER
    return Decoder(instance, steps, make_matching(instance.needs), steps.begin, np.zeros(size, np.int64))


@kernel
def decode_list(decoder: Decoder, direction: int, order: Indices, sparing: Modes) -> int:
    """`decode`, for Python to call."""
    return decode(decoder, direction, order, sparing, _NEVER)


@routine
def decode(decoder: Decoder, direction: int, order: Indices, sparing: Modes, cutoff: int) -> int:
    """Schedule a list, and return the makespan. It gives up once that is above the cutoff."""
    instance, steps, size = decoder.instance, decoder.steps, len(order)
    steps.free[size], steps.following[size], makespan = -1, size + 1, 0
    for task in order:
        step = size
        for arc in arcs_of(instance.network, direction, task):
            before = steps.of_task[instance.network.arcs[unsigned(direction), unsigned(arc)]]
            step = before if steps.begin[unsigned(before)] > steps.begin[unsigned(step)] else step
        if instance.needs.team_size[task]:
            step = _find_team(decoder, signed(task), step, instance.spared[sparing[task]])
        _hold(decoder, signed(task), step)
        makespan = max(makespan, decoder.finish[task])
        if makespan > cutoff:
            break
    return makespan


@inline
def _find_team(decoder: Decoder, task: int, step: int, spared: int) -> int:
    """Choose the task's team, and return the first step from this one on at which there is one."""
    needs, steps = decoder.instance.needs, decoder.steps
    duration, size = decoder.instance.duration[unsigned(task)], needs.team_size[unsigned(task)]
    while True:
        finish, later, free = steps.begin[unsigned(step)] + duration, step, needs.useful[unsigned(task)]
        while steps.begin[unsigned(later)] < finish:
            own = steps.free[unsigned(later)] & needs.useful[unsigned(task)]
            if count_bits(own) < size:  # No start before the end of this step can do.
                step, free = later, 0
                break
            free, later = free & own, steps.following[unsigned(later)]
        team = match(needs, decoder.matching, task, free, spared) if may_cover(needs, task, free) else 0
        if team:
            decoder.team[unsigned(task)] = team
            return step
        step = steps.following[unsigned(step)]


@inline
def _hold(decoder: Decoder, task: int, step: int) -> None:
    steps, team = decoder.steps, decoder.team[unsigned(task)]
    finish = steps.begin[unsigned(step)] + decoder.instance.duration[unsigned(task)]
    last = step
    while steps.begin[unsigned(step)] < finish:
        steps.free[unsigned(step)] &= ~team
        last, step = step, steps.following[unsigned(step)]
    if steps.begin[unsigned(step)] > finish:
        steps.free[unsigned(task)], steps.following[unsigned(task)] = steps.free[unsigned(last)] | team, step
        steps.following[unsigned(last)] = step = task
    steps.begin[unsigned(task)], steps.of_task[unsigned(task)] = finish, step
