"""Write a project or a result: as an edit of its source if that is MS Project XML, or else afresh."""

from collections.abc import Mapping
from dataclasses import replace

from tautplan.errors import InputError
from tautplan.formats.capacities import given_resources
from tautplan.formats.mspdi.document import Document, parse
from tautplan.formats.mspdi.reader import FORMAT, ReadFile, read_file
from tautplan.formats.mspdi.reading.resources import write_capacity
from tautplan.formats.mspdi.writing.moves import move_tasks
from tautplan.formats.mspdi.writing.needs_constraint import constrain_tasks
from tautplan.formats.mspdi.writing.new_file.project import write_new_file
from tautplan.formats.options import apply_options, options_of
from tautplan.formats.write_warning import warn_of_loss
from tautplan.formats.xml_tree import decode
from tautplan.model.checker import check
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Schedule, saved_schedule, to_slots, work_tasks
from tautplan.model.task import Task
from tautplan.model.values import collector_paused
from tautplan.result import Result


def write_result(result: Result) -> bytes:
    assert result.schedule is not None
    with collector_paused():
        return _edit(result.project, result.schedule) or write_new_file(result.project, result.schedule)


def write_project(project: Project) -> bytes:
    with collector_paused():
        return _edit(project, None) or write_new_file(project, _dates_as_they_stand(project))


def _edit(project: Project, schedule: Schedule | None) -> bytes | None:
    """The edited source, if the project has one and differs from it in no more than its capacities."""
    source = project.source
    if source is None or source.format != FORMAT:
        return None
    document: Document = parse(decode(source.data).text)
    options = options_of(source)
    plan = read_file(document.root, options)
    plan.project = apply_options(plan.project, options)
    if not _same_plan(plan.project, project):
        warn_of_loss(
            f"The project was changed after it was read, so {source.name} cannot be edited. "
            "The file is written afresh, without costs, notes, baselines and custom fields."
        )
        return None
    changed = _write_capacities(plan, project)
    if schedule is not None and _moves(plan.project, schedule):
        slots = to_slots(plan.project, schedule)
        move_tasks(plan, slots)
        constrain_tasks(plan, slots)
        changed = True
    return document.to_bytes() if changed else source.data


def _same_plan(read: Project, given: Project) -> bool:
    def same_task(one: Task, other: Task) -> bool:
        return one == other or one == replace(
            other, saved_start=one.saved_start, saved_finish=one.saved_finish
        )

    def rest(project: Project) -> object:
        resources = [(each.id, each.name, each.calendar, each.renewable) for each in project.resources]
        settings = (project.name, project.start, project.calendar, project.hours_per_day, project.status_date)
        return len(project.tasks), project.links, project.calendars, resources, settings

    return rest(read) == rest(given) and all(map(same_task, read.tasks, given.tasks))


def _write_capacities(plan: ReadFile, project: Project) -> bool:
    """With the file's old capacity, a plan that was levelled to a new one would show overloads."""
    changed = False
    for used in given_resources(project, plan.project.resources):
        if used.id in plan.pool.without_capacity or used != plan.pool.resources[used.id]:
            write_capacity(plan.pool.records[used.id], used)
            changed = True
    return changed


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
    if saved and not any(finding.kind in ("duration", "link") for finding in check(project, saved)):
        return saved
    from tautplan.solvers.dispatch import unlevelled_schedule  # Late, since it imports Numba.

    links = [replace(link, max_lag=None) for link in project.links if link.lag is not None]
    if (schedule := unlevelled_schedule(replace(project, links=links), None)) is None:
        raise InputError("The project's dates and links contradict each other; solve it to see where.")
    return schedule
