"""Clauses, given and learnt, each watched by its first two literals."""

import numpy as np

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.search.network import Integers
from tautplan.solvers.exact.native.literals import SHIFT, negated
from tautplan.solvers.exact.native.trail import (
    CLAUSE,
    KINDS,
    Event,
    Stack,
    Trail,
    assign,
    fails,
    holds,
    make_stack,
    push,
    slot_of,
)

LENGTH, GLUE, LAST_USED, HEADER = range(4)
"""A clause is these three numbers and then its literals, no two on one variable. Its glue is the number of
decision levels that it spanned when it was learnt (Audemard and Simon 2009)."""
PERMANENT = 0
"""The glue of a clause that is never forgotten."""
_ROOM = 2**22


class Watch(Row):
    """A clause to visit, unless the blocker, which is one of its literals, holds."""

    blocker: int
    clause: int


class WatchList(Row):
    """A range of `Clauses.watches`, which can grow up to `limit`."""

    begin: int
    end: int
    limit: int


class Clauses(Struct):
    """The clause database. A clause is known by its place in `pool`."""

    pool: Stack
    count: int
    lists: Array[WatchList]
    """By the slot of the literal that makes the watched one fail."""
    watches: Array[Watch]
    watches_used: int
    is_crowded: int
    """Memory runs short, so it is time to `forget`."""
    conflicts: int
    """The clock by which clauses age."""


