"""What to decide next: the literal that was most in recent conflicts, on the side of the best solution."""

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.search.network import Integers
from tautplan.solvers.exact.native.literals import SHIFT, TRUE, at_most, negated
from tautplan.solvers.exact.native.trail import (
    Stack,
    Trail,
    fails,
    holds,
    lower,
    make_stack,
    push,
    slot_of,
    upper,
)

_FIRST_BUMP, _MOST_BUMP, _RESCALE_BITS = 2**20, 2**54, 34


class Atom(Row):
    """A slot's part in conflicts. Only the even variables' slots are used."""

    literal: int
    """As it held in its last conflict."""
    activity: int
    place: int
    """In the heap, which counts from 1; 0 if it is not there."""
    last_bump: int


class Branching(Struct):
    """A heap of atoms by activity (Moskewicz and others 2001), and the variables that make a solution."""

    atoms: Array[Atom]
    heap: Array[int]
    heap_size: int
    popped: Stack
    """The atoms that left the heap since they were decided. They return on backtracking."""
    bump: int
    memory: int
    """Activity fades over about so many conflicts."""
    guide: Array[int]
    """The bounds of the best solution. Only those of the even variables are used."""
    is_guided: int
    """If not, an atom takes the side that it did not have in its last conflict."""
    choices: Array[int]
    """Literals that a solution must settle."""
    times: Array[int]
    """Views that a solution must fix. Any other variable can take its lower bound."""


def make_branching(trail: Trail, choices: Integers, times: Integers) -> Branching:
    count = trail.slots[len(trail.bounds)].first
    return Branching(
        atoms=Atom.table(count),
        heap=np.zeros(count + 2, np.int64),
        popped=make_stack(2 * count),
        bump=_FIRST_BUMP,
        memory=20,
        guide=np.array(trail.bounds),
        choices=choices,
        times=times,
    )


@routine
def _sift_up(branching: Branching, slot: int) -> None:
    """Put an atom in the heap, or move it up to where its activity belongs."""
    atoms, heap, place = branching.atoms, branching.heap, branching.atoms[slot].place
    if place == 0:
        branching.heap_size = place = branching.heap_size + 1
    while place > 1 and atoms[heap[place >> 1]].activity < atoms[slot].activity:
        heap[place] = heap[place >> 1]
        atoms[heap[place]].place, place = place, place >> 1
    heap[place], atoms[slot].place = slot, place


@routine
def _pop(branching: Branching) -> None:
    atoms, heap, size = branching.atoms, branching.heap, branching.heap_size - 1
    best, last, place = heap[1], heap[size + 1], 1
    while 2 * place <= size:
        child = 2 * place + (atoms[heap[2 * place + 1]].activity > atoms[heap[2 * place]].activity)
        if atoms[heap[child]].activity <= atoms[last].activity:
            break
        heap[place] = heap[child]
        atoms[heap[place]].place, place = place, child
    heap[place], atoms[last].place = last, place
    atoms[best].place, branching.heap_size = 0, size
    if branching.popped.size < len(branching.popped.items):
        push(branching.popped, best)


@routine
def restore_atoms(branching: Branching, count: int) -> None:
    while branching.popped.size > count:
        branching.popped.size -= 1
        _sift_up(branching, branching.popped.items[branching.popped.size])


@routine
def bump(branching: Branching, trail: Trail, literal: int, amount: int) -> None:
    """Once in a conflict. The literal must not be a given one."""
    slot = slot_of(trail, negated(literal) if literal >> SHIFT & 1 else literal)
    atom = branching.atoms[slot]
    if atom.last_bump != branching.bump:
        atom.literal, atom.last_bump = literal, branching.bump
        atom.activity += amount
        _sift_up(branching, slot)


@routine
def fade(branching: Branching) -> None:
    """After a conflict: later bumps count for more."""
    branching.bump += branching.bump // branching.memory
    if branching.bump > _MOST_BUMP:
        branching.bump >>= _RESCALE_BITS
        for place in range(1, branching.heap_size + 1):
            branching.atoms[branching.heap[place]].activity >>= _RESCALE_BITS
        for index in range(branching.popped.size):
            atom = branching.atoms[branching.popped.items[index]]
            atom.activity >>= 0 if atom.place else _RESCALE_BITS


@routine
def _is_open(trail: Trail, literal: int) -> bool:
    return not holds(trail, literal) and not fails(trail, literal)


@routine
def _guided(branching: Branching, literal: int) -> int:
    even = negated(literal) if literal >> SHIFT & 1 else literal
    return even if branching.guide[even >> SHIFT] >= even else negated(even)


@routine
def choose(branching: Branching, trail: Trail) -> int:
    """An open literal, or TRUE if the lower bounds are a solution."""
    while branching.heap_size:
        literal = branching.atoms[branching.heap[1]].literal
        if _is_open(trail, literal):
            return _guided(branching, literal) if branching.is_guided else negated(literal)
        _pop(branching)
        trail.work += 40
    trail.work += 2 * (len(branching.choices) + len(branching.times))
    for index in range(len(branching.choices)):
        if _is_open(trail, branching.choices[index]):
            return _guided(branching, branching.choices[index])
    return _start_earliest(branching, trail)


@routine
def _start_earliest(branching: Branching, trail: Trail) -> int:
    """Fix the open time that can be earliest; among equals, the one that is earliest in the guide."""
    choice, least = TRUE, 2**62
    for index in range(len(branching.times)):
        view = branching.times[index]
        key = (lower(trail, view) << SHIFT) + branching.guide[view >> SHIFT] - view
        if key < least and lower(trail, view) < upper(trail, view):
            choice, least = at_most(view, lower(trail, view)), key
    return choice
