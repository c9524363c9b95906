"""What makes a project well formed. Kernels do not check bounds, so everything is checked here."""

from collections import Counter
from datetime import datetime
from itertools import chain
from typing import TYPE_CHECKING

from tautplan import limits
from tautplan.errors import InputError
from tautplan.model.cycles import refuse_cycles
from tautplan.model.link import Link
from tautplan.model.resource import limited_budgets
from tautplan.model.skills import needs_team, shortage
from tautplan.model.task import DATE_FIELDS, NO_DATES, Mode, Task, dates_of
from tautplan.model.values import Moment, millionths, show_moment

if TYPE_CHECKING:
    from tautplan.model.project import Project


def validate(project: "Project") -> None:
    _check_ids(project)
    _check_settings(project)
    calendars = {None, *(calendar.id for calendar in project.calendars)}
    for resource in project.resources:
        _check_calendar(resource.calendar, calendars, f"Resource {resource.name}")
        for moment in resource.changes:
            _check_moment(project, moment, f"Resource {resource.name}: a change of capacity")
    peaks = {resource.id: resource.peak_capacity for resource in project.resources}
    for task in project.tasks:
        try:
            _check_task(project, task, calendars, peaks)
        except InputError as error:
            raise InputError(f"Task {task.label}: {error}", task.id) from None
    _check_outline(project)
    tasks = project.task_by_id
    for link in project.links:
        plain = link.lag == 0 and link.max_lag is None and link.calendar is None
        if not (plain and link.predecessor in tasks and link.successor in tasks):
            _check_link(project, link, calendars)
    _check_horizon(project)
    refuse_cycles(project)


def _check_ids(project: "Project") -> None:
    for kind, count, most in (
        ("tasks", len(project.tasks), limits.MAX_TASKS),
        ("links", len(project.links), limits.MAX_LINKS),
        ("resources", len(project.resources), limits.MAX_RESOURCES),
    ):
        if count > most:
            raise InputError(f"The project has {count:,} {kind}; the limit is {most:,}. Split it.")
    for kind, ids in (
        ("task", [task.id for task in project.tasks]),
        ("resource", [resource.id for resource in project.resources]),
        ("calendar", [calendar.id for calendar in project.calendars]),
    ):
        if len(set(ids)) < len(ids):
            twice = Counter(ids).most_common(1)[0][0]
            message = f"More than one {kind} has the id {twice}; give each its own."
            raise InputError(message, twice if kind == "task" else None)


def _check_settings(project: "Project") -> None:
    if project.start is None:
        if project.calendars:
            raise InputError("The project has calendars but no start date; give it one.")
    elif not isinstance(project.start, datetime) or not 1000 <= project.start.year <= 9000:
        raise InputError(
            f"The project starts at {project.start}; give a date between the years 1000 and 9000."
        )
    if not 1 / 60 <= project.hours_per_day <= 24:
        raise InputError(f"hours_per_day is {project.hours_per_day}; give more than 0 and at most 24.")
    _check_calendar(project.calendar, {None, *(each.id for each in project.calendars)}, "The project")
    if project.status_date is not None:
        _check_moment(project, project.status_date, "The status date")
    if project.finish is not None:
        if project.start is None:
            raise InputError("The project has a finish date but no start date; give it one as a first guess.")
        _check_moment(project, project.finish, "The project's finish")


def _check_calendar(calendar: str | None, known: set[str | None], user: str) -> None:
    if calendar not in known:
        raise InputError(f"{user} uses the calendar {calendar}, which does not exist; add it or use another.")


def _check_moment(project: "Project", moment: Moment, what: str) -> None:
    if project.start is None:
        if isinstance(moment, datetime):
            raise InputError(f"{what} is a date, but the project has no start date; give it one.")
    elif not isinstance(moment, datetime):
        raise InputError(f"{what} is the period {moment}, but the project is dated; give a date.")
    elif abs(moment.year - project.start.year) > limits.MAX_YEARS:
        raise InputError(
            f"{what} is {show_moment(moment)}, beyond the limit of {limits.MAX_YEARS} years "
            "from the project's start; correct or remove it."
        )


def _check_task(
    project: "Project", task: Task, calendars: set[str | None], peaks: dict[str, float | None]
) -> None:
    _check_calendar(task.calendar, calendars, "it")
    above_peak = False
    for mode in task.all_modes:
        _check_whole(project, mode.duration, "the duration")
        for resource, units in mode.demands.items():
            if resource not in peaks:
                raise InputError(f"it needs the resource {resource}, which does not exist; add it.")
            if (peak := peaks[resource]) is not None and units > peak:
                above_peak = True
    if above_peak and task.actual_finish is None and not task.level_of_effort:
        # Where one of several modes is too big, the search leaves that mode out.
        excesses = [_excess(project, mode, peaks) for mode in task.all_modes]
        if all(excesses):
            raise InputError(("no mode can run. In the first, " if task.modes else "") + excesses[0])
    if task.contours or task.pauses:
        for row in chain(task.pauses, *task.contours.values()):
            for length in row[:2]:
                _check_whole(project, length, "a length in its contours or pauses")
    if task.needs:
        _check_needs(project, task)
    if (dates := dates_of(task)) == NO_DATES:
        return
    for name, moment in zip(DATE_FIELDS, dates, strict=True):
        if moment is not None:
            _check_moment(project, moment, name)
    _check_whole(project, task.remaining or 0, "the remaining duration")
    if task.actual_finish is not None and task.actual_finish < task.actual_start:  # type: ignore[operator]
        raise InputError("its actual finish lies before its actual start; correct one of them.")


