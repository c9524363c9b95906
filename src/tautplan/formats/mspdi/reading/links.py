"""Read the links between tasks."""

from collections.abc import Iterator, Mapping

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import DAYS, LAG_UNITS_A_MINUTE, LINK_TYPES, is_elapsed, is_percent
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY
from tautplan.model.link import Link

_NO_TASK = "Links from a task that is not in the file were left out"
_IN_OUTLINE = "Links between a task and itself or its own summary were left out"
_INACTIVE = "Links from inactive tasks were left out, and hold nothing back"
_WRAPPED = "Links that name no task but wrap other links were read as those; MS Project may skip them"


def read_links(
    rows: Mapping[str, Row], tasks: Mapping[str, Row], minutes_per_day: float, warnings: Tally
) -> Iterator[Link]:
    """`rows` holds the whole task list, and `tasks` those rows that are scheduled."""
    for after in tasks.values():
        for record in after.record.all("PredecessorLink"):
            if record.element.getparent() is not after.record.element:
                warnings.add(_WRAPPED, after.label)
            uid = str(record.whole("PredecessorUID", -1))
            before = rows.get(uid)
            if before is None or (record.flag("CrossProject") and not before.record.flag("ExternalTask")):
                warnings.add(_NO_TASK, f"{uid} to {after.label}", "link")
            elif before is after or before.lies_under(after) or after.lies_under(before):
                warnings.add(_IN_OUTLINE, f"{uid} to {after.label}", "link")
            elif uid not in tasks:
                warnings.add(_INACTIVE, f"{uid} to {after.label}", "link")
            else:
                yield _link(record, before, after, minutes_per_day)


def _link(record: Record, before: Row, after: Row, minutes_per_day: float) -> Link:
    kind = LINK_TYPES[record.code("Type", range(len(LINK_TYPES)), LINK_TYPES.index("FS"))]
    if not (lag := record.number("LinkLag")):
        return Link(before.id, after.id, kind)
    lag_format = record.whole("LagFormat", DAYS)
    elapsed = is_elapsed(lag_format)
    if not is_percent(lag_format):
        minutes = lag / LAG_UNITS_A_MINUTE
    elif before.children:
        # A summary's length changes with levelling, so its share is taken once, of the saved length.
        minutes = (before.record.minutes("Duration", minutes_per_day) or 0) * lag / 100
    else:
        return Link(before.id, after.id, kind, lag, elapsed=elapsed, percent=True)
    days = round(minutes) / (DAY if elapsed else minutes_per_day)
    return Link(before.id, after.id, kind, days, elapsed=elapsed)
