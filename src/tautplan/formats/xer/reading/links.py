"""TASKPRED as links, with each lag on the calendar that the project's options name."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import cast

from tautplan import limits
from tautplan.errors import InputError
from tautplan.formats.tally import Tally
from tautplan.formats.xer.file.tables import Row
from tautplan.formats.xer.reading import remarks
from tautplan.formats.xer.reading.activities import Activity, Kind
from tautplan.formats.xer.reading.projects import LagCalendar
from tautplan.model.calendar import DAY
from tautplan.model.clock import Clock
from tautplan.model.link import LINK_TYPES, Link, LinkType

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


def without_overridden(links: list[Link], by_id: Mapping[str, Activity]) -> list[Link]:
    """Progress override for some projects, in a file whose others retain logic."""

    def overridden(after: Activity) -> bool:
        return after.start is not None and not after.project.retained_logic and not after.spanning

    return [link for link in links if not overridden(by_id[link.successor])]


def carried_links(links: list[Link], by_id: Mapping[str, Activity]) -> list[Link]:
    """Under retained logic, what follows work done out of sequence still waits for what precedes it."""
    leaving: dict[str, list[Link]] = {}
    for link in links:
        if not (by_id[link.predecessor].spanning or by_id[link.successor].spanning):
            leaving.setdefault(link.predecessor, []).append(link)
    waiting = [
        link
        for group in leaving.values()
        for link in group
        if by_id[link.successor].start and not _has_happened(by_id[link.predecessor], link.from_start)
    ]
    seen = set(links)
    carried = []
    for into in waiting:
        middle = by_id[into.successor]
        for onward in leaving.get(middle.id, ()):
            kind = cast(LinkType, into.type[0] + onward.type[1])
            if _passes(into, middle, onward) and onward.successor != into.predecessor:
                link = replace(into, successor=onward.successor, type=kind)
                if link not in seen:
                    seen.add(link)
                    if by_id[link.successor].start is not None:
                        waiting.append(link)
                    if by_id[link.successor].finish is None:
                        carried.append(link)
        if len(seen) > limits.MAX_LINKS:
            raise InputError(
                "Too much work was done out of sequence to retain its logic; use progress override."
            )
    return carried


def _has_happened(activity: Activity, at_start: bool) -> bool:
    return (activity.start if at_start else activity.finish) is not None


def _passes(into: Link, middle: Activity, onward: Link) -> bool:
    """A lead on the onward link is taken to have freed its successor."""
    if (onward.lag or 0) < 0:
        return False
    if middle.finish is not None:
        return True
    return into.to_start and onward.from_start and middle.project.lag_from_early_start
