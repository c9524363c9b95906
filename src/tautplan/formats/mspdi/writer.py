"""Write a project or a result: as an edit of its source if that is MS Project XML, or else as a new file."""

from collections.abc import Mapping
from dataclasses import replace

from tautplan.errors import InputError
from tautplan.formats.mspdi.document import parse
from tautplan.formats.mspdi.levelling_constraints import LevellingConstraints
from tautplan.formats.mspdi.reader import FORMAT, read_file
from tautplan.formats.mspdi.writing.edits import Edits
from tautplan.formats.mspdi.writing.moves import Mover
from tautplan.formats.mspdi.writing.needs_constraint import constrain_tasks
from tautplan.formats.mspdi.writing.new_file.project import write_new_file
from tautplan.formats.mspdi.writing.task_fields import bound_by_status_date
from tautplan.formats.options import apply_options, options_of
from tautplan.formats.tally import Tally
from tautplan.formats.write_warning import warn_of_loss
from tautplan.formats.xml_tree import decode
from tautplan.model.checker import check
from tautplan.model.features import NEEDS
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Schedule, saved_schedule, to_slots, work_tasks
from tautplan.model.values import collector_paused
from tautplan.result import Result


def write_result(result: Result) -> bytes:
    assert result.schedule is not None
    _warn_of_extras(result.project, "were written as assignments of the chosen resources")
    with collector_paused():
        return _edit(result.staffed, result.schedule) or write_new_file(result.staffed, result.schedule)


def write_project(project: Project) -> bytes:
    _warn_of_extras(project, "were left out; solve the project to have resources chosen for them")
    with collector_paused():
        return _edit(project, None) or write_new_file(project, _dates_as_they_stand(project))


def _warn_of_extras(project: Project, fate_of_needs: str) -> None:
    if NEEDS in project.features:
        warn_of_loss(f"MS Project has no skills, so the tasks' needs {fate_of_needs}.")
    if project.overhead:
        warn_of_loss("MS Project has no cost for each day that a project runs, so the overhead was left out.")


def _edit(project: Project, schedule: Schedule | None) -> bytes | None:
    """The edited source, if the project has one that can take all its changes."""
    source = project.source
    if source is None or source.format != FORMAT:
        return None
    document, options = parse(decode(source.data).text), options_of(source)
    file = read_file(document.root, options)
    as_read = file.project = apply_options(file.project, options)
    project = bound_by_status_date(project)
    edits, losses = Edits(file, project), Tally()
    if edits.obstacle:
        warn_of_loss(
            f"The project was changed after it was read ({edits.obstacle}), so {source.name} cannot be "
            "edited. A new file is written, without costs, notes, baselines and custom fields."
        )
        return None
    if schedule is None and edits.affect_dates:
        schedule = _dates_as_they_stand(project)
    slots = to_slots(project, schedule or {})
    changed = edits.write(slots, losses)
    if schedule is not None and (edits.affect_dates or file.tasks.closed_up or _moves(as_read, schedule)):
        file = replace(file, project=project, start=file.root.date("StartDate", any_date=True) or file.start)
        constraints = LevellingConstraints(file.root)
        Mover(file, edits.reworked, constraints, losses).move(slots)
        constrain_tasks(file, slots, constraints)
        changed = True
    for message in losses.messages():
        warn_of_loss(message)
    return document.to_bytes() if changed else source.data


def _moves(project: Project, schedule: Mapping[str, Placement]) -> bool:
    return any((task.saved_start, task.saved_finish) != schedule[task.id][:2] for task in work_tasks(project))


def _dates_as_they_stand(project: Project) -> Schedule:
    """The saved dates if they fit the durations and links, and otherwise the critical-path dates."""
    if undecided := next((task for task in project.tasks if task.modes), None):
        raise InputError(
            f"Task {undecided.label} has several modes, and MS Project XML holds one. "
            "Solve the project and write the result, which has the chosen modes."
        )
    saved = saved_schedule(project)
    if saved and not any(finding.kind in ("duration", "link", "date") for finding in check(project, saved)):
        return saved
    from tautplan.solvers.dispatch import unlevelled_schedule  # Late, since it imports Numba.

    links = [replace(link, max_lag=None) for link in project.links if link.lag is not None]
    if (schedule := unlevelled_schedule(replace(project, links=links), None)) is None:
        raise InputError("The project's dates and links contradict each other; solve it to see where.")
    return schedule
