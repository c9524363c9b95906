"""Decode the tasks of a time window between its two rims: the ends of the tasks that cross its edges.

A rim cannot move against its edge. The near rim is placed first, at time 0. The far rim comes last, as
one rigid shape, and where it first fits is the window's length. A whole project has empty rims.
"""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine, signed
from tautplan.search.network import Indices, Integers
from tautplan.solvers.rcpsp.profiles.interface import clear, earliest
from tautplan.solvers.rcpsp.serial_scheme import Decoder, extend, release


class Rims(NamedTuple):
    stubs: Indices
    """The jobs of the rim at the window's start, then those at its end."""
    first: Integers
    """The near rim going in direction d is `stubs[first[d]:first[d + 1]]`."""
    stacked: int
    """Job `stub + stacked` has the stub's duration, and the demands of its rim's stubs that are as long."""


NO_RIMS = Rims(np.zeros(0, np.uint32), np.zeros(3, np.int64), 0)


@inline
def decode_between(decoder: Decoder, rims: Rims, direction: int, order: Indices) -> int:
    length = 0
    if len(rims.stubs):
        length = extend(decoder, direction, rims.stubs, rims.first[direction], rims.first[direction + 1])
    length = max(length, extend(decoder, direction, order, 0, len(order)))
    if len(rims.stubs):
        length = _fit_far_rim(decoder, rims, direction, length)
    clear(decoder.profile, length)
    return length


@routine
def _fit_far_rim(decoder: Decoder, rims: Rims, direction: int, length: int) -> int:
    far = rims.stubs[rims.first[1 - direction] : rims.first[2 - direction]]
    for stub in far:
        length = max(length, release(decoder, direction, stub)[0] + decoder.duration[stub])
    settled, origin = -1, len(decoder.duration)
    while settled < length:
        settled = length
        for stub in far:
            duration = decoder.duration[stub]
            length = (
                earliest(decoder.profile, signed(stub + rims.stacked), length - duration, origin) + duration
            )
    return length
