"""The project: everything that a schedule has to respect."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, fields, replace
from datetime import datetime
from functools import cached_property
from typing import Any, TypeVar

from tautplan.errors import InputError
from tautplan.keywords import for_caller
from tautplan.model.calendar import OFFICE_WEEK, Calendar, with_inherited
from tautplan.model.calendar_warnings import CalendarWarning, calendar_warnings
from tautplan.model.clock import Clock
from tautplan.model.features import SPLITTING, find_features
from tautplan.model.lengths import Units
from tautplan.model.link import Link
from tautplan.model.notice import as_notices
from tautplan.model.resource import NO_CHANGES, Resource
from tautplan.model.shorthand import as_link, listed_resources, written_out
from tautplan.model.task import NO_DATES, Task, dates_of
from tautplan.model.validation import validate
from tautplan.model.values import (
    FrozenMap,
    IdMap,
    Moment,
    as_id,
    as_mapping,
    as_moment,
    as_number,
    as_tuple,
    assign,
    collector_paused,
    show_value,
)
from tautplan.model.worktime import WorkTime

Part = TypeVar("Part")
_NOT_IMPORTED: Any = range(0)
"""The warnings of a project that was typed, in Python or JSON: none yet, and told apart from ()."""


@dataclass(frozen=True)
class Source:
    """The file that a project came from, kept so that a result can be written as an edit of it."""

    name: str
    data: bytes = field(repr=False)
    format: str = ""
    path: str | None = None
    levelled: bool = False
    """Its dates come from an earlier run, and give way to better ones."""
    options: object = field(default=None, repr=False, compare=False)
    """The reading options that were given, which a writer needs to tell them from the file's own content."""
    shares_done: Mapping[str, float] = field(default_factory=dict, repr=False, compare=False)
    """By id, how much of a started task is done, which a task that simply runs on does not say."""


