"""What a user can tell a reader that the file does not say, and the options that all formats share."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Literal

from tautplan.errors import InputError
from tautplan.model.project import Project, Source, find_resources
from tautplan.model.resource import NO_CHANGES, Resource
from tautplan.model.values import Moment, as_id, as_moment, as_tuple, assign, show_value

FROM_FILE = "file"
ALL = "all"


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The keywords of `read`."""

    capacities: Mapping[str, float | None] = field(default_factory=dict)
    """--capacity NAME=N: by resource name or id."""
    encoding: str | None = None
    """--encoding"""
    level_manual: bool = False
    """--level-manual: manually scheduled tasks may be delayed."""
    status_date: date | int | str | None = None
    """--status-date: work that has not started is scheduled from this date, or from the file's own."""
    level_resources: Sequence[str] | None = None
    """--level-resources: only these are levelled, or "all". With None, the file decides."""
    skip_resources: Sequence[str] = ()
    """--skip-resources: these are not levelled."""

    # The rest apply to task lists only.
    start: date | None = None
    """--start"""
    workdays: str | None = None
    """--workdays: such as "mon-fri" or "sun-thu" or "mon,wed,fri"."""
    holidays: Sequence[date] = ()
    """--holiday DATE"""
    columns: Mapping[str, str] = field(default_factory=dict)
    """--column ROLE=COLUMN"""
    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    """--date-order"""
    decimal: Literal[".", ","] | None = None
    """--decimal"""
    sheet: str | None = None
    """--sheet"""

    def __post_init__(self) -> None:
        if self.status_date not in (None, FROM_FILE):
            assign(self, "status_date", _status_moment(self.status_date))
        if self.level_resources is not None:
            assign(self, "level_resources", _names(self.level_resources, "The resources to level"))
        assign(self, "skip_resources", _names(self.skip_resources, "The resources to skip"))

    def status(self, in_file: Moment | None) -> Moment | None:
        """The date from which the user wants work rescheduled, if any."""
        if self.status_date is None:
            return None
        return in_file if self.status_date == FROM_FILE else _status_moment(self.status_date)

    def left_out(self, resources: Sequence[Resource], by_file: Collection[str] = ()) -> set[str]:
        """The ids of the resources that are not to be levelled. The user's choice replaces the file's."""
        skipped = named_resources(resources, self.skip_resources)
        if self.level_resources is None:
            return skipped | (set(by_file) - named_resources(resources, self.capacities))
        if self.level_resources == (ALL,):
            return skipped
        chosen = named_resources(resources, self.level_resources)
        return skipped | {each.id for each in resources if each.renewable and each.id not in chosen}


def options_of(source: Source | None) -> ReadOptions:
    """The options that a file was read with."""
    return source.options if source and isinstance(source.options, ReadOptions) else ReadOptions()


def apply_options(project: Project, options: ReadOptions) -> Project:
    """The project with the user's status date and choice of resources, whatever its format."""
    status = options.status(project.status_date)
    if status is not None and status != project.status_date:
        if isinstance(status, date) != project.dated:
            wanted = "a date" if project.dated else "a period, or date the plan with --start"
            raise InputError(f"--status-date does not suit this plan; give {wanted}.")
        project = replace(project, status_date=status)
    resources = without_limits(project.resources, options.left_out(project.resources))
    return project if resources == list(project.resources) else replace(project, resources=resources)


def without_limits(resources: Iterable[Resource], ids: Collection[str]) -> list[Resource]:
    return [
        replace(each, capacity=None, changes=NO_CHANGES) if each.id in ids else each for each in resources
    ]


def named_resources(resources: Sequence[Resource], names: Iterable[str]) -> set[str]:
    """The ids that these names stand for. A text that names no resource may list several, with commas."""
    ids: set[str] = set()
    for name in names:
        try:
            ids.update(each.id for each in find_resources(resources, as_id(name, "A resource's name")))
        except InputError:
            if "," not in str(name):
                raise
            ids |= named_resources(resources, filter(None, map(str.strip, name.split(","))))
    return ids


def _status_moment(value: object) -> Moment:
    if isinstance(value, str):
        raise InputError(f'The status date is {show_value(value)}; give a datetime.date, or "{FROM_FILE}".')
    return as_moment(value, "The status date")


def _names(names: object, what: str) -> tuple[str, ...]:
    given = (names,) if isinstance(names, str) else as_tuple(names, what)
    return tuple(as_id(name, "A resource's name") for name in given)
