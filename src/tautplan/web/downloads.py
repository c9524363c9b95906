"""The files that a planner can take back, and whether the edits reached them."""

import math
import threading
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import tautplan
from tautplan import InputError, Project, Task, WriteWarning
from tautplan.web.draft import Draft, source_format
from tautplan.web.edits import duration_left
from tautplan.web.workspace import Written
from tautplan.wording import first_few

# Catching warnings changes the whole process, so only one file is written at a time.
_WRITING = threading.Lock()
_MOST_NAMED = 8


class Download(NamedTuple):
    """A kind of file to take back."""

    ending: str
    """What follows the original's name."""
    title: str
    about: str
    holds_plan: bool = True
    """It can be opened as a plan again, so it should hold the edits."""


DOWNLOADS = {
    "xml": Download("-levelled.xml", "MS Project XML", "MS Project opens it, and Primavera P6 imports it."),
    "xer": Download("-levelled.xer", "Primavera XER", "In P6, bring it in with File, Import."),
    "gan": Download("-levelled.gan", "GanttProject file", "In GanttProject, open it with Project, Open."),
    "csv": Download("-levelled.csv", "CSV task list", "Your rows and columns, with the new dates."),
    "tsv": Download("-levelled.tsv", "TSV task list", "Your rows and columns, with the new dates."),
    "xlsx": Download("-levelled.xlsx", "Excel workbook", "Each task with its dates, float and reason."),
    "html": Download("-report.html", "Report", "The chart, loads and reasons, to send or print.", False),
    "schedule": Download("-schedule.json", "Schedule as JSON", "The result, for scripts.", False),
    "project": Download("-edited.json", "Project as JSON", "The plan with your edits, unlevelled."),
}


def own_kind(draft: Draft) -> str | None:
    """The kind of download that has the format of the planner's own file, if Tautplan writes it."""
    if (name := source_format(draft.project)) == "table":
        by_suffix = {".csv": "csv", ".txt": "csv", ".tsv": "tsv"}
        return by_suffix.get(draft.upload.path.suffix.lower(), "xlsx")
    return {"mspdi": "xml", "xer": "xer", "ganttproject": "gan"}.get(name)


def file_name(draft: Draft, kind: str) -> str:
    """Never the original's name, so that a browser does not offer to replace it."""
    return draft.upload.path.stem + DOWNLOADS[kind].ending


def write_download(draft: Draft, kind: str) -> Written:
    if kind not in DOWNLOADS or draft.result is None:
        raise InputError("Level the plan first, then choose one of the files on offer.")
    path = draft.upload.path.parent / "written" / kind / file_name(draft, kind)
    path.parent.mkdir(parents=True, exist_ok=True)
    with _WRITING, warnings.catch_warnings(record=True, action="always", category=WriteWarning) as caught:
        if kind == "project":
            tautplan.write(draft.project, path)
        else:
            draft.result.write(path)
    said = [draft.upload.without_folder(each.message) for each in caught if each.category is WriteWarning]
    if DOWNLOADS[kind].holds_plan and draft.has_edits:
        # An XER keeps its code page, and need not name it.
        encoding = draft.reading.get("encoding") if kind == "xer" else None
        said += lost_edits(draft, tautplan.read(path, encoding=encoding, level_resources="all"))
    return Written(path, list(dict.fromkeys(said)))


def lost_edits(draft: Draft, written: Project) -> list[str]:
    """The file is read back and compared, so that this holds whatever a writer can and cannot do."""
    lost = [*_lost_capacities(draft, written)]
    by_name = {task.name: task for task in written.tasks}
    for task_id, edits in draft.task_edits.items():
        task = draft.project.task_by_id[task_id]
        found = written.task_by_id.get(task_id)
        found = found if found and found.name == task.name else by_name.get(task.name, found)
        lost += [f"the {what} of {task.name}" for what in _lost_fields(task, found, set(edits))]
    return [f"These edits are not in the file: {first_few(lost, _MOST_NAMED)}."] if lost else []


def _lost_capacities(draft: Draft, written: Project) -> Iterator[str]:
    by_name = {each.name: each for each in written.resources}
    for resource_id in {**draft.reading.get("capacities", {}), **draft.resource_edits}:
        resource = draft.project.resource_by_id[resource_id]
        found = written.resource_by_id.get(resource_id)
        found = found if found and found.name == resource.name else by_name.get(resource.name, found)
        wanted = resource.capacity, dict(resource.changes)
        if resource.capacity is not None and (
            found is None or (found.capacity, dict(found.changes)) != wanted
        ):
            yield f"the capacity of {resource.name}"


def _lost_fields(task: Task, found: Task | None, edited: set[str]) -> Iterator[str]:
    if "duration" in edited and not (
        found and math.isclose(duration_left(found), duration_left(task), abs_tol=0.01)
    ):
        yield "duration"
    if "priority" in edited and not (found and found.priority == task.priority):
        yield "priority"
    if "must_start" in edited and not (found and found.pinned == task.pinned):
        yield "pin"
