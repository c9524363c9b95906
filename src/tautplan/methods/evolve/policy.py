"""The search's parameters. They follow from the project's size and the budget alone."""

_FIRST_RADIUS = 0.5
_TASK_PLACINGS_A_SECOND = 40_000_000
_TASK_PLACINGS_A_STINT = 600_000
_MOST_POPULATION_CELLS = 4_000_000
MEETINGS = 60
"""How often the islands meet in an epoch, at the least."""
LONGEST_STINT = 0.02


def default_schedules(size: int) -> int:
    """A fraction of a second for a small project, some seconds for a huge one."""
    return max(300, min(200_000, 3_000 * size, 40_000_000 // max(size, 1)))


def likely_rate(size: int) -> float:
    """Roughly the schedules that a core decodes in a second."""
    return _TASK_PLACINGS_A_SECOND / size


def population_size(size: int, schedules: float) -> int:
    members = 0.16 * schedules**0.52 * (120 / max(size, 30)) ** 0.5
    return max(2, min(round(max(members, 8)), 1000, _MOST_POPULATION_CELLS // size, int(schedules / 4)))


def radius(done: float) -> float:
    """What counts as close, as a share of the first members' mean distance."""
    return _FIRST_RADIUS * max(0.0, 1 - done)


def islands_for(schedules: float) -> int:
    """Under a counted budget the number of islands must not depend on the machine."""
    return 1 if schedules < 60_000 else 2 if schedules < 1_000_000 else 4 if schedules < 4_000_000 else 8


def longest_stint(size: int, cost: float) -> float:
    """The schedules of one counted stint: some tens of milliseconds."""
    return max(4.0, _TASK_PLACINGS_A_STINT / (size * cost))


def longest_epoch(size: int) -> float:
    """Past this many schedules a small project gains more from a fresh start."""
    return max(100_000, 20 * size**3)
