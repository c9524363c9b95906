"""Write MS Project XML for a project that has no such source."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from lxml import etree

from tautplan.errors import InputError
from tautplan.formats.mspdi import schema
from tautplan.formats.mspdi.document import Document
from tautplan.formats.mspdi.levelling_constraints import LevellingConstraints
from tautplan.formats.mspdi.reader import read_file
from tautplan.formats.mspdi.reading.resources import write_capacity
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.writing.needs_constraint import constrain_tasks
from tautplan.formats.mspdi.writing.new_file.calendars import add_calendar, with_common_calendars
from tautplan.formats.mspdi.writing.new_file.dating import UNDATED_START, in_chosen_modes, with_dates
from tautplan.formats.mspdi.writing.new_file.names import (
    LONGEST_CALENDAR_NAME,
    LONGEST_NAME,
    calendar_names,
    resource_names,
)
from tautplan.formats.mspdi.writing.new_file.tasks import TaskWriter, Uids
from tautplan.formats.mspdi.writing.task_fields import bound_by_status_date
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.formats.write_warning import warn_of_loss
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, Slot, saved_schedule, to_slots
from tautplan.model.task import Task

_PROJECT_2010 = 14
_UNDATED = (
    f"The project has no dates, so each period is written as a working day from {UNDATED_START:%Y-%m-%d}."
)


def write_new_file(project: Project, schedule: Schedule) -> bytes:
    if not project.tasks:
        raise InputError("The project has no tasks; add some.")
    losses, slots = Tally(), to_slots(project, schedule)
    project = in_chosen_modes(project, slots, losses)
    messages = []
    if not project.dated:
        project, slots = with_dates(project, slots)
        messages.append(_UNDATED)
    root = _build(with_common_calendars(bound_by_status_date(project), losses), slots, losses)
    # What a recalculation would move depends on what the file says, so that is read back.
    file = read_file(root, ReadOptions())
    if (saved := saved_schedule(file.project)) is not None:
        constrain_tasks(file, to_slots(file.project, saved), LevellingConstraints(root))
    for message in (*messages, *losses.messages()):
        warn_of_loss(message)
    return Document(root).to_bytes()


def _build(project: Project, slots: dict[str, Slot], losses: Tally) -> Record:
    clock = project.clock
    calendars = project.calendars or [clock.project_calendar]
    calendar_uids: dict[str | None, int] = {each.id: uid for uid, each in enumerate(calendars, 1)}
    calendar_uids[None] = calendar_uids[clock.project_calendar.id]
    rows = list(_outline(project, [task for task in project.tasks if task.parent is None], ""))
    uids = Uids(
        number_ids([task.id for task, _ in rows]),
        number_ids([each.id for each in project.resources]),
        calendar_uids,
    )

    root = Record(etree.Element(f"{{{schema.NAMESPACE}}}Project", nsmap={None: schema.NAMESPACE}))  # type: ignore[dict-item]
    root.extend(
        SaveVersion=_PROJECT_2010,
        Title=project.name[:LONGEST_NAME] or None,
        ScheduleFromStart=project.finish is None,
        StartDate=project.start,
        FinishDate=project.finish or clock.moment(max(slot.finish for slot in slots.values())),
        CurrencyCode="USD",  # The schema demands one.
        CalendarUID=calendar_uids[None],
        MinutesPerDay=clock.ticks_per_unit,
        MinutesPerWeek=clock.ticks_per_unit * (len(clock.project_calendar.week) or 5),
        DaysPerMonth=20,
        DurationFormat=schema.DAYS,
        HonorConstraints=1,
        StatusDate=project.status_date,
        NewTasksAreManual=0,
        ProjectExternallyEdited=0,  # Or else MS Project works the durations out anew.
    )
    if any(str(uid) != task_id for task_id, uid in uids.tasks.items()):
        fields = root.append("ExtendedAttributes")
        fields.append(
            "ExtendedAttribute",
            FieldID=schema.SOURCE_ID_FIELD,
            FieldName="Text1",
            Alias=schema.SOURCE_ID_ALIAS,
        )
    calendar_list = root.append("Calendars")
    for uid, (calendar, name) in enumerate(zip(calendars, calendar_names(calendars, losses), strict=True), 1):
        add_calendar(calendar_list, uid, name, calendar, losses)

    task_list = root.append("Tasks")
    _add_resources(root.append("Resources"), calendar_list, project, uids, losses)
    writer, assignment_list = TaskWriter(project, slots, uids, losses), root.append("Assignments")
    for task, number in rows:
        writer.add_task(task_list, assignment_list, task, number)
    return root


def _outline(project: Project, tasks: Sequence[Task], prefix: str) -> Iterator[tuple[Task, str]]:
    """Each task with its outline number, a summary before the tasks under it."""
    for position, task in enumerate(tasks, 1):
        yield task, f"{prefix}{position}"
        yield from _outline(project, project.children.get(task.id, ()), f"{prefix}{position}.")


def number_ids(ids: list[str]) -> dict[str, int]:
    """An id that can be a UID stays. The others get the numbers that are left."""
    kept = {
        each: int(each)
        for each in ids
        if each.isascii() and each.isdigit() and each[0] != "0" and len(each) < 7
    }
    free = (uid for uid in range(1, len(ids) + len(kept) + 1) if str(uid) not in kept)
    return {each: kept.get(each) or next(free) for each in ids}


def _add_resources(resources: Record, calendars: Record, project: Project, uids: Uids, losses: Tally) -> None:
    all_at_once: Counter[str] = Counter()
    for task in project.tasks:
        all_at_once.update(task.demands)
    names = resource_names(project.resources, losses)
    for position, (resource, name) in enumerate(zip(project.resources, names, strict=True), 1):
        kind = schema.WORK if resource.renewable else schema.MATERIAL
        record = resources.append(
            "Resource", UID=uids.resources[resource.id], ID=position, Name=name, Type=kind, IsNull=0
        )
        if resource.rate:
            record.extend(StandardRate=resource.rate / (project.hours_per_day if resource.renewable else 1))
        if not resource.renewable:
            if resource.capacity is not None:
                losses.add(
                    "Budgets were written as materials, which have no limit", resource.name, "resource"
                )
            continue
        own_calendar = len(uids.calendars) + position
        base = uids.calendars[resource.calendar]
        calendars.append(
            "Calendar",
            UID=own_calendar,
            Name=name[:LONGEST_CALENDAR_NAME],
            IsBaseCalendar=0,
            BaseCalendarUID=base,
        )
        record.extend(CalendarUID=own_calendar)
        record.set("CanLevel", resource.levelled)
        if resource.capacity is None:
            resource = replace(resource, capacity=max(1, all_at_once[resource.id]))
        write_capacity(record, resource)
