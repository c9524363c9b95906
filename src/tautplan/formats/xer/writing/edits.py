"""The changes that a user made to a project after reading it, as far as XER can hold them."""

from contextlib import suppress
from datetime import datetime

from tautplan.errors import InputError
from tautplan.formats.edits import Edits
from tautplan.formats.options import options_of
from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.file.tables import Row, grouped
from tautplan.formats.xer.reading.assignments import read_assignment
from tautplan.formats.xer.reading.constraints import CONSTRAINT_FIELDS, own_constraint_cells
from tautplan.formats.xer.reading.priorities import nearest_code
from tautplan.formats.xer.source import XerSource
from tautplan.model.project import Project
from tautplan.model.task import Task


class EditWriter:
    """A project's edits, with the file that it came from."""

    def __init__(self, project: Project, source: XerSource, edits: Edits) -> None:
        self._project, self._source, self._edits = project, source, edits

    def write(self, editor: Editor) -> None:
        """Capacities are written elsewhere, since they can also be given on reading."""
        self._write_data_date(editor)
        if not self._edits.tasks:
            return
        assigned = grouped(editor.file.rows("TASKRSRC"), "task_id")
        for row in editor.file.rows("TASK"):
            if names := self._edits.tasks.get(task_id := self._source.activities.get(row["task_id"], "")):
                task = self._project.task_by_id[task_id]
                if "priority" in names:
                    editor.set_or_add(row, priority_type=nearest_code(task.priority))
                if names & CONSTRAINT_FIELDS:
                    editor.set_or_add(row, **own_constraint_cells(task))
                if names & {"duration", "remaining", "demands"} and not (task.modes or task.actual_finish):
                    self._write_work(editor, row, task, assigned.get(row["task_id"], []))

    def _write_data_date(self, editor: Editor) -> None:
        status = self._project.status_date
        given = (
            isinstance(options_of(self._source).status_date, datetime)
            or "status_date" in self._edits.settings
        )
        if given and isinstance(status, datetime):
            activities = (
                row for row in editor.file.rows("TASK") if row["task_id"] in self._source.activities
            )
            loaded = {row["proj_id"] for row in activities}
            for row in editor.file.rows("PROJECT"):
                if row["proj_id"] in loaded or "" in loaded:
                    editor.set_or_add(row, last_recalc_date=status)

    def _write_work(self, editor: Editor, row: Row, task: Task, assignments: list[Row]) -> None:
        """The change is at the activity's end. Assignments keep their rates, so units and costs follow."""
        before, length = self._edits.as_read[task.id], self._project.clock.length
        was, now = (
            length(each.duration if each.remaining is None else each.remaining) for each in (before, task)
        )
        editor.update(row, remain_drtn_hr_cnt=now / 60)
        if task.duration != before.duration:
            editor.update(row, target_drtn_hr_cnt=length(task.duration) / 60)
        for each in assignments if was else ():
            resource = self._source.in_file.get(each["rsrc_id"])
            key = resource.id if resource else ""
            with suppress(InputError):  # The reader has warned of one that cannot be read.
                begin, end = read_assignment(each).window(was)
                if begin < end and (resource is None or resource.renewable):
                    left = max(0, (now if end == was else min(end, now)) - begin)
                    old, new = before.demands.get(key), task.demands.get(key, 0)
                    _scale(editor, each, left / (end - begin), new / old if old and left else 1)


def _scale(editor: Editor, assignment: Row, length: float, rate: float) -> None:
    """What was budgeted for work that has started is history."""
    factors = {"qty": length * rate, "cost": length * rate, "qty_per_hr": rate}
    names = {f"remain_{name}": factor for name, factor in factors.items()} | {"target_qty_per_hr": rate}
    if not assignment["act_start_date"]:
        names |= {f"target_{name}": factor for name, factor in factors.items()}
    for name, factor in names.items():
        if factor != 1 and (amount := assignment.number(name)):
            editor.update(assignment, **{name: amount * factor})
