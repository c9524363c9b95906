from datetime import date, timedelta

import pytest

from tautplan import InputError
from tests import mpxj_oracle
from tests.formats.mspdi.plans import (
    calendar,
    exception,
    period,
    plan,
    read,
    resource,
    standard,
    tag,
    task,
    weekday,
)

RECURRING = {
    "every third day": {"Type": 1, "Period": 3},
    "each 24 December": {"Type": 2, "Month": 11, "MonthDay": 24},
    "the fourth Thursday of November": {"Type": 3, "Month": 10, "MonthItem": 7, "MonthPosition": 3},
    "the last Monday of May": {"Type": 3, "Month": 4, "MonthItem": 4, "MonthPosition": 4},
    "the 31st of every second month": {"Type": 4, "Period": 2, "MonthDay": 31},
    "each first Friday": {"Type": 5, "Period": 1, "MonthItem": 8, "MonthPosition": 0},
    "Tuesday and Friday of every second week": {"Type": 6, "Period": 2, "DaysOfWeek": 4 + 32},
}


def own(*parts):
    return read(plan([task(1)], calendars=[standard(*parts)])).clock.project_calendar


@pytest.mark.parametrize("fields", RECURRING.values(), ids=RECURRING)
def test_recurring_exceptions_fall_on_the_days_that_mpxj_finds(fields):
    exceptions = tag("Exceptions", exception("2025-03-03", "2027-03-01", **fields))
    theirs = mpxj_oracle.read(plan([task(1)], calendars=[standard(exceptions)]).encode()).getDefaultCalendar()
    parse = mpxj_oracle.java("java.time.LocalDate").parse
    days = (date(2025, 1, 1) + timedelta(offset) for offset in range(790))  # MPXJ overshoots the end.
    free = [day for day in days if day.weekday() < 5 and not theirs.isWorkingDate(parse(str(day)))]
    assert free
    assert list(own(exceptions).holidays) == free


def test_a_recurrence_can_name_the_last_weekday_and_stop_after_some_occurrences():
    fields = {"EnteredByOccurrences": 1, "Occurrences": 3, "Type": 5, "MonthItem": 1, "MonthPosition": 4}
    found = own(tag("Exceptions", exception("2025-03-01", "2025-12-31", **fields)))
    assert found.holidays == (date(2025, 3, 31), date(2025, 4, 30), date(2025, 5, 30))


def test_a_holiday_may_stand_in_the_old_form_the_new_or_both():
    old = [tag("WeekDay", period(day), DayType=0, DayWorking=0) for day in ("2025-03-04", "2025-03-05")]
    new = tag("Exceptions", exception("2025-03-05", "2025-03-06", Type=1))
    found = read(plan([task(1)], calendars=[calendar(1, tag("WeekDays", *old), new)])).calendars[0]
    assert [day.day for day in found.holidays] == [4, 5, 6]


def test_a_single_day_overrides_a_recurrence_and_a_work_week():
    days = tag("WeekDays", weekday(2, "06:00-10:00"), weekday(7, "08:00-12:00"))
    found = own(
        tag(
            "Exceptions",
            exception("2025-03-10", None, "09:00-11:00"),
            exception("2025-03-10", "2025-03-17", Type=6, DaysOfWeek=2),
        ),
        tag("WorkWeeks", tag("WorkWeek", period("2025-03-03", "2025-03-10"), days)),
    )
    assert found.holidays == (date(2025, 3, 17),)
    assert {day.day: shifts for day, shifts in found.exceptions.items()} == {
        3: ("06:00-10:00",),
        8: ("08:00-12:00",),
        10: ("09:00-11:00",),
    }


def test_a_derived_calendar_inherits_and_one_that_adds_nothing_is_its_base():
    calendars = [
        calendar(2, tag("WeekDays", weekday(6)), tag("Exceptions", exception("2025-03-11")), base=1),
        calendar(3, base=1),
        standard(tag("Exceptions", exception("2025-03-04"))),
    ]
    crew = [resource(1, "Kim", CalendarUID=2), resource(2, "Lee", CalendarUID=3)]
    project = read(plan([task(1)], crew, calendars=calendars))
    assert [each.calendar for each in project.resources] == ["2", "1"]
    kim = next(each for each in project.calendars if each.id == "2")
    assert list(kim.week) == ["mon", "tue", "wed", "thu"]
    assert [day.day for day in kim.holidays] == [4, 11]


def test_midnight_ends_a_shift():
    days = tag("WeekDays", weekday(2, "00:00-00:00"), weekday(3, "23:00-00:00"))
    week = read(plan([task(1)], calendars=[calendar(1, days)])).calendars[0].week
    assert (week["mon"], week["tue"]) == (("00:00-24:00",), ("23:00-24:00",))


def test_calendars_that_are_based_on_each_other_are_refused():
    with pytest.raises(InputError, match="cannot be based on itself"):
        read(plan([task(1)], calendars=[calendar(1, base=2), calendar(2, base=1)]))
