"""Read a result's JSON back as a schedule. Start times are enough; the rest follows from the project."""

from typing import Any

from tautplan.errors import InputError
from tautplan.formats.json.document import parse_moment, show
from tautplan.model.fixed import fixed_slot
from tautplan.model.project import Project
from tautplan.model.schedule import Placement, Schedule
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
    placements: dict[str, Placement] = {}
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, dict) or "id" not in row or "start" not in row:
                raise InputError(f'{show(row)} needs an "id" and a "start"; add them.')
            task_id = as_id(row["id"], '"id"')
            if task_id in placements:
                raise InputError(f"task {task_id} is listed twice; keep one.")
            placements[task_id] = _placement(project, project.task_by_id.get(task_id), row)
        except InputError as error:
            raise error.at(f'item {number} of "tasks"') from None
    return Schedule(placements)


def _placement(project: Project, task: Task | None, row: dict[str, Any]) -> Placement:
    start, finish, resume = (_moment(project, row, key) for key in ("start", "finish", "resume"))
    if start is None:
        raise InputError('"start" is null; give a time.')
    if row.get("mode") is None and task and task.modes:
        raise InputError(f'task {task.label} has several modes; give its "mode", from 1.')
    mode = 1 if row.get("mode") is None else row["mode"]
    if type(mode) is not int:
        raise InputError(f'"mode" is {show(mode)}; give a whole number from 1.')
    if task is None or not 1 <= mode <= len(task.all_modes):
        return Placement(start, start, mode)  # The checker names what is wrong.
    clock, shape = project.clock, shape_of(project, task, mode - 1)
    if finish is None:
        if task.actual_start is not None and resume is None:
            finish = clock.moment(fixed_slot(project, task).finish)
        else:
            finish = clock.moment(shape.finish(clock.tick(start if resume is None else resume)))
    if resume is None and task.remaining is not None and task.actual_finish is None:
        resume = clock.moment(shape.start(clock.tick(finish)))
    return Placement(start, finish, mode, resume)


def _moment(project: Project, row: dict[str, Any], key: str) -> Moment | None:
    if row.get(key) is None:
        return None
    value = parse_moment(row[key], key)
    if isinstance(value, int) == project.dated:
        raise InputError(
            f'"{key}" is {show(row[key])}; this project needs {"dates" if project.dated else "periods"}.'
        )
    # A period below 0 is the checker's to report, and one above the limit on a number may be right.
    return value if isinstance(value, int) else as_moment(value, f'"{key}"', day_end=key == "finish")
