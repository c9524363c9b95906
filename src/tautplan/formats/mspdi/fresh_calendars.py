"""Write a calendar of the model as a base calendar."""

from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from tautplan.formats.mspdi.record import Record
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY, WEEKDAYS, Calendar, parse_shift

Hours = list[tuple[int, int]]
_MOST_SHIFTS = 5
_DAILY = 1
_ONE_DAY = timedelta(1)


def add_calendar(calendars: Record, uid: int, name: str, calendar: Calendar, losses: Tally) -> None:
    record = calendars.append("Calendar", UID=uid, Name=name, IsBaseCalendar=1, BaseCalendarUID=-1)
    usual = [calendar.week.get(day, ()) for day in WEEKDAYS]
    week = [_hours(usual[day - 1], usual[day]) for day in range(7)]
    days = record.append("WeekDays")
    for day_type in range(1, 8):
        _add_hours(days.append("WeekDay", DayType=day_type), week[day_type - 2])
    runs = _exception_runs(calendar, week)
    exceptions = record.append("Exceptions") if runs else record
    for first, last, hours in runs:
        exception = exceptions.append("Exception", EnteredByOccurrences=0)
        exception.append(
            "TimePeriod",
            FromDate=datetime.combine(first, time()),
            ToDate=datetime.combine(last, time(23, 59)),
        )
        _add_hours(exception.extend(Occurrences=(last - first).days + 1, Name=str(first), Type=_DAILY), hours)
    if any(len(hours) > _MOST_SHIFTS for hours in (*week, *(run[2] for run in runs))):
        losses.add(
            f"MS Project takes only {_MOST_SHIFTS} shifts a day, and more were written", name, "calendar"
        )


def _exception_runs(calendar: Calendar, week: list[Hours]) -> list[tuple[date, date, Hours]]:
    """The stretches of equal days that differ from the week. A night shift also changes the next day."""
    special = {**dict.fromkeys(calendar.holidays, ()), **calendar.exceptions}

    def shifts(day: date) -> Sequence[str]:
        return special.get(day, calendar.week.get(WEEKDAYS[day.weekday()], ()))

    runs: list[tuple[date, date, Hours]] = []
    inner = [day for day in special if date.min < day < date.max]
    for day in sorted({*inner, *(day + _ONE_DAY for day in inner)}):
        if (hours := _hours(shifts(day - _ONE_DAY), shifts(day))) == week[day.weekday()]:
            continue
        if runs and runs[-1][1:] == (day - _ONE_DAY, hours):
            runs[-1] = runs[-1][0], day, hours
        else:
            runs.append((day, day, hours))
    return runs


def _hours(day_before: Sequence[str], day: Sequence[str]) -> Hours:
    """The working hours from midnight to midnight, since no shift of MS Project runs past one."""
    spans = [(0, end - DAY) for _, end in map(parse_shift, day_before) if end > DAY]
    spans += [(start, min(end, DAY)) for start, end in map(parse_shift, day)]
    merged: Hours = []
    for start, end in sorted(spans):
        if merged and start <= merged[-1][1]:
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged


def _add_hours(day: Record, hours: Hours) -> None:
    day.extend(DayWorking=bool(hours))
    if hours:
        times = day.append("WorkingTimes")
        for start, end in hours:
            times.append("WorkingTime", FromTime=_time(start), ToTime=_time(end))


def _time(minutes: int) -> str:
    return f"{minutes % DAY // 60:02}:{minutes % 60:02}:00"
