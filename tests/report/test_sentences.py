import pytest

from tautplan import Project, Task
from tautplan.report.sentences import Sentences

PROJECT = Project([Task("a", 1, name='Audit of 2026-01-05, 6" pipe')])


def test_dates_are_written_out():
    message = "It ends on 2027-03-09 17:00, after 2027-12-01."
    assert Sentences(PROJECT)(message) == "It ends on 9 Mar 2027 17:00, after 1 Dec 2027."


@pytest.mark.parametrize(
    "message",
    [
        'It follows a "Audit of 2026-01-05, 6" pipe".',
        "Give --status-date 2027-03-01.",
        'The cell "2027-03-01" is no duration.',
        "The code 2027-13-45 is no date, and nor is A-2027-03-01.",
    ],
)
def test_names_and_what_is_to_be_typed_stay(message):
    assert Sentences(PROJECT)(message) == message
