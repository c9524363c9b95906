"""The columns of a task list that the plan does not hold, kept so that its result can have them too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

from tautplan.formats.table.sheets.cells import Cell, key, listed
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.words import ESTIMATES, word_set
from tautplan.model.project import Source

# Their content is in the plan, but is not written again in this form.
_ALSO_KEPT = ("wbs", "complete", "status", "milestone", "active", "ignore", "effort", *ESTIMATES)
_COMPUTED = word_set("result_columns")


@dataclass(frozen=True)
class TableSource(Source):
    """A table that was read, with the columns that its result is to keep."""

    headers: Sequence[str] = ()
    cells: Mapping[str, Sequence[Cell]] = field(default_factory=dict, repr=False)
    """For each task's id, its cells under these headers."""
    progress: str | None = None
    """The header of the percentages complete."""


def keep_columns(source: Source, reading: Reading, entries: list[Entry], edited: bool) -> TableSource:
    """`edited` says that some duration disagrees with its dates."""
    table, spelled = reading.table, [key(header) for header in reading.table.headers]
    kinds = {*map(key, set(table.texts("kind")))} & {"levelofeffort", "startmilestone"}
    unread = (at for at in range(len(spelled)) if table.role(at) in (None, *(() if kinds else ("kind",))))
    unused = [at for at in unread if spelled[at] not in _COMPUTED and (spelled[at] or any(table.cells(at)))]
    filled = (at for at in unused if at in table.evidence and not table.is_empty(at))
    if shown := [table.headers[at] for at in filled if table.headers[at]]:
        reading.note(f"Columns that were not used: {listed(shown, 8)}. See --column.")
    columns = sorted({*unused, *table.columns(*_ALSO_KEPT)} - {*table.columns("id")[:1]})
    own = {each.name: getattr(source, each.name) for each in fields(Source)}
    own["shares_done"], own["headers"] = reading.shares_done, [table.headers[at] for at in columns]
    own["cells"] = {entry.id: [table.rows[entry.row][at] for at in columns] for entry in entries if columns}
    if {"unlevelledstart", "reason"} <= {*spelled}:
        # The dates of a result are ours, unless it kept the planner's: then nothing holds some of its tasks.
        has_gaps = "none" in table.texts(spelled.index("reason"))
        own["levelled"] = edited or "waitsfor" in spelled or not has_gaps
    return TableSource(**own, progress=table.header("complete"))
