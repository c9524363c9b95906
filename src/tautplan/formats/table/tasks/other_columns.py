"""The columns of a task list that the plan does not hold, kept so that its result can have them too."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields

from tautplan.formats.table.sheets.cells import Cell, is_nothing, key, keys, listed, quoted
from tautplan.formats.table.tasks.demand_columns import holds_numbers
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.references import References
from tautplan.model.project import Source

# Their content is in the plan, but is not written again in this form.
_ALSO_KEPT = ("wbs", "complete", "status", "milestone", "active")
COMPUTED = set(
    keys("""shift, total float, free float, critical, reason, unlevelled start, unlevelled finish, mode,
        held by, waits for, why""")
)
# A result has these columns only if some task waits for a resource.
_SIGNS_OF_LEVELLING = set(keys("unlevelled start, waits for"))


@dataclass(frozen=True)
class TableSource(Source):
    headers: Sequence[str] = ()
    cells: Mapping[str, Sequence[Cell]] = field(default_factory=dict, repr=False)
    """For each task's id, its cells under these headers."""
    progress: str | None = None
    """The header of the percentages complete."""


def keep_columns(source: Source, reading: Reading, references: References) -> TableSource:
    table, entries = reading.table, references.by_id.values()
    used = {column for role in table.roles for column in _read_columns(reading, role)}
    unused = [
        column
        for column, header in enumerate(table.headers)
        if column not in used and key(header) not in COMPUTED and (header or any(table.cells(column)))
    ]
    _note_unused(reading, references, [column for column in unused if table.headers[column]])
    ids = table.roles.get("id", [-1])[0]
    columns = sorted({*unused, *(table.roles[role][0] for role in _ALSO_KEPT if role in table.roles)} - {ids})
    cells = {entry.id: [table.rows[entry.row][column] for column in columns] for entry in entries if columns}
    headers = [table.headers[column] for column in columns]
    own = {each.name: getattr(source, each.name) for each in fields(Source)}
    own["levelled"] = {key(header) for header in table.headers} >= _SIGNS_OF_LEVELLING
    return TableSource(**own, headers=headers, cells=cells, progress=table.header("complete"))


def _read_columns(reading: Reading, role: str) -> list[int]:
    table = reading.table
    if role in ("demand", "budget") or role in reading.options.columns:
        return table.roles[role]
    if role in ("predecessors", "successors", "resources"):
        return table.series(role)
    if role == "kind" and not {key(text) for text in set(table.texts(role))} & {
        "levelofeffort",
        "startmilestone",
    }:
        return []
    return table.roles[role][:1]


def _note_unused(reading: Reading, references: References, columns: list[int]) -> None:
    """A column of links or demands that goes unread changes the answer, so it gets a warning."""
    table = reading.table
    columns = [column for column in columns if not all(map(is_nothing, table.cells(column)))]
    if columns:
        headers = listed([table.headers[column] for column in columns], 8)
        reading.notes.append(f"Columns that were not used: {headers}. To use one, give --column ROLE=HEADER.")
    has_links = reading.layout.links or table.roles.keys() & {"predecessors", "successors"}
    has_demands = table.roles.keys() & {"resources", "demand", "assignments", "modes"}
    for column in columns:
        header = table.headers[column]
        if not has_links and _holds_links(table.texts(column), list(references.by_id.values())):
            message = f'A column looks like links, but was not used; give --column "predecessors={header}"'
            reading.warnings.add(message, quoted(header), "column")
        elif not has_demands and holds_numbers(table, column):
            message = (
                'No resources were found. If a column holds the demands for one, give --capacity "HEADER=N"'
            )
            reading.warnings.add(message, quoted(header), "column")


def _holds_links(texts: list[str], entries: list[Entry]) -> bool:
    """Some task has none, and the others begin with another task's id or name."""
    known = {entry.id for entry in entries} | {entry.name for entry in entries}
    firsts = [(entry, texts[entry.row].replace(";", ",").split(",")[0].strip()) for entry in entries]
    filled = [(entry, text) for entry, text in firsts if not is_nothing(text)]
    fitting = sum(text in known and text not in (entry.id, entry.name) for entry, text in filled)
    return len(filled) < len(firsts) and fitting > 0.7 * len(filled)
