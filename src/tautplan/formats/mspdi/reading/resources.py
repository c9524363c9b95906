"""Read work resources with their availability, and write changed capacities back."""

from datetime import datetime, timedelta
from itertools import pairwise
from typing import NamedTuple

from tautplan.formats.mspdi.reading.calendars import Calendars
from tautplan.formats.mspdi.reading.lenient import LenientRecord
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import WORK
from tautplan.formats.tally import Tally
from tautplan.model.resource import Resource
from tautplan.model.values import Moment

_MINUTE = timedelta(minutes=1)
# MS Project writes the ends of its own range of dates for "always"; the range grew in 2013.
_FIRST = datetime(1984, 1, 1)
_LAST_DAYS = (datetime(2049, 12, 31), datetime(2149, 12, 31))


class ResourceSheet(NamedTuple):
    """The work resources as the file has them."""

    resources: dict[str, Resource]
    records: dict[str, Record]
    """Of every resource, of whatever type."""
    without_capacity: set[str]
    unlevelled: set[str]
    """Those that the planner has taken out of the levelling."""


def read_resources(
    root: Record, calendars: Calendars, hours_per_day: float, notes: Tally, warnings: Tally
) -> ResourceSheet:
    sheet = ResourceSheet({}, {}, set(), set())
    for record in root.listed("Resource"):
        uid, name = str(record.whole("UID", -1)), record.text("Name")
        if record.flag("IsNull") or (int(uid) <= 0 and not name):
            continue
        if uid in sheet.records or not record.text("UID"):
            raise record.fault("UID", "give each resource a UID of its own")
        sheet.records[uid] = record
        if record.whole("Type", WORK) != WORK or record.flag("IsCostResource") or record.flag("IsBudget"):
            notes.add("Material, cost and budget resources are not levelled", name or uid, "resource")
            continue
        if not record.text("MaxUnits") and not any(record.listed("AvailabilityPeriod")):
            sheet.without_capacity.add(uid)
        capacity, changes = _availability(record)
        calendar = calendars.of(record, name or uid)
        # The rate is saved by the hour, whatever unit MS Project shows it in.
        rate = round(max(0, LenientRecord(record, warnings).number("StandardRate") or 0) * hours_per_day, 6)
        sheet.resources[uid] = Resource(
            uid, capacity, name=name, calendar=calendar, changes=changes, rate=rate
        )
    # MPXJ and other converters write "Can Level: No" on every resource, whatever the plan said.
    if any(record.flag("CanLevel", True) for record in root.listed("Resource")):
        sheet.unlevelled.update(
            uid for uid in sheet.resources if not sheet.records[uid].flag("CanLevel", True)
        )
    return sheet


def _availability(resource: Record) -> tuple[float, dict[Moment, float]]:
    """The capacity at first, and from each moment on. Outside its periods a resource is away."""
    most = resource.number("MaxUnits")
    steps: dict[datetime, float] = {datetime.min: 0}
    periods = list(resource.listed("AvailabilityPeriod")) or [resource]
    for period in sorted(periods, key=_first_minute):
        units = period.number("AvailableUnits")
        steps[_first_minute(period)] = units if units is not None else 1 if most is None else most
        if (end := _end(period)) and end > _first_minute(period):
            steps[end] = 0
    ordered = sorted(steps.items())
    return ordered[0][1], {moment: units for (_, was), (moment, units) in pairwise(ordered) if units != was}


def _first_minute(period: Record) -> datetime:
    first = period.date("AvailableFrom")
    return first if first and first > _FIRST else datetime.min


def _end(period: Record) -> datetime | None:
    """A period ends after its last minute, or after its last day if it gives no time."""
    last = period.date("AvailableTo")
    if last is None or last >= _LAST_DAYS[1] or last.date() == _LAST_DAYS[0].date():
        return None
    if last.hour == last.minute == 0:
        return last + timedelta(1)
    return last + _MINUTE if last.minute == 59 else last


def write_capacity(record: Record, resource: Resource) -> None:
    """Replace the capacity and the availability in a resource's record."""
    record.set("MaxUnits", resource.peak_capacity)
    for name in ("AvailableFrom", "AvailableTo", "AvailabilityPeriods"):
        record.set(name, None)
    if not resource.changes:
        return
    periods = record.insert("AvailabilityPeriods")
    steps = [(_FIRST, resource.capacity), *resource.changes.items(), (_LAST_DAYS[1] + timedelta(1), 0)]
    for (first, units), (end, _) in pairwise(steps):
        assert isinstance(first, datetime) and isinstance(end, datetime)
        if first < end:
            periods.append(
                "AvailabilityPeriod", AvailableFrom=first, AvailableTo=end - _MINUTE, AvailableUnits=units
            )
