"""Write the project JSON. A field that has its default is left out."""

from dataclasses import fields
from functools import cache
from typing import Any

from tautplan.formats.json.document import FORMAT_VERSION, dump, plain
from tautplan.model.link import Link
from tautplan.model.project import Project

_PARTS = ("calendars", "resources", "tasks")


def write_project(project: Project) -> bytes:
    document = {"format_version": FORMAT_VERSION, "name": project.name}
    for name, default in _defaults(Project):
        if name not in (*_PARTS, "links") and (value := getattr(project, name)) != default:
            document[name] = plain(value)
    for name in _PARTS:
        if (parts := getattr(project, name)) or name == "tasks":
            document[name] = [_object(part) for part in parts]
    if project.links:
        document["links"] = [_link(link) for link in project.links]
    return dump(document).encode()


@cache
def _defaults(kind: type) -> list[tuple[str, object]]:
    """Each field with its default; a name goes next to its id, where people look for it."""
    ordered = sorted(fields(kind), key=lambda each: each.name not in ("id", "name"))
    return [(each.name, each.default) for each in ordered if each.compare]


def _object(part: Any) -> dict[str, Any]:
    found = {}
    kind: type = type(part)
    for name, default in _defaults(kind):
        value = getattr(part, name)
        # A week that is left out would be the base's.
        if (
            name == "capacity"
            or (name == "week" and part.base)
            or (value != default and not (name == "name" and value == part.id))
        ):
            found[name] = [_object(mode) for mode in value] if name == "modes" else plain(value)
    return found


def _link(link: Link) -> object:
    found = _object(link)
    return list(found.values()) if len(found) == 2 else found
