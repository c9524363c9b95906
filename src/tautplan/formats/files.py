"""Read a project from a path, and write one to a path."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from tautplan.errors import InputError
from tautplan.formats.atomic import check_target, write_atomically
from tautplan.formats.options import ReadOptions
from tautplan.formats.registry import PROJECT_WRITERS, Writer, find_reader, find_writer, load
from tautplan.limits import MAX_FILE_BYTES
from tautplan.model.combine import combine
from tautplan.model.project import Project, Source, find_resources
from tautplan.model.values import as_path, collector_paused

_TASK_LIST_FLAGS = {
    "start": "--start",
    "workdays": "--workdays",
    "holidays": "--holiday",
    "columns": "--column",
    "date_order": "--date-order",
    "decimal": "--decimal",
    "sheet": "--sheet",
}


def read(
    path: str | PathLike[str],
    *,
    capacities: Mapping[str, float | None] | None = None,
    encoding: str | None = None,
    start: date | None = None,
    workdays: str | None = None,
    holidays: Sequence[date] = (),
    columns: Mapping[str, str] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    decimal: Literal[".", ","] | None = None,
    sheet: str | None = None,
) -> Project:
    """Read a plan, a task list or a benchmark instance. The format is told by content and extension.

    `capacities` replaces those of the named resources; None is unlimited. `encoding` names the code page
    of a text file that does not declare one. The other options apply to task lists only.
    """
    options = ReadOptions(
        capacities=capacities or {},
        encoding=encoding,
        start=start,
        workdays=workdays,
        holidays=holidays,
        columns=columns or {},
        date_order=date_order,
        decimal=decimal,
        sheet=sheet,
    )
    return read_source(open_source(as_path(path)), options)


def open_source(path: Path) -> Source:
    """The bytes of a file or pipe, up to the limit."""
    too_big = InputError(f"{path}: The file is beyond the limit of {MAX_FILE_BYTES >> 20} MB. Split it.")
    try:
        if path.is_dir():
            raise InputError(f"{path} is a folder; name a file, or solve all in it with tautplan bench.")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise too_big
        data = bytearray()
        with path.open("rb") as file:
            while piece := file.read(2**20):
                data += piece
                if len(data) > MAX_FILE_BYTES:
                    raise too_big
    except FileNotFoundError:
        raise InputError(f"{path}: There is no such file; check the name and the folder.") from None
    except OSError as error:
        raise InputError(f"{path}: The file cannot be read: {error.strerror}.") from error
    return Source(str(path), bytes(data), path=str(path.absolute()))


def read_source(source: Source, options: ReadOptions) -> Project:
    try:
        reader = find_reader(source.name, source.data)
        given = [flag for option, flag in _TASK_LIST_FLAGS.items() if getattr(options, option)]
        if given and not reader.task_list:
            raise InputError(f"{given[0]} applies to task lists, not to {reader.name} files; leave it out.")
        named = replace(source, name=Path(source.name).name, format=reader.name)
        with collector_paused():
            project: Project = load(reader.function)(named, options)
    except InputError as error:
        raise error.at(source.name) from None
    return project


def read_sources(sources: Sequence[Source], options: ReadOptions) -> Project:
    """One project, or several as one. An option goes to each file that has a use for it."""
    if len(sources) == 1:
        return read_source(sources[0], options)
    any_list = any(is_task_list(source) for source in sources)
    projects = []
    for source in sources:
        own = options if is_task_list(source) or not any_list else ReadOptions(encoding=options.encoding)
        projects.append(_read_part(source, own, options.capacities))
    return combine(projects).with_capacities(options.capacities)


def _read_part(source: Source, options: ReadOptions, capacities: Mapping[str, float | None]) -> Project:
    """Only a first reading tells which of the capacities are for this file's resources."""
    project = read_source(source, replace(options, capacities={}))
    own = {}
    for name, capacity in capacities.items():
        with suppress(InputError):
            find_resources(project.resources, name)
            own[name] = capacity
    return read_source(source, replace(options, capacities=own)) if own else project


def is_task_list(source: Source) -> bool:
    try:
        return find_reader(source.name, source.data).task_list
    except InputError:
        return False


def write(project: Project, path: str | PathLike[str], *, overwrite_input: bool = False) -> None:
    """Write a project, as it stands, atomically. The extension picks the format."""
    if not isinstance(project, Project):
        raise InputError(f"write needs a Project, not {project!r}; write a result with result.write.")
    prepare_output(PROJECT_WRITERS, as_path(path), project, overwrite_input)(project)


def prepare_output(
    writers: Mapping[str, Writer], path: Path, project: Project, overwrite_input: bool
) -> Callable[[Any], None]:
    """Check all that can be checked now, and give the function that writes the file."""
    writer = find_writer(writers, path, project)
    origin = project.source.path if project.source and not overwrite_input else None
    check_target(path, [Path(origin)] if origin else [])

    def write_file(content: Any) -> None:
        try:
            data = writer(content)
        except InputError as error:
            raise error.at(f"Cannot write {path}") from None
        write_atomically(path, data)

    return write_file
