"""The lower bound of one instance, raised step by step as effort is granted."""

from functools import cached_property

import numpy as np

from tautplan.jit.ahead import Call
from tautplan.search.network import Integers, make_network
from tautplan.search.task_lists import tails, topological_order
from tautplan.solvers.rcpsp.bounds.destructive import Tightener, refutes
from tautplan.solvers.rcpsp.bounds.disjunctions import find_conflicts
from tautplan.solvers.rcpsp.bounds.workload import Load, busiest_loads, workload_bound
from tautplan.solvers.rcpsp.instance import Instance

_MOST_TASKS = 1500
"""Conflicts and tightening take quadratic time."""
_MOST_PERIODS = 4000
_MOST_UNITS = 2**36


class LowerBound:
    """The lower bound of one instance.

    `value` starts at the best of the critical path and the work bounds.
    """

    def __init__(self, instance: Instance) -> None:
        self._instance = instance
        duration = instance.work.duration
        paths = tails(instance.network, duration)
        self._windows = np.ascontiguousarray(paths[::-1] - duration)
        self._loads = list(busiest_loads(instance.work))
        self.critical_path = int(paths.max(initial=0))
        self.value = max(
            [self.critical_path, *(workload_bound(each, duration, self._windows) for each in self._loads)]
        )

    def tighten(self, makespan: int, effort: float, shaving: bool = False) -> int:
        """Raise the bound towards a known makespan, in about `effort` steps of a nanosecond or two."""
        size = self._instance.size
        if self.value >= makespan or size > _MOST_TASKS or effort < 8 * size**2:
            return self.value
        tightener, scale = self._tightener(makespan)
        tightener.effort[0] = min(effort, 2**60)
        windows = tails(tightener.network, tightener.duration)[::-1] - tightener.duration
        # With durations divided by `scale` and rounded down, refuting T refutes T * scale.
        low, high = -(-self.value // scale), -(-makespan // scale)
        trial = high - 1
        while low < high and tightener.effort[0] > 0:
            narrowed = np.ascontiguousarray(windows).copy()
            if refutes(tightener, narrowed, trial, shaving):
                low, self.value = trial + 1, max(self.value, trial * scale + 1)
            else:
                high, windows = trial, narrowed
            trial = low + (high - low) // 4
        return self.value

    @cached_property
    def _pairs(self) -> Integers:
        pairs, clique = find_conflicts(self._instance, topological_order(self._instance.network))
        self._loads.append(Load(clique, 1))
        self.value = max(
            self.value, workload_bound(self._loads[-1], self._instance.work.duration, self._windows)
        )
        return np.ascontiguousarray(pairs)

    def _tightener(self, makespan: int) -> tuple[Tightener, int]:
        network, scale = self._instance.network, -(-makespan // _MOST_PERIODS)
        duration = self._instance.work.duration // scale
        pairs = self._pairs[duration[self._pairs].all(axis=1)]
        # Coarser units keep the sums in range, and rounding demands and capacity down keeps a load valid.
        divisors = np.array([1 + load.capacity // _MOST_UNITS for load in self._loads])
        tightener = Tightener(
            duration=duration,
            network=network,
            order=topological_order(network),
            pairs=pairs,
            units=np.array([load.units for load in self._loads]) // divisors[:, None],
            capacity=np.array([load.capacity for load in self._loads]) // divisors,
            timeline=np.zeros(_MOST_PERIODS + 2, np.int64),
            probe=np.zeros_like(self._windows),
            effort=np.zeros(1, np.int64),
        )
        return tightener, scale


def tightening_calls() -> list[Call]:
    """What `tighten` will call, for compiling ahead."""
    row, table, order = np.zeros(2, np.int64), np.zeros((2, 2), np.int64), np.zeros(2, np.uint32)
    tightener = Tightener(row, make_network(2, [(0, 1)]), order, table, table, row, row, table, row)
    return [(refutes, tightener, table, 0, False)]
