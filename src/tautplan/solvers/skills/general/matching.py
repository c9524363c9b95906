"""Match the units on offer to a task's needs, the most preferred first.

As in the fast path, a unit joins if an augmenting path makes room for it.
"""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct

FREE = -1


class Offer(Row):
    """One unit that could join the team. A lower key is preferred, and then a lower tie-break."""

    start: int
    """When it could first do the task."""
    key: int
    tie_break: int
    needs: int
    covers: int
    """The need that it covers, or FREE."""


class Need(Row):
    """One of the task's needs."""

    missing: int
    mover: int
    """A member who could leave it for `target`, on the way to a need that lacks a unit."""
    target: int


class Matching(Struct):
    """The offers and needs of the task that is being placed, and its team so far."""

    offers: Array[Offer]
    offer_count: int
    needs: Array[Need]
    need_count: int
    members: Array[int]
    """Places in `offers`."""


@routine
def match(matching: Matching, size: int) -> None:
    """Fill `members`. The needs must say what is missing, and the offers must be able to cover them."""
    for offer in range(matching.offer_count):
        matching.offers[offer].covers = FREE
    for joined in range(size):
        welcome = _open_needs(matching, joined)
        best = _best_offer(matching, welcome)
        matching.members[joined] = best
        need = 0
        while not (matching.offers[best].needs & welcome) >> need & 1:
            need += 1
        matching.offers[best].covers = need
        while not matching.needs[need].missing:
            path = matching.needs[need]
            need = path.target
            matching.offers[path.mover].covers = need
        matching.needs[need].missing -= 1


@routine
def _open_needs(matching: Matching, joined: int) -> int:
    """A bit for each need that can take another unit, if need be by moving some members."""
    welcome, before = 0, -1
    for need in range(matching.need_count):
        welcome |= (matching.needs[need].missing > 0) << need
    while welcome != before:
        before = welcome
        for member in range(joined):
            offer = matching.offers[matching.members[member]]
            if offer.needs & welcome and not welcome >> offer.covers & 1:
                path = matching.needs[offer.covers]
                path.mover, path.target = matching.members[member], 0
                while not (offer.needs & welcome) >> path.target & 1:
                    path.target += 1
                welcome |= 1 << offer.covers
    return welcome


@routine
def _best_offer(matching: Matching, welcome: int) -> int:
    best, key, tie_break = -1, 0, 0
    for place in range(matching.offer_count):
        offer = matching.offers[place]
        better = best < 0 or offer.key < key or (offer.key == key and offer.tie_break < tie_break)
        if better and offer.covers == FREE and offer.needs & welcome:
            best, key, tie_break = place, offer.key, offer.tie_break
    return best
