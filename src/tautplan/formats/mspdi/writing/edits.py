"""Carry into a file what was changed in its project after it was read."""

from collections.abc import Mapping
from typing import Any

from tautplan.formats.capacities import given_resources
from tautplan.formats.edits import differences
from tautplan.formats.mspdi.levelling_constraints import lift
from tautplan.formats.mspdi.reader import ReadFile
from tautplan.formats.mspdi.reading.lenient import LenientRecord
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.reading.resources import write_capacity
from tautplan.formats.mspdi.record import Value
from tautplan.formats.mspdi.schema import DO_NOT_LEVEL
from tautplan.formats.mspdi.writing.task_fields import priority_of, write_constraint
from tautplan.formats.tally import Tally
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.model.task import Task

_CONSTRAINT = {
    *("must_start", "must_finish", "start_no_earlier", "finish_no_earlier", "start_no_later"),
    *("deadline", "as_late_as_possible"),
}
_WORK = {"duration", "remaining", "demands", "contours", "pauses"}
# A schedule replaces the saved dates. Of the others, the table in `support.py` warns.
_NOT_IN_THE_FILE = {"saved_start", "saved_finish", "due", "weight", "needs", "skills", "overhead"}
_CARRIED = {
    "task": {*_CONSTRAINT, *_WORK, "name", "priority", "splittable"},
    "resource": {"name", "capacity", "changes", "rate"},
    "project": {"tasks", "resources", "name", "start", "finish", "status_date"},
}


class Edits:
    """The differences between the project that a file reads as, and the one that is to be written."""

    def __init__(self, file: ReadFile, project: Project) -> None:
        self._file, self._project = file, project
        read = file.project
        self._own = _differences(read, project)
        self._tasks = _differences_by_id(read.task_by_id, project.task_by_id)
        self._resources = _differences_by_id(read.resource_by_id, project.resource_by_id)

    @property
    def obstacle(self) -> str | None:
        """An edit that cannot be made in the file's own records, if there is one."""
        read, project = self._file.project, self._project
        for kind in ("tasks", "resources"):
            if [each.id for each in getattr(read, kind)] != [each.id for each in getattr(project, kind)]:
                return f"the list of {kind}"
        if (read.finish is None) != (project.finish is None):
            return "the direction of scheduling"
        places = [
            ("project", "the project", self._own),
            *(("task", f"task {project.task_by_id[key].label}", names) for key, names in self._tasks.items()),
            *(
                ("resource", project.resource_by_id[key].name, names)
                for key, names in self._resources.items()
            ),
        ]
        beyond = (
            f"{name} of {place}" for kind, place, names in places for name in sorted(names - _CARRIED[kind])
        )
        return next(beyond, None)

    @property
    def affect_dates(self) -> bool:
        return "start" in self._own or any(names - {"name", "priority"} for names in self._tasks.values())

    @property
    def reworked(self) -> set[str]:
        """The tasks whose work is no longer the file's."""
        return {key for key, names in self._tasks.items() if names & _WORK}

    def write(self, slots: Mapping[str, Slot], losses: Tally) -> bool:
        """Gives whether the file has changed. Lengths and amounts of work are written with the dates."""
        for key, names in self._tasks.items():
            self._write_task(self._file.rows[key], names, slots.get(key), losses)
        return any([self._write_project(), self._write_resources(), self._tasks])

    def _write_project(self) -> bool:
        root, project = self._file.root, self._project
        values = {
            "name": ("Title", project.name),
            "start": ("StartDate", project.start),
            "finish": ("FinishDate", project.finish),
        }
        stated: dict[str, Value | None] = dict(values[name] for name in values if name in self._own)
        if project.status_date not in (None, root.date("StatusDate")):
            stated["StatusDate"] = project.status_date
        for name, value in stated.items():
            root.set(name, value)
        return bool(stated)

    def _write_resources(self) -> bool:
        """With the file's old capacity, a plan that was levelled to a new one would show overloads."""
        sheet, project, changed = self._file.sheet, self._project, False
        for used in given_resources(project, self._file.project.resources):
            if used.id in sheet.without_capacity or _differences(used, sheet.resources[used.id]) & {
                "capacity",
                "changes",
            }:
                write_capacity(sheet.records[used.id], used)
                changed = True
        for key, names in self._resources.items():
            record, resource = sheet.records[key], project.resource_by_id[key]
            if "name" in names:
                record.set("Name", resource.name)
            if "rate" in names:
                record.set("StandardRate", resource.rate / project.hours_per_day)
                record.set("Rates", None)
            changed |= bool(names & {"name", "rate"})
        return changed

    def _write_task(self, row: Row, names: set[str], slot: Slot | None, losses: Tally) -> None:
        record, task, was = (
            row.record,
            self._project.task_by_id[row.id],
            self._file.project.task_by_id[row.id],
        )
        if "name" in names:
            record.set("Name", task.name)
        if "splittable" in names:
            record.set("LevelingCanSplit", task.splittable)
        if "priority" in names or (was.pinned and not task.pinned and task.priority == DO_NOT_LEVEL):
            record.set("Priority", priority_of(task, losses))
        if was.pinned and not task.pinned:
            record.update("Manual", 0)
        if names & _CONSTRAINT or ("priority" in names and was.priority == DO_NOT_LEVEL and task.pinned):
            lift(record)
            write_constraint(record, self._project, task, slot or Slot(0, 0), losses)
        if "demands" in names:
            self._reassign(row, was, task)

    def _reassign(self, row: Row, was: Task, task: Task) -> None:
        root = self._file.root
        for resource in {**was.demands, **task.demands}:
            if (units := task.demands.get(resource)) == was.demands.get(resource):
                continue
            old = [each for each in row.assignments if str(each.whole("ResourceUID")) == resource]
            for each in old[bool(units) :]:
                row.assignments.remove(each)
                each.remove()
            if units and old:
                old[0].set("Units", units)
            elif units:
                uid = 1 + max(
                    (LenientRecord(each, Tally()).whole("UID") for each in root.listed("Assignment")),
                    default=0,
                )
                listing = root.child("Assignments") or root.insert("Assignments")
                row.assignments.append(
                    listing.append("Assignment", UID=uid, TaskUID=row.id, ResourceUID=resource, Units=units)
                )


def _differences(one: Any, other: Any) -> set[str]:
    return differences(one, other) - _NOT_IN_THE_FILE


def _differences_by_id(read: Mapping[str, Any], given: Mapping[str, Any]) -> dict[str, set[str]]:
    pairs = ((key, part, given.get(key, part)) for key, part in read.items())
    return {key: names for key, one, other in pairs if one != other and (names := _differences(one, other))}
