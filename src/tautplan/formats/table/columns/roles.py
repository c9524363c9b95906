"""Give the columns their roles as one assignment: the user's choices first, then by the evidence."""

import re
from collections.abc import Iterator, Mapping

from tautplan.errors import InputError
from tautplan.formats.table.columns.evidence import CONTRADICTED
from tautplan.formats.table.columns.header_text import LOOSE
from tautplan.formats.table.columns.profile import CLEAR, CODE, ENOUGH, GUESS, LOOKS_LIKE
from tautplan.formats.table.columns.table import Evidence, Table, letter_of
from tautplan.formats.table.sheets.cells import key
from tautplan.formats.table.words import ESTIMATES, LINK_ROLES, ROLES, TASK_WORDS
from tautplan.model.notice import Notice

Chosen = Mapping[str, str]
"""The user's columns for a role. An empty text means that no column has the role."""

_SEVERAL = (*LINK_ROLES, "resources", "id")
_KINDS = dict.fromkeys(LINK_ROLES, "links") | {
    "duration": "durations",
    "resources": "people",
    "demand": "people",
}


def chosen_columns(columns: Mapping[str, str]) -> Chosen:
    by_key, chosen = {key(role): role for role in ROLES}, {}
    for name, header in columns.items():
        if not (role := by_key.get(key(name)) or TASK_WORDS.get(key(name), ("", 0))[0]):
            known = ", ".join(ROLES)
            raise InputError(
                f'--column knows no role "{name}". Write ROLE=COLUMN, with one of these roles: {known}.'
            )
        chosen[role] = str(header).strip()
    return chosen


def named_columns(table: Table, wanted: str) -> list[int]:
    """The columns with this header, letter or position, or with several of them between commas."""

    def find(name: str) -> int | None:
        marks = ((f"#{each + 1}", str(each + 1), letter_of(each)) for each in range(len(table.headers)))
        placed = next((column for column, each in enumerate(marks) if name.upper() in each), None)
        for spelling in (str.strip, key) if not re.fullmatch(r"#\d+", name) else ():
            if spelling(name) and spelling(name) in (spelled := [*map(spelling, table.headers)]):
                return spelled.index(spelling(name))
        return placed

    tries = ([find(name.strip()) for name in names] for names in ([wanted], wanted.split(",")))
    return next(([each for each in found if each is not None] for found in tries if None not in found), [])


def assign(table: Table, chosen: Chosen, insist: bool = False) -> None:
    """With `insist`, a known header counts even if its cells contradict it, so that an error names a cell."""
    roles = table.roles = {role: named_columns(table, wanted) for role, wanted in chosen.items() if wanted}
    roles = table.roles = {role: columns for role, columns in roles.items() if columns}
    for role, columns in roles.items():
        for column in columns:
            table.evidence.setdefault(column, {})[role] = Evidence(9, "you chose it")
    claims = (
        (-each.score, at, role, each) for at in table.unread() for role, each in table.evidence[at].items()
    )
    for _, column, role, (score, why) in sorted(claims):
        barred = role in chosen or (role == "id" and table.numbered) or table.role(column)
        if (
            (score >= ENOUGH or (insist and why == CONTRADICTED))
            and not barred
            and _has_room(table, role, column)
        ):
            roles.setdefault(role, []).append(column)
    _settle_ids(table, chosen)
    _settle_due(table, chosen)
    if not insist and missing(table):
        assign(table, chosen, insist=True)


def missing(table: Table) -> str | None:
    """A role without which the table is no task list."""
    filled = {role for role in table.roles if not table.is_empty(role)}
    spanned = "dates" in filled or {"start", "finish"} <= filled
    if not (spanned or filled & {"duration", "effort", "modes", "likely"} or {*ESTIMATES[::2]} <= filled):
        return "duration"
    return None if filled & {"id", "name", "wbs", "from_event"} else "name"


def _has_room(table: Table, role: str, column: int) -> bool:
    """Most roles have one column. Some have a series: "Predecessor 1", "Predecessor 2"."""
    if role not in table.roles or role == "demand":
        return True
    header, first = table.headers[column], table.header(role)
    return role in _SEVERAL and (
        table.score(column, role) > LOOSE if role == "id" else header in (first, "") or header[-1].isdigit()
    )


def _settle_ids(table: Table, chosen: Chosen) -> None:
    """Without a column of ids, WBS codes serve, or a column such as "Activity" with A, B and C."""
    roles = table.roles
    for role in ("wbs", "name") if not (table.numbered or "id" in roles or "id" in chosen) else ():
        codes = [text for text in table.texts(role) if text]
        unique = len(set(codes)) == len(codes) or "mode" in roles
        if (
            len(set(codes)) > 0.7 * len(table.rows)
            if role == "wbs"
            else codes and unique and all(map(CODE.fullmatch, codes))
        ):
            roles["id"] = roles[role]
            table.evidence[roles[role][0]]["id"] = Evidence(CLEAR, "its cells are short and unique")
            spare = [each for each in table.unread() if table.score(each, "name") >= 1]
            if role == "name" and spare:
                roles["name"] = [max(spare, key=lambda each: table.score(each, "name"))]
            return


def _settle_due(table: Table, chosen: Chosen) -> None:
    """A due date is soft only beside a weight or a deadline, or if the user says so."""
    roles = table.roles
    if "due" not in roles:
        roles.pop("weight", None)
    elif not (roles.keys() & {"weight", "deadline"} or "due" in chosen or "deadline" in chosen):
        roles["deadline"] = roles.pop("due")
        table.evidence[roles["deadline"][0]]["deadline"] = Evidence(2, "a due date with no weight is binding")


def doubts(table: Table) -> Iterator[Notice]:
    """A warning for each close call, and for each unread column that looks as if it would change the plan."""
    for column, evidence in sorted(table.evidence.items()):
        role = table.role(column)
        doubt = table.doubts.get(column) if role else None
        if role and role != "name" and table.score(column, role) == GUESS:
            rivals = [
                f"; {table.name(at)} would fit too" for at in table.unread() if table.score(at, role) == GUESS
            ]
            doubt = f"was read as {ROLES[role].lower()} by a guess: {evidence[role].why}{''.join(rivals[:1])}"
        for other in (each for each in evidence if not role and evidence[each].score == LOOKS_LIKE):
            doubt = f"looks like {_KINDS.get(other, 'dates')}, but was not read: {evidence[other].why}"
        if doubt:
            yield Notice(f"The column {table.name(column)} {doubt}. See --column.", option="columns")
