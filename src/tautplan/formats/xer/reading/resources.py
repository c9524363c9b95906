"""Resources with their roles, and their capacities and prices over time from RSRCRATE."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row, XerFile, grouped
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.ids import Ids
from tautplan.limits import MAX_NUMBER, MAX_YEARS
from tautplan.model.resource import Resource
from tautplan.model.values import Moment


class _Rate(NamedTuple):
    """A row of RSRCRATE. The price is for an hour, or for a unit of a material."""

    start: datetime
    capacity: float | None
    price: float
    for_shift: bool


class Resources:
    """The resources by rsrc_id. A material is used up and has no limit."""

    def __init__(self, file: XerFile) -> None:
        self.rows = file.keyed("RSRC", "rsrc_id")
        self._rates = grouped(file.rows("RSRCRATE", "rsrc_id"), "rsrc_id")
        ids, skills = Ids(), Ids()
        self.skills = {
            row["role_id"]: skills.claim(
                row.text("role_name") or row.text("role_short_name") or row["role_id"]
            )
            for row in file.rows("ROLES")
            if row["role_id"]
        }
        """Each role's name as a skill, by role_id."""
        roles = grouped(file.rows("RSRCROLE"), "rsrc_id")
        self.by_key: dict[str, Resource] = {}
        for key, row in self.rows.items():
            renewable = row["rsrc_type"].lower() != "rt_mat"
            own = [self.skills.get(each["role_id"]) for each in (row, *roles.get(key, ()))]
            self.by_key[key] = Resource(
                ids.claim(row.text("rsrc_short_name") or row.text("rsrc_name") or key),
                None,
                name=row.text("rsrc_name"),
                renewable=renewable,
                skills=[skill for skill in own if skill and renewable],
            )

    def use_calendars(self, calendars: Mapping[str, str]) -> None:
        """Only resource-dependent activities follow these, so a resource gets its own when one needs it."""
        for key, calendar in calendars.items():
            self.by_key[key] = replace(self.by_key[key], calendar=calendar)

    def with_rates(
        self, period: tuple[datetime, datetime], hours_per_day: float, used: set[str], tally: Tally
    ) -> tuple[list[Resource], set[str]]:
        """The resources as they are from the period's start on, and the ids of those with no capacity."""
        resources, absent = [], set()
        for key, resource in self.by_key.items():
            own_tally = tally if resource.id in used else Tally()
            rates = _read_rates(self._rates.get(key, ()), resource, own_tally)
            prices = [rate.price for rate in rates if rate.start <= period[0] or rate is rates[0]]
            if prices and prices[-1] > 0:
                per_unit = prices[-1] * (hours_per_day if resource.renewable else 1)
                resource = replace(resource, rate=min(per_unit, MAX_NUMBER))
            limits = [rate for rate in rates if rate.capacity is not None]
            if resource.renewable and limits:
                resource = _with_capacity(resource, limits, period, own_tally)
            elif resource.renewable:
                resource = replace(resource, capacity=1)
                absent.add(resource.id)
            resources.append(resource)
        return resources, absent


def _read_rates(rows: Iterable[Row], resource: Resource, tally: Tally) -> list[_Rate]:
    rates = []
    for row in rows:
        try:
            start, capacity = row.date("start_date") or datetime.min, row.number("max_qty_per_hr")
            if capacity is not None and capacity < 0:
                raise row.fault("max_qty_per_hr", "is negative")
            rates.append(
                _Rate(start, capacity, row.number("cost_per_qty") or 0, bool(row["shift_period_id"]))
            )
        except InputError:
            tally.add(remarks.RATE_DAMAGED, resource.name, "resource", resource=resource.id)
    return sorted(rates, key=lambda rate: rate.start)


def _with_capacity(
    resource: Resource, rates: list[_Rate], period: tuple[datetime, datetime], tally: Tally
) -> Resource:
    def warn(message: str) -> None:
        tally.add(message, resource.name, "resource", option="capacities", resource=resource.id)

    now, end = period
    dated: dict[datetime, float] = {}
    for rate in rates:
        if rate.for_shift and rate.start in dated:
            warn(remarks.SHIFTS)
        dated[rate.start] = max(rate.capacity or 0, dated.get(rate.start, 0))
    steps = sorted(dated.items())
    first, capacity = steps[0]
    if first > max(now, end):
        warn(remarks.RATE_AFTER_PLAN)
    elif first > now and capacity:
        warn(remarks.NOT_YET_AVAILABLE)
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
