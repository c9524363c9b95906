"""Small MS Project XML files for tests, written as text so that they owe nothing to our writer."""

from datetime import datetime

from lxml import etree

import tautplan
from tautplan.formats.files import read_source
from tautplan.formats.mspdi import write_result
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Source

FF, FS, SF, SS = range(4)
TENTHS_A_DAY = 4800


def at(day, hour=8, minute=0):
    """A time in March 2025, whose third day is a Monday."""
    return datetime(2025, 3, day, hour, minute)


def tag(name, *inner, **fields):
    def show(value):
        return value.isoformat() if isinstance(value, datetime) else value

    leaves = (f"<{key}>{show(value)}</{key}>" for key, value in fields.items() if value is not None)
    return f"<{name}>{''.join((*leaves, *inner))}</{name}>\n"


def hours(amount):
    return f"PT{amount}H0M0S"


def task(uid, days=1, *inner, **fields):
    duration = None if days is None else hours(round(days * 8))
    usual = {"UID": uid, "Name": f"T{uid}", "OutlineLevel": 1, "Duration": duration, "ConstraintType": 0}
    return tag("Task", *inner, **usual | fields)


def after(uid, kind=FS, lag=None, lag_format=None):
    return tag("PredecessorLink", PredecessorUID=uid, Type=kind, LinkLag=lag, LagFormat=lag_format)


def resource(uid, name, *inner, **fields):
    return tag("Resource", *inner, **{"UID": uid, "Name": name, "Type": 1, "MaxUnits": 1} | fields)


def assign(task_uid, resource_uid, *inner, **fields):
    usual = {"UID": task_uid * 100 + abs(resource_uid), "TaskUID": task_uid, "ResourceUID": resource_uid}
    return tag("Assignment", *inner, **usual | {"Units": 1} | fields)


def piece(first, last, work, **fields):
    """Timephased remaining work, from one morning to an evening unless they are moments."""
    start, finish = (
        day if isinstance(day, datetime) else at(day, hour) for day, hour in ((first, 8), (last, 17))
    )
    return tag(
        "TimephasedData", **{"Type": 1, "Start": start, "Finish": finish, "Value": hours(work)} | fields
    )


def times(*shifts):
    ends = (shift.split("-") for shift in shifts)
    return tag("WorkingTimes", *(tag("WorkingTime", FromTime=f"{a}:00", ToTime=f"{b}:00") for a, b in ends))


def weekday(day_type, *shifts):
    return tag("WeekDay", times(*shifts) if shifts else "", DayType=day_type, DayWorking=int(bool(shifts)))


def period(first, last=None):
    return tag("TimePeriod", FromDate=f"{first}T00:00:00", ToDate=f"{last or first}T23:59:00")


def exception(first, last=None, *shifts, **fields):
    working = times(*shifts) if shifts else ""
    return tag("Exception", period(first, last), working, **fields, DayWorking=int(bool(shifts)))


def calendar(uid, *inner, base=-1):
    return tag(
        "Calendar", *inner, UID=uid, Name=f"C{uid}", IsBaseCalendar=int(base < 0), BaseCalendarUID=base
    )


def standard(*inner):
    days = [weekday(day, *(("08:00-12:00", "13:00-17:00") if 1 < day < 7 else ())) for day in range(1, 8)]
    return calendar(1, tag("WeekDays", *days), *inner)


def plan(tasks, resources=(), assignments=(), calendars=None, **fields):
    body = tag(
        "Project",
        tag("Calendars", *([standard()] if calendars is None else calendars)),
        tag("Tasks", *tasks),
        tag("Resources", *resources),
        tag("Assignments", *assignments),
        **{"StartDate": at(3), "CalendarUID": 1, "MinutesPerDay": 480} | fields,
    )
    body = body.replace("<Project>", '<Project xmlns="http://schemas.microsoft.com/project">', 1)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{body}'


def read(xml, **options):
    data = xml if isinstance(xml, bytes) else xml.encode()
    return read_source(Source("plan.xml", data), ReadOptions(**options))


def level(xml, **options):
    return write_result(tautplan.solve(read(xml, **options), schedules=200))


def fields(data, kind, uid):
    found = [
        each for each in etree.fromstring(data).iter("{*}" + kind) if each.findtext("{*}UID") == str(uid)
    ]
    return {etree.QName(each).localname: each.text for each in found[0].iterchildren("{*}*")}


def said(messages, words):
    """The one message that has these words."""
    found = [message for message in messages if words in message]
    assert len(found) == 1, messages
    return found[0]
