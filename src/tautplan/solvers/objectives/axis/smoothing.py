"""Simulated annealing of start times on a grid, for the least squared load.

A move shifts a task, swaps two, or changes a mode, and pushes linked tasks out of the way. An overload is
fined and not forbidden, since the schedules without one lie far apart.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, inline, kernel, routine, signed, unsigned
from tautplan.jit.rng import Rng, below, uniform
from tautplan.search.mode_budgets import (
    BudgetState,
    Modes,
    Reals,
    mode_of,
    overrun_after,
    random_move,
    switch,
    tally,
)
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.solvers.general.lowering.tables import Records, record
from tautplan.solvers.objectives.annealing import tolerance

ARC = record(lag=np.int64, other=np.int32, own_finish=np.int8, other_finish=np.int8)
"""An arc as one of its two tasks has it."""
USE = record(weight=np.float64, row=np.int64, units=np.int64)
WINDOW = record(release=np.int64, last_start=np.int64, last_finish=np.int64)
VALUE, OVERLOAD, BEST, BEST_FINISH = range(4)
_SWAP_CHANCE, _MODE_CHANCE = 0.25, 0.25
_TRIES = 6
_TIDY_SWEEPS = 8
_SAME = 1e-12
"""Values that differ by less than this share are equal."""


class Grid(NamedTuple):
    """A project with a cell for each resource and step. Mode m has `uses[first_use[m]:first_use[m + 1]]`."""

    duration: Integers
    first_use: Indices
    uses: Records
    first_arc: Indices
    arcs: Records
    """Row FORWARD has the arcs out of each task, and row BACKWARD those into it."""
    windows: Records
    capacity: Integers


class Walk(NamedTuple):
    """One lane's schedule, its best, and the scratch space of a move."""

    start: Integers
    modes: Modes
    budgets: BudgetState
    load: Integers
    totals: Reals
    best_start: Integers
    best_modes: Modes
    moved: Integers
    """How many tasks the move has touched, and then those tasks."""
    old_start: Integers
    old_mode: Integers
    """-1 for a task that the move has not touched."""
    queue: Integers
    rng: Rng


@kernel
def anneal_grid(grid: Grid, walk: Walk, moves: int, temperature: float, fine: float) -> None:
    """`fine` is for each unit and step of overload."""
    totals = walk.totals
    for _ in range(moves):
        kept = _propose(grid, walk) and _push_linked(grid, walk)
        if kept:
            rise, overload = _shift_loads(grid, walk, 1)
            kept = rise + fine * overload <= tolerance(temperature, walk.rng)
            if kept:
                totals[VALUE], totals[OVERLOAD] = totals[VALUE] + rise, totals[OVERLOAD] + overload
            else:
                _shift_loads(grid, walk, -1)
        _end_move(walk, kept)
        if kept and not totals[OVERLOAD] and totals[VALUE] <= totals[BEST] + _SAME * abs(totals[BEST]):
            _note_best(grid, walk)


@kernel
def tidy(grid: Grid, walk: Walk) -> None:
    """Move each task to the earliest start that makes nothing worse and moves no other task."""
    for _ in range(_TIDY_SWEEPS):
        changed = False
        for task in range(len(walk.start)):
            for start in range(_earliest_start(grid, walk, task), walk.start[task]):
                _touch(walk, task)
                walk.start[task] = start
                rise, overload = _shift_loads(grid, walk, 1)
                kept = overload <= 0 and rise <= 0
                if not kept:
                    _shift_loads(grid, walk, -1)
                _end_move(walk, kept)
                if kept:
                    changed = True
                    break
        if not changed:
            break


@kernel
def lay_out(grid: Grid, walk: Walk) -> None:
    """Add the schedule to the load, which must hold the fixed tasks' alone, and take it as the best."""
    tally(walk.budgets, walk.modes)
    walk.totals[VALUE] = walk.totals[OVERLOAD] = 0
    for task, start in enumerate(walk.start):
        mode = mode_of(walk.budgets, walk.modes, task)
        rise, overload = _add(grid, walk.load, mode, (start, start + grid.duration[mode]), 1)
        walk.totals[VALUE], walk.totals[OVERLOAD] = (
            walk.totals[VALUE] + rise,
            walk.totals[OVERLOAD] + overload,
        )
    walk.totals[BEST] = walk.totals[BEST_FINISH] = np.inf
    _note_best(grid, walk)


