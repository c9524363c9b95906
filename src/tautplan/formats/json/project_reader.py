"""Read the project JSON. Its keys are the fields of the model's classes."""

from collections.abc import Callable, Mapping
from dataclasses import fields
from datetime import date
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from tautplan.errors import InputError
from tautplan.formats.json.document import parse, parse_moment, show
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_LINKS, MAX_RESOURCES, MAX_TASKS
from tautplan.model.calendar import Calendar
from tautplan.model.link import Link
from tautplan.model.project import Project, Source, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.task import DATE_FIELDS, Mode, Task
from tautplan.model.values import as_id

Part = TypeVar("Part")
Convert = Callable[[Any, str], Any]
"""Turns a JSON value, given with its key, into the model's argument."""

_MOST = {"tasks": MAX_TASKS, "links": MAX_LINKS, "resources": MAX_RESOURCES}
_NULL_HAS_MEANING = ("capacity", "lag")


def read(source: Source, options: ReadOptions) -> Project:
    document, notes = parse(source.data, options.encoding)
    if "status" in document and "makespan" in document:
        raise InputError("This is a result, not a project. To check it, run: tautplan check PROJECT RESULT")
    if isinstance(document.get("resources"), dict):
        document["resources"] = [{"id": name, "capacity": n} for name, n in document["resources"].items()]
    arguments = _arguments(document, _PROJECT, "tasks")
    tasks = arguments.pop("tasks")
    links = [link for _, inward in tasks for link in inward] + arguments.pop("links", [])
    resources = set_capacities(arguments.pop("resources", []), options.capacities)
    arguments.setdefault("name", Path(source.name).stem)
    return Project([task for task, _ in tasks], resources, links, **arguments, source=source, notes=notes)


def _arguments(item: object, keys: Mapping[str, Convert | None], *required: str) -> dict[str, Any]:
    """An object's values, converted. The model checks those that have no converter."""
    if not isinstance(item, dict):
        raise InputError(f"{show(item)} should be an object in braces.")
    arguments = {}
    for key, value in item.items():
        if key not in keys:
            close = get_close_matches(key.strip().lower(), keys, 1)
            remedy = f'did you mean "{close[0]}"?' if close else f"the keys are {', '.join(keys)}."
            raise InputError(f"the key {show(key)} is unknown; {remedy}")
        if value is not None or key in _NULL_HAS_MEANING:
            convert = keys[key]
            arguments[key] = convert(value, key) if convert else value
    for key in required:
        if key not in arguments:
            raise InputError(f'"{key}" is missing; add it.')
    return arguments


def _typed(kind: type, remedy: str) -> Convert:
    def convert(value: Any, key: str) -> Any:
        if not isinstance(value, kind):
            raise InputError(f'"{key}" is {show(value)}; give {remedy}.')
        return value

    return convert


_flag = _typed(bool, "true or false")
_list = _typed(list, "a list in square brackets")
_object = _typed(dict, "an object in braces")


def _id(value: Any, key: str) -> str:
    return value if type(value) is str and value else as_id(value, f'"{key}"')


def _name(value: Any, key: str) -> str:
    return "" if value == "" else _id(value, key)


def _each(build: Callable[[Any], Part]) -> Callable[[Any, str], list[Part]]:
    def convert(items: Any, key: str) -> list[Part]:
        if len(_list(items, key)) > (most := _MOST.get(key, MAX_TASKS)):
            raise InputError(f"The project has {len(items):,} {key}; the limit is {most:,}. Split it.")
        parts: list[Part] = []
        for item in items:
            try:
                parts.append(build(item))
            except InputError as error:
                known = f" (id {show(item['id'])})" if isinstance(item, dict) and "id" in item else ""
                raise error.at(f'item {len(parts) + 1} of "{key}"{known}') from None
        return parts

    return convert


def _day(value: Any, key: str = "holidays") -> date:
    if not isinstance(day := parse_moment(value, key), date):
        raise InputError(f'"{key}" holds {show(value)}; give a date like "2027-03-01".')
    return day


def _shifts(days: Any, key: str) -> dict[str, Any]:
    return {
        day: shifts if isinstance(shifts, str) else _list([] if shifts is None else shifts, day)
        for day, shifts in _object(days, key).items()
    }


def _keys(kind: type, **converters: Convert) -> dict[str, Convert | None]:
    flags = {each.name: _flag if each.type is bool else None for each in fields(kind)}
    return {name: _COMMON.get(name, flag) for name, flag in flags.items()} | converters


def _task(item: Any) -> tuple[Task, list[Link]]:
    """A task, and the links from its `predecessors`."""
    arguments = _arguments(item, _TASK, "id")
    if (predecessors := arguments.pop("predecessors", None)) is None:
        return Task(**arguments), []
    task = Task(**arguments)
    return task, [_link_into(task.id, each) for each in predecessors]


def _link_into(task: str, item: Any) -> Link:
    if not isinstance(item, dict):
        return Link(_id(item, "predecessors"), task)
    arguments = _arguments(item, _PREDECESSOR, "id")
    return Link(arguments.pop("id"), task, **arguments)


def _link(item: Any) -> Link:
    if not isinstance(item, list):
        return Link(**_arguments(item, _LINK, "predecessor", "successor"))
    if not 2 <= len(item) <= 4:
        raise InputError(f'{show(item)} is no link; write it like ["a", "b"] or ["a", "b", "SS", 2].')
    return Link(*item)


_COMMON: dict[str, Convert] = {"id": _id, "name": _name, "calendar": _id, "parent": _id, "demands": _object}
_MODE = _keys(Mode)
_TASK = _keys(
    Task,
    modes=_each(lambda item: Mode(**_arguments(item, _MODE))),
    predecessors=_list,
    **dict.fromkeys(DATE_FIELDS, parse_moment),
)
_LINK = _keys(Link)
_PREDECESSOR = {
    key: each for key, each in _keys(Link, id=_id).items() if key not in ("predecessor", "successor")
}
_RESOURCE = _keys(
    Resource, changes=lambda steps, key: {parse_moment(at, key): n for at, n in _object(steps, key).items()}
)
_CALENDAR = _keys(
    Calendar,
    week=_shifts,
    holidays=_each(_day),
    exceptions=lambda days, key: {_day(day, key): shifts for day, shifts in _shifts(days, key).items()},
)
_PROJECT = _keys(
    Project,
    tasks=_each(_task),
    resources=_each(lambda item: Resource(**_arguments(item, _RESOURCE, "id"))),
    links=_each(_link),
    calendars=_each(lambda item: Calendar(**_arguments(item, _CALENDAR, "id"))),
    start=_day,
    status_date=parse_moment,
    finish=_day,
)
for _unwritten in ("notes", "warnings", "source"):
    del _PROJECT[_unwritten]
