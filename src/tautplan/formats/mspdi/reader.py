"""Put a project together from the parts of a file."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from tautplan.errors import InputError
from tautplan.formats.capacities import settle_capacities
from tautplan.formats.mspdi.document import parse
from tautplan.formats.mspdi.levelling_constraints import is_levelled
from tautplan.formats.mspdi.reading.calendars import Calendars
from tautplan.formats.mspdi.reading.earlier_levelling import has_levelling_delay
from tautplan.formats.mspdi.reading.early_tasks import allow_early_tasks
from tautplan.formats.mspdi.reading.links import read_links, wait_for_other_projects
from tautplan.formats.mspdi.reading.loose_links import LooseLinks
from tautplan.formats.mspdi.reading.outline import Row, is_project_row, read_rows
from tautplan.formats.mspdi.reading.percent_durations import restate_percent_durations
from tautplan.formats.mspdi.reading.resources import ResourceSheet, read_resources
from tautplan.formats.mspdi.reading.tasks import ReadTasks, TaskReader
from tautplan.formats.mspdi.reading.whole_days import add_times_of_day
from tautplan.formats.mspdi.record import Record
from tautplan.formats.options import ReadOptions, apply_options, options_of, without_limits
from tautplan.formats.tally import Tally
from tautplan.formats.xml_tree import as_utf8, decode
from tautplan.model.calendar import DAY
from tautplan.model.link import Link
from tautplan.model.notice import Notice
from tautplan.model.project import Project, Source
from tautplan.model.resource import Resource

FORMAT = "mspdi"
_DELAYED = re.compile(rb"LevelingDelay>\s*[1-9]")
_USUAL_DAY = 480
_CANNOT_LEVEL = 'Resources with "Can Level: No" are not levelled, unless --level-resources names them'
_WHOLE_DAYS = "The file gives days without times, so work starts in the morning and ends in the evening."
_IN_PERCENT = "Durations in percent were read as the working time between their saved dates."
_RELEVELLED = "The delays of an earlier levelling do not bind"


@dataclass
class ReadFile:
    """A project, and the records that it was read from."""

    root: Record
    rows: Mapping[str, Row]
    sheet: ResourceSheet
    project: Project
    start: datetime
    """The file's own start date. The project's is earlier if tasks lie before it."""
    bridges: Collection[Link]
    """The links that stand for a chain through inactive tasks."""
    tasks: ReadTasks


def read(source: Source, options: ReadOptions, *, converted: bool = False) -> Project:
    """XML that was `converted` from another format is no user's file, so it may be kept as it was read."""
    decoded = decode(source.data, options.encoding)
    # A writer decodes the source again, and is not told the option.
    data = source.data if options.encoding is None else as_utf8(decoded.text)
    document = parse(decoded.text)
    project = read_file(
        document.root, options, replace(source, data=data, format=FORMAT), decoded.notes
    ).project
    if converted and project.source and {_WHOLE_DAYS, _IN_PERCENT} & set(project.notes):
        return replace(project, source=replace(project.source, data=document.to_bytes()))
    return project


def read_as_saved(project: Project) -> Project:
    """A project that was read from XML, with the work of each task just as the file has it."""
    source = project.source
    assert source is not None
    if not _DELAYED.search(source.data.replace(b"\0", b"")):
        return project
    options = options_of(source)
    file = read_file(parse(decode(source.data).text).root, options, source, close_up=False)
    return replace(apply_options(file.project, options), notes=project.notes, warnings=project.warnings)


