"""The links of a task list: from its columns, and from a list of their own."""

import re
from collections.abc import Iterator, Mapping
from itertools import chain

from tautplan.errors import InputError
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import quoted
from tautplan.formats.table.tasks.link_text import NO_LAG, PLAIN, LinkText, Terms, read_link_type
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.values.durations import Length, Scale, unit_in
from tautplan.formats.table.words import LINK_ROLES
from tautplan.limits import MAX_LINKS, MAX_OUTLINE_DEPTH
from tautplan.model.link import Link

TypedLink = tuple[str, str, Terms]
"""A predecessor, a successor, and terms whose lags are still in the file's units."""


def read_links(reading: Reading, references: References) -> list[TypedLink]:
    text = LinkText(references, reading.lengths)
    found = _in_columns(reading, references, text), _in_lists(reading, text), _by_events(reading, references)
    links: dict[TypedLink, None] = {}
    for link in chain(*found):
        links[link] = None
        if len(links) > MAX_LINKS:
            raise InputError(f"The list has more than the limit of {MAX_LINKS:,} links. Split it.")
    return [link for link in links if not _within_own_summary(reading, references, link)]


def _in_columns(reading: Reading, references: References, text: LinkText) -> Iterator[TypedLink]:
    table = reading.table
    owners = {row: entry.id for entry in references.by_id.values() for row in (entry.row, *entry.other_rows)}
    roles = [role for role in ("predecessors", "successors") if not table.is_empty(role)]
    linked: set[tuple[str, str]] = set()
    for role in roles:
        beside = _terms_beside(reading, table) if role == roles[0] else None
        for column in table.roles[role]:
            # An export from Jira links to issues outside it as well.
            lenient = reading.warnings if "issue link" in table.headers[column].lower() else None
            for row, mentions in enumerate(table.parse(column, text.read, lenient)):
                for other, terms in mentions or ():
                    terms = _merged(terms, beside[row]) if beside else terms
                    if role == "predecessors":
                        linked.add((other, owners[row]))
                        yield other, owners[row], terms
                    elif terms != PLAIN or (owners[row], other) not in linked:  # It only mirrors that link.
                        yield owners[row], other, terms


def _in_lists(reading: Reading, text: LinkText) -> Iterator[TypedLink]:
    for table in reading.layout.links:
        beside = _terms_beside(reading, table)
        ends = zip(table.parse("from", text.read), table.parse("to", text.read), strict=True)
        for row, (befores, afters) in enumerate(ends):
            for before, terms in befores or ():
                for after, _ in afters or ():
                    yield before, after, _merged(terms, beside[row]) if beside else terms


def _by_events(reading: Reading, references: References) -> Iterator[TypedLink]:
    """Activities on arrows, such as "1-2" and "2-4": each follows those that end where it begins."""
    table, begins, ending = reading.table, {}, dict[str, list[str]]()
    columns = [*zip(table.texts("from_event"), table.texts("to_event"), strict=True)]
    for each in () if table.columns(*LINK_ROLES, "start") else references.by_id.values():
        named = re.fullmatch(r"(\d+) ?- ?(\d+)", each.name or each.id)
        begins[each.id], end = named.groups() if named else columns[each.row]
        if not end:
            return
        ending.setdefault(end, []).append(each.id)
    yield from ((before, task, PLAIN) for task, begin in begins.items() for before in ending.get(begin, ()))


def _terms_beside(reading: Reading, table: Table) -> list[Terms] | None:
    """Each row's terms, where they have columns of their own."""
    if all(map(table.is_empty, ("link_type", "lag", "max_lag"))):
        return None

    def lags(role: str) -> list[Length | None]:
        unit = unit_in(table.header(role))
        return table.parse(role, lambda cell: reading.lengths.lag(cell).with_unit(unit))

    terms = zip(table.parse("link_type", read_link_type), lags("lag"), lags("max_lag"), strict=True)
    return [Terms(link_type or "FS", lag or NO_LAG, most) for link_type, lag, most in terms]


def _merged(own: Terms, beside: Terms) -> Terms:
    link_type = beside.type if own.type == "FS" else own.type
    return Terms(link_type, beside.lag if own.lag == NO_LAG else own.lag, own.max_lag or beside.max_lag)


def _within_own_summary(reading: Reading, references: References, link: TypedLink) -> bool:
    """People write that 1.1 follows 1, and mean only that it belongs there."""
    before, after = references.by_id[link[0]], references.by_id[link[1]]
    for summary, task in ((before, after), (after, before)):
        if summary.summary and _lies_under(references, task, summary):
            reading.warn("Links between a task and its own summary were left out", task.label)
            return True
    return False


def _lies_under(references: References, task: Entry, summary: Entry) -> bool:
    for _ in range(MAX_OUTLINE_DEPTH):
        if task.parent is None or task.parent == summary.id:
            break
        task = references.by_id[task.parent]
    return task.parent == summary.id


def compare_links_with_dates(reading: Reading, entries: Mapping[str, Entry], links: list[TypedLink]) -> None:
    """A few broken links are ordinary. If most are, the links or the dates may be misread."""
    broken, dated = [], 0
    for before, after in ((entries[link[0]], entries[link[1]]) for link in links[:500] if link[2] == PLAIN):
        start = after.fields.get("actual_start", after.fields.get("saved_start"))
        whole_days = all(each.duration and not each.duration % 1 for each in (before, after))
        if start is not None and "saved_finish" in before.fields and whole_days:
            broken += [after.label] * (start < before.fields["saved_finish"])
            dated += 1
    for label in broken if 2 * len(broken) > dated else ():
        reading.warn("In most links with dates, a task starts before its predecessor finishes", label)


def to_links(links: list[TypedLink], scale: Scale) -> list[Link]:
    made: dict[Link, None] = {}
    for before, after, terms in links:
        if terms is PLAIN:
            made[Link(before, after)] = None
            continue
        lengths = [length for length in (terms.lag, terms.max_lag) if length and any(dict(length.parts))]
        if len({(length.elapsed, length.percent) for length in lengths}) > 1:
            raise InputError(f"The link from {quoted(before)} has two kinds of lag; use one for both.", after)
        lag, most = (None if each is None else each.amount(scale) for each in (terms.lag, terms.max_lag))
        elapsed, percent = (lengths[0].elapsed, lengths[0].percent) if lengths else (False, False)
        made[Link(before, after, terms.type, lag, max_lag=most, elapsed=elapsed, percent=percent)] = None
    return list(made)
