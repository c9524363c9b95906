from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import kernel, routine


class Inner(NamedTuple):
    first: np.ndarray
    second: np.ndarray


class Pair(NamedTuple):
    low: int
    high: float


class Outer(NamedTuple):
    flag: bool
    small: np.uint8
    inner: Inner
    pair: Pair
    table: np.ndarray
    rows: np.ndarray


@routine
def add_up(inner, scale):
    first, second = inner
    return scale * (first[0] + second[len(second) - 1])


@kernel
def mix(outer, other):
    outer.table[1, 2] = outer.small + outer.pair.low + outer.rows[1].units
    chosen = outer.inner if outer.flag else other
    return add_up(chosen, outer.pair.high) + outer[-2][1, 2]


def test_a_kernel_sees_every_kind_of_field_as_python_does_and_anew_at_each_call():
    rows = np.rec.fromrecords([(1, 0.5), (20, 1.5)], names="units,share")
    for flag, size in ((True, 3), (False, 5)):
        inner, other = Inner(np.arange(size), np.arange(size) * 7), Inner(np.full(1, 100), np.full(2, 200))
        outer = Outer(flag, np.uint8(size), inner, Pair(4, 0.5), np.zeros((3, 8))[:, ::2], rows)
        expected = size + 24 + (0.5 * 7 * (size - 1) if flag else 150)
        assert mix(outer, other) == expected == mix.py_func(outer, other)
        assert outer.table.sum() == outer.table[1, 2] == size + 24