def make_clauses(trail: Trail, given_words: int) -> Clauses:
    room = _ROOM + 4 * (given_words + len(trail.bounds))
    lists = WatchList.table(trail.slots[len(trail.bounds)].first)
    return Clauses(pool=make_stack(room), lists=lists, watches=Watch.room(room // 2))


def pack(clauses: list[list[int]]) -> Integers:
    """Permanent clauses, laid out as in the pool."""
    return np.array([word for each in clauses for word in (len(each), PERMANENT, 0, *each)], np.int64)


@routine
def _grow(clauses: Clauses, watching: WatchList) -> None:
    """Move a full list to a range twice its size."""
    begin, size = clauses.watches_used, watching.end - watching.begin
    clauses.is_crowded |= 4 * begin > 3 * len(clauses.watches)
    if begin + 2 * size + 4 > len(clauses.watches):
        return
    for index in range(size):
        old, new = clauses.watches[watching.begin + index], clauses.watches[begin + index]
        new.blocker, new.clause = old.blocker, old.clause
    watching.begin, watching.end, watching.limit = begin, begin + size, begin + 2 * size + 4
    clauses.watches_used = watching.limit


@routine
def _watch(clauses: Clauses, trail: Trail, clause: int, literal: int, blocker: int) -> None:
    watching = clauses.lists[slot_of(trail, negated(literal))]
    if watching.end == watching.limit:
        _grow(clauses, watching)
    if watching.end < watching.limit:
        watch = clauses.watches[watching.end]
        watch.blocker, watch.clause = blocker, clause
        watching.end += 1
    else:
        trail.is_full = 1


@routine
def attach(clauses: Clauses, trail: Trail, clause: int) -> None:
    """Watch the last clause of the pool."""
    first, second = clauses.pool.items[clause + HEADER], clauses.pool.items[clause + HEADER + 1]
    _watch(clauses, trail, clause, first, second)
    _watch(clauses, trail, clause, second, first)
    clauses.count += 1
    clauses.is_crowded |= 4 * clauses.pool.size > 3 * len(clauses.pool.items)
    trail.is_full |= clauses.pool.size + HEADER + len(trail.bounds) > len(clauses.pool.items)


@routine
def propagate_clauses(clauses: Clauses, trail: Trail, event: Event) -> bool:
    slot, last = slot_of(trail, event.old + 1), slot_of(trail, event.literal)
    trail.work += last - slot
    while slot <= last:
        watching = clauses.lists[slot]
        if watching.begin < watching.end and not _visit_all(clauses, trail, watching, event.literal):
            return False
        slot += 1
    return True


@routine
def _visit_all(clauses: Clauses, trail: Trail, watching: WatchList, bound: int) -> bool:
    index = watching.begin
    trail.work += 2 * (watching.end - index)
    while index < watching.end:
        watch = clauses.watches[index]
        if holds(trail, watch.blocker) or _stays_idle(clauses, trail, watch, bound):
            index += 1
        elif _moves(clauses, trail, watch.clause):
            watching.end -= 1
            last = clauses.watches[watching.end]
            watch.blocker, watch.clause = last.blocker, last.clause
        elif assign(trail, watch.blocker, CLAUSE + KINDS * watch.clause, 0):
            index += 1
        else:
            return False
    return True


@routine
def _stays_idle(clauses: Clauses, trail: Trail, watch: Watch, bound: int) -> bool:
    """Put the watched literal second and the other first. True unless this one fails and that is open."""
    pool, at = clauses.pool.items, watch.clause + HEADER
    first, second = pool[at], pool[at + 1]
    watched = first if negated(first) >> SHIFT == bound >> SHIFT else second
    watch.blocker = other = first ^ second ^ watched
    pool[at], pool[at + 1] = other, watched
    trail.work += 8
    return holds(trail, other) or negated(watched) > bound


@routine
def _moves(clauses: Clauses, trail: Trail, clause: int) -> bool:
    """Watch a literal that does not fail in place of the second, if there is one."""
    pool, at = clauses.pool.items, clause + HEADER
    index, end = at + 2, at + pool[clause + LENGTH]
    while index < end and fails(trail, pool[index]):
        index += 1
    trail.work += 8 + index - at
    if index == end:
        return False
    pool[at + 1], pool[index] = pool[index], pool[at + 1]
    _watch(clauses, trail, clause, pool[at + 1], pool[at])
    return True


@routine
def explain_clause(clauses: Clauses, trail: Trail, clause: int, literal: int) -> None:
    pool = clauses.pool.items
    pool[clause + LAST_USED] = clauses.conflicts
    for index in range(clause + HEADER, clause + HEADER + pool[clause + LENGTH]):
        if pool[index] >> SHIFT != literal >> SHIFT:
            push(trail.reason, negated(pool[index]))


@routine
def add_at_root(clauses: Clauses, trail: Trail, source: Array[int], clause: int) -> bool:
    """Add a clause without its failed literals. False if none is left. `source` may be the pool's own end."""
    pool, begin = clauses.pool, clauses.pool.size
    length, glue, last_used = source[clause + LENGTH], source[clause + GLUE], source[clause + LAST_USED]
    end = begin + HEADER
    for index in range(clause + HEADER, clause + HEADER + length):
        if holds(trail, source[index]):
            return True
        if not fails(trail, source[index]):
            pool.items[end] = source[index]
            end += 1
    length = end - begin - HEADER
    if length < 2:
        return length == 1 and assign(trail, pool.items[begin + HEADER], CLAUSE, 0)
    pool.items[begin + LENGTH], pool.items[begin + GLUE] = length, glue
    pool.items[begin + LAST_USED], pool.size = last_used, end
    attach(clauses, trail, begin)
    return not trail.is_full


@routine
def forget(clauses: Clauses, trail: Trail, lifetime: int) -> bool:
    """At the root: keep the clauses that were used lately, for longer if their glue is small."""
    pool, end, clause = clauses.pool.items, clauses.pool.size, 0
    for slot in range(len(clauses.lists)):
        watching = clauses.lists[slot]
        if watching.limit:
            watching.begin = watching.end = watching.limit = 0
    trail.work += len(clauses.lists) + 2 * end
    clauses.pool.size = clauses.count = clauses.watches_used = clauses.is_crowded = 0
    while clause < end:
        following, glue = clause + HEADER + pool[clause + LENGTH], pool[clause + GLUE]
        age = clauses.conflicts - pool[clause + LAST_USED]
        is_fresh = age < lifetime * (8 if glue <= 4 else 1) and 2 * clauses.pool.size < len(pool)
        if (glue == PERMANENT or is_fresh) and not add_at_root(clauses, trail, pool, clause):
            return False
        clause = following
    return True
