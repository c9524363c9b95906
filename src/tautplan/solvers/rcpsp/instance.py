"""The classic problem as arrays: finish-to-start arcs, constant capacities, whole numbers."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tautplan.search.network import Indices, Integers, Network, make_network, row_of_each, row_starts


class Work(NamedTuple):
    """What each mode takes. Mode j uses `units[k]` of `resource[k]` for k in `first[j]:first[j + 1]`."""

    duration: Integers
    first: Indices
    resource: Indices
    units: Integers
    capacity: Integers


class Instance(NamedTuple):
    """An instance of the classic problem."""

    work: Work
    network: Network
    time_unit: int
    """The ticks in one unit of `work.duration`."""

    @property
    def size(self) -> int:
        return len(self.work.duration)


def make_instance(duration: ArrayLike, arcs: ArrayLike, uses: ArrayLike, capacity: ArrayLike) -> Instance:
    """From rows (before, after) and (task, resource, units). Times are divided by their common divisor."""
    durations = np.asarray(duration, np.int64)
    time_unit = int(np.gcd.reduce(durations, initial=0)) or 1
    work = make_work(durations // time_unit, uses, capacity)
    return Instance(work, make_network(len(durations), arcs), time_unit)


def make_work(duration: Integers, uses: ArrayLike, capacity: ArrayLike) -> Work:
    """Drops what cannot bind, and divides each resource's units by their common divisor."""
    capacities = np.asarray(capacity, np.int64)
    rows = np.asarray(uses, np.int64).reshape(-1, 3)
    rows = rows[(rows[:, 2] > 0) & (duration[rows[:, 0]] > 0)]
    # Summed as floats, which cannot overflow; the margin covers their rounding.
    binding = np.bincount(rows[:, 1], rows[:, 2], len(capacities)) * (1 + 1e-9) >= capacities + 1
    rows = rows[binding[rows[:, 1]]]
    mode, resource, units = rows[np.lexsort((rows[:, 1], rows[:, 0]))].T
    resource = (np.cumsum(binding) - 1)[resource]
    divisor = np.zeros(binding.sum(), np.int64)
    np.gcd.at(divisor, resource, units)
    return Work(
        np.ascontiguousarray(duration),
        row_starts(mode, len(duration)),
        resource.astype(np.uint32),
        units // divisor[resource],
        capacities[binding] // divisor,
    )


def use_rows(work: Work) -> Integers:
    """The demands as rows (mode, resource, units)."""
    return np.column_stack((row_of_each(work.first), work.resource, work.units))


def demand_table(work: Work) -> Integers:
    """The demands with a row for each mode and a column for each resource."""
    table = np.zeros((len(work.duration), len(work.capacity)), np.int64)
    table[row_of_each(work.first), work.resource] = work.units
    return table
