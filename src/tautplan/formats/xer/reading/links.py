"""TASKPRED as links, with each lag on the calendar that the project's options name."""

from collections.abc import Iterator, Mapping

from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.activities import Activity, Kind
from tautplan.formats.xer.reading.projects import LagCalendar
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.link import LINK_TYPES, Link

# Some versions add a 1 to the code.
_TYPES = {f"PR_{kind}{suffix}": kind for suffix in ("", "1") for kind in LINK_TYPES} | {"": LINK_TYPES[0]}


def read_links(rows: list[Row], by_key: Mapping[str, Activity], clock: Clock, tally: Tally) -> Iterator[Link]:
    for row in rows:
        before, after = by_key.get(row["pred_task_id"]), by_key.get(row["task_id"])
        if before is None or after is None:
            if known := before or after:
                tally.add(remarks.LINK_DANGLING, known.label, "activity")
        elif Kind.WBS_SUMMARY in (before.kind, after.kind):
            summary = before if before.kind is Kind.WBS_SUMMARY else after
            tally.add(remarks.LINK_ON_SUMMARY, summary.label, "activity")
        else:
            link = _link(row, before, after, clock)
            lead = (link.lag or 0) < 0 and not link.elapsed and after.start is None
            if lead and clock.time_of(link.calendar) is not clock.time_of(after.work_calendar):
                tally.add(remarks.LEAD_ACROSS_CALENDARS, after.label, "activity")
            yield link


def _link(row: Row, before: Activity, after: Activity, clock: Clock) -> Link:
    kind, minutes = row.choice("pred_type", _TYPES), round((row.number("lag_hr_cnt") or 0) * 60)
    if not minutes:
        return Link(before.id, after.id, kind)
    option = after.project.lag_calendar
    if option is LagCalendar.ELAPSED:
        return Link(before.id, after.id, kind, minutes / DAY, elapsed=True)
    calendars = {LagCalendar.PREDECESSOR: before.calendar, LagCalendar.SUCCESSOR: after.calendar}
    calendar = calendars.get(option, after.project.calendar)
    return Link(before.id, after.id, kind, clock.amount(minutes), calendar=calendar)
