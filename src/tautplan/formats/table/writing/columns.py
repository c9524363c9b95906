"""The columns and settings that a project or a result is written as, whatever the kind of file."""

from collections.abc import Callable
from datetime import datetime

from tautplan.analysis.rows import task_rows
from tautplan.formats.table.sheets.cells import Cell, key
from tautplan.formats.table.tasks.other_columns import TableSource
from tautplan.formats.table.values.lists import spell_named_lists
from tautplan.formats.table.values.numbers import spell_number
from tautplan.formats.table.values.weeks import hours_per_day, show_week
from tautplan.formats.table.words import FLAGS, LIMITS
from tautplan.formats.table.writing.cell_text import CellText, moment_cell, with_units
from tautplan.formats.tally import Tally
from tautplan.formats.write_warning import warn_of_loss
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule
from tautplan.model.task import FINISH_DATES, NORMAL_PRIORITY, Task
from tautplan.result import Result

Columns = dict[str, list[Cell]]
"""Each header with its cells, in the order of the project's tasks."""

_ALWAYS = ("id", "name", "duration", "predecessors", "resources")


def project_columns(project: Project) -> Columns:
    tasks = project.tasks
    dates: Columns = {
        "start": [moment_cell(task.saved_start) for task in tasks],
        "finish": [moment_cell(task.saved_finish, end=True) for task in tasks],
        "resume": [moment_cell(task.resume) for task in tasks],
    }
    return _filled(_plan_columns(project, None, dates), project)


def result_columns(result: Result) -> Columns:
    assert result.schedule is not None
    rows = task_rows(result)
    names = dict.fromkeys(name for row in rows for name in row)
    fields = {name: [_cell(name, row.get(name)) for row in rows] for name in names}
    if "assigned" in fields:
        known = CellText(result.project).resource_names
        teams = (row.get("assigned", {}).items() for row in rows)
        fields["assigned"] = [
            spell_named_lists({skill: map(known.__getitem__, ids) for skill, ids in team}) for team in teams
        ]
    fields["resume"] = [moment_cell(result.schedule[task.id].resume) for task in result.project.tasks]
    return _filled(_plan_columns(result.project, result.schedule, fields), result.project)


def _cell(name: str, value: object) -> Cell:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ";".join(value)
    if isinstance(value, datetime):
        return moment_cell(value, end=name.endswith("finish"))
    return value if isinstance(value, str | int | float) else ""


def _plan_columns(project: Project, schedule: Schedule | None, fields: Columns) -> Columns:
    spelling, tasks = CellText(project), project.tasks
    ways = [task.all_modes[schedule[task.id].mode - 1 if schedule else 0] for task in tasks]
    links: dict[str, list[str]] = {}
    for link in project.links:
        links.setdefault(link.successor, []).append(spelling.link(link))

    def each(cell: Callable[[Task], Cell]) -> list[Cell]:
        return list(map(cell, tasks))

    columns: Columns = {
        "id": each(lambda task: task.id),
        "name": each(lambda task: task.name),
        "start": fields.get("start", []),
        "finish": fields.get("finish", []),
        "duration": [
            "" if task.id in project.children else spelling.duration(way.duration, task.elapsed)
            for task, way in zip(tasks, ways, strict=True)
        ],
        "predecessors": each(lambda task: ";".join(links.get(task.id, ()))),
        "resources": [spelling.demands(way.demands) for way in ways],
        **fields,
        "modes": each(spelling.modes),
        "parent": each(lambda task: task.parent or ""),
        "task_type": each(
            lambda task: (
                "level of effort" if task.level_of_effort else "start milestone" * task.start_milestone
            )
        ),
        "calendar": each(lambda task: own_week(project, task.calendar)),
        "priority": each(lambda task: "" if task.priority == NORMAL_PRIORITY else task.priority),
        "weight": each(lambda task: "" if task.due is None else task.weight),
        "needs": each(lambda task: ";".join(with_units(*need) for need in task.needs.items())),
        "pauses": each(
            lambda task: "; ".join(" after ".join(map(spell_number, pause[::-1])) for pause in task.pauses)
        ),
        "contours": each(spelling.contours),
        **{flag: ["yes" * getattr(task, flag) for task in tasks] for flag in FLAGS},
    }
    for field in (*LIMITS, "due", "actual_start", "actual_finish"):
        columns[field] = [moment_cell(getattr(task, field), end=field in FINISH_DATES) for task in tasks]
    columns["remaining"] = each(
        lambda task: "" if task.remaining is None else spelling.duration(task.remaining, task.elapsed)
    )
    return columns


