"""Two slips that are easily made in typing calendars, and that move dates in silence."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from tautplan.model.calendar import OFFICE_WEEK, WEEKDAYS, Calendar
from tautplan.model.notice import Notice
from tautplan.model.resource import Resource
from tautplan.wording import first_few, folded

if TYPE_CHECKING:
    from tautplan.model.project import Project

_MOST_NAMED = 4


class CalendarWarning(Notice):
    """A warning that a changed copy of the project keeps only for as long as it is true."""


def calendar_warnings(project: "Project", defaulted: bool) -> Iterator[CalendarWarning]:
    """`defaulted` says that the project's calendar is the first, since none was named."""
    users: dict[str, list[Resource]] = {}
    for resource in project.resources:
        if resource.calendar is not None and resource.renewable:
            users.setdefault(resource.calendar, []).append(resource)
    main = next(each for each in project.calendars if each.id == project.calendar)
    if len(users.get(main.id, ())) == 1:
        yield from _personal(project, main, users[main.id][0], defaulted)
    for calendar in project.calendars:
        if calendar.id in users and calendar.base is None and len(calendar.week) < len(WEEKDAYS):
            yield from _worked_holidays(project, main, calendar, users[calendar.id])


def _personal(
    project: "Project", main: Calendar, owner: Resource, defaulted: bool
) -> Iterator[CalendarWarning]:
    words = set(folded(f"{main.id} {main.name}").replace("'", " ").replace("_", " ").split())
    named_after = {folded(owner.id), folded(owner.name)} & {*words, folded(main.id), folded(main.name)}
    unusual = main.week != OFFICE_WEEK or main.holidays or main.exceptions
    if not (unusual and (defaulted or named_after)):
        return
    resources = project.resource_by_id
    others = [
        task
        for task in project.tasks
        if not (task.calendar or task.elapsed or task.needs)
        and any(
            mode.duration and not any(resources[each].calendar for each in mode.demands)
            for mode in task.all_modes
        )
    ]
    if others:
        yield CalendarWarning(
            f'The project runs on the calendar "{main.name}", which is that of {owner.name}, so it also '
            f"holds for {first_few([task.label for task in others], _MOST_NAMED)}. If that is not meant, "
            "add a calendar for the whole project, and name it as the project's calendar.",
            resources=[owner.id],
        )


def _worked_holidays(
    project: "Project", main: Calendar, calendar: Calendar, users: list[Resource]
) -> Iterator[CalendarWarning]:
    assert project.start is not None
    settled = {*calendar.holidays, *calendar.exceptions}
    days = [
        day.isoformat()
        for day in main.holidays
        if day >= project.start.date() and day not in settled and WEEKDAYS[day.weekday()] in calendar.week
    ]
    if days:
        yield CalendarWarning(
            f"{first_few([each.name for each in users], _MOST_NAMED)} can work on the project's "
            f"holiday{'s' * (len(days) > 1)} {first_few(days, _MOST_NAMED)}, since the calendar "
            f'"{calendar.name}" does not inherit holidays. Give it "{main.id}" as its base, or list the days '
            "that are worked among its exceptions.",
            resources=[each.id for each in users],
        )
