"""The columns and settings that a project or a result is written as, whatever the kind of file."""

from collections.abc import Callable
from datetime import datetime

from tautplan.analysis.rows import task_rows
from tautplan.formats.table.sheets.cells import Cell, key
from tautplan.formats.table.tasks.other_columns import TableSource
from tautplan.formats.table.values.lists import spell_named_lists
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


def all_columns(content: Project | Result, resource_weeks: bool) -> tuple[Project, Columns]:
    """The project and its columns, after a warning for what they lose."""
    if isinstance(content, Result):
        project, schedule, fields = content.project, content.schedule, _result_fields(content)
    else:
        project, schedule = content, None
        fields = {"start": _dates(project, "saved_start"), "finish": _dates(project, "saved_finish")}
        fields["resume"] = _dates(project, "resume")
    _warn_of_losses(project, resource_weeks)
    return project, _filled(_plan_columns(project, schedule, fields), project)


def _dates(project: Project, field: str) -> list[Cell]:
    return [moment_cell(getattr(task, field), end=field in FINISH_DATES) for task in project.tasks]


def _result_fields(result: Result) -> Columns:
    assert result.schedule is not None
    rows, known = task_rows(result), CellText(result.project).resource_names
    for row in (row for row in rows if "assigned" in row):
        team = row["assigned"].items()
        row["assigned"] = spell_named_lists({skill: map(known.__getitem__, ids) for skill, ids in team})
    names = dict.fromkeys(name for row in rows for name in row)
    fields = {name: [_cell(name, row.get(name)) for row in rows] for name in names}
    return fields | {"resume": [moment_cell(result.schedule[row["id"]].resume) for row in rows]}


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
        "task_type": each(_kind),
        "calendar": each(lambda task: own_week(project, task.calendar)),
        "priority": each(lambda task: "" if task.priority == NORMAL_PRIORITY else task.priority),
        "weight": each(lambda task: "" if task.due is None else task.weight),
        "needs": each(lambda task: ";".join(with_units(*need) for need in task.needs.items())),
        "pauses": each(spelling.pauses),
        "contours": each(spelling.contours),
        **{flag: ["yes" * getattr(task, flag) for task in tasks] for flag in FLAGS},
    }
    columns |= {field: _dates(project, field) for field in (*LIMITS, "due", "actual_start", "actual_finish")}
    return columns | {"remaining": [spelling.duration(task.remaining, task.elapsed) for task in tasks]}


def _kind(task: Task) -> str:
    return "level of effort" if task.level_of_effort else "start milestone" * task.start_milestone


def _filled(columns: Columns, project: Project) -> Columns:
    """Without the empty columns, and with the user's own."""
    columns = {name: cells for name, cells in columns.items() if name in _ALWAYS or {*cells} - {""}}
    if isinstance(source := project.source, TableSource):
        for index, header in enumerate(source.headers):
            # Progress without dates has shortened the durations, and would do so again.
            if header == source.progress and header and "start" not in columns:
                continue
            name = header or "notes"
            while key(name) in map(key, columns):
                name = f"own {name}"
            rows = (source.cells.get(task.id) for task in project.tasks)
            columns[name] = [row[index] if row else "" for row in rows]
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


def _warn_of_losses(project: Project, resource_weeks: bool) -> None:
    lost, main = Tally(), project.clock.project_calendar
    used = {each.calendar for users in ([project], project.tasks, project.resources) for each in users}
    for calendar in project.calendars:
        if calendar.id in used and (calendar.exceptions or calendar.holidays != main.holidays):
            message = "A table holds only the project's holidays, and no days with special hours"
            lost.add(message, calendar.name, "calendar")
    weeks = {resource.id: own_week(project, resource.calendar) for resource in project.resources}
    for each in project.resources:
        if each.changes:
            lost.add("A table holds one capacity for a resource: the highest", each.name, "resource")
        if weeks[each.id] and not resource_weeks:
            lost.add("Resource calendars are written to .xlsx only", each.name, "resource")
    for task in (task for task in project.tasks if task.ignore_resource_calendars):
        if any(weeks[name] for mode in task.all_modes for name in mode.demands):
            lost.add("A table cannot say that a task ignores its resources' calendars", task.label)
    clock = project.clock
    for link in project.links:
        successor = project.task_by_id[link.successor]
        if link.calendar and link.lag and clock.lag_time(link) is not clock.time_of(successor.calendar):
            lost.add("In a table, a lag runs on its successor's calendar", successor.label)
    for message in lost.messages():
        warn_of_loss(message)
