"""The search's parameters. They follow from the project's size and the budget alone."""

from bisect import bisect_right

_FIRST_RADIUS = 0.5
_TASK_PLACINGS_A_SECOND = 40_000_000
_TASK_PLACINGS_A_BATCH = 600_000
_MOST_POPULATION_CELLS = 4_000_000
_WINDOW_ROUNDS = 5
_LEAST_WINDOW_EFFORT = 400
_LONGEST_WINDOW = 0.3
_MOST_PACKED_RESOURCES = 16
"""The packer tests every resource for every task."""
SCHEDULES_A_CANDIDATE = 1.6
MIGRATIONS = 40
"""How often the islands meet in a restart, at the least."""
SHORTEST_BATCH, LONGEST_BATCH = 0.003, 0.025
"""Seconds. A migration costs some tenths of a millisecond, mostly in waking the threads."""
SHORTEST_TRIP = 0.25
"""Seconds of work that make it worth sending an island to an executor."""


def default_schedules(size: int) -> int:
    """A fraction of a second for a small project, some seconds for a huge one."""
    return max(300, min(200_000, 3_000 * size, 40_000_000 // max(size, 1)))


def likely_rate(size: int) -> float:
    """Roughly the schedules that a core decodes in a second."""
    return _TASK_PLACINGS_A_SECOND / size


def population_size(size: int, schedules: float) -> int:
    members = 0.41 * schedules**0.52 * (120 / max(size, 30)) ** 0.5
    return max(2, min(round(max(members, 8)), 1000, _MOST_POPULATION_CELLS // size, int(schedules / 4)))


def radius(done: float) -> float:
    """What counts as close, as a share of the first members' mean distance."""
    return _FIRST_RADIUS * max(0.0, 1 - done) ** 2


def islands_for(schedules: float) -> int:
    """Under a counted budget the number of islands must not depend on the machine."""
    return 1 << bisect_right((60_000, 1e6, 4e6, 3e7, 2e8), schedules)


def longest_batch(size: int, cost: float) -> float:
    """The schedules of one counted batch: some tens of milliseconds."""
    return max(4.0, _TASK_PLACINGS_A_BATCH / (size * cost))


def longest_restart(size: int) -> float:
    """Past this many schedules a small project gains more from a fresh start."""
    return max(100_000, 20 * size**3)


def packing_share(size: int, resources: int, schedules: float) -> float:
    """The share of the budget for packing. Evolution overtakes it on a small project, given the time."""
    if not 0 < resources <= _MOST_PACKED_RESOURCES:
        return 0.0
    return 0.1 if size >= 200 else 0.04 if size >= 100 and schedules < 10_000 else 0.0


def whole_share(size: int) -> float:
    """The share of the budget for evolving whole schedules, before time windows take over."""
    return 1.0 if size < 400 else 0.3 if size < 2000 else 0.1


def window_width(concurrency: float) -> int:
    """The tasks in a time window. Those that cross its edges are frozen, so they must be few of them."""
    return max(100, round(13 * concurrency))


def window_effort(width: int, schedules_left: float, rounds_done: int) -> float:
    """The schedules for each window of the next round. A few thorough rounds beat many hasty ones."""
    effort = schedules_left / max(1, _WINDOW_ROUNDS - rounds_done)
    return min(max(effort, min(schedules_left, _LEAST_WINDOW_EFFORT)), _LONGEST_WINDOW * likely_rate(width))