def read_file(
    root: Record,
    options: ReadOptions,
    source: Source | None = None,
    notes: Sequence[str] = (),
    *,
    close_up: bool = True,
) -> ReadFile:
    """To `close_up` is to take the delays and pauses of an earlier levelling out of the tasks' work."""
    noted, warnings = Tally(), Tally()
    rows = read_rows(root, noted, warnings)
    scheduled = {row.id: row for row in rows.values() if row.active and not is_project_row(row)}
    if not scheduled:
        raise InputError("The plan has no active tasks; add some, or check that this is the right file.")
    start = _start(root, scheduled)
    calendars = Calendars(root, start, warnings)
    sheet = read_resources(root, calendars, _hours_per_day(root), noted, warnings)
    task_calendars = {row.id: calendars.of(row.record, row.label) for row in scheduled.values()}
    frame = _frame(root, scheduled, start, calendars, sheet)
    notes = [*notes, *_assumptions(root, start, options)]
    if add_times_of_day(scheduled.values(), frame.clock):
        notes.append(_WHOLE_DAYS)
    if restate_percent_durations(scheduled.values(), frame.clock):
        notes.append(_IN_PERCENT)
    reader = TaskReader(frame, sheet, options, warnings, close_up=close_up)
    try:
        as_read = reader.read_all(scheduled, task_calendars, start, root.date("StatusDate"))
        tasks = [wait_for_other_projects(task, rows) for task in as_read.by_id.values()]
        links, bridges = read_links(rows, scheduled, frame.clock.ticks_per_unit, warnings)
        if bridges or any(row.has_manual_summary for row in scheduled.values()):
            # Demands are not yet trimmed, so this project has no capacities for them to exceed.
            unlinked = replace(frame, tasks=tasks, resources=without_limits(frame.resources, sheet.resources))
            tasks, links = LooseLinks(unlinked, rows, noted, warnings).settle(links, bridges)
        # From the finish, the start is an outcome and binds nothing.
        first, tasks = (frame.start, tasks) if frame.finish else allow_early_tasks(start, tasks, links)
        settled = settle_capacities(frame.resources, tasks, options, sheet.without_capacity, sheet.unlevelled)
        _note_unlevelled(sheet, settled.resources, noted)
        levelled = _note_earlier_levelling(scheduled, noted)
        project = replace(
            frame,
            tasks=settled.tasks,
            resources=settled.resources,
            links=links,
            start=first,
            status_date=options.status(root.date("StatusDate")),
            notes=[*notes, *noted.messages()],
            warnings=[*warnings.messages(), *settled.warnings],
            source=source and replace(source, levelled=levelled),
        )
    except InputError as error:
        row = rows.get(error.task or "")
        raise error.at(f"Line {row.record.element.sourceline}") if row else error from None
    return ReadFile(root, rows, sheet, project, start, frozenset(bridges), as_read)


def _start(root: Record, rows: Mapping[str, Row]) -> datetime:
    if start := root.date("StartDate", any_date=True):
        return start
    if saved := [start for row in rows.values() if (start := row.record.date("Start"))]:
        return min(saved)
    if not root.flag("ScheduleFromStart", True) and (finish := root.date("FinishDate")):
        return finish
    raise root.fault("StartDate", "add one, since no task has a Start either")


def _finish(root: Record, rows: Mapping[str, Row]) -> datetime:
    saved = (finish for row in rows.values() if (finish := row.record.date("Finish")))
    if finish := root.date("FinishDate") or max(saved, default=None):
        return finish
    raise root.fault("FinishDate", "add one, since the plan is scheduled from its finish")


def _hours_per_day(root: Record) -> float:
    minutes = root.whole("MinutesPerDay") or _USUAL_DAY
    if not 0 < minutes <= DAY:
        raise root.fault("MinutesPerDay", f"give a number from 1 to {DAY}")
    return minutes / 60


def _frame(
    root: Record, rows: Mapping[str, Row], start: datetime, calendars: Calendars, sheet: ResourceSheet
) -> Project:
    """The project without tasks. It starts early enough for its clock to measure any of them."""
    saved = (row.record.date("ActualStart") or row.record.date("Start") for row in rows.values())
    return Project(
        resources=list(sheet.resources.values()),
        name=root.text("Title") or root.text("Name"),
        start=min([start, *(moment for moment in saved if moment and start.year - moment.year < 100)]),
        calendars=list(calendars.used.values()),
        calendar=calendars.default,
        hours_per_day=_hours_per_day(root),
        finish=None if root.flag("ScheduleFromStart", True) else _finish(root, rows),
    )


def _note_unlevelled(sheet: ResourceSheet, resources: Sequence[Resource], notes: Tally) -> None:
    for resource in resources:
        if resource.id in sheet.unlevelled and not resource.levelled:
            notes.add(
                _CANNOT_LEVEL, resource.name, "resource", option="level_resources", resource=resource.id
            )


def _note_earlier_levelling(rows: Mapping[str, Row], notes: Tally) -> bool:
    """Gives whether the plan has levelling constraints of ours."""
    held = {row.id for row in rows.values() if is_levelled(row.record)}
    for row in rows.values():
        if row.id in held or has_levelling_delay(row):
            notes.add(_RELEVELLED, row.label)
    return bool(held)


def _assumptions(root: Record, start: datetime, options: ReadOptions) -> list[str]:
    notes = []
    if not root.text("StartDate"):
        notes.append(f"The file has no start date, so the plan starts on {start:%Y-%m-%d}.")
    if not any(root.listed("Calendar")):
        notes.append("The file has no calendar, so work runs Monday to Friday, 8 to 12 and 13 to 17.")
    if (status := root.date("StatusDate")) and options.status_date is None:
        text = (
            f"As in MS Project, unfinished work may lie before the status date of {status:%Y-%m-%d}; "
            "--status-date file reschedules it from there."
        )
        notes.append(Notice(text, option="status_date"))
    return notes
