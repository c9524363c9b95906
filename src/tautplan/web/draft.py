"""One state of a planner's work: the file, the choices made about it, and what they gave."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from functools import cached_property
from typing import Any

import tautplan
from tautplan import ColumnReading, InputError, Project, Resource, Result
from tautplan.web.uploads import Upload

TaskEdits = Mapping[str, Mapping[str, Any]]
"""For each task's id, the new values of its fields."""


@dataclass(frozen=True)
class Aim:
    """What the planner wants of the schedule. The fields are keywords of `solve`."""

    objective: str = "makespan"
    finish_by: date | int | None = None


@dataclass(frozen=True)
class Search:
    """How a result was searched for."""

    time_limit: float | None = None
    repeatable: bool = False
    """It began from nothing and ran its counted course, so the command finds the same schedule."""


@dataclass(frozen=True, eq=False)
class Draft:
    """An immutable state of the work. Each change makes a new one, and Undo goes back to the one before."""

    upload: Upload
    change: str = ""
    """What the planner did to get here, in words."""

    reading: Mapping[str, Any] = field(default_factory=dict)
    """The keywords of `read`."""
    task_edits: TaskEdits = field(default_factory=dict)
    resource_edits: Mapping[str, Resource] = field(default_factory=dict)
    """Capacities that change over time, which no keyword of `read` can give."""
    aim: Aim = Aim()

    columns: ColumnReading | None = None
    refusal: str = ""
    """Why the file cannot be read with these keywords."""
    as_read: Project | None = None

    result: Result | None = None
    search: Search = Search()
    previous: Result | None = None
    """The last result with a schedule before this change."""

    @cached_property
    def project(self) -> Project:
        """The project as read, with the edits."""
        if (project := self.as_read) is None:
            raise InputError("The file has not been read. Settle that in the step Open.")
        if not self.edited:
            return project
        edits = self.task_edits
        tasks = [_edited(each, edits[each.id]) if each.id in edits else each for each in project.tasks]
        resources = [self.resource_edits.get(each.id, each) for each in project.resources]
        return replace(project, tasks=tasks, resources=resources)

    @property
    def edited(self) -> bool:
        """Whether the project has changes that no reading option can express."""
        return bool(self.task_edits or self.resource_edits)

    @property
    def has_edits(self) -> bool:
        """Whether a written plan should differ from the file in more than its dates."""
        return self.edited or "capacities" in self.reading

    @property
    def last_scheduled(self) -> Result | None:
        return self.result if self.result and self.result.schedule is not None else self.previous

    def read_again(self, **keywords: Any) -> "Draft":
        """With these keywords of `read` changed. An empty value leaves one out."""
        merged = {**self.reading, **keywords}
        reading = {name: value for name, value in merged.items() if value not in (None, False, "", (), {})}
        return replace(self, reading=reading, as_read=tautplan.read(self.upload.path, **reading))


def open_file(upload: Upload, reading: Mapping[str, Any], change: str = "") -> Draft:
    """A fresh reading. A refusal is kept as a state, since another choice of columns may settle it."""
    reading = {name: value for name, value in reading.items() if value not in (None, "", (), {})}
    draft = Draft(upload, change, reading)
    try:
        draft = draft.read_again()
    except InputError as error:
        draft = replace(draft, refusal=upload.without_folder(error))
    if draft.as_read is None or source_format(draft.as_read) == "table":
        try:
            return replace(draft, columns=tautplan.read_columns(upload.path, **reading))
        except InputError:
            pass
    return draft


def source_format(project: Project) -> str:
    return project.source.format if project.source else ""


def _edited(task: tautplan.Task, edits: Mapping[str, Any]) -> tautplan.Task:
    if "duration" in edits:
        task = task.with_duration(edits["duration"])
    return replace(task, **{name: value for name, value in edits.items() if name != "duration"})
