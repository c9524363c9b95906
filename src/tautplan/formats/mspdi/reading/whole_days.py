"""Files that give days without times, where a finish on 12 April means that day's evening."""

from collections.abc import Collection
from datetime import datetime, time
from typing import cast

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import Constraint
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock

_ON_FINISH = (Constraint.MFO, Constraint.FNET, Constraint.FNLT)


def add_times_of_day(rows: Collection[Row], clock: Clock) -> bool:
    """If the file is of that kind, put the times into its records. Gives whether it is."""
    leaves = [row for row in rows if not row.children]
    if not _finishes_name_their_day([row.record for row in leaves], clock):
        return False
    ends = {row.id: row.record.date("Finish") for row in rows}
    for row in rows:
        record = row.record
        before = (link.text("PredecessorUID") for link in record.all("PredecessorLink"))
        lasts = bool(row.children or record.minutes("Duration"))
        closes_day = not lasts and any(ends.get(uid) == ends[row.id] for uid in before)
        for each in (record, *row.assignments):
            for name in ("Start", "ActualStart"):
                _set_time(each, name, clock, evening=closes_day)
            for name in ("Finish", "ActualFinish"):
                _set_time(each, name, clock, evening=lasts or closes_day)
        _set_time(record, "Deadline", clock, evening=True)
        if record.whole("ConstraintType") in _ON_FINISH:
            _set_time(record, "ConstraintDate", clock, evening=lasts or closes_day)
    return True


def _finishes_name_their_day(records: list[Record], clock: Clock) -> bool:
    """Whether all dates are midnights, and most durations take in the day of the finish."""
    votes = 0
    for record in records:
        start, finish = record.date("Start"), record.date("Finish")
        if start and finish:
            if start.time() != time() or finish.time() != time():
                return False
            length = record.minutes("Duration", clock.ticks_per_unit) or 0
            before = clock.project_time.between(clock.tick(start), clock.tick(finish))
            votes += (before < length) - (0 < length <= before)
    return votes > 0


def _set_time(record: Record, name: str, clock: Clock, *, evening: bool) -> None:
    if (day := record.date(name)) and day.time() == time():
        working = clock.project_time
        if spans := list(working.spans(clock.tick(day), clock.tick(day) + DAY)):
            record.set(name, cast(datetime, clock.moment(spans[-1][1] if evening else spans[0][0])))
