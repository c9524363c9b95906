"""Make a project of a task list whose columns have their roles."""

from dataclasses import replace
from datetime import datetime
from pathlib import PurePath

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.roles import doubts, missing
from tautplan.formats.table.columns.side_tables import Layout
from tautplan.formats.table.sheets.cells import key
from tautplan.formats.table.tasks.fields import read_fields
from tautplan.formats.table.tasks.link_text import PLAIN
from tautplan.formats.table.tasks.links import TypedLink, read_links, to_links
from tautplan.formats.table.tasks.modes import read_work
from tautplan.formats.table.tasks.other_columns import keep_columns
from tautplan.formats.table.tasks.outline import read_outline
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.tasks.resources import read_roster, to_resources
from tautplan.formats.table.tasks.rows import read_entries
from tautplan.formats.table.timing.constraints import Progress, apply_limits, keep_typed_starts
from tautplan.formats.table.timing.date_columns import DateColumns
from tautplan.formats.table.timing.saved_dates import SavedDates, read_calendars
from tautplan.formats.table.timing.time_frame import TimeFrame, read_time_frame
from tautplan.formats.table.timing.time_of_day import set_times_of_day
from tautplan.formats.table.words import NO, YES
from tautplan.model.project import Project, Source
from tautplan.model.schedule import Slot, work_tasks
from tautplan.model.task import Mode, Task


def to_project(source: Source, layout: Layout, options: ReadOptions) -> Project:
    reading, table = Reading(layout, options), layout.tasks
    if not table.rows:
        raise InputError(
            f"{table.sheet.place(table.first - 1)} is a header with no tasks under it; add some."
        )
    if role := missing(table):
        what = "names or ids" if role == "name" else "durations, or their starts and finishes"
        raise InputError(f"No column seems to hold the tasks' {what}. Add one, or name one with --column.")
    entries, headings = read_entries(reading)
    references = References(reading, entries)
    read_outline(reading, references, headings)
    try:
        return _project(source, reading, references)
    except InputError as error:
        if entry := references.by_id.get(error.task or ""):
            raise error.at(table.place(entry.row)) from None
        raise


def _project(source: Source, reading: Reading, references: References) -> Project:
    entries, links = _active(reading, references, read_links(reading, references))
    roster = read_roster(reading)
    read_work(reading, references, entries, roster)
    dates = DateColumns(reading)
    frame = read_time_frame(reading, dates, entries, links)
    read_fields(reading, entries, roster, frame.scale)
    read_calendars(reading, frame, entries, roster)
    timing = SavedDates(reading, frame, dates, roster)
    timing.apply(entries)
    apply_limits(reading, dates, timing, entries)
    status = dates.setting("status_date")
    if status is not None and frame.start is None and not isinstance(status, int):
        raise InputError(
            "There is a status date, but nothing says when the plan starts. Add a project start."
        )
    status_date = None if status is None else frame.clock.moment(timing.tick(status))
    Progress(reading, dates, timing, status_date).apply(entries)
    keep_typed_starts(reading, timing, entries, links)
    _compare_links_with_dates(reading, references, links)
    tasks = [_task(entry, frame) for entry in entries]
    resources, warnings = to_resources(reading, roster, tasks, frame.scale)
    kept, setting = keep_columns(source, reading, entries, timing.edited), reading.layout.setting
    project = Project(
        tasks,
        resources,
        to_links(links, frame.scale),
        name=setting("name") or PurePath(source.name).stem,
        start=_start(frame, reading, entries),
        calendars=list(frame.calendars.values()),
        hours_per_day=frame.scale.hours_per_day if frame.start else 8,
        status_date=status_date,
        retained_logic=key(setting("retained_logic")) in YES,
        notes=reading.notes,
        overhead=reading.numbers.read(setting("overhead") or 0),
        warnings=[*doubts(reading.table), *reading.warnings.messages(), *warnings],
        source=kept,
    )
    return project if dates.timed or not project.dated else _with_times_of_day(project)


def _compare_links_with_dates(reading: Reading, references: References, links: list[TypedLink]) -> None:
    """A few broken links are ordinary. If most are, the links or the dates may be misread."""
    broken = []
    for before, after in (
        (references.by_id[link[0]], references.by_id[link[1]]) for link in links[:500] if link[2] == PLAIN
    ):
        finish, start = (
            before.fields.get("saved_finish"),
            after.fields.get("actual_start", after.fields.get("saved_start")),
        )
        if finish is not None and start is not None and before.duration and after.duration:
            broken.append(start < finish and after.label)
    for label in filter(None, broken) if 2 * broken.count(False) < len(broken) else ():
        reading.warnings.add("In most links with dates, a task starts before its predecessor finishes", label)


def _active(
    reading: Reading, references: References, links: list[TypedLink]
) -> tuple[list[Entry], list[TypedLink]]:
    """Inactive tasks go, with their links. A summary stays while it has an active task."""
    entries = list(references.by_id.values())
    inactive = {row for row, text in enumerate(reading.table.texts("active")) if text and key(text) in NO}
    if not inactive:
        return entries, links
    staying: set[str] = set()
    for entry in entries:
        above = None if entry.summary or entry.row in inactive else entry.id
        while above is not None and above not in staying:
            staying.add(above)
            above = references.by_id[above].parent
    for entry in entries:
        if entry.id not in staying:
            reading.warnings.add("Inactive tasks were left out, with their links", entry.label)
    return [each for each in entries if each.id in staying], [
        each for each in links if staying.issuperset(each[:2])
    ]


def _start(frame: TimeFrame, reading: Reading, entries: list[Entry]) -> datetime | None:
    """Where no task has a typed start, finishes and durations may reach before the frame's."""
    if frame.start is None or reading.options.start:
        return frame.start
    planned = (each.fields for each in entries if not each.summary and "actual_start" not in each.fields)
    return min([frame.start, *(fields["saved_start"] for fields in planned if "saved_start" in fields)])


def _task(entry: Entry, frame: TimeFrame) -> Task:
    if not entry.other_modes:
        return Task(
            entry.id, entry.duration, entry.demands, name=entry.name, parent=entry.parent, **entry.fields
        )
    modes = [Mode(entry.duration, entry.demands)]
    for length, demands in entry.other_modes:
        if length and length.elapsed != ("elapsed" in entry.fields):
            raise InputError(
                f"Task {entry.label} has modes in elapsed and in working time; use one kind.", entry.id
            )
        modes.append(Mode(length.amount(frame.scale) if length else entry.duration, demands))
    return Task(entry.id, name=entry.name, modes=modes, parent=entry.parent, **entry.fields)


def _with_times_of_day(project: Project) -> Project:
    tasks = [task for task in work_tasks(project) if task.saved_start is not None]
    whole_days = all(task.duration and type(task.duration) is int and not task.elapsed for task in tasks)
    if not tasks or (
        whole_days
        and all(type(link.lag or 0) is int and not (link.percent or link.elapsed) for link in project.links)
    ):
        return project
    clock = project.clock
    slots = {task.id: Slot(clock.tick(task.saved_start), clock.tick(task.saved_finish)) for task in tasks}  # type: ignore[arg-type]
    if not (moved := set_times_of_day(project, slots)):
        return project
    settled = [
        replace(task, saved_start=clock.moment(slot.start), saved_finish=clock.moment(slot.finish))
        if (slot := moved.get(task.id))
        else task
        for task in project.tasks
    ]
    return replace(project, tasks=settled)
