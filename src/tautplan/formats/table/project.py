"""Make a project of a task list whose columns have their roles."""

from datetime import datetime
from pathlib import PurePath

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.roles import doubts, missing
from tautplan.formats.table.columns.side_tables import Layout
from tautplan.formats.table.sheets.cells import key
from tautplan.formats.table.tasks.fields import read_fields
from tautplan.formats.table.tasks.links import compare_links_with_dates, read_links, to_links
from tautplan.formats.table.tasks.modes import read_work
from tautplan.formats.table.tasks.other_columns import keep_columns
from tautplan.formats.table.tasks.outline import read_outline
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.tasks.resources import read_roster, to_resources
from tautplan.formats.table.tasks.rows import active_entries, read_entries
from tautplan.formats.table.timing.constraints import Progress, apply_limits, keep_typed_starts
from tautplan.formats.table.timing.date_columns import DateColumns
from tautplan.formats.table.timing.saved_dates import SavedDates, read_calendars
from tautplan.formats.table.timing.time_frame import TimeFrame, read_frame
from tautplan.formats.table.timing.time_of_day import with_times_of_day
from tautplan.formats.table.words import YES
from tautplan.model.project import Project, Source
from tautplan.model.task import Mode, Task


def to_project(source: Source, layout: Layout, options: ReadOptions) -> Project:
    reading, table = Reading(layout, options), layout.tasks
    if not table.rows:
        raise InputError(f"{table.sheet.place(table.first - 1)} is a header with no tasks; add some.")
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
    links, active = read_links(reading, references), active_entries(reading, references.by_id)
    entries = [*active.values()]
    if active is not references.by_id:
        links = [each for each in links if each[0] in active and each[1] in active]
    roster = read_roster(reading)
    read_work(reading, references, entries, roster)
    dates = DateColumns(reading)
    frame = read_frame(reading, dates, entries, links)
    read_fields(reading, entries, roster, frame.scale)
    read_calendars(reading, frame, entries, roster)
    timing = SavedDates(reading, frame, dates, roster)
    timing.apply(entries)
    apply_limits(reading, dates, timing, entries)
    Progress(reading, dates, timing).apply(entries)
    keep_typed_starts(reading, frame.start or 0, entries, links)
    compare_links_with_dates(reading, references.by_id, links)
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
        status_date=timing.status_date(),
        retained_logic=key(setting("retained_logic")) in YES,
        notes=reading.notes,
        overhead=reading.numbers.read(setting("overhead") or 0),
        warnings=[*doubts(reading.table), *reading.warnings.messages(), *warnings],
        source=kept,
    )
    return project if dates.timed or not project.dated else with_times_of_day(project)


def _start(frame: TimeFrame, reading: Reading, entries: list[Entry]) -> datetime | None:
    """Where no task has a typed start, finishes and durations may reach before the frame's."""
    if frame.start is None or reading.options.start:
        return frame.start
    planned = (each.fields for each in entries if not each.summary and "actual_start" not in each.fields)
    return min([frame.start, *(fields["saved_start"] for fields in planned if "saved_start" in fields)])


def _task(entry: Entry, frame: TimeFrame) -> Task:
    duration, fields = entry.duration, entry.fields
    fields["name"], fields["parent"] = entry.name, entry.parent
    if not entry.other_modes:
        return Task(entry.id, duration, entry.demands, **fields)
    if any(length and length.elapsed != ("elapsed" in fields) for length, _ in entry.other_modes):
        raise InputError(f"Task {entry.label} has modes in elapsed and working time; use one kind.", entry.id)
    others = (Mode(own.amount(frame.scale) if own else duration, units) for own, units in entry.other_modes)
    return Task(entry.id, modes=[Mode(duration, entry.demands), *others], **fields)
