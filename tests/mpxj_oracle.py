"""MPXJ as a second opinion on plan files. Nothing here uses Tautplan's readers, calendars or checker."""

from collections import defaultdict
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tautplan.errors import InputError
from tautplan.formats.java import java_class


def java(name):
    """A Java class. Skips the test where Java or MPXJ is absent."""
    try:
        return java_class(name)
    except InputError as error:
        pytest.skip(f"MPXJ is not available: {error}")


def read_all(file):
    """Every project in a file, given as a path or as bytes."""
    data = file if isinstance(file, bytes) else Path(file).read_bytes()
    stream = java("java.io.ByteArrayInputStream")(data)
    plans = list(java("org.mpxj.reader.UniversalProjectReader")().readAll(stream))
    assert plans, "MPXJ does not recognise the file"
    return plans


def read(file):
    """The first project in a file that has any work."""
    plans = read_all(file)
    return next((plan for plan in plans if work_tasks(plan)), plans[0])


def moment(java_time):
    return None if java_time is None else datetime.fromisoformat(str(java_time))


def is_primavera(plan):
    return str(plan.getProjectProperties().getFileApplication()) == "Primavera"


def task_id(task):
    """The activity code in a Primavera file, and otherwise the UID."""
    return str(task.getActivityID() if is_primavera(task.getParentFile()) else task.getUniqueID())


def work_tasks(plan):
    """The active tasks or activities; no summaries or WBS nodes."""
    if is_primavera(plan):
        return [task for task in plan.getTasks() if task.getActivityType() is not None]
    return [
        task
        for task in plan.getTasks()
        if task.getActive() and not (task.hasChildTasks() or task.getNull() or task.getUniqueID() == 0)
    ]


def dates(plan):
    """The start and finish of each task that does work, by id."""
    return {task_id(task): (moment(task.getStart()), moment(task.getFinish())) for task in work_tasks(plan)}


def recalculate(plan, start=None):
    """Schedule the plan in place, as its own tool would without levelling, and give the new dates."""
    properties = plan.getProjectProperties()
    primavera = is_primavera(plan)
    if start is not None:
        begin = java("java.time.LocalDateTime").parse(start.isoformat())
    else:
        begin = (primavera and properties.getPlannedStart()) or properties.getStartDate()
    for task in () if primavera else work_tasks(plan):
        if task.getActualDuration() is None:  # MPXJ leaves a zero out of its files, and then misses it.
            none = java("org.mpxj.Duration").getInstance(0, java("org.mpxj.TimeUnit").HOURS)
            task.setActualDuration(none)
    java(f"org.mpxj.cpm.{'Primavera' if primavera else 'Microsoft'}Scheduler")().schedule(plan, begin)
    return dates(plan)


def overloads(*plans, capacities=None):
    """Each (resource name, moment, load, capacity) at which unfinished work needs more than there is.

    `capacities` replaces the file's, by resource name; None is unlimited. Units are 1 for 100%.
    """
    capacities = capacities or {}
    changes, resources = defaultdict(lambda: defaultdict(float)), {}
    for plan in plans:
        for task in work_tasks(plan):
            for resource, units, spans in _uses(task):
                resources[key := int(resource.getUniqueID())] = resource
                for start, finish in spans:
                    changes[key][start] += units
                    changes[key][finish] -= units
    found = []
    for key, steps in changes.items():
        name, load = str(resources[key].getName()), 0.0
        periods = _availability(resources[key], is_primavera(plans[0]))
        for when in sorted({*steps, *(start for start, _ in periods)}):
            load += steps.get(when, 0)
            in_file = [units for start, units in periods if start <= when][-1]
            capacity = capacities.get(name, in_file)
            if capacity is not None and load > capacity + 1e-4:
                found.append((name, when, round(load, 6), capacity))
    return found


