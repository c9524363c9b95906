"""Read a task list from text or a workbook. A refusal shows the reading, and a change that was tried."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import groupby, islice
from typing import Any

from tautplan.errors import InputError
from tautplan.formats.column_reading import Column, ColumnReading
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.columns.profile import ENOUGH, POSSIBLE
from tautplan.formats.table.columns.roles import missing
from tautplan.formats.table.columns.table import Table, letter_of
from tautplan.formats.table.columns.task_table import find_layout
from tautplan.formats.table.project import to_project
from tautplan.formats.table.sheets.cells import Sheet, as_text
from tautplan.formats.table.sheets.file import read_sheets
from tautplan.formats.table.values.dates import ORDERS
from tautplan.formats.table.words import LINK_ROLES, ROLES
from tautplan.keywords import for_caller
from tautplan.model.project import Project, Source
from tautplan.wording import counted, first_few

_SHOWN_ROWS = 20
_MOST_EQUALS = 4
_TRIED_ROWS = 60_000
"""All trials of one refusal together read about so many rows."""


class _File:
    """The sheets of a file, its best reading, and the plan or the error that this gives."""

    def __init__(self, source: Source, options: ReadOptions) -> None:
        self._source, self._options = source, options
        self.sheets, self._notes = read_sheets(source.data, options)
        self.table, self.outcome = self._attempt()
        if isinstance(self.outcome, InputError) and self.table.rows:
            self.outcome = self._explained(self.outcome)

    def _attempt(self, **change: Any) -> tuple[Table, Project | InputError]:
        table, options = Table(Sheet("", []), []), replace(self._options, **change)
        try:
            layout = find_layout(self.sheets, options)
            table, layout.notes[:0] = layout.tasks, self._notes
            return table, to_project(self._source, layout, options)
        except InputError as error:
            return table, error

    def _explained(self, error: InputError) -> InputError:
        table = self.table
        filled = [at for at in table.own_columns() if not table.is_empty(at)]
        roles = [
            f"{table.name(at)} {'as ' * bool(table.role(at))}{table.role(at) or 'unread'}" for at in filled
        ]
        message = f"{error} The best reading found: {first_few(roles, 20)}."
        most = max(1, min(8, _TRIED_ROWS // len(table.rows)))
        for changes in islice(_changes(table, self._options, str(error)), most):
            plans = {flag: self._attempt(**change)[1] for flag, change in changes.items()}
            works = [
                f"{flag} gives {_counts(plan)}" for flag, plan in plans.items() if isinstance(plan, Project)
            ]
            if works:
                return InputError(f"{message} Tried on this file: {'; '.join(works)}.", error.task)
        return InputError(message, error.task)


def read(source: Source, options: ReadOptions) -> Project:
    if isinstance(outcome := _File(source, options).outcome, InputError):
        raise outcome
    return outcome


def read_columns(source: Source, options: ReadOptions) -> ColumnReading:
    file = _File(source, options)
    table, refusal = file.table, str(file.outcome) if isinstance(file.outcome, InputError) else None
    shown = [at for at in table.own_columns() if table.headers[at] or not table.is_empty(at)]
    rows = [[as_text(row[at]) for at in shown] for row in table.rows[:_SHOWN_ROWS]]
    names, columns = [sheet.name for sheet in file.sheets if sheet.name], [_column(table, at) for at in shown]
    return ColumnReading(names, table.sheet.name, rows, columns, dict(ROLES), refusal)


def _column(table: Table, at: int) -> Column:
    role, evidence = table.role(at), table.evidence.get(at, {})
    ranked = sorted(evidence.keys() & ROLES.keys() - {role}, key=lambda each: (-evidence[each].score, each))
    others = [each for each in ranked if evidence[each].score >= POSSIBLE]
    why = for_caller(evidence[role].why) if role else "nothing shows what it holds"
    if role is None and others:
        rivals = [f"{table.name(each)} fits better" for each in table.roles.get(others[0], ())]
        why = for_caller(f"{evidence[others[0]].why}; {[*rivals, 'that is not enough'][0]}")
    elif role and role not in ROLES:
        role, why = None, "it holds a setting or a result, and no field of the tasks"
    return Column(at + 1, letter_of(at), table.headers[at], role, others, f"{why[0].upper()}{why[1:]}.")


def _changes(table: Table, options: ReadOptions, fault: str) -> Iterator[dict[str, dict[str, Any]]]:
    """Single changes that may settle a fault, by their flags, in groups of equals. None drops links."""
    if "order" in fault:
        yield {
            f"--date-order {each}": {"date_order": each} for each in ORDERS[: 2 if "may be" in fault else 3]
        }
    if "decimal" in fault:
        yield {f'--decimal "{mark}"': {"decimal": mark} for mark in ".,"}
    if "when the plan starts" in fault:
        yield {"--start with a date": {"start": date(2001, 1, 1)}}
    blamed = [at for at in range(len(table.headers)) if f"column {table.name(at)}" in fault]
    lacking = missing(table)
    wanted = {lacking, "start", "finish"} if lacking else {*filter(None, map(table.role, blamed))}
    claims = sorted((-table.score(at, role), at, role) for at in table.unread() for role in wanted)
    likely = [claim for claim in claims if -claim[0] >= (POSSIBLE if lacking else ENOUGH)]
    for (_, role), equals in groupby(likely, lambda claim: claim[::2]):
        yield dict(_choice(table, options, role, at) for _, at, _ in islice(equals, _MOST_EQUALS))
    for at in (at for at in blamed if table.role(at) not in LINK_ROLES):
        yield dict([_choice(table, options, "ignore", at)])


def _choice(table: Table, options: ReadOptions, role: str, at: int) -> tuple[str, dict[str, Any]]:
    header, kept = table.headers[at], options.columns.get(role) if role == "ignore" else None
    easy = table.headers.count(header) == 1 and header.replace(" ", "").isalnum()
    name = f"{kept}," * bool(kept) + (header if easy else f"#{at + 1}")
    return f'--column "{role}={name}"', {"columns": {**options.columns, role: name}}


def _counts(project: Project) -> str:
    tasks = counted(len(project.tasks) - len(project.children), "task")
    return f"{tasks}, {counted(len(project.links), 'link')} and {counted(len(project.resources), 'resource')}"
