"""A project's times and lengths as whole ticks, and the working time of its tasks and links."""

from datetime import datetime, timedelta
from typing import TYPE_CHECKING, Any

from tautplan.model.calendar import DAY, Calendar
from tautplan.model.link import Link
from tautplan.model.task import Mode, Task
from tautplan.model.values import Moment
from tautplan.model.worktime import ALWAYS, CalendarTime, UnitedTime, WorkTime

if TYPE_CHECKING:
    from tautplan.model.project import Project

MINUTE = timedelta(minutes=1)
STANDARD = Calendar("Standard")


class Clock:
    """A tick is a period, or in a dated project a minute. Tick 0 is the project's start."""

    def __init__(self, project: "Project") -> None:
        self._project = project
        self._origin = project.start
        self._calendars = {calendar.id: calendar for calendar in project.calendars}
        self._work_times: dict[object, WorkTime] = {}
        self._by_ids: dict[frozenset[str | None], WorkTime] = {}
        self._by_users: dict[tuple[str | None, tuple[str, ...]], WorkTime] = {}
        self.ticks_per_unit = round(project.hours_per_day * 60) if project.dated else 1
        self.project_calendar = self._calendars[project.calendar] if project.calendar else STANDARD
        if self._origin is not None:
            dates = [moment for moment in project.moments() if isinstance(moment, datetime)]
            self._first_day = min([self._origin, *dates]).date() - timedelta(31)
        self.project_time = self.time_of(None)
        self.now = 0 if project.status_date is None else max(0, self.tick(project.status_date))
        """No work that is free to move starts before this tick."""

    def tick(self, moment: Moment) -> int:
        if isinstance(moment, datetime):
            assert self._origin is not None
            return (moment - self._origin) // MINUTE
        return moment

    def moment(self, tick: int) -> Moment:
        return tick if self._origin is None else self._origin + tick * MINUTE

    def length(self, amount: float, elapsed: bool = False) -> int:
        """A duration or lag in ticks."""
        if self._origin is None:
            return round(amount)
        return round(amount * (DAY if elapsed else self.ticks_per_unit))

    def amount(self, ticks: int) -> float:
        """Working ticks in the project's unit: periods, or working days."""
        whole, rest = divmod(ticks, self.ticks_per_unit)
        return ticks / self.ticks_per_unit if rest else whole

    def span(self, start: int, finish: int) -> float:
        """The periods, or working days of the project's calendar, between two ticks."""
        return self.amount(self.project_time.between(start, finish))

    def time_of(self, *calendar_ids: str | None) -> WorkTime:
        """The time in which all these calendars work; None is the project's. Equal calendars share it."""
        if self._origin is None:
            return ALWAYS
        ids = frozenset(calendar_ids)
        if ids not in self._by_ids:
            calendars = [self._calendars[each] if each else self.project_calendar for each in ids]
            key = frozenset((each.week, each.holidays, each.exceptions) for each in calendars)
            if key not in self._work_times:
                calendars.sort(key=lambda calendar: calendar.id)
                self._work_times[key] = CalendarTime(calendars, self._origin, self._first_day)
            self._by_ids[ids] = self._work_times[key]
        return self._by_ids[ids]

    def task_time(self, task: Task, mode: Mode | Task) -> WorkTime:
        """When a task's calendars let it work in this mode."""
        if self._origin is None or task.elapsed:
            return ALWAYS
        if task.independent_resources and (own := self.resource_times(task, mode)):
            members: Any = tuple(dict.fromkeys(own.values()))
            if len(members) == 1:
                return next(iter(own.values()))
            if (key := frozenset(members)) not in self._work_times:
                self._work_times[key] = UnitedTime(members)
            return self._work_times[key]
        used = tuple(mode.demands) if mode.duration and not task.ignore_resource_calendars else ()
        if (time := self._by_users.get((task.calendar, used))) is None:
            resources = map(self._project.resource_by_id.__getitem__, used)
            ids = [task.calendar, *(each.calendar for each in resources if each.renewable)]
            time = self.time_of(*filter(None, ids)) if any(ids) else self.project_time
            self._by_users[task.calendar, used] = time
        return time

    def resource_times(self, task: Task, mode: Mode | Task) -> dict[str, WorkTime]:
        """When each resource works on a task, if they are independent and can come apart."""
        apart = task.independent_resources and not (task.elapsed or task.ignore_resource_calendars)
        if not (apart and mode.duration):
            return {}
        times = {}
        for resource in map(self._project.resource_by_id.__getitem__, mode.demands):
            if resource.renewable:
                ids = [each for each in (task.calendar, resource.calendar) if each]
                times[resource.id] = self.time_of(*ids) if ids else self.project_time
        return times if len(times if task.splittable else set(times.values())) > 1 else {}

    def lag_time(self, link: Link) -> WorkTime:
        """The time in which a link's lags run."""
        if self._origin is None or link.elapsed:
            return ALWAYS
        return self.time_of(link.calendar or self._project.task_by_id[link.successor].calendar)

    def lag_length(self, link: Link, lag: float) -> int:
        """A link's lag or maximum lag in ticks."""
        if link.percent:
            before = self._project.task_by_id[link.predecessor]
            return round(self.length(before.duration, before.elapsed) * lag / 100)
        return self.length(lag, link.elapsed)
