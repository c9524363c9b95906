"""Simulated annealing of a general schedule's starts, for the least peaks or squared load.

The decoder is given each task's start as its release. So a move sets one release, and the decoder pushes on
whatever is then in the way. A move to an earlier time also pulls the task's predecessors along.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, inline, kernel, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.evolution.candidate import Candidate, Trial
from tautplan.search.mode_budgets import Modes, Reals
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.solvers.general.decoder.relisting import relist
from tautplan.solvers.general.decoder.serial_scheme import Decoder, arc_bound
from tautplan.solvers.general.decoder.worktime import latest, worked
from tautplan.solvers.general.lowering.tables import SPAN, Records
from tautplan.solvers.general.search.evaluator import GeneralEvaluator, choose_modes, decode_forward
from tautplan.solvers.objectives.annealing import tolerance
from tautplan.solvers.objectives.general.evaluator import assess_with_limit
from tautplan.solvers.objectives.general.loads import Loads, measure

MISSED, TARDINESS, VALUE, FINISH, ENERGY = range(5)
_MODE_CHANCE, _ALIGN_CHANCE, _PULL_CHANCE = 0.25, 0.5, 0.7
_TRIES = 4
_SAME = 1e-12


class Windows(NamedTuple):
    """Where the tasks that hold resources can stand. Shifts count in the working time of `calendar`."""

    nodes: Indices
    """Those tasks."""
    holds: np.ndarray
    """For each node, whether it is one of them. The others go as early as they can."""
    release: Integers
    first_start: Integers
    last_start: Integers
    neighbours: Indices
    """For each of `nodes`, a stretch of `Loads.pieces` for each of a few of its resources."""
    calendar: int
    quantum: int
    limit: int


class Walk(NamedTuple):
    """One lane's schedule and its best."""

    current: Decoder
    """Only its times are its own."""
    standing: Reals
    modes: Modes
    backward_list: Indices
    best_times: Records
    best: Reals
    child: Candidate
    pull: Integers
    rng: Rng


@kernel
def anneal_starts(
    general: GeneralEvaluator, loads: Loads, windows: Windows, walk: Walk, batch: tuple[int, float]
) -> None:
    """`batch` has the number of moves and the temperature. Below 0, the moves put each task back to its
    earliest in turn, where that makes nothing worse.
    """
    moves, temperature = batch
    for turn in range(moves):
        _hold_starts(general, windows, walk)
        trial = Trial(signed(FORWARD), 0, False, 1.0)
        if temperature < 0:
            if turn and not _release(general, windows, walk, windows.nodes[(turn - 1) % len(windows.nodes)]):
                continue
        elif len(walk.modes) and uniform(walk.rng) < _MODE_CHANCE:
            trial = Trial(signed(FORWARD), 0, False, 2.0)
        else:
            for _ in range(1 + (below(walk.rng, 4) == 0)):
                _shift(general, loads, windows, walk)
        relist(general.lister, BACKWARD, walk.backward_list, walk.child.lists[FORWARD])
        if not choose_modes(general.chooser, general, walk.child, trial, walk.rng):
            decode_forward(general.unscheduler, general.forward, walk.child.lists[FORWARD])
            _judge(general, loads, windows, walk, temperature)


@inline
def _hold_starts(general: GeneralEvaluator, windows: Windows, walk: Walk) -> None:
    """A higher key goes earlier in the list."""
    copy_into(walk.child.modes, walk.modes)
    for node in range(len(general.lister.key)):
        start = walk.current.times[unsigned(node)].start
        general.lister.key[unsigned(node)] = -start
        held = windows.holds[unsigned(node)]
        general.forward.nodes[unsigned(node)].release = start if held else windows.release[unsigned(node)]


@inline
def _release(general: GeneralEvaluator, windows: Windows, walk: Walk, node: int) -> bool:
    general.forward.nodes[node].release = windows.release[node]
    return bool(walk.current.times[node].start > windows.first_start[node])


@inline
def _set_start(general: GeneralEvaluator, windows: Windows, node: int, tick: int) -> None:
    general.forward.nodes[node].release = max(tick, windows.release[node])
    general.lister.key[node] = 1 - tick


