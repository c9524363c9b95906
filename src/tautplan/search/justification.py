"""Justification: list a schedule's tasks from its far end, and decode them the other way."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import inline, routine, unsigned
from tautplan.search.network import Indices, Integers

_LEAST_DIGIT_BITS = 9


class Sorter(NamedTuple):
    """The scratch space of the radix sort."""

    counts: Indices
    spare: Indices
    digit_bits: int


def make_sorter(size: int) -> Sorter:
    bits = max(_LEAST_DIGIT_BITS, min(16, (4 * size).bit_length()))
    return Sorter(np.zeros(2**bits + 1, np.uint32), np.zeros(size, np.uint32), bits)


@routine
def turn_around(sorter: Sorter, order: Indices, finish: Integers, makespan: int, turned: Indices) -> None:
    """Radix sort by falling finish, which lies from 0 to `makespan`.

    Ties go in reverse list order, so the result is a feasible list for the other direction, milestones too.
    """
    size, bits = len(order), sorter.digit_bits
    if makespan >> bits == 0:
        _sort_by_digit(sorter, order, finish, (0, makespan), turned)
    else:
        passes = 2
        while makespan >> (bits * passes):
            passes += 1
        while makespan >> ((bits - 1) * passes) == 0:
            bits -= 1
        for position in range(size):
            turned[unsigned(position)] = order[unsigned(position)]
        for shift in range(0, bits * passes, bits):
            for position in range(size):
                sorter.spare[unsigned(position)] = turned[unsigned(position)]
            _sort_by_digit(sorter, sorter.spare[:size], finish, (shift, (1 << bits) - 1), turned)
    for position in range(size // 2):
        near, far = unsigned(position), unsigned(size - 1 - position)
        turned[near], turned[far] = turned[far], turned[near]


@inline
def _sort_by_digit(
    sorter: Sorter, tasks: Indices, keys: Integers, digit: tuple[int, int], out: Indices
) -> None:
    """A stable counting sort. `digit` is the shift and the largest value of the digit to sort by."""
    counts, (shift, largest) = sorter.counts, digit
    mask = 1
    while mask < largest:
        mask = 2 * mask + 1
    for value in range(largest + 2):
        counts[unsigned(value)] = 0
    for task in tasks:
        counts[unsigned((keys[task] >> shift & mask) + 1)] += 1
    total = 0
    for value in range(largest + 1):
        total += counts[unsigned(value)]
        counts[unsigned(value)] = total
    for task in tasks:
        value = unsigned(keys[task] >> shift & mask)
        out[counts[value]] = task
        counts[value] += 1
