"""Assemble a project from the tables of an XER file."""

from collections.abc import Iterator, Sequence
from datetime import datetime

from tautplan.errors import InputError
from tautplan.formats.capacities import settle_capacities
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.decoding import decode_names
from tautplan.formats.xer.file.tables import XerFile, grouped
from tautplan.formats.xer.levelling_constraints import replaced_cells
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.activities import Activity, ActivityReader
from tautplan.formats.xer.reading.calendars import Calendars
from tautplan.formats.xer.reading.ids import Ids
from tautplan.formats.xer.reading.links import read_links
from tautplan.formats.xer.reading.outline import Outline
from tautplan.formats.xer.reading.priorities import project_bonuses
from tautplan.formats.xer.reading.progress import Progress
from tautplan.formats.xer.reading.projects import P6Project, read_projects
from tautplan.formats.xer.reading.resources import Resources
from tautplan.formats.xer.reading.roles import with_needs
from tautplan.formats.xer.reading.tasks import TaskMaker
from tautplan.formats.xer.source import XerSource
from tautplan.model.link import Link
from tautplan.model.project import Project, Source
from tautplan.model.resource import Resource
from tautplan.model.task import Task

_NO_END_MARK = "The file lacks its end mark %E, so it may be cut short; check the counts of tasks and links."


def read(source: Source, options: ReadOptions) -> Project:
    decoded = decode_names(source.data, options.encoding)
    return read_tables(XerFile(decoded.text), source, options, decoded.notes)


def read_tables(file: XerFile, source: Source, options: ReadOptions, notes: Sequence[str]) -> Project:
    reader = _Reader(file, options)
    reader.notes += notes
    try:
        return reader.project(source)
    except InputError as error:
        if (activity := reader.by_id.get(error.task or "")) is None:
            raise
        raise error.at(activity.row.place) from None


