"""Several projects as one, sharing the resources that have the same name."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from tautplan.errors import InputError
from tautplan.model.calendar import Calendar
from tautplan.model.link import Link
from tautplan.model.notice import Notice, as_notices
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.task import Mode, Task
from tautplan.model.values import Moment, as_tuple
from tautplan.wording import first_few, folded

_ResourceKey = tuple[str, bool, int]


def combine(projects: Sequence[Project]) -> Project:
    """Each project becomes a summary named after its file, and its task `7` becomes `file:7`.

    Each keeps its start, status date and calendars. Days are those of the first project.
    """
    projects = as_tuple(projects, "The projects to combine")
    if not all(isinstance(project, Project) for project in projects):
        raise InputError("combine needs a list of Projects; read each file with tautplan.read first.")
    if not projects or len({project.dated for project in projects}) > 1:
        raise InputError("Give projects that are all dated or all undated; --start dates a task list.")
    labels = _numbered(
        [Path(each.source.name).stem if each.source else each.name or "project" for each in projects]
    )
    parts = [_Part(project, label, projects[0]) for project, label in zip(projects, labels, strict=True)]
    resources, warnings = _share_resources(parts)
    if len({each.retained_logic for each in projects if any(task.remaining for task in each.tasks)}) > 1:
        warnings.append("The projects differ on retained logic; it is applied to all.")
    if any(each.finish for each in projects):
        warnings.append("A project was scheduled from its finish; the whole is scheduled from its start.")
    start = min((each.start for each in projects if each.start), default=None)
    status_dates = [each.status_date for each in projects if each.status_date is not None]
    uses = Counter(resource.id for part in parts for resource in part.shared.values())
    return Project(
        [task for part in parts for task in part.tasks(start)],
        resources,
        [part.link(link) for part in parts for link in part.project.links],
        name=" + ".join(labels),
        start=start,
        calendars=[calendar for part in parts for calendar in part.calendars()],
        calendar=parts[0].own_calendar,
        hours_per_day=projects[0].hours_per_day,
        status_date=min(status_dates) if len(status_dates) == len(projects) else None,
        retained_logic=any(each.retained_logic and any(t.remaining for t in each.tasks) for each in projects),
        overhead=sum(each.overhead for each in projects),
        notes=[
            f"Resources shared by name: {sum(count > 1 for count in uses.values())} of {len(uses)}.",
            *(f"{part.label}: {note}" for part in parts for note in part.project.notes),
        ],
        warnings=[*(each for part in parts for each in part.warnings()), *warnings],
    )


def _numbered(names: list[str]) -> list[str]:
    """The names, with a number after any that is taken."""
    taken: dict[str, None] = {}
    for name in names:
        free, number = name, 1
        while free in taken:
            number += 1
            free = f"{name}-{number}"
        taken[free] = None
    return list(taken)


def _share_resources(parts: list["_Part"]) -> tuple[list[Resource], list[str]]:
    """Where the projects describe a resource differently, the one with the highest limit holds."""
    versions: dict[_ResourceKey, list[tuple[_Part, Resource]]] = {}
    for part in parts:
        namesakes: Counter[str] = Counter()
        for resource in part.project.resources:
            name = folded(resource.name)
            namesakes[name] += 1
            versions.setdefault((name, resource.renewable, namesakes[name]), []).append((part, resource))
    resources, disputed = [], []
    ids = _numbered([found[0][1].name for found in versions.values()])
    for shared_id, found in zip(ids, versions.values(), strict=True):
        owner, chosen = max(
            found, key=lambda pair: -1 if pair[1].capacity is None else pair[1].peak_capacity or 0
        )
        skills = [skill for _, each in found for skill in each.skills]
        rate = chosen.rate / owner.day if chosen.renewable else chosen.rate
        shared = replace(
            chosen, id=shared_id, calendar=owner.renamed(chosen.calendar), skills=skills, rate=rate
        )
        resources.append(shared)
        for part, resource in found:
            part.shared[resource.id] = shared
        if len({(each.capacity, each.changes, part.hours(each.calendar)) for part, each in found}) > 1:
            disputed.append(f"{chosen.name} (as in {owner.label})")
    warning = (
        f"The projects give {len(disputed)} of the shared resources different capacities or calendars. "
        f"That with the highest capacity holds: {first_few(disputed, 5)}. "
        "Set a capacity with --capacity NAME=N."
    )
    return resources, [Notice(warning, option="capacities")] if disputed else []


class _Part:
    """One project, restated in the ids, days and calendar of the whole."""

    def __init__(self, project: Project, label: str, first: Project) -> None:
        self.project, self.label = project, label
        self.shared: dict[str, Resource] = {}
        own = project.clock.project_calendar
        self.own_calendar = self.renamed(own.id) if project.dated else None
        self._fallback = None if _hours(own) == _hours(first.clock.project_calendar) else self.own_calendar
        self.day = project.hours_per_day / first.hours_per_day if project.dated else 1

    def renamed(self, name: str | None) -> str | None:
        return None if name is None else f"{self.label}:{name}"

    def warnings(self) -> Iterator[Notice]:
        for each in as_notices(self.project.warnings):
            yield Notice(
                f"{self.label}: {each}",
                option=each.option,
                resources=[self.shared[name].id for name in each.resources if name in self.shared],
                tasks=[f"{self.label}:{name}" for name in each.tasks],
                overload=each.overload,
            )

    def hours(self, calendar_id: str | None) -> object:
        found = (each for each in self.project.calendars if each.id == calendar_id)
        return _hours(next(found, self.project.clock.project_calendar))

    def calendars(self) -> list[Calendar]:
        own = self.project.calendars or [self.project.clock.project_calendar] * self.project.dated
        return [replace(each, id=f"{self.label}:{each.id}", base=None) for each in own]

    def tasks(self, start_of_all: Moment | None) -> Iterator[Task]:
        project = self.project
        if project.tasks:
            begins = project.clock.moment(project.clock.now)
            floor = None if begins == (start_of_all or 0) else begins
            yield Task(self.label, name=project.name, start_no_earlier=floor)
            yield from map(self._task, project.tasks)

    def _task(self, task: Task) -> Task:
        day = 1 if task.elapsed else self.day
        modes = [
            Mode(mode.duration * day, {self.shared[name].id: units for name, units in mode.demands.items()})
            for mode in task.all_modes
        ]
        used = [self.shared[name] for mode in task.all_modes if mode.duration for name in mode.demands]
        follows_resources = not task.ignore_resource_calendars and any(
            r.calendar and r.renewable for r in used
        )
        resumes = [moment for moment in (task.resume, self.project.status_date) if moment is not None]
        return replace(
            task,
            id=f"{self.label}:{task.id}",
            parent=self.renamed(task.parent) or self.label,
            duration=0,
            demands={},
            modes=modes,
            contours={
                self.shared[name].id: [(start * day, finish * day, units) for start, finish, units in contour]
                for name, contour in task.contours.items()
            },
            pauses=[(after * day, length * day) for after, length in task.pauses],
            calendar=self.renamed(task.calendar) or (None if follows_resources else self._fallback),
            remaining=None if task.remaining is None else task.remaining * day,
            resume=task.resume if task.remaining is None else max(resumes, default=None),
        )

    def link(self, link: Link) -> Link:
        day = 1 if link.elapsed or link.percent else self.day
        calendar = link.calendar or self.project.task_by_id[link.successor].calendar
        return replace(
            link,
            predecessor=f"{self.label}:{link.predecessor}",
            successor=f"{self.label}:{link.successor}",
            lag=link.lag and link.lag * day,
            max_lag=link.max_lag and link.max_lag * day,
            calendar=self.renamed(calendar) or self._fallback,
        )


def _hours(calendar: Calendar) -> object:
    return calendar.week, calendar.holidays, calendar.exceptions