@routine
def _shift(general: GeneralEvaluator, loads: Loads, windows: Windows, walk: Walk) -> None:
    """A task goes right before or after another on one of its resources, or by some quanta."""
    rng, times, calendars = walk.rng, walk.current.times, general.forward.profile.calendars
    index = below(rng, len(windows.nodes))
    node = signed(windows.nodes[index])
    start = worked(calendars, windows.calendar, times[node].start)
    length = worked(calendars, windows.calendar, times[node].finish) - start
    first = worked(calendars, windows.calendar, windows.first_start[node])
    last = max(first, worked(calendars, windows.calendar, windows.last_start[node]))
    distance = (1 + int((last - first) // windows.quantum * uniform(rng) ** 2)) * windows.quantum
    target = min(max(start + distance * (2 * below(rng, 2) - 1), first), last)
    for _ in range(_TRIES if uniform(rng) < _ALIGN_CHANCE else 0):
        users = windows.neighbours[index, below(rng, windows.neighbours.shape[1])]
        other = times[loads.pieces[signed(users[0]) + below(rng, signed(users[1]))].node]
        after = below(rng, 2)
        aligned = worked(calendars, windows.calendar, other.finish if after else other.start) - length * (
            1 - after
        )
        if first <= aligned <= last and aligned != start:
            target = aligned
            break
    _set_start(general, windows, node, latest(calendars, windows.calendar, target))
    if target < start and uniform(rng) < _PULL_CHANCE:
        walk.pull[node] = start - target
        _pull_predecessors(general, windows, walk)


@inline
def _pull_predecessors(general: GeneralEvaluator, windows: Windows, walk: Walk) -> None:
    """Each takes what the slack of its arc leaves of its successor's pull."""
    current, calendar = walk.current, windows.calendar
    calendars = current.profile.calendars
    for listed in walk.backward_list:
        pull = walk.pull[listed]
        if pull:
            node, times, walk.pull[listed] = current.nodes[listed], current.times[listed], 0
            start = worked(calendars, calendar, times.start)
            if windows.holds[listed]:
                _set_start(general, windows, signed(listed), latest(calendars, calendar, start - pull))
            for position in range(node.first_arc, node.end_arc):
                arc = current.arcs[unsigned(position)]
                end = (
                    start if arc.to_start and node.kind != SPAN else worked(calendars, calendar, times.finish)
                )
                if arc.before < current.first_fixed:
                    slack = end - worked(calendars, calendar, arc_bound(current, arc))
                    walk.pull[arc.before] = max(walk.pull[arc.before], pull - slack)


@routine
def _judge(general: GeneralEvaluator, loads: Loads, windows: Windows, walk: Walk, temperature: float) -> None:
    """Go on from the decoded schedule if it is good enough. No deadline is ever given up."""
    found, standing = assess_with_limit(general, windows.limit), walk.standing
    deadlines, before = (float(found.missed), float(found.tardiness)), (standing[MISSED], standing[TARDINESS])
    if found.faults or deadlines > before:
        return
    value, energy = measure(loads, general.forward.times)
    if temperature < 0:
        kept = value <= standing[VALUE] * (1 + _SAME) and found.finish <= standing[FINISH]
    else:
        kept = energy - standing[ENERGY] * (1 + _SAME) <= tolerance(temperature, walk.rng)
    if kept or deadlines < before:
        standing[MISSED], standing[TARDINESS] = deadlines
        standing[VALUE], standing[FINISH], standing[ENERGY] = value, found.finish, energy
        copy_into(walk.current.times, general.forward.times)
        copy_into(walk.modes, walk.child.modes)
        if deadlines < before or temperature < 0 or _beats(standing, walk.best):
            copy_into(walk.best, standing)
            copy_into(walk.best_times, general.forward.times)


@inline
def _beats(standing: Reals, best: Reals) -> bool:
    if abs(standing[VALUE] - best[VALUE]) > _SAME * best[VALUE]:
        return bool(standing[VALUE] < best[VALUE])
    return bool((standing[FINISH], standing[ENERGY]) < (best[FINISH], best[ENERGY]))
