"""Give the columns their roles as one assignment: the user's choices first, then by the evidence."""

import re
from collections.abc import Iterator, Mapping

from tautplan.errors import InputError
from tautplan.formats.table.columns.evidence import CONTRADICTED
from tautplan.formats.table.columns.header_text import LOOSE
from tautplan.formats.table.columns.profile import CLEAR, CODE, ENOUGH, GUESS, LOOKS_LIKE, POSSIBLE
from tautplan.formats.table.columns.table import Evidence, Table, letter_of
from tautplan.formats.table.sheets.cells import is_nothing, key
from tautplan.formats.table.words import ESTIMATES, LINK_ROLES, LIST_ROLES, ROLES, TASK_WORDS
from tautplan.model.notice import Notice

Chosen = Mapping[str, str]
"""The user's columns for a role. An empty text means that no column has the role."""

_LABELS = {"id", "name", "wbs", "from_event"}
_KINDS = {"duration": "durations", "resources": "people", "demand": "people"}
_KINDS |= dict.fromkeys(LINK_ROLES, "links")


def chosen_columns(columns: Mapping[str, str]) -> Chosen:
    by_key, chosen = {key(role): role for role in ROLES}, {}
    for name, header in columns.items():
        if not (role := by_key.get(key(name)) or TASK_WORDS.get(key(name), ("", 0))[0]):
            raise InputError(f'--column knows no role "{name}". Write one of these: {", ".join(ROLES)}.')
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
    """With `insist`, names may repeat, and a header counts against its cells, so that an error names one."""
    table.roles = {role: found for role in chosen if (found := named_columns(table, chosen[role]))}
    for role, columns in table.roles.items():
        for column in columns:
            table.evidence.setdefault(column, {})[role] = Evidence(9, "you chose it")
    claims = [(at, role, each) for at in table.unread() for role, each in table.evidence[at].items()]
    for column, role, (score, why) in sorted(claims, key=lambda each: (-each[2].score, *each[:2])):
        barred = role in chosen or (role == "id" and table.numbered) or table.role(column)
        repeating = role == "name" and score >= POSSIBLE and not table.columns("id", "wbs")
        enough = score >= ENOUGH or (insist and (why == CONTRADICTED or repeating))
        if enough and not barred and _has_room(table, role, column):
            table.roles.setdefault(role, []).append(column)
    _settle_ids(table, chosen)
    _settle_due(table, chosen)
    if not insist and missing(table):
        assign(table, chosen, insist=True)


def missing(table: Table) -> str | None:
    """A role without which the table is no task list. A chart's scale, in a row with no name, fills none."""
    labels = table.columns(*_LABELS)
    rows = [row for row in table.rows if any(row[at] != "" for at in labels)] or table.rows
    filled = {role for role, (at, *_) in table.roles.items() if not all(is_nothing(row[at]) for row in rows)}
    spanned = "dates" in filled or {"start", "finish"} <= filled
    if not (spanned or filled & {"duration", "effort", "modes", "likely"} or {*ESTIMATES[::2]} <= filled):
        return "duration"
    return None if filled & _LABELS else "name"


def _has_room(table: Table, role: str, column: int) -> bool:
    """Most roles have one column. Some have a series: "Predecessor 1", "Predecessor 2"."""
    if role not in table.roles or role == "demand":
        return True
    if role == "id":  # A further id, such as Jira's, is another name for the task.
        return table.score(column, role) > LOOSE
    header = table.headers[column]
    return role in LIST_ROLES and (header in (table.header(role), "") or header[-1].isdigit())


def _settle_ids(table: Table, chosen: Chosen) -> None:
    """Without a column of ids, WBS codes serve, or a column such as "Activity" with A, B and C."""
    roles = table.roles
    if table.numbered or "id" in roles or "id" in chosen:
        return
    names = [text for text in table.texts("name") if text]
    if len({*table.texts("wbs")} - {""}) > 0.7 * len(table.rows):
        roles["id"] = roles["wbs"]
    elif names and (len(set(names)) == len(names) or "mode" in roles) and all(map(CODE.fullmatch, names)):
        roles["id"] = roles["name"]
        spare = [at for at in table.unread() if table.score(at, "name") >= ENOUGH]
        roles["name"] = [max(spare, key=lambda at: table.score(at, "name"), default=roles["id"][0])]
    for column in table.columns("id"):
        table.evidence[column]["id"] = Evidence(CLEAR, "its cells are short and unique")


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
            rivals = [table.name(at) for at in table.unread() if table.score(at, role) == GUESS]
            doubt = f"was read as {ROLES[role].lower()} by a guess: {evidence[role].why}"
            doubt += f"; {rivals[0]} would fit too" if rivals else ""
        for other in (each for each in evidence if not role and evidence[each].score == LOOKS_LIKE):
            doubt = f"looks like {_KINDS.get(other, 'dates')}, but was not read: {evidence[other].why}"
        if doubt:
            yield Notice(f"The column {table.name(column)} {doubt}. See --column.", option="columns")
