"""Time lags: if a guard holds, a target is at least a source, or at least a rising function of it.

The function carries a lag or a duration across calendars. Each lag is stored twice: forward, to raise the
target's lower bound, and between the negatives, to lower the source's upper bound.
"""

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.search.network import Integers, row_starts
from tautplan.solvers.exact.native.literals import LARGEST, SHIFT, TRUE, negated, negative
from tautplan.solvers.exact.native.trail import (
    KINDS,
    LAG,
    LAG_GUARD,
    Trail,
    assign,
    fails,
    holds,
    lower,
    push,
)

_FAR = LARGEST + 1


class Lag(Row):
    """`source` and `target` are views."""

    source: int
    target: int
    guard: int
    function: int
    """0 for the identity, else its number from 1 up; negative where the lag is between the negatives."""


class Corner(Row):
    """A point of a function, from which it rises with slope 1 until it is level with the next point."""

    x: int
    y: int


class Lags(Struct):
    """Variable v wakes `rows[first[v]:first[v + 1]]`, as their source or their guard."""

    rows: Array[Lag]
    first: Array[int]
    corners: Array[Corner]
    first_corner: Array[int]


def make_lags(variable_count: int, lags: Integers, functions: list[Integers]) -> Lags:
    """From rows (source, target, guard, function), and the corners (x, y) of each function."""
    source, target, guard, function = lags.T
    rows = np.vstack((lags, np.column_stack((negative(target), negative(source), guard, -function))))
    guarded = rows[rows[:, 2] != TRUE]
    waker = np.concatenate((rows[:, 0], guarded[:, 2])) >> SHIFT
    source, target, guard, function = np.vstack((rows, guarded))[np.argsort(waker, kind="stable")].T
    closed = [np.vstack(((-_FAR, -_FAR), each, (_FAR, _FAR))) for each in functions]
    x, y = np.vstack([np.zeros((0, 2), np.int64), *closed]).T
    return Lags(
        rows=Lag.table(len(waker), source=source, target=target, guard=guard, function=function),
        first=row_starts(waker, variable_count),
        corners=Corner.table(len(x), x=x, y=y),
        first_corner=np.cumsum([0, *map(len, closed)]),
    )


@routine
def _look_up(lags: Lags, function: int, value: int, inverse: bool) -> int:
    """The function of `value`, or with `inverse` the least argument at which it reaches `value`."""
    low, high = lags.first_corner[function - 1], lags.first_corner[function] - 1
    while low + 1 < high:
        middle = low + high >> 1
        if lags.corners[middle].y < value if inverse else lags.corners[middle].x <= value:
            low = middle
        else:
            high = middle
    left, right = lags.corners[low], lags.corners[high]
    return min(left.x + value - left.y, right.x) if inverse else min(left.y + value - left.x, right.y)


@routine
def _carry(lags: Lags, lag: Lag, value: int, back: bool) -> int:
    """The target's bound for this bound of the source; or `back`, the least source that gives this target."""
    if lag.function > 0:
        return _look_up(lags, lag.function, value, back)
    return 1 - _look_up(lags, -lag.function, 1 - value, not back) if lag.function else value


@routine
def propagate_lags(lags: Lags, trail: Trail, variable: int) -> bool:
    index, end, fine = lags.first[variable], lags.first[variable + 1], True
    trail.work += 20 + 3 * (end - index)
    while fine and index < end:
        lag = lags.rows[index]
        source = lower(trail, lag.source)
        wanted = lag.target + (_carry(lags, lag, source, False) if lag.function else source)
        if not holds(trail, wanted):
            if holds(trail, lag.guard):
                fine = assign(trail, wanted, LAG + KINDS * index, 0)
            elif fails(trail, wanted) and not fails(trail, lag.guard):
                fine = assign(trail, negated(lag.guard), LAG_GUARD + KINDS * index, wanted)
        index += 1
    return fine


@routine
def explain_lag(lags: Lags, trail: Trail, index: int, wanted: int, of_guard: bool) -> None:
    """Why the target's literal `wanted` holds; or `of_guard`, why the guard fails since that one does."""
    lag = lags.rows[index]
    push(trail.reason, lag.source + _carry(lags, lag, wanted - lag.target, True))
    push(trail.reason, negated(wanted) if of_guard else lag.guard)
