"""The arrays that the float kernel works on. For a small project they are lists, and nothing is compiled."""

from typing import Any, NamedTuple

FAR = 2**61
"""Later than any tick."""
Table = Any


class Shifts(NamedTuple):
    """Each calendar's working stretches. Before the first real one and after the last, all time is worked."""

    first: Table
    """Calendar c has the stretches from first[c] up to first[c + 1]."""
    start: Table
    end: Table
    worked: Table
    """The working ticks by each stretch's end."""


class Steps(NamedTuple):
    """Each resource's spare units over time, as a linked list that ends with a step at FAR."""

    tick: Table
    spare: Table
    after: Table
    before: Table
    used: Table


class Uses(NamedTuple):
    """What each task needs of the levelled resources."""

    first: Table
    resource: Table
    units: Table
    step: Table
    """The step at which the use begins."""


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
    length: Table
    calendar: Table
    parent: Table
    first_part: Table
    part: Table
    latest_start: Table
    latest_finish: Table


START, WORK_START, FINISH, FREE_START, NEXT_WORK = range(5)
"""FREE_START is the first start of work that has not begun and is not pinned. NEXT_WORK is the working
tick that follows the finish; it is computed, and has no place in `ends`."""
END_COUNT = 4
