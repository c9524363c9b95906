"""Put a project together from the parts of a file."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime

from tautplan.errors import InputError
from tautplan.formats.capacities import settle_capacities
from tautplan.formats.mspdi.document import parse
from tautplan.formats.mspdi.levelling_constraints import own_constraint
from tautplan.formats.mspdi.reading.calendars import Calendars
from tautplan.formats.mspdi.reading.links import read_links
from tautplan.formats.mspdi.reading.outline import Row, is_project_row, read_rows
from tautplan.formats.mspdi.reading.resources import ResourceSheet, read_resources
from tautplan.formats.mspdi.reading.tasks import TaskReader
from tautplan.formats.mspdi.reading.work import WorkReader
from tautplan.formats.mspdi.record import Record
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.formats.xml_tree import as_utf8, decode
from tautplan.model.calendar import DAY
from tautplan.model.link import Link
from tautplan.model.project import Project, Source
from tautplan.model.task import Task

FORMAT = "mspdi"
_USUAL_DAY = 480
_FROM_FINISH = "The plan is scheduled from its finish, which is not honoured: it is levelled from its start."
_RELEVELLED = "The delays of an earlier levelling do not bind"


@dataclass
class ReadFile:
    """A project, and the records that it was read from."""

    root: Record
    rows: Mapping[str, Row]
    pool: ResourceSheet
    project: Project
    start: datetime
    """The file's own start date. The project's is earlier if tasks lie before it."""


@dataclass
class _Remarks:
    notes: Tally = field(default_factory=Tally)
    warnings: Tally = field(default_factory=Tally)


def read(source: Source, options: ReadOptions) -> Project:
    decoded = decode(source.data, options.encoding)
    # A writer decodes the source again, and is not told the option.
    data = source.data if options.encoding is None else as_utf8(decoded.text)
    source = replace(source, data=data, format=FORMAT)
    return read_file(parse(decoded.text).root, options, source, decoded.notes).project


def read_file(
    root: Record, options: ReadOptions, source: Source | None = None, notes: Sequence[str] = ()
) -> ReadFile:
    remarks = _Remarks()
    rows = read_rows(root, remarks.notes)
    scheduled = {row.id: row for row in rows.values() if row.active and not is_project_row(row)}
    if not scheduled:
        raise InputError("The plan has no active tasks; add some, or check that this is the right file.")
    start = _start(root, scheduled)
    calendars = Calendars(root, start, remarks.warnings)
    pool = read_resources(root, calendars, remarks.notes)
    task_calendars = {row.id: calendars.of(row.record, row.label) for row in scheduled.values()}
    frame = _frame(root, scheduled, start, calendars, pool)
    work = WorkReader(frame.clock, pool, remarks.warnings)
    reader = TaskReader(frame, work, scheduled.values(), remarks.warnings)
    try:
        tasks = [reader.read(row, task_calendars[row.id]) for row in scheduled.values()]
        links = list(read_links(rows, scheduled, frame.clock.ticks_per_unit, remarks.warnings))
        first, tasks = _allow_early_tasks(start, tasks, links)
        resources, tasks, raised = settle_capacities(frame.resources, tasks, options, pool.without_capacity)
        held = _note_earlier_levelling(scheduled, remarks.notes)
        backward = [] if root.flag("ScheduleFromStart", True) else [_FROM_FINISH]
        project = replace(
            frame,
            tasks=tasks,
            resources=resources,
            links=links,
            start=first,
            notes=[*notes, *_assumptions(root, start), *remarks.notes.messages()],
            warnings=[*backward, *remarks.warnings.messages(), *raised],
            source=source and replace(source, levelled=held),
        )
    except InputError as error:
        row = rows.get(error.task or "")
        raise error.at(f"Line {row.record.element.sourceline}") if row else error from None
    return ReadFile(root, rows, pool, project, start)


def _start(root: Record, rows: Mapping[str, Row]) -> datetime:
    if start := root.date("StartDate", any_date=True):
        return start
    if saved := [start for row in rows.values() if (start := row.record.date("Start"))]:
        return min(saved)
    raise root.fault("StartDate", "add one, since no task has a Start either")


def _frame(
    root: Record, rows: Mapping[str, Row], start: datetime, calendars: Calendars, pool: ResourceSheet
) -> Project:
    """The project without tasks. It starts early enough for its clock to measure any of them."""
    minutes_per_day = root.whole("MinutesPerDay") or _USUAL_DAY
    if not 0 < minutes_per_day <= DAY:
        raise root.fault("MinutesPerDay", f"give a number from 1 to {DAY}")
    saved = (row.record.date("ActualStart") or row.record.date("Start") for row in rows.values())
    return Project(
        resources=list(pool.resources.values()),
        name=root.text("Title") or root.text("Name"),
        start=min([start, *(moment for moment in saved if moment and start.year - moment.year < 100)]),
        calendars=list(calendars.used.values()),
        calendar=calendars.default,
        hours_per_day=minutes_per_day / 60,
        status_date=root.date("StatusDate"),
    )


def _allow_early_tasks(start: datetime, tasks: list[Task], links: list[Link]) -> tuple[datetime, list[Task]]:
    """In MS Project a constraint or a link can put a task before the project's start.

    The project then starts with that task, and the file's start date binds the others.
    """
    before = {
        task.id: task.saved_start
        for task in tasks
        if isinstance(task.saved_start, datetime) and task.saved_start < start and task.actual_start is None
    }
    drawn = {link.successor for link in links if not link.to_start or (link.lag or 0) < 0}
    drawn |= {task.id for task in tasks if task.start_no_earlier or task.finish_no_earlier}
    summaries = {task.parent for task in tasks}
    if not (early := before.keys() & drawn - summaries):
        return start, tasks
    early |= before.keys() & {link.successor for link in links}
    return min(before[task_id] for task_id in early), [
        task
        if task.id in early or task.id in summaries
        else replace(task, start_no_earlier=max(start, task.start_no_earlier or start))
        for task in tasks
    ]


def _note_earlier_levelling(rows: Mapping[str, Row], notes: Tally) -> bool:
    """Gives whether the plan has levelling constraints of ours."""
    held = {row.id for row in rows.values() if own_constraint(row.record).displaced}
    for row in rows.values():
        if row.id in held or row.record.number("LevelingDelay"):
            notes.add(_RELEVELLED, row.label)
    return bool(held)


def _assumptions(root: Record, start: datetime) -> list[str]:
    notes = []
    if not root.text("StartDate"):
        notes.append(f"The file has no start date, so the plan starts on {start:%Y-%m-%d}.")
    if not any(root.listed("Calendar")):
        notes.append("The file has no calendar, so work runs Monday to Friday, 8 to 12 and 13 to 17.")
    return notes
