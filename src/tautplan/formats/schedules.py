"""Read a schedule for a project: from JSON, or the dates that another file was saved with."""

from dataclasses import replace
from typing import Any, cast

from tautplan.errors import InputError
from tautplan.formats.files import is_task_list, read_source
from tautplan.formats.json.document import parse
from tautplan.formats.json.schedule_reader import to_placements
from tautplan.formats.options import ReadOptions
from tautplan.formats.registry import find_reader, load
from tautplan.model.project import Project, Source
from tautplan.model.schedule import Schedule, saved_schedule


def read_schedule(source: Source, project: Project, options: ReadOptions) -> Schedule:
    """`options` are those that the project was read with."""
    try:
        if (kind := find_reader(source.name, source.data).name) == "json":
            document, _ = parse(source.data)
            if not _is_saved_plan(document.get("tasks")):
                return to_placements(_with_own_ids(document, project), project)
        elif kind == "mspdi":
            return cast(Schedule, load("formats.mspdi.schedule_reader:read_schedule")(source, project))
        elif is_task_list(source):
            return _from_table(source, project, options)
    except InputError as error:
        raise error.at(source.name) from None
    if (schedule := saved_schedule(read_source(source, ReadOptions()))) is None:
        raise InputError(f"{source.name}: It has no dates for some tasks. Give a result's JSON instead.")
    return schedule


def as_saved(project: Project) -> Project:
    """The project that its saved dates belong to, with any delays and pauses of its tool's levelling."""
    if project.source is None or project.source.format != "mspdi":
        return project
    return cast(Project, load("formats.mspdi.reader:read_as_saved")(project))


def _with_own_ids(document: dict[str, Any], project: Project) -> dict[str, Any]:
    """The first release read P6 XML and GanttProject through MPXJ, so its results have MPXJ's ids."""
    rows, tasks = document.get("tasks"), project.task_by_id
    if not (
        project.source and project.source.format in ("p6-xml", "ganttproject") and isinstance(rows, list)
    ):
        return document
    if not all(isinstance(row, dict) and isinstance(row.get("name"), str) for row in rows) or all(
        getattr(tasks.get(str(row.get("id"))), "name", None) == row["name"] for row in rows
    ):
        return document
    namesakes: dict[str, list[str]] = {}
    for task in reversed(project.tasks):
        namesakes.setdefault(task.name, []).append(task.id)
    return document | {
        "tasks": [row | {"id": ids.pop()} for row in rows if (ids := namesakes.get(row["name"]))]
    }


def _from_table(source: Source, project: Project, options: ReadOptions) -> Schedule:
    from tautplan.formats.table import schedule_reader  # Late, as every format is.

    return schedule_reader.read_schedule(source, project, replace(options, columns={}, sheet=None))


def _is_saved_plan(tasks: object) -> bool:
    rows = tasks if isinstance(tasks, list) else ()
    return any(isinstance(row, dict) and "saved_start" in row and "start" not in row for row in rows)
