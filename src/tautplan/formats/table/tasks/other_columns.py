"""The columns of a task list that the plan does not hold, kept so that its result can have them too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields, replace

from tautplan.formats.table.sheets.cells import Cell, key, listed
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.words import word_set
from tautplan.model.project import Source

# Their content is in the plan, but is not written again in this form.
_ALSO_KEPT = (
    "wbs",
    "complete",
    "status",
    "milestone",
    "active",
    "ignore",
    "effort",
    "optimistic",
    "likely",
    "pessimistic",
)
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
    if not {key(text) for text in set(table.texts("kind"))} & {"levelofeffort", "startmilestone"}:
        table = replace(table, roles={role: each for role, each in table.roles.items() if role != "kind"})
    unused = [
        at
        for at, header in enumerate(table.headers)
        if not table.role(at) and spelled[at] not in _COMPUTED and (header or any(table.cells(at)))
    ]
    if headers := [
        table.headers[at]
        for at in unused
        if table.headers[at] and at in table.evidence and not table.is_empty(at)
    ]:
        reading.notes.append(f"Columns that were not used: {listed(headers, 8)}. See --column.")
    columns = sorted(
        {*unused, *(at for role in _ALSO_KEPT for at in table.roles.get(role, ()))}
        - {*table.roles.get("id", ())[:1]}
    )
    cells = {entry.id: [table.rows[entry.row][column] for column in columns] for entry in entries if columns}
    own = {each.name: getattr(source, each.name) for each in fields(Source)}
    own["shares_done"] = reading.shares_done
    if {"unlevelledstart", "reason"} <= {*spelled}:
        # The dates of a result are ours, unless it kept the planner's: then nothing holds some of its tasks.
        own["levelled"] = (
            edited or "waitsfor" in spelled or "none" not in table.texts(spelled.index("reason"))
        )
    return TableSource(
        **own, headers=[table.headers[at] for at in columns], cells=cells, progress=table.header("complete")
    )
