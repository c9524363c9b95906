"""A wrong argument to a public function is refused with the remedy."""

import pytest

import tautplan
from tautplan import InputError, Placement, Project, Task
from tautplan.search.budget import SearchBudget

ONE = Project([Task(1, 2)])
CALLS = {
    "check needs a Project": lambda: tautplan.check("plan.xml", {}),
    "The schedule is None": lambda: tautplan.check(ONE, None),
    "holds '1': 0; give .*Placement": lambda: tautplan.check(ONE, {"1": 0}),
    "holds 1.5: Placement": lambda: tautplan.check(ONE, {1.5: Placement(0, 2)}),
    "The schedule is 'old.json'": lambda: tautplan.solve(ONE, start_from="old.json"),
    "progress is True; give a function": lambda: tautplan.solve(ONE, progress=True),
    "The executor is 4": lambda: tautplan.solve_many([ONE], executor=4),
    "The time limit is True": lambda: tautplan.solve(ONE, time_limit=True),
    "schedules is 1.5": lambda: tautplan.solve(ONE, schedules=1.5),
    "give a whole number from 0 to": lambda: tautplan.solve(ONE, seed=2**64),
    "None is not the name of a file": lambda: tautplan.read(None),
    "combine needs a list of Projects": lambda: tautplan.combine(["a.sm"]),
    "The capacities must be a mapping": lambda: ONE.with_capacities([3]),
}


@pytest.mark.parametrize("message", CALLS)
def test_a_wrong_argument_is_named(message):
    with pytest.raises(InputError, match=message):
        CALLS[message]()


def test_a_count_can_be_written_with_an_exponent():
    assert repr(SearchBudget(schedules=1e4).schedules) == "10000"
