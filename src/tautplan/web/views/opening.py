"""Step 1, Open: what was understood of the file."""

from typing import Any

from tautplan import Mode, Project, Task
from tautplan.report.summary import show_day
from tautplan.web.draft import Draft, source_format
from tautplan.web.views.messages import CHECK_OPTIONS, notices
from tautplan.web.workspace import Present, Workspace
from tautplan.wording import first_few, show_number

_FORMATS = {
    "mspdi": "MS Project XML",
    "xer": "Primavera XER",
    "p6-xml": "Primavera XML",
    "ganttproject": "GanttProject file",
    "table": "task list",
    "json": "Tautplan project",
}
_MOST_ROWS = 6
_MOST_TASKS = 8


def facts(_: Workspace, present: Present) -> dict[str, Any]:
    draft = present.draft
    found = notices(draft)
    shown = {
        "table": draft.columns,
        "sheets": [(name, name) for name in draft.columns.sheets] if draft.columns else [],
        "offers_encoding": _offers_encoding(draft),
        "rows": draft.columns.rows[:_MOST_ROWS] if draft.columns else (),
        "column_warnings": [each for each in found if each.option == "columns"],
        "option_warnings": [each for each in found if each.option not in (None, "columns", *CHECK_OPTIONS)],
        "warnings": [each for each in found if each.option is None],
        "to_check": sum(each.option in CHECK_OPTIONS for each in found),
    }
    return shown | (_understood(draft.project) | {"format": _format(draft)} if draft.as_read else {})


def _format(draft: Draft) -> str:
    """MPXJ hands on an .mpp file, and the others that it reads, as MS Project XML."""
    name = source_format(draft.project)
    converted = name == "mspdi" and draft.upload.path.suffix.lower() != ".xml"
    return "project file" if converted else _FORMATS.get(name, "file")


def _offers_encoding(draft: Draft) -> bool:
    """For a text file, or wherever a message suggests it."""
    said = [draft.refusal, *(draft.project.notes if draft.as_read else ()), *notices(draft)]
    is_text = draft.columns is not None and not draft.columns.sheets
    return is_text or "encoding" in draft.reading or any("encoding" in each for each in said)


def _understood(project: Project) -> dict[str, Any]:
    summaries = {task.parent for task in project.tasks if task.parent is not None}
    work = [task for task in project.tasks if task.id not in summaries]
    finished = sum(task.actual_finish is not None for task in work)
    started = sum(task.actual_start is not None for task in work) - finished
    figures = {
        "Tasks": f"{len(work):,}",
        "Summaries": f"{len(summaries):,}" if summaries else "",
        "Links": f"{len(project.links):,}",
        "Resources": f"{len(project.resources):,}",
        "Start": show_day(project.start) if project.start else "no dates",
        "Status date": "" if project.status_date is None else show_day(project.status_date),
        "Finished": f"{finished:,}" if finished else "",
        "Under way": f"{started:,}" if started else "",
    }
    return {
        "project": project,
        "first_tasks": _first_tasks(project, work[:_MOST_TASKS]),
        "figures": {label: text for label, text in figures.items() if text},
    }


def _first_tasks(project: Project, tasks: list[Task]) -> list[list[str]]:
    """Each one's id, name, duration, predecessors and resources."""
    follows: dict[str, list[str]] = {task.id: [] for task in tasks}
    for link in project.links:
        follows.get(link.successor, []).append(link.predecessor)

    def cells(task: Task) -> list[str]:
        ways = task.modes or [Mode(task.duration, task.demands)]
        durations = " or ".join(dict.fromkeys(show_number(each.duration) for each in ways))
        demands = [(project.resource_by_id[each].name, units) for each, units in ways[0].demands.items()]
        listed = [
            name if units == 1 else f"{name} × {show_number(units)}"
            for name, units in (*demands, *task.needs.items())
        ]
        return [task.id, task.name, durations, first_few(follows[task.id], 4), first_few(listed, 3)]

    return list(map(cells, tasks))
