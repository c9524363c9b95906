"""Read the links between tasks."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import cast

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import DAYS, LINK_TYPES, TENTHS_A_MINUTE, is_elapsed, is_percent
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY
from tautplan.model.link import Link, LinkType
from tautplan.model.task import Task

_NO_TASK = "Links from a task that is not in the file were left out"
_ELSEWHERE = "Tasks that wait for another project start no earlier than they were saved"
_IN_OUTLINE = "Links between a task and itself or its own summary were left out"
_WRAPPED = "Links that name no task but wrap other links were read as those; MS Project may skip them"


def read_links(
    rows: Mapping[str, Row], tasks: Mapping[str, Row], minutes_per_day: float, warnings: Tally
) -> tuple[list[Link], list[Link]]:
    """The file's links, and those that bridge inactive tasks.

    `rows` holds the whole task list, and `tasks` those rows that are scheduled.
    """
    links: list[Link] = []
    bridges: dict[tuple[str, str], Link] = {}
    for after in tasks.values():
        for record in after.record.all("PredecessorLink"):
            if record.element.getparent() is not after.record.element:
                warnings.add(_WRAPPED, after.label)
            uid = str(record.whole("PredecessorUID", -1))
            if (before := _predecessor(record, rows)) is None:
                warnings.add(
                    _ELSEWHERE if record.flag("CrossProject") else _NO_TASK, f"{uid} to {after.label}", "link"
                )
            elif _related(before, after):
                warnings.add(_IN_OUTLINE, f"{uid} to {after.label}", "link")
            elif uid in tasks:
                links.append(_link(record, before, after, minutes_per_day))
            else:
                for first, end in _active_before(before, rows):
                    if first.id in tasks and not _related(first, after):
                        kind = cast(LinkType, end + link_type(record)[1])
                        bridges[first.id, after.id] = Link(first.id, after.id, kind)
    for link in links if bridges else ():
        bridges.pop((link.predecessor, link.successor), None)
    return links, list(bridges.values())


def wait_for_other_projects(task: Task, rows: Mapping[str, Row]) -> Task:
    """Of a predecessor in a file that is not at hand, all that is known is the start that it gave."""
    record = rows[task.id].record
    links = (each for each in record.all("PredecessorLink") if each.flag("CrossProject"))
    if all(_predecessor(each, rows) for each in links) or task.pinned or task.actual_start:
        return task
    dates = (record.date("PreLeveledStart") or task.saved_start, task.start_no_earlier)
    return replace(task, start_no_earlier=max(filter(None, dates), default=None))


def _predecessor(link: Record, rows: Mapping[str, Row]) -> Row | None:
    before = rows.get(str(link.whole("PredecessorUID", -1)))
    return None if before and link.flag("CrossProject") and not before.record.flag("ExternalTask") else before


def _related(one: Row, other: Row) -> bool:
    return one is other or one.lies_under(other) or other.lies_under(one)


def _active_before(inactive: Row, rows: Mapping[str, Row]) -> Iterator[tuple[Row, str]]:
    """The active tasks that lead to an inactive one, each with the end from which it does."""
    waiting, seen = [inactive], {inactive.id}
    while waiting:
        for record in waiting.pop().record.all("PredecessorLink"):
            before = rows.get(str(record.whole("PredecessorUID", -1)))
            if before is not None and before.id not in seen:
                seen.add(before.id)
                if before.active:
                    yield before, link_type(record)[0]
                else:
                    waiting.append(before)


def link_type(record: Record) -> LinkType:
    return LINK_TYPES[record.code("Type", range(len(LINK_TYPES)), LINK_TYPES.index("FS"))]


def _link(record: Record, before: Row, after: Row, minutes_per_day: float) -> Link:
    kind = link_type(record)
    if not (lag := record.number("LinkLag")):
        return Link(before.id, after.id, kind)
    lag_format = record.whole("LagFormat", DAYS)
    elapsed = is_elapsed(lag_format)
    if not is_percent(lag_format):
        minutes = lag / TENTHS_A_MINUTE
    elif before.children:
        # A summary's length changes with levelling, so its share is taken once, of the saved length.
        minutes = (before.record.minutes("Duration", minutes_per_day) or 0) * lag / 100
    else:
        return Link(before.id, after.id, kind, lag, elapsed=elapsed, percent=True)
    days = round(minutes) / (DAY if elapsed else minutes_per_day)
    return Link(before.id, after.id, kind, days, elapsed=elapsed)
