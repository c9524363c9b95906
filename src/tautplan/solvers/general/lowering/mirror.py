"""A project in a mirror: decoding it forward is decoding the project backward, from a finish."""

import numpy as np

from tautplan.solvers.general.lowering.calendars import mirror_calendars
from tautplan.solvers.general.lowering.tables import (
    FIXED,
    GATE,
    LINK,
    LONG_AGO,
    NEVER,
    SHARED,
    SPAN,
    Lowered,
    Pool,
    Records,
    Tables,
    is_independent,
    set_arcs,
)


def mirror(lowered: Lowered) -> Tables:
    """Deadlines become earliest dates. Earliest dates, and what only one task of a summary must keep, go."""
    tables = lowered.tables
    nodes, modes = tables.nodes.copy(), tables.modes.copy()
    nodes.release, nodes.finish_release, nodes.began, nodes.waits = LONG_AGO, LONG_AGO, NEVER, False
    nodes.kind[nodes.kind == SPAN] = GATE
    deadlines = tables.deadlines
    for releases, of_start in ((nodes.release, False), (nodes.finish_release, True)):
        own = deadlines[
            (deadlines.of_start == of_start)
            & ~(deadlines.of_start & (tables.nodes.kind[deadlines.node] == SPAN))
        ]
        np.maximum.at(releases, own.node, -own.tick)
    modes.start, modes.finish = -tables.modes.finish, -tables.modes.start
    return tables._replace(
        nodes=nodes,
        modes=modes,
        uses=_mirror_uses(tables),
        arcs=set_arcs(nodes, _mirror_arcs(tables)),
        deadlines=deadlines[:0],
        pool=_mirror_pool(tables.pool),
        calendars=mirror_calendars(tables.calendars, lowered.horizon),
    )


def without_deadlines(mirrored: Tables) -> Tables:
    """A mirror whose times no schedule can pass, however many deadlines it misses."""
    nodes, arcs = mirrored.nodes.copy(), mirrored.arcs
    nodes.release = nodes.finish_release = LONG_AGO
    return mirrored._replace(nodes=nodes, arcs=set_arcs(nodes, arcs[nodes.kind[arcs.before] != FIXED]))


def _mirror_arcs(tables: Tables) -> Records:
    kinds, arcs = tables.nodes.kind, tables.arcs
    began = (kinds[arcs.before] == SPAN) | (tables.nodes.began[arcs.before] != NEVER)
    arcs = arcs[(arcs.kind != SHARED) & (kinds[arcs.before] != FIXED) & ~(arcs.from_start & began)]
    turned = arcs.copy()
    turned.before, turned.after, turned.kind = arcs.after, arcs.before, LINK
    turned.from_start, turned.to_start = ~arcs.to_start, ~arcs.from_start
    turned.loose = ~arcs.to_start
    return turned


def _mirror_uses(tables: Tables) -> Records:
    """Independent resources finish together in the mirror, which is near enough to order a list by."""
    modes, uses = tables.modes, tables.uses.copy()
    whole = np.repeat(modes.length, modes.end_length - modes.first_use)
    for mode in modes[is_independent(modes)]:
        for part in uses[mode.end_use : mode.end_length]:
            own = slice(mode.first_use, mode.end_length)
            whole[own][uses.calendar[own] == part.calendar] = part.length
    uses.offset = whole - uses.offset - uses.length
    return uses


def _mirror_pool(pool: Pool) -> Pool:
    changes = pool.changes.copy()
    for first, end in zip(pool.resources.first_change, pool.resources.end_change, strict=True):
        if end - first > 1:
            changes.capacity[first:end] = pool.changes.capacity[first:end][::-1]
            changes.tick[first + 1 : end] = -pool.changes.tick[first + 1 : end][::-1]
    return pool._replace(changes=changes)
