"""The command that reads and searches as the page did."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from tautplan import Project
from tautplan.shell import command_line
from tautplan.web.downloads import file_name, own_kind
from tautplan.web.draft import Draft
from tautplan.web.words import flag_of
from tautplan.wording import folded

_NAME_RESOURCES = ("capacities", "level_resources", "skip_resources")


class Command(NamedTuple):
    """A command line, and the downloads that it reads."""

    line: str
    needs: list[str]


def command_for(draft: Draft) -> Command:
    """Flags cannot edit a task, nor repeat a search that depended on the clock. Files stand in for those."""
    needs = []
    if draft.edited:
        needs.append("project")
        words = [_as_argument(file_name(draft, "project"))]
    else:
        words = [_as_argument(draft.upload.typed), *_flags(draft.project, draft.reading)]
    aim = {name: value for name, value in vars(draft.aim).items() if value != "makespan"}
    words += _flags(draft.project, aim | {"time_limit": draft.search.time_limit})
    if not draft.search.repeatable and draft.result and draft.result.schedule is not None:
        needs.append("schedule")
        words += ["--start-from", _as_argument(file_name(draft, "schedule"))]
    output = file_name(draft, (None if draft.edited else own_kind(draft)) or "xlsx")
    return Command(command_line(["tautplan", "solve", *words, "-o", _as_argument(output)]), needs)


def _as_argument(file: str) -> str:
    return f"./{file}" if file.startswith("-") else file


def _flags(project: Project, keywords: Any) -> Iterator[str]:
    for keyword, value in keywords.items():
        flag = flag_of(keyword)
        name = (lambda each: _name(project, each)) if keyword in _NAME_RESOURCES else _text
        if value is True:
            yield flag
        elif isinstance(value, dict):
            yield from (word for key, each in value.items() for word in (flag, f"{name(key)}={_text(each)}"))
        elif value is not None:
            for each in value if isinstance(value, tuple) else [value]:
                yield from (flag, name(each))


def _text(value: object) -> str:
    return value.isoformat() if isinstance(value, date) else str(value)


def _name(project: Project, resource_id: str) -> str:
    """A name is easier to read than an id, where it means this resource alone."""
    name = project.resource_by_id[resource_id].name
    alike = [each for each in project.resources if folded(name) in (folded(each.name), folded(each.id))]
    return name if len(alike) == 1 and name.isprintable() and name != "all" else resource_id
