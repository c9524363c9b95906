"""The constraints of one kind that wait to be propagated."""

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Struct
from tautplan.search.network import Integers, row_starts
from tautplan.solvers.exact.native.trail import Stack, push


class Agenda(Struct):
    """Variable v wakes the constraints `subscribers[first[v]:first[v + 1]]`."""

    first: Array[int]
    subscribers: Array[int]
    is_waiting: Array[int]
    waiting: Stack


def make_agenda(variable_count: int, count: int, variables: Integers, subscribers: Integers) -> Agenda:
    """Each of `variables` wakes the subscriber beside it. At first all `count` constraints wait."""
    pairs = np.unique((variables * max(count, 1) + subscribers)[variables > 1])
    return Agenda(
        first=row_starts(pairs // max(count, 1), variable_count),
        subscribers=pairs % max(count, 1),
        is_waiting=np.ones(count),
        waiting=Stack(items=np.arange(count), size=count),
    )


@routine
def enqueue(agenda: Agenda, constraint: int) -> None:
    if not agenda.is_waiting[constraint]:
        agenda.is_waiting[constraint] = 1
        push(agenda.waiting, constraint)


@routine
def notify(agenda: Agenda, variable: int) -> None:
    index, end = agenda.first[variable], agenda.first[variable + 1]
    while index < end:
        enqueue(agenda, agenda.subscribers[index])
        index += 1


@routine
def dequeue(agenda: Agenda) -> int:
    agenda.waiting.size -= 1
    constraint = agenda.waiting.items[agenda.waiting.size]
    agenda.is_waiting[constraint] = 0
    return constraint


@routine
def clear(agenda: Agenda) -> None:
    while agenda.waiting.size:
        dequeue(agenda)
