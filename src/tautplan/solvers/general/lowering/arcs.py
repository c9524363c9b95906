"""Links and the outline as arcs, and deadlines as deadlines."""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tautplan.search.network import Network, make_network
from tautplan.solvers.general.lowering.numbering import Numbering
from tautplan.solvers.general.lowering.tables import (
    ARC,
    DEADLINE,
    LINK,
    NEVER,
    PART,
    ROUND_THE_CLOCK,
    SHARED,
    TASK,
    Records,
    Tables,
    table,
)

Row = tuple[Any, ...]


def lower_arcs(numbering: Numbering) -> Records:
    return table(ARC, [*_link_arcs(numbering), *_outline_arcs(numbering)])


def lower_max_lags(numbering: Numbering) -> Records:
    rows = [
        _arc(numbering, index, link.max_lag, numbering.node[link.successor])
        for index, link in enumerate(numbering.links)
        if link.max_lag is not None
    ]
    return table(ARC, rows)


def lower_deadlines(numbering: Numbering) -> Records:
    tick, rows = numbering.project.clock.tick, []
    for node in numbering.node.values():
        task = numbering.owners[node]
        if task.deadline is not None and task.actual_finish is None:
            rows.append((tick(task.deadline), node, False))
        if task.start_no_later is not None and task.actual_start is None:
            rows.append((tick(task.start_no_later), node, True))
    return table(DEADLINE, rows)


def list_network(tables: Tables, inverting: bool = False) -> Network:
    """Who must be listed before whom. With `inverting`, a lead lets a successor be listed first.

    Fixed nodes are placed before all others, so their arcs say nothing about the order.
    """
    arcs = tables.arcs
    ordering = (arcs.before < tables.first_fixed) & (arcs.after < tables.first_fixed)
    if inverting:
        ordering &= ~_invertible(tables)
    return make_network(tables.size, np.column_stack((arcs.before[ordering], arcs.after[ordering])))


def inverted_arcs(tables: Tables) -> Records:
    """Each arc that a list may run against, as the maximum lag the other way that says the same."""
    arcs = tables.arcs[_invertible(tables)]
    turned = arcs.copy()
    turned.before, turned.after, turned.lag = arcs.after, arcs.before, -arcs.lag
    turned.from_start, turned.to_start, turned.loose = arcs.to_start, arcs.from_start, ~arcs.to_start
    turned.calendar[arcs.lag == 0] = ROUND_THE_CLOCK
    return turned


def _invertible(tables: Tables) -> NDArray[np.bool_]:
    """The leads and SF links that let a successor start before its predecessor."""
    nodes, arcs, lengths = tables.nodes, tables.arcs, tables.modes.length
    if not (len(arcs) and len(tables.pool.resources)):
        return np.zeros(len(arcs), np.bool_)
    shortest, longest = (each.reduceat(lengths, nodes.first_mode) for each in (np.minimum, np.maximum))
    distance = shortest[arcs.before] * ~arcs.from_start + arcs.lag - longest[arcs.after] * ~arcs.to_start
    free = (nodes.kind == TASK) & (nodes.began == NEVER)
    reaching_back = (arcs.lag < 0) | (arcs.from_start & ~arcs.to_start)
    return reaching_back & (distance < 0) & (arcs.kind == LINK) & free[arcs.before] & free[arcs.after]  # type: ignore[no-any-return]


def _arc(numbering: Numbering, index: int, lag: float, after: int, span: int = -1) -> Row:
    link, clock = numbering.links[index], numbering.project.clock
    length = clock.lag_length(link, lag) if lag else 0
    calendar = numbering.calendar(clock.lag_time(link)) if length or link.max_lag is not None else 0
    kind, before = LINK if span < 0 else SHARED, numbering.node[link.predecessor]
    return length, before, after, calendar, span, index, kind, link.from_start, link.to_start, False


def _link_arcs(numbering: Numbering) -> Iterator[Row]:
    summaries = numbering.project.children
    for index, link in enumerate(numbering.links):
        after = link.successor
        if link.lag is None:
            continue
        if after not in summaries:
            yield _arc(numbering, index, link.lag, numbering.node[after])
        elif link.to_start:
            if after in numbering.gate:
                yield _arc(numbering, index, link.lag, numbering.gate[after])
        elif any(numbering.free_under(after)):
            span = numbering.node[after]
            yield _arc(numbering, index, link.lag, span)
            for task in numbering.work_under(after):
                if task.id not in numbering.fixed:
                    yield _arc(numbering, index, link.lag, numbering.node[task.id], span)


def _outline_arcs(numbering: Numbering) -> Iterator[Row]:
    def arc(before: int, after: int, kind: int) -> Row:
        return 0, before, after, 0, -1, -1, kind, False, True, False

    for summary, gate in numbering.gate.items():
        for task in numbering.free_under(summary):
            yield arc(gate, numbering.node[task.id], LINK)
    for span in range(numbering.first_span, numbering.first_fixed):
        for task in numbering.work_under(numbering.owners[span].id):
            yield arc(numbering.node[task.id], span, PART)