def _filled(columns: Columns, project: Project) -> Columns:
    """Without the empty columns, and with the user's own."""
    columns = {
        name: cells for name, cells in columns.items() if name in _ALWAYS or any(cell != "" for cell in cells)
    }
    if isinstance(source := project.source, TableSource):
        for index, header in enumerate(source.headers):
            # Progress without dates has shortened the durations, and would do so again.
            if header == source.progress and header and "start" not in columns:
                continue
            name = header or "notes"
            while key(name) in map(key, columns):
                name = f"own {name}"
            columns[name] = [
                cells[index] if (cells := source.cells.get(task.id)) else "" for task in project.tasks
            ]
    return columns


def own_week(project: Project, calendar_id: str | None) -> str:
    """A calendar's week, where that is not the project's."""
    weeks = {each.id: each.week for each in project.calendars} if calendar_id else {}
    week = weeks.get(calendar_id or "")
    return show_week(week) if week and week != project.clock.project_calendar.week else ""


def settings(project: Project, columns: Columns) -> Columns:
    """What a reader would otherwise have to assume."""
    found: Columns = {}
    if project.start is not None:
        calendar = project.clock.project_calendar
        found["project_start"] = [f"{project.start:%Y-%m-%d %H:%M}"]
        found["working_week"] = [show_week(calendar.week)] if calendar.week else []
        if not calendar.week or project.hours_per_day != hours_per_day(calendar.week):
            found["hours_per_day"] = [project.hours_per_day]
        found["holidays"] = list(calendar.holidays)
    if project.status_date is not None:
        found["status_date"] = [moment_cell(project.status_date)]
    found["project_overhead"] = [project.overhead] if project.overhead else []
    found["retained_logic"] = ["yes"] if project.retained_logic else []
    found["keep_typed_starts"] = ["no"] if "start" in columns else []
    return {name: cells for name, cells in found.items() if cells}


def warn_of_losses(project: Project, resource_weeks: bool) -> None:
    lost, main = Tally(), project.clock.project_calendar
    used = {
        project.calendar,
        *(each.calendar for each in project.tasks),
        *(each.calendar for each in project.resources),
    }
    for calendar in project.calendars:
        if calendar.id in used and (calendar.exceptions or calendar.holidays != main.holidays):
            lost.add(
                "A table holds only the project's holidays, and no days with special hours",
                calendar.name,
                "calendar",
            )
    for resource in project.resources:
        if resource.changes:
            lost.add(
                "A table holds one capacity for a resource, so the highest was written",
                resource.name,
                "resource",
            )
        if not resource_weeks and own_week(project, resource.calendar):
            lost.add("Resource calendars are written to .xlsx only", resource.name, "resource")
    weeks = {resource.id: own_week(project, resource.calendar) for resource in project.resources}
    for task in project.tasks:
        if task.ignore_resource_calendars and any(
            weeks[each] for way in task.all_modes for each in way.demands
        ):
            lost.add("A table cannot say that a task ignores its resources' calendars", task.label)
    clock = project.clock
    for link in project.links:
        successor = project.task_by_id[link.successor]
        if link.calendar and link.lag and clock.lag_time(link) is not clock.time_of(successor.calendar):
            lost.add("In a table, a lag runs on its successor's calendar", successor.label)
    for message in lost.messages():
        warn_of_loss(message)
