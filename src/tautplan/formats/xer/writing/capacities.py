"""The capacities that the user gave, written into the resources' rates."""

from datetime import datetime
from typing import cast

from tautplan.formats.capacities import given_resources
from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.file.tables import Row, grouped
from tautplan.formats.xer.source import XerSource
from tautplan.model.project import Project
from tautplan.model.resource import Resource


def write_capacities(editor: Editor, project: Project, source: XerSource) -> None:
    """Rates that had ended before the data date stay as they are."""
    now = cast(datetime, project.clock.moment(project.clock.now))
    given = {each.id: each for each in given_resources(project, source.resources)}
    rates = grouped(editor.file.rows("RSRCRATE"), "rsrc_id") if given else {}
    for key, in_file in source.in_file.items():
        if resource := given.get(in_file.id):
            _write_rates(editor, key, resource, sorted(rates.get(key, ()), key=_start), now)


def _write_rates(editor: Editor, key: str, resource: Resource, rates: list[Row], now: datetime) -> None:
    if rates and _start(rates[0]) > now and _capacity_at(resource, now):
        editor.update(rates[0], start_date=now)
    in_effect = max((start for start in map(_start, rates) if start <= now), default=now)
    for row in rates:
        units = _capacity_at(resource, max(now, _start(row)))
        if _start(row) >= in_effect and not _holds(row, units):
            editor.set_or_add(row, max_qty_per_hr=editor.text(units))
    present = {max(now, _start(row)) for row in rates}
    for moment in sorted({now, *(max(now, cast(datetime, each)) for each in resource.changes)} - present):
        earlier = [row for row in rates if _start(row) <= moment]
        units = _capacity_at(resource, moment)
        if units or moment > now or not rates:
            prices = earlier[-1].values() if earlier else {}
            cells = {"rsrc_id": key, "max_qty_per_hr": editor.text(units), "start_date": editor.text(moment)}
            editor.append("RSRCRATE", prices | editor.new_key("RSRCRATE", "rsrc_rate_id") | cells, "TASK")


def _start(rate: Row) -> datetime:
    """A rate that cannot be read counts as long past."""
    return rate.date_if_valid("start_date") or datetime.min


def _holds(rate: Row, units: float) -> bool:
    try:
        return float(rate["max_qty_per_hr"].replace(",", ".")) == units
    except ValueError:
        return False


def _capacity_at(resource: Resource, moment: datetime) -> float:
    earlier = [units for start, units in resource.changes.items() if cast(datetime, start) <= moment]
    return earlier[-1] if earlier else resource.capacity or 0