@inline
def _length(grid: Grid, walk: Walk, task: int) -> int:
    return signed(grid.duration[unsigned(mode_of(walk.budgets, walk.modes, task))])


@inline
def _last_start(grid: Grid, walk: Walk, task: int) -> int:
    window = grid.windows[unsigned(task)]
    return signed(min(window.last_start, window.last_finish - _length(grid, walk, task)))


@inline
def _touch(walk: Walk, task: int) -> None:
    if walk.old_mode[unsigned(task)] < 0:
        walk.old_start[unsigned(task)] = walk.start[unsigned(task)]
        walk.old_mode[unsigned(task)] = mode_of(walk.budgets, walk.modes, task)
        walk.moved[0] += 1
        walk.moved[unsigned(walk.moved[0])] = task


@inline
def _put(grid: Grid, walk: Walk, task: int, start: int) -> bool:
    """As near to this start as the task's window allows. False if the task does not fit into it."""
    _touch(walk, task)
    first, last = grid.windows[unsigned(task)].release, _last_start(grid, walk, task)
    walk.start[unsigned(task)] = min(max(start, first), last)
    return bool(first <= last)


@inline
def _propose(grid: Grid, walk: Walk) -> bool:
    rng, draw = walk.rng, uniform(walk.rng)
    if draw < _MODE_CHANCE and len(walk.budgets.flexible):
        return _change_modes(grid, walk)
    task = below(rng, len(walk.start))
    start, length = walk.start[unsigned(task)], _length(grid, walk, task)
    first, last = grid.windows[unsigned(task)].release, _last_start(grid, walk, task)
    for _ in range(_TRIES if draw > 1 - _SWAP_CHANCE else 0):
        other = below(rng, len(walk.start))
        there, its_length = walk.start[unsigned(other)], _length(grid, walk, other)
        if there != start and -its_length - length <= there - start <= 2 * length + its_length:
            # The later one takes the earlier one's start, and that one the later one's finish.
            own, its = (
                (there + its_length - length, start)
                if start < there
                else (there, start + length - its_length)
            )
            return _put(grid, walk, task, own) and _put(grid, walk, other, its)
    distance = 1 + int((last - first) * uniform(rng) ** 3)
    _put(grid, walk, task, start + distance if below(rng, 2) else start - distance)
    return bool(walk.start[unsigned(task)] != start)


@routine
def _change_modes(grid: Grid, walk: Walk) -> bool:
    """One task keeps its start or its finish. If that overruns a budget, a second changes too."""
    for _ in range(2):
        task, mode = random_move(walk.budgets, walk.modes, walk.rng)
        finish = walk.start[task] + _length(grid, walk, task)
        _touch(walk, task)
        switch(walk.budgets, walk.modes, task, mode)
        if not _put(
            grid, walk, task, walk.start[task] if below(walk.rng, 2) else finish - grid.duration[mode]
        ):
            return False
        if not overrun_after(walk.budgets, 0, 0):
            return True
    return False


@inline
def _bound(grid: Grid, walk: Walk, task: int, arc: Records, direction: int) -> int:
    """The other task's first start by an arc out of this one, or its last by an arc into it."""
    end = walk.start[unsigned(task)] + arc.own_finish * _length(grid, walk, task)
    lag = arc.lag if direction == FORWARD else -arc.lag
    return signed(end + lag - arc.other_finish * _length(grid, walk, arc.other))


