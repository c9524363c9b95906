"""Write the calendars of the model as base calendars."""

from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import reduce

from tautplan.formats.mspdi.record import Record
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY, WEEKDAYS, Calendar, format_shift, parse_shift
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.model.worktime import intersect

Hours = list[tuple[int, int]]
_MOST_SHIFTS = 5
_DAILY = 1
_ONE_DAY = timedelta(1)
_COMMON = "Tasks whose resources have different calendars were given a calendar of their common time"


def with_common_calendars(project: Project, losses: Tally) -> Project:
    """MS Project would treat the resources of every task as independent."""
    clock, known = project.clock, {each.id: each for each in project.calendars}
    made: dict[frozenset[str], Calendar] = {}
    changed: dict[str, Task] = {}
    for task in project.tasks:
        crews = [crew for crew in map(project.resource_by_id.__getitem__, task.demands) if crew.renewable]
        apart = len({clock.time_of(crew.calendar) for crew in crews}) > 1
        if (
            apart
            and task.duration
            and not (task.elapsed or task.ignore_resource_calendars or task.independent_resources)
        ):
            ids = frozenset(filter(None, (task.calendar, *(crew.calendar for crew in crews))))
            if ids not in made:
                made[ids] = _common([known[each] for each in sorted(ids)])
            changed[task.id] = replace(task, calendar=made[ids].id, ignore_resource_calendars=True)
            losses.add(_COMMON, task.label)

    def on_old_calendar(link: Link) -> Link:
        if link.successor not in changed or link.calendar or not link.lag:
            return link
        return replace(link, calendar=project.task_by_id[link.successor].calendar or project.calendar)

    if not changed:
        return project
    return replace(
        project,
        tasks=[changed.get(task.id, task) for task in project.tasks],
        links=[on_old_calendar(link) for link in project.links],
        calendars=[*project.calendars, *(each for each in made.values() if each.id not in known)],
    )


def _common(calendars: list[Calendar]) -> Calendar:
    if len(calendars) == 1:
        return calendars[0]
    weeks = [_week(each) for each in calendars]
    specials = [_special_days(each) for each in calendars]

    def shifts(hours: Sequence[Hours]) -> list[str]:
        return [format_shift(*span) for span in reduce(intersect, hours)]

    return Calendar(
        " & ".join(each.id for each in calendars),
        {name: shifts([week[day] for week in weeks]) for day, name in enumerate(WEEKDAYS)},
        name=" + ".join(each.name for each in calendars),
        exceptions={
            day: shifts(
                [own.get(day, week[day.weekday()]) for own, week in zip(specials, weeks, strict=True)]
            )
            for day in {day for own in specials for day in own}
        },
    )


def add_calendar(calendars: Record, uid: int, name: str, calendar: Calendar, losses: Tally) -> None:
    record = calendars.append("Calendar", UID=uid, Name=name, IsBaseCalendar=1, BaseCalendarUID=-1)
    week = _week(calendar)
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
    """The stretches of equal days that differ from the week."""
    runs: list[tuple[date, date, Hours]] = []
    for day, hours in sorted(_special_days(calendar).items()):
        if hours == week[day.weekday()]:
            continue
        if runs and runs[-1][1:] == (day - _ONE_DAY, hours):
            runs[-1] = runs[-1][0], day, hours
        else:
            runs.append((day, day, hours))
    return runs


def _week(calendar: Calendar) -> list[Hours]:
    usual = [calendar.week.get(day, ()) for day in WEEKDAYS]
    return [_hours(usual[day - 1], usual[day]) for day in range(7)]


def _special_days(calendar: Calendar) -> dict[date, Hours]:
    """The holidays and exceptions, and the days after them, into which a night shift may run."""
    special = {**dict.fromkeys(calendar.holidays, ()), **calendar.exceptions}

    def shifts(day: date) -> Sequence[str]:
        return special.get(day, calendar.week.get(WEEKDAYS[day.weekday()], ()))

    inner = [day for day in special if date.min < day < date.max]
    days = {*inner, *(day + _ONE_DAY for day in inner)}
    return {day: _hours(shifts(day - _ONE_DAY), shifts(day)) for day in days}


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
