"""Links and the outline as arcs, and deadlines as dues."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from tautplan.search.network import Network, make_network
from tautplan.solvers.general.lowering.numbering import Layout
from tautplan.solvers.general.lowering.tables import ARC, DUE, LINK, PART, SHARED, Records, table

Row = tuple[Any, ...]


def lower_arcs(layout: Layout) -> Records:
    return table(ARC, [*_link_arcs(layout), *_outline_arcs(layout)])


def lower_max_lags(layout: Layout) -> Records:
    rows = [
        _arc(layout, index, link.max_lag, layout.node[link.successor])
        for index, link in enumerate(layout.links)
        if link.max_lag is not None
    ]
    return table(ARC, rows)


def lower_dues(layout: Layout) -> Records:
    tick, rows = layout.project.clock.tick, []
    for node in layout.node.values():
        task = layout.owners[node]
        if task.deadline is not None and task.actual_finish is None:
            rows.append((tick(task.deadline), node, False))
        if task.start_no_later is not None and task.actual_start is None:
            rows.append((tick(task.start_no_later), node, True))
    return table(DUE, rows)


def list_network(layout: Layout, arcs: Records) -> Network:
    """Fixed nodes are placed before all others, so their arcs say nothing about the order."""
    ordering = (arcs.before < layout.first_fixed) & (arcs.after < layout.first_fixed)
    return make_network(layout.size, np.column_stack((arcs.before[ordering], arcs.after[ordering])))


def _arc(layout: Layout, index: int, lag: float, after: int, span: int = -1) -> Row:
    link, clock = layout.links[index], layout.project.clock
    length = clock.lag_length(link, lag) if lag else 0
    calendar = layout.calendar(clock.lag_time(link)) if length or link.max_lag is not None else 0
    kind, before = LINK if span < 0 else SHARED, layout.node[link.predecessor]
    return length, before, after, calendar, span, index, kind, link.from_start, link.to_start, False


def _link_arcs(layout: Layout) -> Iterator[Row]:
    summaries = layout.project.children
    for index, link in enumerate(layout.links):
        after = link.successor
        if link.lag is None:
            continue
        if after not in summaries:
            yield _arc(layout, index, link.lag, layout.node[after])
        elif link.to_start:
            if after in layout.gate:
                yield _arc(layout, index, link.lag, layout.gate[after])
        elif any(layout.free_under(after)):
            span = layout.node[after]
            yield _arc(layout, index, link.lag, span)
            for task in layout.work_under(after):
                if task.id not in layout.fixed:
                    yield _arc(layout, index, link.lag, layout.node[task.id], span)


def _outline_arcs(layout: Layout) -> Iterator[Row]:
    def arc(before: int, after: int, kind: int) -> Row:
        return 0, before, after, 0, -1, -1, kind, False, True, False

    for summary, gate in layout.gate.items():
        for task in layout.free_under(summary):
            yield arc(gate, layout.node[task.id], LINK)
    for span in range(layout.first_span, layout.first_fixed):
        for task in layout.work_under(layout.owners[span].id):
            yield arc(layout.node[task.id], span, PART)
