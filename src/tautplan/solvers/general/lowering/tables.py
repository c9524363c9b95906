"""A project as tables of records. All times are ticks.

A node is a task that does work, or stands for one side of a summary. Modes are numbered through all nodes.
"""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tautplan.search.network import Network

Records = Any
"""A `numpy.recarray`. Kernels and Python both read its fields as attributes."""

NEVER = 2**60
LONG_AGO = -NEVER
ROUND_THE_CLOCK = 0
"""The calendar in which every tick is worked."""

TASK, FIXED, GATE, SPAN = range(4)
"""Kinds of node. A GATE holds back the tasks under a summary, and a SPAN has their rolled-up dates."""

LINK, PART, SHARED = range(3)
"""Kinds of arc. A PART leads to a SPAN from a task under it. A link to a summary's finish is SHARED
by its tasks: one of them must keep it.
"""


def record(**fields: type) -> np.dtype[np.void]:
    return np.dtype(list(fields.items()), align=True)


def table(kind: np.dtype[np.void], rows: Iterable[tuple[Any, ...]]) -> Records:
    return np.array(list(rows), kind).view(np.recarray)


def blank_table(kind: np.dtype[np.void], shape: int | tuple[int, int]) -> Records:
    return np.zeros(shape, kind).view(np.recarray)


NODE = record(
    release=np.int64,
    finish_release=np.int64,
    began=np.int64,  # The actual start, or NEVER.
    first_mode=np.int32,
    end_mode=np.int32,
    first_arc=np.int32,
    end_arc=np.int32,
    kind=np.int8,
    waits=np.bool_,  # A milestone that waits for the next working tick.
)
MODE = record(
    length=np.int64,
    start=np.int64,  # Where a fixed mode's remaining work starts and finishes.
    finish=np.int64,
    calendar=np.int32,
    unpaused=np.int32,  # The calendar with the stretches in which a splittable task has to pause.
    first_use=np.int32,
    end_use=np.int32,
    end_length=np.int32,  # After the uses come the lengths of independent resources, one for each calendar.
)
USE = record(
    units=np.int64,
    offset=np.int64,  # From the mode's start, in the use's own calendar.
    length=np.int64,
    calendar=np.int32,
    resource=np.int32,
    column=np.int32,
    recall=np.int32,  # The cell of the memo that holds for this use, and of the one that it may add to.
    learn=np.int32,
)
ARC = record(
    lag=np.int64,
    before=np.int32,
    after=np.int32,
    calendar=np.int32,
    span=np.int32,  # The summary that shares the arc.
    link=np.int32,  # Its place in `Numbering.links`.
    kind=np.int8,
    from_start=np.bool_,
    to_start=np.bool_,
    loose=np.bool_,  # The origin counts from the end of the working time before it.
)
DEADLINE = record(tick=np.int64, node=np.int32, of_start=np.bool_)
RESOURCE = record(
    first_cell=np.int64,
    first_change=np.int32,
    end_change=np.int32,
    first_column=np.int32,
    columns=np.int32,  # One for each calendar among its users; none if they all have the same.
    axis=np.int32,  # The calendar in whose working time its steps are kept.
)
CHANGE = record(tick=np.int64, capacity=np.int64)
SHIFT = record(end=np.int64, worked=np.int64)
BUCKET = record(by_tick=np.int32, by_work=np.int32)
STEP_BEGIN, STEP_FREE, STEP_LOADS = range(3)
"""The cells of a resource's step: when it begins, the capacity left, and the load in each column."""
MEMO_LOW, MEMO_HIGH, MEMO_STAMP, MEMO_CELLS = range(4)
"""The cells of a memo: a stretch in which some size of use cannot begin, and when that was found."""


class Calendars(NamedTuple):
    """Each calendar's shifts. Before `first_tick` and after the horizon, every tick counts as worked."""

    shifts: Records
    buckets: Records
    """Where to begin the search for a tick, or for an amount of work."""
    first_tick: int
    bucket_bits: int


class Pool(NamedTuple):
    """The resources that can be overloaded."""

    resources: Records
    changes: Records
    columns: NDArray[np.int32]
    """The calendar of each column."""
    cells: int


class Tables(NamedTuple):
    """A project as the decoder reads it.

    The first `size` nodes are those that a search lists. The others are fixed in every respect.
    """

    nodes: Records
    modes: Records
    uses: Records
    arcs: Records
    """Sorted by `after`. An arc into a fixed node is a deadline."""
    deadlines: Records
    pool: Pool
    calendars: Calendars
    size: int
    first_fixed: int
    """Fixed nodes come last. Those with several modes are listed."""


class Budgets(NamedTuple):
    """The budgets, and what each mode spends of them."""

    spending: NDArray[np.int64]
    """By mode, then budget."""
    amounts: NDArray[np.int64]


class Lowered(NamedTuple):
    """A project's tables, and what only some searches need beside them."""

    tables: Tables
    network: Network
    max_lags: Records
    """Arcs whose `lag` is the most that may pass."""
    budgets: Budgets
    resource_ids: list[str]
    """Those of the pool."""
    horizon: int
    """The calendars are exact up to this tick."""


def set_arcs(nodes: Records, arcs: Records) -> Records:
    """Sort the arcs, and tell each node where its own are."""
    arcs = arcs[np.argsort(arcs.after, kind="stable")]
    bounds = np.searchsorted(arcs.after, np.arange(len(nodes) + 1))
    nodes.first_arc, nodes.end_arc = bounds[:-1], bounds[1:]
    return arcs


def node_of_each_mode(tables: Tables) -> NDArray[np.int64]:
    return np.repeat(np.arange(len(tables.nodes)), tables.nodes.end_mode - tables.nodes.first_mode)


def held_uses(tables: Tables) -> tuple[NDArray[np.int64], Records]:
    """The uses of resources, without the lengths of independent ones, and the mode of each."""
    modes = np.repeat(np.arange(len(tables.modes)), tables.modes.end_length - tables.modes.first_use)
    held = tables.uses.resource >= 0
    return modes[held], tables.uses[held]


def is_independent(modes: Records) -> NDArray[np.bool_]:
    """Which modes have independent resources, so that their length depends on their start."""
    return modes.end_length > modes.end_use  # type: ignore[no-any-return]