@inline
def _push_linked(grid: Grid, walk: Walk) -> bool:
    """False if that takes a task out of its window, or comes back to one that the move itself put."""
    queue, own = walk.queue, walk.moved[0]
    copy_into(queue, walk.moved[1 : own + 1])
    head, tail = 0, own
    while head < tail:
        task, head = queue[unsigned(head)], head + 1
        for direction in range(2):
            first = grid.first_arc[unsigned(direction)]
            for index in range(first[unsigned(task)], first[unsigned(task + 1)]):
                arc = grid.arcs[unsigned(direction), unsigned(index)]
                bound, other = _bound(grid, walk, task, arc, direction), signed(arc.other)
                gap = walk.start[unsigned(other)] - bound
                if gap < 0 if direction == FORWARD else gap > 0:
                    if tail == len(queue) or other in (queue[0], queue[own - 1]):
                        return False
                    if not _put(grid, walk, other, bound) or walk.start[unsigned(other)] != bound:
                        return False
                    queue[unsigned(tail)], tail = other, tail + 1
    return True


@inline
def _earliest_start(grid: Grid, walk: Walk, task: int) -> int:
    first = grid.windows[task].release
    for index in range(grid.first_arc[BACKWARD, task], grid.first_arc[BACKWARD, task + 1]):
        arc = grid.arcs[BACKWARD, index]
        slack = _bound(grid, walk, task, arc, BACKWARD) - walk.start[arc.other]
        first = max(first, walk.start[task] - slack)
    return signed(first)


@routine
def _shift_loads(grid: Grid, walk: Walk, sign: int) -> tuple[float, int]:
    """Take the moved tasks' loads to their new places, or with a sign of -1 back. Returns the two rises."""
    rise, overload = 0.0, 0
    for task in walk.moved[1 : walk.moved[0] + 1]:
        old, new = walk.old_mode[unsigned(task)], mode_of(walk.budgets, walk.modes, task)
        was, now = walk.old_start[unsigned(task)], walk.start[unsigned(task)]
        left, taken = (was, was + grid.duration[unsigned(old)]), (now, now + grid.duration[unsigned(new)])
        if old == new and was < now < left[1]:
            left, taken = (was, now), (left[1], taken[1])
        elif old == new and now < was < taken[1]:
            left, taken = (taken[1], left[1]), (now, was)
        for mode, span, change in ((old, left, -sign), (new, taken, sign)):
            more, over = _add(grid, walk.load, mode, span, change)
            rise, overload = rise + more, overload + over
    return rise, overload


@inline
def _add(grid: Grid, load: Integers, mode: int, span: tuple[int, int], sign: int) -> tuple[float, int]:
    rise, overload = 0.0, 0
    for index in range(grid.first_use[unsigned(mode)], grid.first_use[unsigned(mode + 1)]):
        use = grid.uses[unsigned(index)]
        units, before = sign * use.units, 0
        for cell in range(use.row + span[0], use.row + span[1]):
            old = load[unsigned(cell)]
            excess = old - grid.capacity[unsigned(cell)]
            load[unsigned(cell)], before = old + units, before + old
            overload += max(0, excess + units) - max(0, excess)
        rise += use.weight * units * (2 * before + units * (span[1] - span[0]))
    return rise, overload


@inline
def _end_move(walk: Walk, kept: bool) -> None:
    for task in walk.moved[1 : walk.moved[0] + 1]:
        if not kept:
            walk.start[unsigned(task)] = walk.old_start[unsigned(task)]
            if walk.old_mode[unsigned(task)] != mode_of(walk.budgets, walk.modes, task):
                switch(walk.budgets, walk.modes, task, walk.old_mode[unsigned(task)])
        walk.old_mode[unsigned(task)] = -1
    walk.moved[0] = 0


@routine
def _note_best(grid: Grid, walk: Walk) -> None:
    """Of two with the same value, the one that finishes first."""
    totals, finish = walk.totals, 0
    for task, start in enumerate(walk.start):
        finish = max(finish, start + _length(grid, walk, task))
    if totals[VALUE] < totals[BEST] - _SAME * abs(totals[VALUE]) or finish < totals[BEST_FINISH]:
        totals[BEST], totals[BEST_FINISH] = totals[VALUE], finish
        copy_into(walk.best_start, walk.start)
        copy_into(walk.best_modes, walk.modes)
