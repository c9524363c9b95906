"""What happens where one task needs more than its resource has."""

from datetime import datetime

import pytest

from tautplan import Resource, Task
from tautplan.formats.capacities import settle_capacities
from tautplan.formats.options import ReadOptions

LEAVES = datetime(2027, 3, 6)


def settle(capacity, demands, **options):
    tasks = [Task(f"t{number}", 1, {"r": units}) for number, units in enumerate(demands)]
    resources, tasks, warnings = settle_capacities([Resource("r", capacity)], tasks, ReadOptions(**options))
    return resources[0].capacity, [task.demands["r"] for task in tasks], warnings


@pytest.mark.parametrize(("capacity", "demands"), [(0, [2, 1, 1]), (1, [3]), (1, [4, 2, 1, 1])])
def test_a_capacity_that_nobody_set_is_raised(capacity, demands):
    now, kept, (warning,) = settle(capacity, demands)
    assert (now, kept) == (demands[0], demands)
    assert (warning.option, warning.resources) == ("capacities", ("r",))


@pytest.mark.parametrize(("capacity", "demands"), [(0.85, [1, 0.5, 0.5]), (1, [2, 1, 1]), (4, [6])])
def test_a_deliberate_capacity_stays_and_the_task_above_it_takes_all(capacity, demands):
    now, trimmed, (warning,) = settle(capacity, demands)
    assert (now, trimmed) == (capacity, [capacity, *demands[1:]])
    assert (warning.resources, warning.tasks) == (("r",), ("t0",))


def test_a_given_capacity_is_never_raised():
    assert settle(1, [12, 8], capacities={"r": 10})[:2] == (10, [10, 8])
    assert settle(0.85, [1], capacities={"r": 1}) == (1, [1], [])


def test_a_resource_that_is_left_out_needs_no_warning():
    assert settle(1, [12], skip_resources=["r"]) == (None, [12], [])


def test_single_precision_is_mended_but_a_third_stays_a_third():
    assert settle(0.699999988079071, [0.35, 0.7]) == (0.7, [0.35, 0.7], [])
    assert settle(1 / 3, [1 / 3]) == (1 / 3, [1 / 3], [])


def test_only_work_saved_after_a_resource_has_left_goes_without_it():
    buyer = Resource("r", 1, calendar="part time", changes={LEAVES: 0})
    finishes = {"before": datetime(2027, 3, 5, 17), "after": datetime(2027, 3, 8, 17)}
    tasks = [Task(name, 1, {"r": 1}, saved_finish=finish) for name, finish in finishes.items()]
    resources, (before, after), (warning,) = settle_capacities([buyer], tasks, ReadOptions())
    assert (resources, before) == ([buyer], tasks[0])
    assert (after.demands, after.calendar, warning.tasks) == ({}, "part time", ("after",))


def test_only_the_peak_of_a_contour_is_trimmed():
    task = Task("a", 3, contours={"r": [(0, 1, 1), (1, 2, 3)]})
    (trimmed,) = settle_capacities([Resource("r", 2)], [task], ReadOptions()).tasks
    assert (trimmed.demands, trimmed.contours) == ({"r": 2}, {"r": ((0, 1, 1), (1, 2, 2))})
