"""Two tasks that cannot overlap, and that the lags allow in one order only, are put in that order."""

import numpy as np
from numpy.typing import NDArray

from tautplan.jit.kernels import kernel
from tautplan.search.network import Integers, row_of_each
from tautplan.solvers.rcpsp.instance import Work
from tautplan.solvers.rcpsp.max_lags.longest_paths import NO_PATH, extend_row

Flags = NDArray[np.bool_]
_SPARE_STEPS = 10_000_000
"""Tightening may take this much longer than the paths did. What it has found by then holds all the same."""


def clashes(work: Work, begin: int, end: int) -> Flags:
    """Which pairs of these tasks together need more of some resource than it has."""
    uses = slice(work.first[begin], work.first[end])
    task, resource, units = row_of_each(work.first[begin : end + 1]), work.resource[uses], work.units[uses]
    clash = np.zeros((end - begin, end - begin), np.bool_)
    for each in np.flatnonzero(np.bincount(resource) > 1):
        users, amounts = task[resource == each], units[resource == each]
        clash[np.ix_(users, users)] |= amounts[:, None] + amounts > work.capacity[each]
    np.fill_diagonal(clash, False)
    return clash


@kernel
def tighten(distance: Integers, clash: Flags, duration: Integers, ordered: Flags) -> tuple[int, int]:
    """Raise the distances, and mark each pair that is put in order.

    Returns a pair that fits in neither order, or (-1, -1).
    """
    size, steps, changed = len(distance), 0, True
    most = size**3 + _SPARE_STEPS
    while changed and steps < most:
        changed, steps = False, steps + size * size
        for first in range(size):
            for second in range(size):
                # The second starts too late to finish before the first starts, yet may overlap it.
                open_pair = -duration[second] < distance[first, second] < duration[first]
                if open_pair and clash[first, second] and steps < most:
                    if distance[second, first] > -duration[first]:
                        return first, second
                    ordered[first, second] = changed = True
                    for origin in range(size):
                        length = distance[origin, first] + duration[first]
                        if distance[origin, first] != NO_PATH and length > distance[origin, second]:
                            extend_row(distance[origin], length, distance[second])
                            steps += size
    return -1, -1