class _Reader:
    """One reading of a file. The constructor reads the projects and their activities."""

    def __init__(self, file: XerFile, options: ReadOptions) -> None:
        self._file = file
        self._options = options
        self._earlier_constraints = _remove_levelling_constraints(file)
        self._tally = Tally()
        self._ids = Ids()
        self._calendars = Calendars(file, self._tally)
        self._resources = Resources(file)
        status = options.status(None)
        status = status if isinstance(status, datetime) else None
        self._projects, self.notes = read_projects(file, self._calendars, status, self._tally)
        reader = ActivityReader(file, self._calendars, self._resources, self._tally)
        self._activities = {
            project: list(self._read_activities(project, reader)) for project in self._projects
        }
        self.by_id = {each.id: each for group in self._activities.values() for each in group}
        self._by_key = {each.row["task_id"]: each for each in self.by_id.values()}
        self._started = [each for each in self.by_id.values() if each.start is not None]

    def project(self, source: Source) -> Project:
        frame = self._frame()
        links = tuple(self._links(frame))
        tasks = list(self._tasks(frame))
        used = {resource for task in tasks for resource in task.demands}
        in_file, absent = self._resources.with_rates(
            _period(frame, tasks), frame.hours_per_day, used, self._tally
        )
        resources, tasks, raised = settle_capacities(
            in_file, tasks, self._options, absent, self._unlisted(in_file)
        )
        tasks = with_needs(tasks, resources, self.by_id, self._tally)
        origin = XerSource(
            source.name,
            source.data,
            source.format or "xer",
            source.path,
            levelled=bool(self._earlier_constraints),
            options=self._options,
            frame=frame,
            tasks=tuple(tasks),
            links=links,
            resources=tuple(resources),
            activities={key: each.id for key, each in self._by_key.items()},
            in_file=dict(zip(self._resources.by_key, in_file, strict=True)),
            skills=self._resources.skills,
        )
        several = len(self._projects) > 1
        return Project(
            tasks,
            resources,
            links,
            name=f"{len(self._projects)} projects" if several else tasks[0].name,
            start=frame.start,
            calendars=frame.calendars,
            calendar=frame.calendar,
            hours_per_day=frame.hours_per_day,
            status_date=frame.status_date,
            retained_logic=frame.retained_logic,
            notes=[*self._assumptions(frame, links), *self.notes],
            warnings=[*([] if self._file.complete else [_NO_END_MARK]), *raised, *self._tally.messages()],
            source=origin,
        )

    def _read_activities(self, project: P6Project, reader: ActivityReader) -> Iterator[Activity]:
        prefix = f"{project.code}:" if len(self._projects) > 1 else ""
        for row in project.activities:
            if not (code := row.text("task_code")):
                raise row.fault("task_code", "is empty; give the activity an ID")
            task_id = self._ids.claim(prefix + code)
            if task_id != prefix + code:
                self._tally.add(remarks.CODE_REPEATED, task_id, "activity")
            yield reader.read(row, project, task_id)

    def _frame(self) -> Project:
        """The project without its parts, whose clock converts the file's hours."""
        starts = [each.start for each in self._started if each.start]
        start = min([*starts, *(project.earliest for project in self._projects)])
        calendar = self._projects[0].calendar
        dated = starts or self._options.status_date
        return Project(
            start=start,
            calendars=list(self._calendars.used.values()),
            calendar=calendar,
            hours_per_day=self._calendars.hours_per_day(calendar),
            status_date=min(project.data_date for project in self._projects) if dated else None,
            retained_logic=any(each.project.retained_logic for each in self._started),
        )

    def _tasks(self, frame: Project) -> Iterator[Task]:
        nodes = grouped(self._file.keyed("PROJWBS", "wbs_id").values(), "proj_id")
        now = _now(frame)
        bonuses = project_bonuses([project.row for project in self._projects])
        for (project, activities), bonus in zip(self._activities.items(), bonuses, strict=True):
            maker = TaskMaker(activities, frame.clock, now, bonus)
            outline = Outline(project, nodes.get(project.row["proj_id"], ()), maker, self._ids)
            yield from outline.tasks(activities, project.earliest if project.earliest > now else None)

    def _links(self, frame: Project) -> list[Link]:
        rows = self._file.rows("TASKPRED", "task_id", "pred_task_id")
        links = list(read_links(rows, self._by_key, frame.clock, self._tally))
        if self._started:
            progress = Progress(self.by_id, frame.clock)
            links = progress.apply(links, frame.retained_logic)
            self.notes += progress.notes
        for activity in self._started:
            if activity.waiting and activity.suspension_ahead:
                self._tally.add(remarks.SUSPENSION_AHEAD, activity.label, "activity")
        return links

    def _unlisted(self, resources: list[Resource]) -> set[str]:
        """The resources that have work, and that none of the projects which use them would level."""
        used, listed = set(), set()
        ids = {key: each.id for key, each in self._resources.by_key.items()}
        for project, activities in self._activities.items():
            own = {resource for each in activities for resource in each.demands}
            chosen = project.resources_to_level
            used |= own
            listed |= own if chosen is None else {ids[key] for key in chosen if key in ids}
        unlisted = {each.id for each in resources if each.renewable} & (used - listed)
        left_out = self._options.left_out(resources, unlisted) - self._options.left_out(resources)
        for each in resources:
            if each.id in left_out:
                self._tally.add(
                    remarks.NOT_ON_LIST, each.name, "resource", option="level_resources", resource=each.id
                )
        return unlisted

    def _assumptions(self, frame: Project, links: tuple[Link, ...]) -> Iterator[str]:
        if len(self._projects) > 1:
            yield (
                f"{len(self._projects)} projects share the resources, each from its own start and data date; "
                "ids read PROJECT:ACTIVITY."
            )
        yield f'A day is {frame.hours_per_day:g} hours of the calendar "{frame.clock.project_calendar.name}".'
        if lagged := {self.by_id[link.successor].project.lag_calendar.value for link in links if link.lag}:
            yield f"Lags run on {' or '.join(sorted(lagged))}."
        if rules := {each.project.retained_logic for each in self._started}:
            names = sorted("retained logic" if retained else "progress override" for retained in rules)
            yield f"Work that is left is scheduled from the data date, with {' or '.join(names)}."
        if self._earlier_constraints:
            yield f"The dates that hold an earlier levelling do not bind ({self._earlier_constraints})."
        if materials := sum(not each.renewable for each in self._resources.by_key.values()):
            yield f"Materials are not levelled ({materials})."


def _remove_levelling_constraints(file: XerFile) -> int:
    """Give activities their own constraints back, and count them."""
    replaced = list(replaced_cells(file))
    for row, cells in replaced:
        for name, text in cells.items():
            row[name] = text
    return len(replaced)


def _now(frame: Project) -> datetime:
    now = frame.clock.moment(frame.clock.now)
    assert isinstance(now, datetime)
    return now


def _period(frame: Project, tasks: Sequence[Task]) -> tuple[datetime, datetime]:
    """From when work can be scheduled to the saved finish."""
    finishes = [task.saved_finish for task in tasks if isinstance(task.saved_finish, datetime)]
    return _now(frame), max(finishes, default=datetime.max)
