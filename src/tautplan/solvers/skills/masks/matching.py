"""Match free units to a task's needs. A set of units is a bit mask, and lower bits are used first.

Units are tried in order of preference, and each joins the team if an augmenting path makes room for it.
That gives the most preferred team of all, since teams are the bases of a transversal matroid.
"""

from typing import Any, NamedTuple

import numpy as np
from numba import types
from numba.extending import intrinsic

from tautplan.jit.kernels import inline, routine, signed, unsigned
from tautplan.search.network import Indices, Integers


class Needs(NamedTuple):
    """Task j needs `units[k]` of those in `able[k]`, for each k in `first[j]:first[j + 1]`."""

    first: Indices
    able: Integers
    units: Integers
    useful: Integers
    """For each task, the units that can cover any of its needs."""
    team_size: Integers


class Matching(NamedTuple):
    """The units that cover each need, and the scratch space of the search for an augmenting path."""

    members: Integers
    missing: Integers
    reached_from: Integers
    queue: Integers


def make_matching(needs: Needs) -> Matching:
    return Matching(*(np.zeros(len(needs.able) + 1, np.int64) for _ in range(4)))


@intrinsic  # type: ignore[untyped-decorator]
def count_bits(_: Any, mask: Any) -> Any:
    return types.int64(types.int64), lambda context, builder, signature, args: builder.ctpop(args[0])


@inline
def needs_of(needs: Needs, task: int) -> range:
    return range(signed(needs.first[unsigned(task)]), signed(needs.first[unsigned(task + 1)]))


@inline
def may_cover(needs: Needs, task: int, free: int) -> bool:
    """A quick test that most hopeless sets of units fail."""
    if count_bits(free) < needs.team_size[unsigned(task)]:
        return False
    enough = True
    for need in needs_of(needs, task):
        enough &= count_bits(free & needs.able[unsigned(need)]) >= needs.units[unsigned(need)]
    return enough


@routine
def match(needs: Needs, matching: Matching, task: int, free: int, spared: int) -> int:
    """The team from these free units, or 0 if there is none. `spared` units are used only if need be."""
    for need in needs_of(needs, task):
        matching.members[unsigned(need)], matching.missing[unsigned(need)] = 0, needs.units[unsigned(need)]
    team, missing = 0, needs.team_size[unsigned(task)]
    while missing:
        if count_bits(free) < missing:
            return 0
        preferred = free & ~spared if free & ~spared else free
        unit = preferred & -preferred
        free ^= unit
        useless = _join(needs, matching, task, unit)
        free &= ~useless
        if not useless:
            team, missing = team | unit, missing - 1
    return team


@inline
def _join(needs: Needs, matching: Matching, task: int, unit: int) -> int:
    """Add a unit to the team and return 0, or else return all the units that can never join it."""
    for need in needs_of(needs, task):
        if matching.missing[unsigned(need)] and needs.able[unsigned(need)] & unit:
            matching.members[unsigned(need)] |= unit
            matching.missing[unsigned(need)] -= 1
            return 0
    # Breadth first, from the needs that lack units to those whose members could move there.
    queue, reached, welcome = matching.queue, 0, 0
    for need in needs_of(needs, task):
        matching.reached_from[unsigned(need)] = need if matching.missing[unsigned(need)] else -1
        queue[unsigned(reached)] = need
        reached += matching.missing[unsigned(need)] > 0
    position = 0
    while position < reached:
        target, position = queue[unsigned(position)], position + 1
        welcome |= needs.able[unsigned(target)]
        if welcome & unit:
            _shift(needs, matching, target, unit)
            return 0
        for need in needs_of(needs, task):
            movable = matching.members[unsigned(need)] & needs.able[unsigned(target)]
            if movable and matching.reached_from[unsigned(need)] < 0:
                matching.reached_from[unsigned(need)], queue[unsigned(reached)] = target, need
                reached += 1
    return ~welcome


@inline
def _shift(needs: Needs, matching: Matching, need: int, unit: int) -> None:
    """The unit takes a member's place, who takes another's, and so on up to a need that lacks one."""
    joined, joining = signed(need), signed(unit)
    while matching.reached_from[unsigned(joined)] != joined:
        target = matching.reached_from[unsigned(joined)]
        movable = matching.members[unsigned(joined)] & needs.able[unsigned(target)]
        mover = movable & -movable
        matching.members[unsigned(joined)] ^= joining | mover
        joined, joining = target, mover
    matching.members[unsigned(joined)] |= joining
    matching.missing[unsigned(joined)] -= 1
