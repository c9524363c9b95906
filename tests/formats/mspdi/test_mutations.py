import random
import re

import pytest

from tautplan import InputError
from tests.formats.mspdi.plans import (
    SS,
    after,
    assign,
    at,
    calendar,
    exception,
    hours,
    period,
    piece,
    plan,
    read,
    resource,
    standard,
    tag,
    task,
    weekday,
)

SAMPLE = plan(
    [
        task(0, 9, ID=0, OutlineLevel=0),
        task(1, 9, ID=1, Name="Gros œuvre", Deadline=at(28, 17), Start=at(3), Manual=1),
        task(2, 2, ID=2, OutlineLevel=2, ActualStart=at(3), PercentComplete=50, Resume=at(6), Start=at(3)),
        task(
            3,
            3,
            after(2, SS, 50, 19),
            ID=3,
            OutlineLevel=2,
            Name="Béton",
            Start=at(4),
            Finish=at(6, 17),
            Type=1,
        ),
        task(
            4,
            1,
            after(1, lag=4800),
            ID=4,
            ConstraintType=4,
            ConstraintDate=at(12),
            CalendarUID=2,
            Start=at(12),
        ),
        task(5, 1, ID=5, PercentComplete=100, Start=at(3), DurationFormat=8, RemainingDuration=hours(0)),
    ],
    [
        resource(
            1, "Maçons", MaxUnits=1.5, CalendarUID=2, AvailableFrom=at(1, 0), AvailableTo=at(31, 23, 59)
        ),
        resource(2, "Grue", CalendarUID=1),
    ],
    [
        assign(2, 1, Work=hours(16)),
        assign(3, 1, Units=0.5),
        assign(
            3,
            2,
            piece(4, 4, 8),
            piece(6, 6, 4),
            Work=hours(12),
            Start=at(4),
            Finish=at(6, 17),
            WorkContour=0,
            LevelingDelay=0,
            Delay=0,
        ),
        assign(4, 2),
    ],
    [
        standard(
            tag(
                "Exceptions",
                exception("2025-03-01", "2025-12-31", Type=5, MonthItem=8, MonthPosition=1, Period=1),
            )
        ),
        calendar(
            2,
            tag(
                "WorkWeeks",
                tag(
                    "WorkWeek", period("2025-03-10", "2025-03-16"), tag("WeekDays", weekday(7, "08:00-12:00"))
                ),
            ),
            base=1,
        ),
    ],
    StatusDate=at(4, 17),
    WeekStartDay=1,
)
ROUNDS = 100
ODD = [
    "",
    "0",
    "-1",
    "2",
    "3",
    "6",
    "0.5",
    "1e12",
    "-1e12",
    "nan",
    "x",
    "PT0S",
    "PT999999999999H",
    "24:00:00",
    "0001-01-01",
    "0001-01-02",
    "9999-12-31T23:59:00",
    "1900-01-01",
    "2224-01-01",
]


@pytest.mark.parametrize("seed", range(4))
def test_a_file_with_odd_values_gives_a_project_or_an_input_error(seed):
    pick = random.Random(seed)
    parts = re.split(r"(?<=>)([^<>\n]+)(?=</)", SAMPLE)
    outcomes = set()
    for _ in range(ROUNDS):
        changed = list(parts)
        for index in pick.sample(range(1, len(parts), 2), pick.randint(1, 3)):
            changed[index] = pick.choice(ODD)
        try:
            outcomes.add(len(read("".join(changed)).tasks) > 0)
        except InputError:
            outcomes.add(False)
    assert outcomes == {True, False}
