"""Write a result into the `.gan` file that its plan came from."""

from dataclasses import replace
from datetime import datetime
from math import ceil
from typing import cast

from lxml import etree
from lxml.etree import _Element as Element

from tautplan.errors import InputError
from tautplan.formats.capacities import given_resources
from tautplan.formats.edits import Edits
from tautplan.formats.ganttproject.attributes import flag, number
from tautplan.formats.ganttproject.marks import remove_marks, set_dates, set_marked_dates
from tautplan.formats.ganttproject.reader import FORMAT, PRIORITIES, read, task_elements
from tautplan.formats.options import ReadOptions, apply_options, options_of
from tautplan.formats.tally import Tally
from tautplan.formats.write_warning import warn_of_loss
from tautplan.formats.xml_tree import decode, parse_xml
from tautplan.model.precedence import Precedence
from tautplan.model.project import Project, Source
from tautplan.model.schedule import Schedule, Slot, to_slots, work_tasks
from tautplan.model.task import Task
from tautplan.model.values import Moment
from tautplan.result import Result

_USE_XML = "Write MS Project XML instead (.xml), which GanttProject imports."


def write_result(result: Result) -> bytes:
    return _write(result.project, result.schedule)


def write_project(project: Project) -> bytes:
    return _write(project, None)


def as_read(project: Project) -> Project:
    """What the project's file gives. Refuses a project that has none, or now has other tasks or links."""
    source = project.source
    if source is None or source.format != FORMAT:
        raise InputError(
            f"A .gan file is written only as an edit of the one that a plan came from. {_USE_XML}"
        )
    options = replace(options_of(source), encoding=None)
    before = apply_options(read(source, options), options)
    if project.task_by_id.keys() != before.task_by_id.keys() or project.links != before.links:
        raise InputError(f"The tasks or links are no longer those of {source.name}. {_USE_XML}")
    return before


def _write(project: Project, schedule: Schedule | None) -> bytes:
    before = as_read(project)
    assert before.source is not None
    edits = Edits(project, before, before.tasks, before.resources)
    if any(each.peak_capacity != 1 for each in given_resources(project, before.resources)):
        warn_of_loss("GanttProject has no capacities, and shows any load above 100% as an overload.")
    data = before.source.data
    saved = {task.id: (task.saved_start, task.saved_finish) for task in work_tasks(before)}
    if edits.tasks or (schedule and any(schedule[key][:2] != dates for key, dates in saved.items())):
        root = parse_xml(decode(data).text)
        elements = task_elements(root)
        if schedule:
            remove_marks(root)
        for key, names in edits.tasks.items():
            _write_edit(elements[key], project.task_by_id[key], names)
        if schedule:
            _write_dates(root, elements, project, to_slots(project, schedule))
        data = etree.tostring(root.getroottree(), encoding="UTF-8", xml_declaration=True) + b"\n"
    if edits:
        edits.warn_of_lost(read(Source(before.source.name, data), ReadOptions()), "GanttProject")
    return data


def _write_edit(element: Element, task: Task, names: set[str]) -> None:
    if "duration" in names and not task.modes:
        element.set("duration", str(ceil(task.duration)))
        element.set("meeting", "false" if task.duration else "true")
    if "priority" in names:
        element.set("priority", min(PRIORITIES, key=lambda code: abs(PRIORITIES[code] - task.priority)))
    if "start_no_earlier" in names:
        set_dates(element, {"thirdDate": _day(task.start_no_earlier) if task.start_no_earlier else ""})


def _write_dates(
    root: Element, elements: dict[str, Element], project: Project, slots: dict[str, Slot]
) -> None:
    """A strong link would pull a task forward again, so one that waits gets an earliest begin."""
    clock, precedence, losses = project.clock, Precedence(project), Tally()
    time, day = clock.project_time, clock.ticks_per_unit
    linked = {link.successor for link in project.links}
    for task in project.tasks:
        slot, element = slots[task.id], elements[task.id]
        first, last = time.worked(slot.start) - time.worked(0), time.worked(slot.finish) - time.worked(0)
        start = _day(clock.moment(time.next_start(slot.start)))
        days = -(-last // day) - first // day if last > first else 0
        if task.id in project.children:
            set_dates(element, {"start": start, "duration": str(days)})
        elif task.actual_finish is None:
            if days != ceil(task.duration):
                losses.add(
                    "GanttProject cannot split a task, so one that pauses is written longer", task.label
                )
            elif first % day or last % day:
                losses.add(
                    "GanttProject counts whole days, so parts of a day are rounded outwards", task.label
                )
            waits = task.id in linked and task.actual_start is None and precedence.waits(task, slots)
            dates = {
                "start": start,
                "duration": str(days) if days != number(element, "duration") and days else "",
            }
            if waits or (task.id not in linked and flag(element, "thirdDate-constraint")):
                dates["thirdDate"] = start
            set_marked_dates(root, element, dates)
    for message in losses.messages():
        warn_of_loss(message)


def _day(moment: Moment) -> str:
    return cast(datetime, moment).date().isoformat()
