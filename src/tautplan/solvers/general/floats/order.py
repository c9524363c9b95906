"""The order in which tasks slide, and the groups that have to slide together."""

import numpy as np

from tautplan.model.graphs import ranked_order, strong_components
from tautplan.solvers.general.floats.board import BoardMaker, integers
from tautplan.solvers.general.floats.tables import Table


def last_first(maker: BoardMaker, key: Table, tie_break: Table) -> Table:
    """The movable tasks by falling key, except that none comes before a successor."""
    order = np.lexsort((tie_break, key))[::-1]
    rank = np.empty_like(order)
    rank[order] = np.arange(maker.size)
    before, after = maker.arcs[: maker.first_maximum, :2].T
    if maker.schedule.parts or (rank[before] < rank[after]).any():
        order = integers(_successors_first(maker, rank.tolist()))
    return order[np.array(maker.schedule.movable, bool)[order]]


def _successors_first(maker: BoardMaker, rank: list[int]) -> list[int]:
    """A summary has two nodes: its own index is its finish, and that plus the task count is its start."""
    size, parts = maker.size, maker.schedule.parts

    def entry(task: int) -> int:
        return task + size if task in parts else task

    arcs = [(before, entry(after)) for before, after in maker.arcs[: maker.first_maximum, :2].tolist()]
    for summary, children in parts.items():
        rank[summary] = -1
        arcs += [arc for child in children for arc in ((summary + size, entry(child)), (child, summary))]
    order = ranked_order(rank * 2 if parts else rank, ((after, before) for before, after in arcs))
    return [node for node in order if node < size]


def tied_groups(maker: BoardMaker, order: Table) -> tuple[list[Table], Table]:
    """The movable tasks of each cycle of lags, in this order; and the arcs of their maximum lags."""
    if maker.first_maximum == len(maker.arcs):
        return [], integers(())
    component = integers(strong_components(maker.size, maker.arcs[:, :2].tolist()))
    tied = order[np.bincount(component)[component[order]] > 1]
    groups: dict[int, list[int]] = {}
    for task, group in zip(tied.tolist(), component[tied].tolist(), strict=True):
        groups.setdefault(group, []).append(task)
    task, other = maker.arcs[maker.first_maximum :, :2].T
    inner = np.flatnonzero((component[task] == component[other]) & np.isin(task, tied))
    return list(map(integers, groups.values())), inner + maker.first_maximum
