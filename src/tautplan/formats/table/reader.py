"""Read a task list from text or a workbook. A refusal shows the reading, and a change that was tried."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any, NamedTuple

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.column_reading import Column, ColumnReading
from tautplan.formats.table.columns.profile import POSSIBLE
from tautplan.formats.table.columns.roles import missing
from tautplan.formats.table.columns.table import Table, letter_of
from tautplan.formats.table.columns.task_table import find_layout
from tautplan.formats.table.project import to_project
from tautplan.formats.table.sheets.cells import Sheet, as_text, quoted
from tautplan.formats.table.sheets.file import read_sheets
from tautplan.formats.table.words import LINK_ROLES, ROLES
from tautplan.model.project import Project, Source
from tautplan.wording import counted, first_few

_SHOWN_ROWS = 20
_TRIED_ROWS = 60_000
"""All trials of one refusal together read about so many rows."""


class _Attempt(NamedTuple):
    """One reading of a file: its table if one was found, and the plan or the error."""

    table: Table | None
    outcome: Project | InputError


def read(source: Source, options: ReadOptions) -> Project:
    sheets, notes = read_sheets(source.data, options)
    table, outcome = _attempt(source, sheets, options, notes)
    if isinstance(outcome, InputError):
        raise _refusal(source, sheets, options, table, outcome)
    return outcome


def read_columns(source: Source, options: ReadOptions) -> ColumnReading:
    sheets, notes = read_sheets(source.data, options)
    table, outcome = _attempt(source, sheets, options, notes)
    refusal = (
        str(_refusal(source, sheets, options, table, outcome)) if isinstance(outcome, InputError) else None
    )
    names, table = [sheet.name for sheet in sheets if sheet.name], table or Table(Sheet("", []), [])
    shown = [each for each in table.own_columns() if table.headers[each] or not table.is_empty(each)]
    rows = [[as_text(row[each]) for each in shown] for row in table.rows[:_SHOWN_ROWS]]
    return ColumnReading(
        names, table.sheet.name, rows, [_column(table, each) for each in shown], dict(ROLES), refusal
    )


def _attempt(source: Source, sheets: list[Sheet], options: ReadOptions, notes: list[str]) -> _Attempt:
    table = None
    try:
        layout = find_layout(sheets, options)
        table, layout.notes[:0] = layout.tasks, notes
        return _Attempt(table, to_project(source, layout, options))
    except InputError as error:
        return _Attempt(table, error)


def _column(table: Table, column: int) -> Column:
    role, evidence = table.role(column), table.evidence.get(column, {})
    ranked = sorted(evidence, key=lambda each: -evidence[each].score)
    others = [
        each for each in ranked if each != role and each in ROLES and evidence[each].score > POSSIBLE - 0.05
    ]
    why = evidence[role].why if role else "nothing shows what it holds"
    if role is None and others:
        rival = table.roles.get(others[0])
        why = f"{evidence[others[0]].why}; " + (
            f"{table.name(rival[0])} fits better" if rival else "that is not enough"
        )
    shown = role and (role if role in ROLES else "setting" if ":" in role else None)
    return Column(
        column + 1, letter_of(column), table.headers[column], shown, others, f"{why[0].upper()}{why[1:]}."
    )


def _refusal(
    source: Source, sheets: list[Sheet], options: ReadOptions, table: Table | None, error: InputError
) -> InputError:
    if table is None or not table.rows:
        return error
    columns = [each for each in table.own_columns() if not table.is_empty(each)]
    roles = [
        f"{table.name(each)} as {role}" if (role := table.role(each)) else f"{table.name(each)} unread"
        for each in columns
    ]
    message = f"{error} The best reading found: {first_few(roles, 20)}."
    for group in islice(_changes(table, options, str(error)), max(1, min(8, _TRIED_ROWS // len(table.rows)))):
        tried = {
            flag: _attempt(source, sheets, replace(options, **change), []).outcome
            for flag, change in group.items()
        }
        if works := [
            f"{flag} gives {_counts(plan)}" for flag, plan in tried.items() if isinstance(plan, Project)
        ]:
            return InputError(f"{message} Tried on this file: {'; '.join(works)}.", error.task)
    return InputError(message, error.task)


def _changes(table: Table, options: ReadOptions, fault: str) -> Iterator[dict[str, dict[str, Any]]]:
    """Single changes that may settle a fault, with their flags, in groups of equals. None drops links."""
    for word, option, values in (
        ("order", "date_order", ("dmy", "mdy", "ymd")),
        ("decimal", "decimal", ".,"),
    ):
        if word in fault:
            shown = values[:2] if "may be" in fault else values
            yield {
                f"--{option.replace('_', '-')} {each if each.isalpha() else quoted(each)}": {option: each}
                for each in shown
            }
    if "when the plan starts" in fault:
        yield {"--start with a date": {"start": date(2001, 1, 1)}}
    blamed = [column for column in range(len(table.headers)) if f"column {table.name(column)}" in fault]
    wanted = {missing(table), *map(table.role, blamed), *(("start", "finish") if missing(table) else ())}
    claims = sorted(
        (-table.score(column, role), column, role) for column in table.unread() for role in wanted if role
    )
    pairs = [
        (role, column)
        for score, column, role in claims
        if -score > (POSSIBLE if missing(table) else 1) - 0.05
    ]
    for role, column in pairs + [("ignore", each) for each in blamed if table.role(each) not in LINK_ROLES]:
        header = table.headers[column]
        name = (
            header
            if table.headers.count(header) == 1 and header.replace(" ", "").isalnum()
            else f"#{column + 1}"
        )
        name = ",".join(filter(None, [options.columns.get(role) if role == "ignore" else "", name]))
        yield {f'--column "{role}={name}"': {"columns": {**options.columns, role: name}}}


def _counts(project: Project) -> str:
    tasks = counted(len(project.tasks) - len(project.children), "task")
    return f"{tasks}, {counted(len(project.links), 'link')} and {counted(len(project.resources), 'resource')}"