def _check_needs(project: "Project", task: Task) -> None:
    """Where no team can do one of several modes, the search leaves that mode out."""
    shortages = [needs_team(task, mode) and shortage(project, task, mode) for mode in task.all_modes]
    if all(shortages):
        raise InputError(f"{'no mode can run. In the first, ' * bool(task.modes)}{shortages[0]}")


def _check_whole(project: "Project", amount: float, what: str) -> None:
    if type(amount) is not int and not project.dated:
        raise InputError(f"{what} is {amount}; give whole periods, or give the project a start date.")


def _excess(project: "Project", mode: Mode | Task, peaks: dict[str, float | None]) -> str:
    """The complaint about a demand above capacity, if there is one. Milestones hold nothing."""
    for resource_id, units in mode.demands.items():
        peak = peaks[resource_id]
        if peak is not None and units > peak and millionths(units) > millionths(peak) and mode.duration:
            resource = project.resource_by_id[resource_id]
            if resource.renewable:
                how = f' (--capacity "{resource.name}={units}")' if project.source else ""
                return (
                    f"it needs {units} of {resource.name}, whose capacity is {peak}. "
                    f"Lower the demand, or raise the capacity{how}."
                )
    return ""


def _check_outline(project: "Project") -> None:
    budgets = limited_budgets(project.resources)
    for parent_id, children in project.children.items():
        if (summary := project.task_by_id.get(parent_id)) is None:
            message = f"Task {children[0].label}: its parent {parent_id} does not exist; add it."
            raise InputError(message, children[0].id)
        spends = any(each.id in summary.demands for each in budgets)
        own_work = summary.duration or summary.modes or summary.level_of_effort or summary.needs or spends
        if own_work or summary.pinned or summary.actual_start is not None or summary.finish_no_earlier:
            raise InputError(
                f"Task {summary.label} is a summary, which takes its work and dates from the tasks under it; "
                "move its duration, needs, spending, progress, pin or earliest finish to one of them.",
                summary.id,
            )
        above: Task | None = summary
        for _ in range(limits.MAX_OUTLINE_DEPTH):
            above = project.task_by_id.get(above.parent) if above and above.parent else None
            if above is None:
                break
        else:
            raise InputError(
                f"Task {summary.label} lies under itself, or deeper than the limit of "
                f"{limits.MAX_OUTLINE_DEPTH} outline levels; correct the parents.",
                summary.id,
            )


def _check_link(project: "Project", link: Link, calendars: set[str | None]) -> None:
    tasks = project.task_by_id
    for role, end, other in (
        ("successor", link.successor, link.predecessor),
        ("predecessor", link.predecessor, link.successor),
    ):
        if end not in tasks:
            owner = tasks[other].label if other in tasks else other
            message = f"Task {owner}: its {role} {end} does not exist; add that task or remove the link."
            raise InputError(message, other)
    try:
        _check_calendar(link.calendar, calendars, "it")
        if not link.percent:
            _check_whole(project, link.lag or 0, "the lag")
            _check_whole(project, link.max_lag or 0, "the maximum lag")
        elif tasks[link.predecessor].modes or link.predecessor in project.children:
            raise InputError("a percentage needs a predecessor with one duration; give the lag as a time.")
    except InputError as error:
        raise InputError(
            f"The link from {link.predecessor} to {link.successor}: {error}", link.successor
        ) from None


def _check_horizon(project: "Project") -> None:
    lengths = [
        max(mode.duration for mode in task.modes) if task.modes else task.duration for task in project.tasks
    ]
    lengths += [length for task in project.tasks if task.pauses for _, length in task.pauses]
    lengths += [each[-1][1] for task in project.tasks if task.contours for each in task.contours.values()]
    for link in project.links:
        if link.lag or link.max_lag:
            share = project.task_by_id[link.predecessor].duration / 100 if link.percent else 1
            lengths.append(share * max(abs(link.lag or 0), abs(link.max_lag or 0)))
    if project.dated and max(lengths, default=0) * project.hours_per_day > limits.MAX_YEARS * 366 * 24:
        raise InputError(f"A duration or lag is beyond the limit of {limits.MAX_YEARS} years; correct it.")
    if sum(lengths) > limits.MAX_HORIZON:
        raise InputError(
            f"The durations and lags add up to more than the limit of {limits.MAX_HORIZON:,} periods; "
            "use a longer period."
        )
