"""Write a result into the XER file that its plan came from."""

from tautplan.errors import InputError
from tautplan.formats.edits import Edits
from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.levelling_constraints import LevellingConstraints
from tautplan.formats.xer.reader import read
from tautplan.formats.xer.source import XerSource
from tautplan.formats.xer.writing.capacities import write_capacities
from tautplan.formats.xer.writing.dates import DateWriter
from tautplan.formats.xer.writing.edits import EditWriter
from tautplan.formats.xer.writing.staffing import write_staffing
from tautplan.model.project import Project, Source
from tautplan.model.schedule import Schedule
from tautplan.result import Result

_USE_XML = "Write MS Project XML instead (.xml), which P6 imports."


def write_result(result: Result) -> bytes:
    assert result.schedule is not None
    return _write(result.project, result.schedule)


def write_project(project: Project) -> bytes:
    return _write(project, None)


def editable_source(project: Project) -> XerSource:
    """The file to edit. Refuses a project that did not come from one, or now has other tasks or links."""
    source = project.source
    if not isinstance(source, XerSource) or source.format != "xer":
        raise InputError(
            f"XER is written only as an edit of the XER file that a plan was read from. {_USE_XML}"
        )
    if project.task_by_id.keys() != {task.id for task in source.tasks} or project.links != source.links:
        raise InputError(f"The tasks or links are no longer those of {source.name}. {_USE_XML}")
    return source


def _write(project: Project, schedule: Schedule | None) -> bytes:
    source = editable_source(project)
    editor, edits = Editor(source.data), Edits(project, source.frame, source.tasks, source.resources)
    write_capacities(editor, project, source)
    dates = None if schedule is None else DateWriter(editor, project, source, schedule)
    # The constraints of an earlier levelling go first, so that an edit meets the planner's own.
    constraints = LevellingConstraints(editor) if dates and (edits.tasks or dates.changes_dates) else None
    EditWriter(project, source, edits).write(editor)
    if dates and constraints:
        dates.write(constraints)
    if schedule is not None:
        write_staffing(editor, source, schedule)
    data = editor.to_bytes()
    if edits:
        edits.warn_of_lost(read(Source(source.name, data), edits.options), "P6")
    return data
