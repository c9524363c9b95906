"""Linear inequalities: a weighted sum of views is at most a limit.

A quantity that depends on a task's mode is a chain of terms of 0 or 1, one for each step up from its least
value. Each term of a chain implies those before it, so a step is ruled out if the whole climb is too dear.
"""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.solvers.exact.native.agenda import Agenda, dequeue, make_agenda
from tautplan.solvers.exact.native.literals import FALSE, SHIFT, at_most, negated
from tautplan.solvers.exact.native.trail import KINDS, LINEAR, Trail, assign, bound_before, lower, push, upper

Chain = Sequence[tuple[int, int]]
"""Pairs (view, weight), with positive weights."""
_NO_TERM = -1


class Term(Row):
    """A view, the operand, and its weight."""

    operand: int
    weight: int
    below: int
    """The summed weights of the terms before it in its chain."""
    chain: int


class Inequality(Row):
    """The terms `begin:end` add up to at most `limit`."""

    begin: int
    end: int
    limit: int


class Linear(Struct):
    """All the inequalities."""

    inequalities: Array[Inequality]
    terms: Array[Term]
    agenda: Agenda


def make_linear(variable_count: int, inequalities: Sequence[tuple[Sequence[Chain], int]]) -> Linear:
    """From pairs (chains, limit). Heavy chains go first, so that explanations drop the light ones."""
    rows: list[tuple[int, ...]] = []
    for index, (own, _) in enumerate(inequalities):
        for chain in sorted(own, key=lambda chain: -sum(weight for _, weight in chain)):
            belows, number = accumulate((weight for _, weight in chain), initial=0), len(rows)
            rows += [(*term, below, number, index) for term, below in zip(chain, belows, strict=False)]
    view, weight, below, chains, owner = np.array(rows, np.int64).reshape(-1, 5).T
    first, limits = np.searchsorted(owner, range(len(inequalities) + 1)), [each[1] for each in inequalities]
    return Linear(
        inequalities=Inequality.table(len(limits), begin=first[:-1], end=first[1:], limit=limits),
        terms=Term.table(len(rows), operand=view, weight=weight, below=below, chain=chains),
        agenda=make_agenda(variable_count, len(limits), view >> SHIFT, owner),
    )


@routine
def propagate_linear(linear: Linear, trail: Trail) -> bool:
    """Propagate one inequality from the agenda."""
    number = dequeue(linear.agenda)
    inequality, cause = linear.inequalities[number], LINEAR + KINDS * number
    slack, counted = inequality.limit, 0
    trail.work += 3 * (inequality.end - inequality.begin)
    for index in range(inequality.begin, inequality.end):
        slack -= linear.terms[index].weight * lower(trail, linear.terms[index].operand)
    if slack < 0:
        return assign(trail, FALSE, cause, _NO_TERM)
    for index in range(inequality.begin, inequality.end):
        term = linear.terms[index]
        least, counted = lower(trail, term.operand), counted if term.below else 0
        room = max(0, slack + counted - term.below)
        counted += term.weight * least
        if term.weight * (upper(trail, term.operand) - least) > room:
            literal = at_most(term.operand, least + room // term.weight)
            if not assign(trail, literal, cause, index):
                return False
    return True


@routine
def explain_linear(linear: Linear, trail: Trail, position: int, literal: int) -> None:
    """The other terms' lower bounds, each as weak as the excess over the limit allows."""
    event, own_chain = trail.events[position], _NO_TERM
    inequality = linear.inequalities[event.cause // KINDS]
    excess = -inequality.limit - 1
    trail.work += 6 * (inequality.end - inequality.begin)
    if event.detail != _NO_TERM:
        own = linear.terms[event.detail]
        own_chain, excess = own.chain, excess + own.below + own.weight * (negated(literal) - own.operand)
    for index in range(inequality.begin, inequality.end):
        term = linear.terms[index]
        if term.chain != own_chain:
            excess += term.weight * (bound_before(trail, term.operand >> SHIFT, position) - term.operand)
    implied_chain = own_chain
    for index in range(inequality.end - 1, inequality.begin - 1, -1):
        term = linear.terms[index]
        bound, root = bound_before(trail, term.operand >> SHIFT, position), trail.roots[term.operand >> SHIFT]
        if bound > root and term.chain != own_chain and term.chain != implied_chain:
            dropped = min(bound - root, excess // term.weight)
            excess -= dropped * term.weight
            if bound - dropped > root:
                push(trail.reason, bound - dropped)
                implied_chain = term.chain
