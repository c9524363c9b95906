"""Read a result's JSON back as a schedule. Start times are enough; the rest follows from the project."""

from typing import Any

from tautplan.errors import InputError
from tautplan.formats.json.document import show
from tautplan.model.fixed import fixed_slot
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Schedule
from tautplan.model.skills import staffed, team_units
from tautplan.model.task import Task
from tautplan.model.values import Moment, as_id, as_moment
from tautplan.model.work import shape_of


def to_placements(document: dict[str, Any], project: Project) -> Schedule:
    """`tasks` is a list of objects with `id` and `start`, or an object from id to start."""
    rows = document.get("tasks")
    if isinstance(rows, dict):
        rows = [{"id": task_id, "start": start} for task_id, start in rows.items()]
    if not isinstance(rows, list) or (not rows and document.get("status") in ("infeasible", "unknown")):
        raise InputError('It holds no schedule. Give one like {"tasks": [{"id": "1", "start": 0}, ...]}.')
    given: dict[str, Placement] = {}
    unfinished = set()
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, dict) or "id" not in row or "start" not in row:
                raise InputError(f'{show(row)} needs an "id" and a "start"; add them.')
            task_id = as_id(row["id"], '"id"')
            if task_id in given:
                raise InputError(f"task {task_id} is listed twice; keep one.")
            given[task_id] = _given(project, project.task_by_id.get(task_id), row)
            if row.get("finish") is None:
                unfinished.add(task_id)
        except InputError as error:
            raise error.at(f'item {number} of "tasks"') from None
    # A task works on the calendars of those who are assigned. The checker names any that do not exist.
    known = project.resource_by_id.keys()
    teams = {key: place for key, place in given.items() if team_units(place.assigned).keys() <= known}
    plain = staffed(project, teams)
    return Schedule((key, _completed(plain, key, place, key in unfinished)) for key, place in given.items())


def _given(project: Project, task: Task | None, row: dict[str, Any]) -> Placement:
    start, finish, resume = (_moment(project, row, key) for key in ("start", "finish", "resume"))
    if start is None:
        raise InputError('"start" is null; give a time.')
    if row.get("mode") is None and task and task.modes:
        raise InputError(f'task {task.label} has several modes; give its "mode", from 1.')
    mode = 1 if row.get("mode") is None else row["mode"]
    if type(mode) is not int:
        raise InputError(f'"mode" is {show(mode)}; give a whole number from 1.')
    return Placement(start, start if finish is None else finish, mode, resume, assigned=row.get("assigned"))


def _completed(project: Project, task_id: str, place: Placement, lacks_finish: bool) -> Placement:
    task, (start, finish, mode, resume) = project.task_by_id.get(task_id), place
    if task is None or not 1 <= mode <= len(task.all_modes):
        return place  # The checker names what is wrong.
    clock, shape = project.clock, shape_of(project, task, mode - 1)
    if lacks_finish:
        if task.actual_start is not None and resume is None:
            finish = clock.moment(fixed_slot(project, task).finish)
        else:
            finish = clock.moment(shape.finish(clock.tick(start if resume is None else resume)))
    if resume is None and task.remaining is not None and task.actual_finish is None:
        resume = clock.moment(shape.start(clock.tick(finish)))
    return Placement(start, finish, mode, resume, assigned=place.assigned)


def _moment(project: Project, row: dict[str, Any], key: str) -> Moment | None:
    if (value := row.get(key)) is None:
        return None
    # A period below 0 is the checker's to report, and one above the limit on a number may be right.
    whole = type(value) in (int, float) and value % 1 == 0
    moment = int(value) if whole else as_moment(value, f'"{key}"', day_end=key == "finish")
    if isinstance(moment, int) == project.dated:
        raise InputError(
            f'"{key}" is {show(value)}; this project needs {"dates" if project.dated else "periods"}.'
        )
    return moment
