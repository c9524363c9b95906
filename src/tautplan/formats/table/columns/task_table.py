"""From a file to its task list, with each column in its role."""

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.evidence import weigh
from tautplan.formats.table.columns.headers import find_tables, known_roles
from tautplan.formats.table.columns.layout import lay_out
from tautplan.formats.table.columns.profile import CLEAR
from tautplan.formats.table.columns.roles import assign, chosen_columns, missing, named_columns
from tautplan.formats.table.columns.side_tables import Layout, side_table
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import Sheet, key, listed, quoted
from tautplan.wording import folded


def find_layout(sheets: list[Sheet], options: ReadOptions) -> Layout:
    """The best reading of a file, which may still lack a role."""
    chosen = chosen_columns(options.columns)
    if not (tables := find_tables(_wanted(sheets, options.sheet), chosen)):
        raise InputError(
            "There is no task list: no row has two cells. A task list has a header such as "
            '"ID,Name,Duration,Predecessors,Resources", and a row for each task.'
        )
    table, others = tables[0], [each.sheet for each in tables[1:] if _is_clearly_one(each)]
    for role, wanted in chosen.items():
        if wanted and not named_columns(table, wanted):
            headers = listed([header for header in table.headers if header], 30) or "no headers"
            raise InputError(
                f"--column {role}: no column is headed {quoted(wanted)}. The list has {headers}."
            )
    known = known_roles(table)
    layout = lay_out(sheets, table, others)
    weigh(table, {*layout.resource_names(), *map(folded, options.capacities)})
    assign(table, chosen)
    if others:
        text = f"The tasks are those of sheet {quoted(table.sheet.name)}; see --sheet for"
        layout.notes.insert(0, f"{text} {listed([sheet.name for sheet in others])}.")
    for rival in (each.sheet for each in tables[1:] if known_roles(each) >= known and each.sheet in others):
        layout.warnings.add(
            "Another sheet has a task list too; see --sheet", quoted(rival.name), "sheet", option="sheet"
        )
    return layout


def _is_clearly_one(table: Table) -> bool:
    timed = (table.score(table.roles[role][0], role) for role in table.roles.keys() & {"duration", "finish"})
    return (
        not missing(table) and max(timed, default=0) >= CLEAR and not side_table(table.sheet, table.first - 1)
    )


def _wanted(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    found = [each for each in sheets if each.name == name] or [
        each for each in sheets if key(each.name) == key(name)
    ]
    if not found:
        names = listed([sheet.name for sheet in sheets], 30)
        raise InputError(f"There is no sheet {quoted(name)}. Give --sheet one of these: {names}.")
    return found[:1]
