"""What a resource profile can do. `byte_profile` and `step_profile` each give these a body.

A profile holds the free capacity over time. `anchor` is a mode placed since the last `clear` that
finishes at or before `start`, or the number of modes, which stands for time 0.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import Variants

Profile = Any


def earliest(profile: Profile, mode: int, start: int, anchor: int) -> int:
    """The first time from `start` on at which the mode fits."""
    raise NotImplementedError


def place(profile: Profile, mode: int, start: int, anchor: int) -> int:
    """Put the mode at the first time from `start` on at which it fits, and return that time."""
    raise NotImplementedError


def clear(profile: Profile, makespan: int) -> None:
    """Free everything. No mode may finish after `makespan`."""
    raise NotImplementedError


earliest_variants = Variants(earliest)
place_variants = Variants(place)
clear_variants = Variants(clear)


def aligned_zeros(size: int, dtype: type[np.generic]) -> NDArray[Any]:
    """Zeros that begin on a cache line, so that no vector straddles two."""
    spare = np.zeros(size + 64, dtype)
    skip = -spare.ctypes.data % 64 // spare.itemsize
    return spare[skip : skip + size]
