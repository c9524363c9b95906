"""Small projects that once went wrong, at the default budget."""

from pathlib import Path

import pytest

from tautplan import read, solve

CASES = Path(__file__).parent / "cases"


@pytest.mark.parametrize(
    ("name", "makespan"),
    [("late-lead", 3), ("longer-sf", 4), ("zero-duration-mode", 0), ("choice-of-worker-100", 54)],
)
def test_the_optimum_is_on_time_and_proved(name, makespan):
    result = solve(read(CASES / f"{name}.json"))
    assert (result.status, result.makespan) == ("optimal", makespan)
