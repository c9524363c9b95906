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
from tautplan.formats.table.words import TIME_ROLES
from tautplan.wording import folded


def find_layout(sheets: list[Sheet], options: ReadOptions) -> Layout:
    """The best reading of a file, which may still lack a role."""
    chosen = chosen_columns(options.columns)
    if not (tables := find_tables(_wanted(sheets, options.sheet), chosen)):
        raise InputError(
            "There is no task list: no row has two cells. A task list has a header such as "
            '"ID,Name,Duration,Predecessors,Resources", and a row for each task.'
        )
    table, others = tables[0], [each for each in tables[1:] if _is_clearly_one(each)]
    for role, wanted in chosen.items():
        if wanted and not named_columns(table, wanted):
            headers = listed([header for header in table.headers if header], 30) or "no headers"
            raise InputError(f"--column {role}: no column is headed {quoted(wanted)}. There are {headers}.")
    names = [each.sheet.name for each in others]
    rivals = [quoted(each.sheet.name) for each in others if known_roles(each) >= known_roles(table)]
    layout = lay_out([each for each in sheets if each.name not in (table.sheet.name, *names)], table)
    weigh(table, {*layout.resource_names(), *map(folded, options.capacities)})
    assign(table, chosen)
    if others:
        layout.notes.insert(0, f"Sheet {quoted(table.sheet.name)} was read; see --sheet for {listed(names)}.")
    for name in rivals:
        layout.warnings.add("Another sheet has a task list too; see --sheet", name, "sheet", option="sheet")
    return layout


def _is_clearly_one(table: Table) -> bool:
    timed = any(table.score(at, role) >= CLEAR for role in TIME_ROLES for at in table.columns(role))
    return timed and not missing(table) and not side_table(table.sheet, table.first - 1)


def _wanted(sheets: list[Sheet], name: str | None) -> list[Sheet]:
    if name is None:
        return sheets
    if found := [each for each in sheets if key(each.name) == key(name)]:
        return [max(found, key=lambda each: each.name == name)]
    names = listed([sheet.name for sheet in sheets], 30)
    raise InputError(f"There is no sheet {quoted(name)}. Give --sheet one of these: {names}.")
