"""Resources, and their capacities over time from RSRCRATE."""

from dataclasses import replace
from datetime import datetime

from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row, XerFile, grouped
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.ids import Ids
from tautplan.limits import MAX_YEARS
from tautplan.model.resource import Resource
from tautplan.model.values import Moment


class Resources:
    """The resources by rsrc_id. A material is used up and has no limit."""

    def __init__(self, file: XerFile) -> None:
        self.rows = file.keyed("RSRC", "rsrc_id")
        self._rates = grouped(file.rows("RSRCRATE", "rsrc_id"), "rsrc_id")
        ids = Ids()
        self.by_key: dict[str, Resource] = {}
        for key, row in self.rows.items():
            resource_id = ids.claim(row.text("rsrc_short_name") or row.text("rsrc_name") or key)
            renewable = row["rsrc_type"].lower() != "rt_mat"
            self.by_key[key] = Resource(resource_id, None, name=row.text("rsrc_name"), renewable=renewable)

    def with_capacities(
        self, period: tuple[datetime, datetime], used: set[str], tally: Tally
    ) -> tuple[list[Resource], set[str]]:
        """The resources as they are from the period's start on, and the ids of those with no capacity."""
        resources, absent = [], set()
        for key, resource in self.by_key.items():
            rates = [row for row in self._rates.get(key, ()) if row["max_qty_per_hr"]]
            if resource.renewable and rates:
                resource = _rated(resource, rates, period, tally if resource.id in used else Tally())
            elif resource.renewable:
                resource = replace(resource, capacity=1)
                absent.add(resource.id)
            resources.append(resource)
        return resources, absent


def effective_date(rate: Row, now: datetime) -> datetime:
    """What took effect in the past is simply the capacity now."""
    return max(rate.date("start_date") or now, now)


def _rated(resource: Resource, rates: list[Row], period: tuple[datetime, datetime], tally: Tally) -> Resource:
    now, end = period
    dated: dict[datetime, float] = {}
    for row in rates:
        moment, units = row.date("start_date") or datetime.min, row.number("max_qty_per_hr") or 0
        if units < 0:
            raise row.fault("max_qty_per_hr", "is negative; give 0 or more")
        if row["shift_period_id"] and moment in dated:
            tally.add(remarks.SHIFTS, resource.name, "resource")
        dated[moment] = max(units, dated.get(moment, 0))
    steps = sorted(dated.items())
    first, capacity = steps[0]
    if first > max(now, end):
        tally.add(remarks.RATE_AFTER_PLAN, resource.name, "resource")
    elif first > now and capacity:
        tally.add(remarks.NOT_YET_AVAILABLE, resource.name, "resource")
        capacity = 0
    changes: dict[Moment, float] = {}
    last = capacity
    for moment, units in steps:
        if moment <= now:
            capacity = units
        elif units != last and moment.year - now.year < MAX_YEARS // 2:
            changes[moment] = units
        last = units
    return replace(resource, capacity=capacity, changes=changes)
