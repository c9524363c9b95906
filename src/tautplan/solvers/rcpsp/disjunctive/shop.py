"""A shop as arrays, and a schedule of one."""

from typing import NamedTuple

import numpy as np

from tautplan.search.mode_budgets import Reals
from tautplan.search.network import Indices, Integers, Network
from tautplan.solvers.rcpsp.instance import Work

_REGRET_WEIGHT = 0.2
"""In mean durations."""


class Shop(NamedTuple):
    """A project whose resources each serve one task at a time."""

    work: Work
    network: Network
    first_mode: Integers
    """Task t has the modes `first_mode[t]:first_mode[t + 1]`."""
    regret: Reals
    penalty: Integers
    """Each mode's regret as time, which a move's estimate gains for taking it and loses for leaving it.

    An estimate sees one path only. This keeps the search from piling up work on the busy resources.
    """

    @property
    def size(self) -> int:
        return len(self.first_mode) - 1

    @property
    def width(self) -> int:
        """The most resources that one mode takes."""
        return int(np.diff(self.work.first).max())


class Sequencing(NamedTuple):
    """A shop's schedule. The list fixes the order on every resource, and each task starts when it can."""

    order: Indices | Integers
    mode: Integers
    start: Integers
    makespan: int


def make_shop(
    work: Work, network: Network, first_mode: Indices | None = None, regret: Reals | None = None
) -> Shop:
    """Without `first_mode`, each task has one mode. `regret` is that of the Lagrangian prices."""
    modes = len(work.duration)
    first = np.arange(modes + 1) if first_mode is None else first_mode.astype(np.int64)
    regret = np.zeros(modes) if regret is None else regret
    return Shop(
        work, network, first, regret, np.rint(regret * _REGRET_WEIGHT * work.duration.mean()).astype(np.int64)
    )


def is_shop(work: Work) -> bool:
    """Whether there are resources, and every demand takes more than half of its own."""
    return len(work.capacity) > 0 and bool(np.all(2 * work.units > work.capacity[work.resource]))
