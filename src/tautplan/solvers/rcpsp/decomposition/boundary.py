"""Decode the tasks of a time window between its two boundaries: the ends of the tasks that cross its edges.

A boundary cannot move against its edge. The near one is placed first, at time 0. The far one comes last,
as one rigid shape, and where it first fits is the window's length. A whole project has empty boundaries.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine, signed
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.profiles.interface import clear, earliest
from tautplan.solvers.rcpsp.serial_scheme import Decoder, extend, release


class WindowBoundary(NamedTuple):
    """The stubs of the tasks that cross a time window's two edges."""

    stubs: Indices
    """The modes of the boundary at the window's start, then those at its end."""
    first: Integers
    """The near boundary going in direction d is `stubs[first[d]:first[d + 1]]`."""
    stacked: int
    """Mode `stub + stacked` has the stub's duration, and the demands of its side's stubs as long as it."""


NO_BOUNDARY = WindowBoundary(np.zeros(0, np.uint32), np.zeros(3, np.int64), 0)


@inline
def decode_between(decoder: Decoder, boundary: WindowBoundary, direction: int, order: Indices) -> int:
    length = 0
    if len(boundary.stubs):
        length = extend(
            decoder, direction, boundary.stubs, boundary.first[direction], boundary.first[direction + 1]
        )
    length = max(length, extend(decoder, direction, order, 0, len(order)))
    if len(boundary.stubs):
        length = _fit_far_boundary(decoder, boundary, direction, length)
    clear(decoder.profile, length)
    return length


@routine
def _fit_far_boundary(decoder: Decoder, boundary: WindowBoundary, direction: int, length: int) -> int:
    far = boundary.stubs[boundary.first[1 - direction] : boundary.first[2 - direction]]
    for stub in far:
        length = max(length, release(decoder, direction, stub)[0] + decoder.duration[stub])
    settled, origin = -1, len(decoder.duration)
    while settled < length:
        settled = length
        for stub in far:
            duration = decoder.duration[stub]
            length = (
                earliest(decoder.profile, signed(stub + boundary.stacked), length - duration, origin)
                + duration
            )
    return length
