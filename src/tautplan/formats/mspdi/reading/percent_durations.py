"""Durations in percent, which ProjectLibre accepts. The length that it saves with one is no time at all."""

from collections.abc import Collection

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record, show_minutes
from tautplan.formats.mspdi.schema import DAYS, is_percent
from tautplan.model.clock import Clock

_AMOUNTS = ("Duration", "ActualDuration", "RemainingDuration", "Work", "ActualWork", "RemainingWork")


def restate_percent_durations(rows: Collection[Row], clock: Clock) -> bool:
    """Put the working time between their saved dates into such records. Gives whether there were any."""
    found = [row for row in rows if is_percent(row.record.whole("DurationFormat", DAYS))]
    for row in found:
        start, finish = row.record.date("Start"), row.record.date("Finish")
        row.record.set("DurationFormat", DAYS)
        if start and finish and (stated := row.record.minutes("Duration")):
            length = max(0, clock.project_time.between(clock.tick(start), clock.tick(finish)))
            for record in (row.record, *row.assignments):
                _scale(record, length / stated)
    return bool(found)


def _scale(record: Record, factor: float) -> None:
    for name in _AMOUNTS:
        if minutes := record.minutes(name):
            record.set(name, show_minutes(minutes * factor))
