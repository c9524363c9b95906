"""Read calendars. A derived calendar is flattened onto its base."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.mspdi.reading.lenient import LenientRecord
from tautplan.formats.mspdi.reading.recurrence import days_between, exception_days, recurs
from tautplan.formats.mspdi.record import FieldError, Record
from tautplan.formats.tally import Tally
from tautplan.limits import MAX_CALENDAR_DAYS, MAX_YEARS
from tautplan.model.calendar import DAY, OFFICE_HOURS, WEEKDAYS, Calendar, format_shift

Shifts = tuple[str, ...]
Week = dict[int, Shifts]
"""The shifts of each weekday, counted from Monday."""


class _Layers(NamedTuple):
    """What decides a day's shifts, weakest first."""

    week: Week
    work_weeks: dict[date, Shifts]
    exceptions: dict[date, Shifts]


_OFFICE = _Layers({day: OFFICE_HOURS if day < 5 else () for day in range(7)}, {}, {})


class Calendars:
    """The file's calendars, each built when it is first asked for."""

    def __init__(self, root: Record, start: datetime, warnings: Tally) -> None:
        self._records = {each.whole("UID"): each for each in root.listed("Calendar")}
        self._week_start = root.whole("WeekStartDay")
        self._last_day = date(min(9999, start.year + MAX_YEARS), 12, 31)
        self._warnings = warnings
        self._layers: dict[int, _Layers] = {}
        self._ids: dict[int, str] = {}
        self._days_left = MAX_CALENDAR_DAYS
        self.used: dict[str, Calendar] = {}
        self.default = self.of(root, "the project") or self._usual()

    def of(self, user: Record, name: str) -> str | None:
        """The id of the calendar that a task, resource or project names, if it names one."""
        uid = user.whole("CalendarUID", -1)
        if uid in self._records:
            return self._id(uid)
        if uid > 0 and self._records:
            self._warnings.add("Calendars that the file lacks were replaced by the default", name, "use")
        return None

    def _usual(self) -> str:
        bases = [uid for uid, each in self._records.items() if self._base(uid) is None]
        standard = [uid for uid in bases if self._records[uid].text("Name") == "Standard"]
        if bases:
            return self._id((standard or bases)[0])
        return self.used.setdefault("Standard", Calendar("Standard")).id

    def _base(self, uid: int) -> int | None:
        base = self._records[uid].whole("BaseCalendarUID", -1)
        return base if base in self._records and base != uid else None

    def _id(self, uid: int) -> str:
        """A derived calendar that adds nothing, as most of a resource's do, is its base."""
        if uid not in self._ids:
            layers, owner = self._resolve(uid), uid
            while (base := self._base(owner)) is not None and self._layers[base] is layers:
                owner = base
            if str(owner) not in self.used:
                self.used[str(owner)] = self._flatten(owner, layers)
            self._ids[uid] = str(owner)
        return self._ids[uid]

    def _resolve(self, uid: int) -> _Layers:
        chain: dict[int, None] = {}
        at: int | None = uid
        while at is not None and at not in self._layers:
            if at in chain:
                raise self._records[at].fault("BaseCalendarUID", "a calendar cannot be based on itself")
            chain[at] = None
            at = self._base(at)
        layers = _OFFICE if at is None else self._layers[at]
        for each in reversed(chain):
            layers = self._layers[each] = self._derive(self._records[each], layers)
        return layers

    def _derive(self, record: Record, base: _Layers) -> _Layers:
        week = base.week | _week(record, base.week)
        work_weeks: dict[date, Shifts] = {}
        for work_week in record.listed("WorkWeek"):
            with self._left_out_if_bad():
                if period := self._period(work_week):
                    days = _week(work_week, week)
                    work_weeks |= {
                        day: days[day.weekday()] for day in days_between(*period) if day.weekday() in days
                    }
        exceptions = self._exceptions(record, work_weeks)
        if week == base.week and not work_weeks and not exceptions:
            return base
        self._spend(len(base.work_weeks) + len(base.exceptions))
        # A weekday that a derived calendar changes is its own, in the base's work weeks too.
        inherited = {
            day: shifts
            for day, shifts in base.work_weeks.items()
            if week[day.weekday()] == base.week[day.weekday()]
        }
        return _Layers(week, inherited | work_weeks, base.exceptions | exceptions)

    def _exceptions(self, record: Record, work_weeks: dict[date, Shifts]) -> dict[date, Shifts]:
        """The old form repeats the new and the work weeks. A single day overrides a recurring one."""
        old = self._days(day for day in record.listed("WeekDay") if day.whole("DayType", -1) == 0)
        new = self._days(
            sorted(record.listed("Exception"), key=lambda each: not recurs(LenientRecord(each, Tally())))
        )
        return {day: shifts for day, shifts in old.items() if work_weeks.get(day) != shifts} | new

    def _days(self, exceptions: Iterable[Record]) -> dict[date, Shifts]:
        days: dict[date, Shifts] = {}
        for exception in exceptions:
            with self._left_out_if_bad():
                if period := self._period(exception):
                    falls_on = list(exception_days(exception, *period, self._week_start))
                    self._spend(len(falls_on) if recurs(exception) else 0)
                    days |= dict.fromkeys(falls_on, _shifts(exception, OFFICE_HOURS))
        return days

    @contextmanager
    def _left_out_if_bad(self) -> Iterator[None]:
        try:
            yield
        except FieldError as error:
            self._warnings.add(
                "Calendar exceptions that cannot be read were left out", str(error).rstrip("."), "exception"
            )

    def _period(self, record: Record) -> tuple[date, date] | None:
        period = record.child("TimePeriod") or record
        first, last = (period.date(name, any_date=True) for name in ("FromDate", "ToDate"))
        if first is None:
            line = f"line {record.element.sourceline}"
            self._warnings.add("Calendar exceptions without a date were left out", line, "exception")
            return None
        first_day, last_day = _days_covered(first, last or first)
        ends = first_day, min(last_day, self._last_day)
        # A recurrence is charged for the search here, and for its days once they are known.
        self._spend(max(0, (ends[1] - ends[0]).days) // (7 if recurs(record) else 1))
        return ends

    def _spend(self, days: int) -> None:
        self._days_left -= days
        if self._days_left < 0:
            raise InputError(
                f"The calendars' exceptions cover more than the limit of {MAX_CALENDAR_DAYS:,} days in all; "
                "end them with the project."
            )

    def _flatten(self, uid: int, layers: _Layers) -> Calendar:
        days = layers.work_weeks | layers.exceptions
        return Calendar(
            str(uid),
            {WEEKDAYS[day]: shifts for day, shifts in layers.week.items()},
            name=self._records[uid].text("Name"),
            exceptions={day: shifts for day, shifts in days.items() if shifts != layers.week[day.weekday()]},
        )


def _days_covered(first: datetime, last: datetime) -> tuple[date, date]:
    """Some programs shift midnight by their time zone, so that one day runs from noon to 11:59."""
    days, rest = divmod(last - first + timedelta(minutes=1), timedelta(1))
    if rest or days < 1 or last.date() == date.max:
        return first.date(), last.date()
    day = first.date() + timedelta(first.time() > time(12))
    return day, day + timedelta(days - 1)


def _week(record: Record, usual: Week) -> Week:
    """The days that a calendar or work week lists. DayType 1 is Sunday, and 0 an exception."""
    week = {}
    for day in record.listed("WeekDay"):
        if day_type := day.code("DayType", range(8)):
            weekday = (day_type - 2) % 7
            week[weekday] = _shifts(day, usual[weekday] or OFFICE_HOURS)
    return week


def _shifts(day: Record, usual: Shifts) -> Shifts:
    times = [(each.time_of_day("FromTime"), each.time_of_day("ToTime")) for each in day.listed("WorkingTime")]
    shifts = tuple(
        format_shift(start % DAY, end or DAY)
        for start, end in times
        if start is not None and end is not None and (start != end or start == 0)
    )
    return (shifts or usual) if day.flag("DayWorking", bool(shifts)) else ()