@dataclass(frozen=True, repr=False)
class Project:
    """An immutable, validated project. With a `start` it is a dated plan; without, time is in periods."""

    tasks: Sequence[Task] = ()
    resources: Sequence[Resource] = ()
    links: Sequence[Link] = ()
    _: KW_ONLY
    name: str = ""
    start: datetime | None = None
    calendars: Sequence[Calendar] = ()
    calendar: str | None = None
    """The project's calendar: by default the first, or else Monday to Friday, 8 to 12 and 13 to 17."""
    hours_per_day: float = 8
    status_date: Moment | None = None
    """Work that has not started is scheduled from here."""
    retained_logic: bool = False
    """Whether the rest of a task that started out of sequence waits for its predecessors."""
    notes: Sequence[str] = field(default=(), compare=False)
    """What the import assumed."""
    warnings: Sequence[str] = field(default=_NOT_IMPORTED, compare=False)
    """What the import changed or could not honour."""
    source: Source | None = field(default=None, compare=False)
    finish: datetime | None = None
    """The plan is scheduled from this date: levelling moves its start, and not its finish."""
    overhead: float = 0
    """The cost of each period or working day that the project runs."""

    @collector_paused()
    def __post_init__(self) -> None:
        typed, defaulted = self.warnings is _NOT_IMPORTED, self.calendar is None
        assign(self, "name", str(self.name or ""))
        assign(self, "resources", _all_of(Resource, listed_resources(self.resources)))
        assign(self, "calendars", with_inherited(_all_of(Calendar, self.calendars)))
        assign(self, "notes", tuple(map(for_caller, self.notes)))
        assign(self, "warnings", as_notices(self.warnings))
        assign(self, "hours_per_day", as_number(self.hours_per_day, "hours_per_day"))
        if self.calendar is not None:
            assign(self, "calendar", as_id(self.calendar, "The project's calendar"))
        elif self.calendars:
            assign(self, "calendar", self.calendars[0].id)
        assign(self, "overhead", as_number(self.overhead, "The project's overhead"))
        for name in ("start", "status_date", "finish"):
            if (moment := getattr(self, name)) is not None:
                assign(self, name, as_moment(moment, f"The project's {name}", day_end=name == "finish"))
        links = list(map(as_link, as_tuple(self.links, "The project's links")))
        tasks, links_in_full = written_out(_all_of(Task, self.tasks), links, self._units())
        assign(self, "tasks", tasks)
        assign(self, "links", links_in_full)
        validate(self)
        if self.calendars:
            self._warn_of_calendars(typed, defaulted)

    def _units(self) -> Units:
        week = next((each.week for each in self.calendars if each.id == self.calendar), OFFICE_WEEK)
        return Units(self.hours_per_day if self.dated else None, len(week))

    def _warn_of_calendars(self, typed: bool, defaulted: bool) -> None:
        """An imported plan has its calendars as its own tool had them."""
        if typed:
            assign(self, "warnings", tuple(calendar_warnings(self, defaulted)))
        elif any(isinstance(each, CalendarWarning) for each in self.warnings):
            true = set(calendar_warnings(self, defaulted=True))
            kept = (each for each in self.warnings if each in true or not isinstance(each, CalendarWarning))
            assign(self, "warnings", tuple(kept))

    def __repr__(self) -> str:
        counts = f"{len(self.tasks)} tasks, {len(self.resources)} resources, {len(self.links)} links"
        return f"<Project {self.name!r}: {counts}>"

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}

    @property
    def dated(self) -> bool:
        return self.start is not None

    @cached_property
    def task_by_id(self) -> Mapping[str, Task]:
        return IdMap((task.id, task) for task in self.tasks)

    @cached_property
    def resource_by_id(self) -> Mapping[str, Resource]:
        return IdMap((resource.id, resource) for resource in self.resources)

    @cached_property
    def children(self) -> Mapping[str, Sequence[Task]]:
        """The tasks directly under each summary."""
        found: dict[str, list[Task]] = {}
        for task in self.tasks:
            if task.parent is not None:
                found.setdefault(task.parent, []).append(task)
        return FrozenMap((parent, tuple(tasks)) for parent, tasks in found.items())

    @cached_property
    def qualified(self) -> Mapping[str, Sequence[Resource]]:
        """Internal: the resources that have each skill."""
        found: dict[str, list[Resource]] = {}
        for resource in self.resources:
            for skill in resource.skills:
                found.setdefault(skill, []).append(resource)
        return found

    @cached_property
    def clock(self) -> Clock:
        """Internal: the project's times as ticks."""
        return Clock(self)

    @cached_property
    def features(self) -> Mapping[str, str]:
        """Internal: each feature that the project uses, with one place where it does."""
        return find_features(self)

    @cached_property
    def interruptions(self) -> Mapping[tuple[str | int, ...], WorkTime]:
        """Internal: the working time that is left to each task and mode that has to pause."""
        from tautplan.model.interruptions import find_interruptions  # It is built on projects.

        return find_interruptions(self) if SPLITTING in self.features else {}

    def moments(self) -> Iterator[Moment]:
        """Internal: every date or period that the tasks and resources mention."""
        if self.status_date is not None:
            yield self.status_date
        for resource in self.resources:
            yield from resource.changes
        for dates in map(dates_of, self.tasks):
            if dates != NO_DATES:
                yield from (moment for moment in dates if moment is not None)

    def with_capacities(self, capacities: Mapping[str, float | None]) -> "Project":
        """A copy with these capacities, by resource name or id. Each holds for the whole project."""
        resources = set_capacities(self.resources, capacities)
        given = {new.id for old, new in zip(self.resources, resources, strict=True) if new is not old}
        unanswered = [each for each in as_notices(self.warnings) if not each.answered_by(given)]
        return replace(self, resources=resources, warnings=unanswered)


def without_capacities(project: Project) -> Project:
    """A copy in which nothing is levelled. Resources keep their calendars."""
    return replace(
        project, resources=[replace(each, capacity=None, changes=NO_CHANGES) for each in project.resources]
    )


def set_capacities(resources: Sequence[Resource], capacities: Mapping[str, float | None]) -> list[Resource]:
    changed: dict[str, Resource] = {}
    for name, capacity in as_mapping(capacities, "The capacities", '{"crew": 3}').items():
        for resource in find_resources(resources, as_id(name, "A capacity's resource")):
            changed[resource.id] = replace(resource, capacity=capacity, changes=NO_CHANGES)
    return [changed.get(resource.id, resource) for resource in resources]


def find_resources(resources: Sequence[Resource], name: str) -> list[Resource]:
    """The resource with this id, or else those with this name, whatever its case and spaces."""

    def plain(text: str) -> str:
        return "".join(text.casefold().split())

    found = (
        [each for each in resources if each.id == name]
        or [each for each in resources if each.name == name]
        or [each for each in resources if plain(name) in (plain(each.name), plain(each.id))]
    )
    if not found:
        known = ", ".join(each.name for each in resources[:30]) or "none"
        raise InputError(f'There is no resource "{name}". The resources are: {known}.')
    return found


def _all_of(kind: type[Part], parts: object) -> tuple[Part, ...]:
    what = f"The project's {kind.__name__.lower()}s"
    checked = as_tuple(parts, what)
    for part in checked:
        if not isinstance(part, kind):
            raise InputError(f"{what} hold {show_value(part)}; give a list of {kind.__name__} objects.")
    return checked