def _uses(task):
    """Each levelled resource of a task, with its units and the stretches in which the task holds it."""
    if task.getActualFinish() is not None or str(task.getActivityType()) in (
        "LEVEL_OF_EFFORT",
        "WBS_SUMMARY",
    ):
        return
    if is_primavera(task.getParentFile()):
        yield from _primavera_uses(task)
        return
    start = task.getStart()
    if task.getActualStart() is not None:
        start = task.getResume() or start
    if start is None or task.getFinish() is None:
        return
    for assignment in task.getResourceAssignments():
        resource = assignment.getResource()
        if resource is None or str(resource.getType().name()) not in ("WORK", "NON_LABOR"):
            continue
        calendar = assignment.getEffectiveCalendar()
        elapsed = task.getDuration() is not None and task.getDuration().getUnits().isElapsed()
        units = float(assignment.getUnits() or 0) / 100
        for first, last, work in _stretches(assignment, start):
            spans = (
                [(moment(first), moment(last))] if elapsed else list(_working_spans(calendar, first, last))
            )
            minutes = sum((end - begin) / timedelta(minutes=1) for begin, end in spans)
            as_stated = work is None or not minutes or abs(work - units * minutes) <= units + minutes / 200
            whole_minutes = [(begin.replace(second=0), end.replace(second=0)) for begin, end in spans]
            yield resource, units if as_stated else round(work / minutes, 2), whole_minutes


def _stretches(assignment, resume):
    """The stretches of an MS Project assignment's remaining work, with their minutes if listed."""
    plan, task = assignment.getParentFile(), assignment.getTask()

    def minutes(amount):
        return amount.convertUnits(
            java("org.mpxj.TimeUnit").MINUTES, plan.getProjectProperties()
        ).getDuration()

    if listed := list(assignment.getRawTimephasedRemainingRegularWork() or ()):
        pieces = [(each.getStart(), each.getFinish(), minutes(each.getTotalAmount())) for each in listed]
        return [piece for piece in pieces if piece[2]]
    left = assignment.getRemainingWork()
    if assignment.getActualStart() is not None and left is not None and not minutes(left):
        return []
    start, finish = assignment.getStart() or resume, assignment.getFinish() or task.getFinish()
    return [(start if start.isAfter(resume) else resume, finish, None)]


def _working_spans(calendar, start, finish):
    first, last = moment(start), moment(finish)
    day = start.toLocalDate()
    while not day.isAfter(finish.toLocalDate()):
        for hours in calendar.getHours(day) or ():
            begin, end = day.atTime(hours.getStart()), day.atTime(hours.getEnd())
            begin, end = moment(begin), moment(end if end.isAfter(begin) else end.plusDays(1))
            if max(begin, first) < min(end, last):
                yield max(begin, first), min(end, last)
        day = day.plusDays(1)


def _primavera_uses(task):
    """An assignment holds its resource between its own remaining dates, or else its activity's."""
    for assignment in task.getResourceAssignments():
        resource = assignment.getResource()
        if resource is None or str(resource.getType().name()) == "MATERIAL" or assignment.getActualFinish():
            continue
        own_time = str(task.getActivityType()) == "RESOURCE_DEPENDENT"
        calendar = (own_time and resource.getCalendar()) or task.getEffectiveCalendar()
        start = assignment.getRemainingEarlyStart() or task.getRemainingEarlyStart() or task.getStart()
        finish = assignment.getRemainingEarlyFinish() or task.getFinish()
        left = assignment.getRemainingWork()
        if periods := list(assignment.getRawTimephasedRemainingRegularWork() or ()):
            for each in periods:
                spans = list(_working_spans(calendar, each.getStart(), each.getFinish()))
                yield resource, each.getAmountPerHour().getDuration() / 60, spans
        elif start and finish and (left is None or left.getDuration()):
            spans = list(_working_spans(calendar, start, finish))
            if task.getSuspendDate() and task.getResume():
                stop, restart = moment(task.getSuspendDate()), moment(task.getResume())
                parts = [
                    part
                    for low, high in spans
                    for part in ((low, min(high, stop)), (max(low, restart), high))
                ]
                spans = [(low, high) for low, high in parts if low < high]
            yield resource, float(assignment.getUnits() or 0) / 100, spans


def _availability(resource, primavera):
    """The capacity from each moment on. The first holds from the beginning, and a gap in MS Project is 0."""
    rows = sorted(
        (moment(row.getRange().getStart()), moment(row.getRange().getEnd()), float(row.getUnits() or 0) / 100)
        for row in resource.getAvailability()
    )
    if not rows:
        return [(datetime.min, float(resource.getMaxUnits() or resource.getDefaultUnits() or 100) / 100)]
    if primavera:
        return [(datetime.min, rows[0][2]), *((start, units) for start, _, units in rows)]
    periods = [(datetime.min, 0.0)]
    for start, end, units in rows:
        gap = [] if end.year >= 2049 else [(end + timedelta(minutes=1), 0.0)]
        periods += [(start, units), *gap]
    return periods
