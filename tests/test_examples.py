"""The examples show what they are there to show."""

import pytest

import tautplan
from tautplan.examples import EXAMPLES


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_reads_without_a_warning(name):
    assert not tautplan.example(name).warnings


def test_the_house_needs_levelling_and_rewards_a_search():
    house = tautplan.example("house")
    searched, one_pass = tautplan.solve(house, schedules=2000), tautplan.solve(house, method="lft")
    assert searched.critical_path + 5 <= searched.makespan <= one_pass.makespan - 5
