import pytest

from tautplan.wording import counted, first_few, show_number


@pytest.mark.parametrize(
    ("amount", "text"),
    [(0, "0"), (100, "100"), (1234.5, "1,234.5"), (2 / 3, "0.67"), (0.004, "0.004"), (-1e-12, "0")],
)
def test_numbers_are_short_but_a_small_amount_is_not_zero(amount, text):
    assert show_number(amount) == text


def test_a_noun_agrees_with_the_number_as_it_is_shown():
    assert [counted(amount, "day") for amount in (0, 1, 1.001, 2.5)] == [
        "0 days",
        "1 day",
        "1 day",
        "2.5 days",
    ]
    assert (counted(2, "activity"), counted(2, "summary")) == ("2 activities", "2 summaries")


def test_a_long_list_ends_in_a_count():
    assert (first_few("abc", 3), first_few("abcde", 3)) == ("a, b, c", "a, b, c and 2 more")
