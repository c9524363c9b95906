"""Read the project JSON. Its keys are the fields of the model's classes."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any, TypeVar

from tautplan.errors import InputError
from tautplan.formats.json.document import parse, show
from tautplan.formats.options import ReadOptions
from tautplan.limits import MAX_LINKS, MAX_RESOURCES, MAX_TASKS
from tautplan.model.calendar import Calendar
from tautplan.model.link import Link, links_into
from tautplan.model.project import Project, Source, set_capacities
from tautplan.model.resource import Resource
from tautplan.model.shorthand import as_link, listed_resources
from tautplan.model.task import Mode, Task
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


def _keys(kind: type, **converters: Convert) -> dict[str, Convert | None]:
    flags = {each.name: _flag if each.type is bool else None for each in fields(kind)}
    return {name: _COMMON.get(name, flag) for name, flag in flags.items()} | converters


def _task(item: Any) -> tuple[Task, Sequence[Link]]:
    """A task, and the links from its `predecessors`. A project would have to copy a task that held them."""
    arguments = _arguments(item, _TASK, "id")
    predecessors = arguments.pop("predecessors", None)
    task = Task(**arguments)
    return task, links_into(task.id, predecessors) if predecessors else ()


def _predecessors(items: Any, key: str) -> list[Any]:
    return [
        _arguments(each, _PREDECESSOR, "id") if type(each) is dict else each for each in _list(items, key)
    ]


def _link(item: Any) -> Link:
    return (
        as_link(item)
        if isinstance(item, list)
        else Link(**_arguments(item, _LINK, "predecessor", "successor"))
    )


def _resources(items: Any, key: str) -> object:
    if isinstance(items, dict):
        return listed_resources(items)
    return _each(lambda item: Resource(**_arguments(item, _RESOURCE, "id")))(items, key)


_COMMON: dict[str, Convert] = {"id": _id, "name": _name, "calendar": _id, "parent": _id, "demands": _object}
_MODE, _LINK, _RESOURCE, _CALENDAR = _keys(Mode), _keys(Link), _keys(Resource), _keys(Calendar)
_TASK = _keys(Task, modes=_each(lambda item: Mode(**_arguments(item, _MODE))), predecessors=_predecessors)
_PREDECESSOR = {
    key: each for key, each in _keys(Link, id=_id).items() if key not in ("predecessor", "successor")
}
_PROJECT = _keys(
    Project,
    tasks=_each(_task),
    resources=_resources,
    links=_each(_link),
    calendars=_each(lambda item: Calendar(**_arguments(item, _CALENDAR, "id"))),
)
for _unwritten in ("notes", "warnings", "source"):
    del _PROJECT[_unwritten]
