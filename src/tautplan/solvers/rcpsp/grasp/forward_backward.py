"""Section 4: turn a left-active schedule into a right-active one and back, while that shortens it."""

from typing import NamedTuple

import numpy as np

from tautplan.jit.kernels import copy_into, inline, routine
from tautplan.search.justification import Sorter, turn_around
from tautplan.search.network import BACKWARD, FORWARD, Indices, Integers
from tautplan.solvers.rcpsp.serial_scheme import Decoder, decode


class Solution(NamedTuple):
    """A list L and its schedule S."""

    order: Indices
    finish: Integers
    makespan: Integers
    """One number."""


def make_solution(size: int) -> Solution:
    return Solution(np.zeros(size, np.uint32), np.zeros(size, np.int64), np.zeros(1, np.int64))


class Justifier(NamedTuple):
    """The scratch space of the forward-backward phase."""

    decoder: Decoder
    sorter: Sorter
    backward_list: Indices


@inline
def keep_schedule(solution: Solution, finish: Integers, makespan: int) -> None:
    copy_into(solution.finish, finish[: len(solution.finish)])
    solution.makespan[0] = makespan


@routine
def forward_backward(justifier: Justifier, solution: Solution, allowance: float) -> int:
    """Improve the solution in place, and return the number of schedules decoded."""
    decoder, sorter, backward_list = justifier
    decoded = 0
    while decoded + 2 <= allowance:
        before = solution.makespan[0]
        turn_around(sorter, solution.order, solution.finish, before, backward_list)  # L1
        makespan = decode(decoder, BACKWARD, backward_list)  # S1
        turn_around(sorter, backward_list, decoder.finish, makespan, solution.order)  # L2
        keep_schedule(solution, decoder.finish, decode(decoder, FORWARD, solution.order))  # S2
        decoded += 2
        if solution.makespan[0] >= before:
            break
    return decoded
