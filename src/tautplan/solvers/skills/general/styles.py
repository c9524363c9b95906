"""How a task prefers one unit to another. A candidate gives each task a style: a rule and its variant."""

from tautplan.jit.kernels import routine
from tautplan.jit.structs import Array, Row, Struct
from tautplan.solvers.general.lowering.tables import NEVER
from tautplan.solvers.skills.general.matching import Offer

FIRST_START, FIRST_FINISH, ANY_FREE, CHEAP_IF_FREE, CHEAP, FEW_PEOPLE, ANYONE, ANY_SOON = range(8)
"""Rules. The first four never wait for a unit that they prefer; the others do."""
RULES, VARIANTS = 8, 32
_ALWAYS_WAIT = 2**40
_DRAW_BITS = 16


class Standing(Row):
    """A resource's places, from 0, in the orders that the rules go by."""

    by_scarcity: int
    by_rate: int
    """Equal rates share a place."""
    by_hiring: int
    """The cheapest first, and among those the most versatile."""


class Preference(Struct):
    """What the rules know, and the style of the task that is being placed."""

    standings: Array[Standing]
    skilled: int
    """The number of resources with skills."""
    typical_span: int
    """The ticks from a task's start to its finish, on average."""
    style: int


@routine
def rank_offer(preference: Preference, offer: Offer, resource: int, finish: int) -> None:
    """Set the key and the tie-break of a unit that could do the task from `offer.start` to `finish`."""
    rule, variant, standing = (
        preference.style % RULES,
        preference.style // RULES,
        preference.standings[resource],
    )
    offer.key, offer.tie_break = offer.start, standing.by_scarcity
    if offer.start >= NEVER:
        offer.key = 2 * NEVER
    elif rule == FIRST_START:
        offer.tie_break += min(finish - offer.start, _ALWAYS_WAIT) * preference.skilled
    elif rule == FIRST_FINISH:
        offer.key = finish
    elif rule == ANY_FREE:
        offer.tie_break = _draw(resource, variant)
    elif rule == CHEAP_IF_FREE:
        offer.tie_break = standing.by_hiring
    elif rule == CHEAP:
        patience = (
            min(preference.typical_span * variant // 8 + 1, _ALWAYS_WAIT) if variant % 2 else _ALWAYS_WAIT
        )
        offer.key += standing.by_rate * patience
    elif rule == FEW_PEOPLE:
        offer.key += max(0, standing.by_hiring - preference.skilled * variant // VARIANTS) * _ALWAYS_WAIT
        offer.tie_break = standing.by_hiring
    elif rule == ANYONE:
        offer.key += _draw(resource, variant) * _ALWAYS_WAIT
    else:
        offer.key += _draw(resource, variant) * min(2 * preference.typical_span, _ALWAYS_WAIT) >> _DRAW_BITS


@routine
def _draw(resource: int, variant: int) -> int:
    """An arbitrary number that is the same each time."""
    mixed = (resource * VARIANTS + variant + 1) * 0x2545F491 & 0x7FFFFFFF
    mixed = (mixed ^ mixed >> 15) * 0x2C1B3C6D & 0x7FFFFFFF
    return ((mixed ^ mixed >> 12) * 0x297A2D39 & 0x7FFFFFFF) >> (31 - _DRAW_BITS)
