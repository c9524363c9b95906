"""The tables that the sliding kernel works on, by task index. Modes, uses and calendars are the decoder's."""

from typing import Any, NamedTuple

from tautplan.solvers.general.lowering.tables import Calendars, Records

Table = Any
"""An array, or a list where the kernel runs as plain Python."""

START, WORK_START, FINISH, FREE_START, NEXT_WORK = range(5)
"""FREE_START is the first start of work that has not begun and is not pinned. NEXT_WORK is the working
tick that follows the finish; it is computed, and has no place in `ends`."""
END_COUNT = 4


class Steps(NamedTuple):
    """Each resource's spare units over time, as a linked list that ends with a step at NEVER.

    The decoder's profile is quicker to search, but slow to change anywhere but near its end.
    """

    time: Table
    """In the working time of the resource's axis."""
    spare: Table
    after: Table
    before: Table
    used: Table
    axis: Table
    """For each resource, its users' calendar if they all have the same, and else ROUND_THE_CLOCK."""
    near: Table
    """For each use, a step near its begin."""


class Limits(NamedTuple):
    """What keeps a task from going later: arcs to the tasks that it must not push."""

    first: Table
    other: Table
    own_end: Table
    other_end: Table
    lag: Table
    calendar: Table


class Places(NamedTuple):
    """Where the tasks stand. `ends` has END_COUNT ticks for each task."""

    ends: Table
    parent: Table
    first_part: Table
    part: Table
    latest_start: Table
    latest_finish: Table


class Board(NamedTuple):
    """A schedule whose tasks can be moved. `modes` has each task's own."""

    places: Places
    limits: Limits
    modes: Records
    uses: Records
    steps: Steps
    calendars: Calendars


class Occupation(NamedTuple):
    """For each use: its two ends, the working tick before it, and whether it lacks room then."""

    start: Table
    finish: Table
    tick_before: Table
    blocked: Table
