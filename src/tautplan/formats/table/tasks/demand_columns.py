"""Which columns of numbers are resources. Something must say so, since one may as well be a cost."""

import re

from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import is_nothing, key, keys
from tautplan.formats.table.tasks.reading import Reading
from tautplan.formats.table.tasks.resource_text import ListedResource, ResourceList
from tautplan.formats.table.values.numbers import plain
from tautplan.wording import folded

_CAPACITY_IN_HEADER = re.compile(
    r"(.*?\S)\s*[(\[]\s*(?:(max|cap|capacity|limit|budget)\W*)?(\d[\d.,]*%?)\s*[)\]]", re.I
)
_RESOURCE_HEADER = re.compile(r"(r|res|resource)\d+")
_GROUPS = set(
    keys("resources, resource, resource demand, resource requirements, demand, ressourcen, recursos")
)
_TRADES = set(
    keys("""workers, worker, labour, labor, labourers, laborers, manpower, men, staff, people, personnel,
        headcount, engineers, developers, designers, testers, carpenters, electricians, plumbers, painters,
        masons, welders, fitters, technicians, operators, crane, cranes, trucks, excavators, machines""")
)
_NUMERIC = re.compile(r"-?[\d.,]+([eE][-+]?\d+)?%?|[xX]")
_BY_OPTION = ("demand", "budget")


def numeric_columns(reading: Reading, roster: ResourceList) -> dict[int, ListedResource]:
    """Each such column with its resource. It gets the role "demand"."""
    table, found = reading.table, {}
    roles = {column: role for role, columns in table.roles.items() for column in columns}
    for column, header in enumerate(table.headers):
        role = roles.get(column)
        if role in _BY_OPTION or (
            header
            and role in (None, "resources", "units")
            and _is_named_like_one(reading, roster, column, role)
            and _holds_units(table, roster, column, role)
        ):
            found[column] = _member(table, roster, column, role)
    for role in ("resources", "units"):
        if left := [column for column in table.roles.pop(role, ()) if column not in found]:
            table.roles[role] = left
    if found:
        table.roles["demand"] = list(found)
    return found


def holds_numbers(table: Table, column: int) -> bool:
    texts = [text for text in set(table.texts(column)) if not is_nothing(text)]
    return 2 * sum(bool(_NUMERIC.fullmatch(plain(text))) for text in texts) >= len(texts) > 0


def _is_named_like_one(reading: Reading, roster: ResourceList, column: int, role: str | None) -> bool:
    table = reading.table
    header = table.headers[column]
    stated = _CAPACITY_IN_HEADER.fullmatch(header[:200])
    return bool(
        roster.find(header)
        or column in table.capacities
        or folded(header) in map(folded, reading.options.capacities)
        or (stated and (stated[2] or "[" in header))
        or _RESOURCE_HEADER.fullmatch(key(header))
        or key(header) in _TRADES
        or key(table.groups[column]) in _GROUPS
        or role == "resources"
        or (role == "units" and "resources" not in table.roles)
    )


def _holds_units(table: Table, roster: ResourceList, column: int, role: str | None) -> bool:
    texts = (text for text in set(table.texts(column)) if not is_nothing(text))
    return holds_numbers(table, column) and not (role == "resources" and all(map(roster.find, texts)))


def _member(table: Table, roster: ResourceList, column: int, role: str | None) -> ListedResource:
    header = table.headers[column]
    stated = None if roster.find(header) else _CAPACITY_IN_HEADER.fullmatch(header[:200])
    member = roster.member(stated[1] if stated else header)
    if role == "budget" or (stated and key(stated[2] or "") == "budget"):
        member.renewable = False
    if (capacity := stated[3] if stated else table.capacities.get(column)) is not None:
        member.capacity, member.stated = roster.capacity(capacity), True
    return member
