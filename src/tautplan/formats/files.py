"""Read a project from a path, and write one to a path."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from datetime import date
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from tautplan.errors import InputError
from tautplan.formats.atomic import check_target, write_atomically
from tautplan.formats.column_reading import ColumnReading
from tautplan.formats.options import ALL, FROM_FILE, ReadOptions, apply_options
from tautplan.formats.registry import PROJECT_WRITERS, Writer, find_reader, find_writer, load
from tautplan.limits import MAX_FILE_BYTES
from tautplan.model.combine import combine
from tautplan.model.notice import Notice
from tautplan.model.project import Project, Source, find_resources
from tautplan.model.resource import Resource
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
_NO_STATUS_DATE = Notice(
    "The file has no status date, so nothing is rescheduled; give one with --status-date.",
    option="status_date",
)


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
    level_manual: bool = False,
    status_date: date | int | Literal["file"] | None = None,
    level_resources: Sequence[str] | None = None,
    skip_resources: Sequence[str] = (),
) -> Project:
    """Read a plan, a task list or a benchmark instance. The format is told by content and extension.

    `capacities` replaces those of the named resources; None is unlimited. `encoding` names the code page
    of a text file that does not declare one. `level_manual` lets manually scheduled tasks be delayed.
    `status_date` reschedules the work that has not started from a date, or with "file" from the file's own.
    Only the `level_resources` are levelled, or "all", and never the `skip_resources`.
    The other options apply to task lists only.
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
        level_manual=level_manual,
        status_date=status_date,
        level_resources=level_resources,
        skip_resources=skip_resources,
    )
    return read_source(open_source(as_path(path)), options)


def read_columns(path: str | PathLike[str], **options: Any) -> ColumnReading:
    """How `read`, with the same options, understands each column of a task list, even one that it refuses."""
    source, given = (
        open_source(as_path(path)),
        {name: each for name, each in options.items() if each is not None},
    )
    try:
        if not (reader := find_reader(source.name, source.data)).task_list:
            raise InputError(f"It is no task list but a {reader.name} file, which has no columns to choose.")
        with collector_paused():
            found: ColumnReading = load("formats.table.reader:read_columns")(source, ReadOptions(**given))
    except InputError as error:
        raise error.at(source.name) from None
    return replace(found, refusal=found.refusal and f"{source.name}: {found.refusal}")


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
        named = replace(source, name=Path(source.name).name, format=reader.name, options=options)
        with collector_paused():
            project = apply_options(load(reader.function)(named, options), options)
        if options.status_date == FROM_FILE and project.status_date is None:
            project = replace(project, warnings=[*project.warnings, _NO_STATUS_DATE])
    except InputError as error:
        raise error.at(source.name) from None
    return project


def read_sources(sources: Sequence[Source], options: ReadOptions) -> Project:
    """One project, or several as one. An option goes to each file that has a use for it."""
    if len(sources) == 1:
        return read_source(sources[0], options)
    any_list = any(is_task_list(source) for source in sources)
    general = replace(options, **{name: getattr(ReadOptions(), name) for name in _TASK_LIST_FLAGS})
    projects = [
        _read_part(each, options if is_task_list(each) or not any_list else general) for each in sources
    ]
    whole = combine(projects).with_capacities(options.capacities)
    return apply_options(whole, replace(options, status_date=None))


def _read_part(source: Source, options: ReadOptions) -> Project:
    """Only a first reading tells which of the options that name resources are for this file's."""
    general = replace(options, capacities={}, level_resources=None, skip_resources=())
    project = read_source(source, general)
    resources, chosen = project.resources, options.level_resources
    own = replace(
        options,
        capacities={name: units for name, units in options.capacities.items() if _ids(resources, [name])},
        level_resources=chosen if chosen is None or chosen == (ALL,) else _ids(resources, chosen),
        skip_resources=_ids(resources, options.skip_resources),
    )
    return project if own == general else read_source(source, own)


def _ids(resources: Sequence[Resource], names: Iterable[str]) -> list[str]:
    """The ids of those of the named resources that this file has."""
    ids = []
    for part in (part for name in names for part in (name, *str(name).split(","))):
        with suppress(InputError):
            ids += [each.id for each in find_resources(resources, part)]
    return ids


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
