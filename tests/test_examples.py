"""The README's first command shows what it is there to show."""

import tautplan


def test_the_house_needs_levelling_and_rewards_a_search():
    house = tautplan.example("house")
    searched, one_pass = tautplan.solve(house, schedules=2000), tautplan.solve(house, method="lft")
    assert searched.critical_path + 5 <= searched.makespan <= one_pass.makespan - 5
