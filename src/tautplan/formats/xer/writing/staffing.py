"""The resources that were chosen for roles, written into the assignments that had a role alone."""

from collections import Counter
from contextlib import suppress

from tautplan.errors import InputError
from tautplan.formats.xer.file.editor import Editor
from tautplan.formats.xer.file.tables import Row
from tautplan.formats.xer.reading.assignments import read_assignment
from tautplan.formats.xer.source import XerSource
from tautplan.model.schedule import Schedule

_AMOUNTS = [f"{kind}_{name}" for kind in ("target", "remain") for name in ("qty", "qty_per_hr", "cost")]


def write_staffing(editor: Editor, source: XerSource, schedule: Schedule) -> None:
    """An assignment that several resources share becomes one for each."""
    open_rows: dict[tuple[str, str], list[Row]] = {}
    for row in editor.file.rows("TASKRSRC") if source.skills else ():
        task_id, skill = source.activities.get(row["task_id"]), source.skills.get(row["role_id"])
        if task_id and skill in schedule[task_id].assigned and skill and not row["rsrc_id"]:
            with suppress(InputError):  # The reader has warned of one that cannot be read.
                if (assignment := read_assignment(row)).units or assignment.rate:
                    open_rows.setdefault((task_id, skill), []).append(row)
    keys = {resource.id: key for key, resource in source.in_file.items()}
    for (task_id, skill), rows in open_rows.items():
        chosen = [keys.get(each, "") for each in schedule[task_id].assigned[skill]]
        # Rows of one unit each take one resource each. Otherwise every row is shared among them all.
        one_each = len(rows) == len(chosen) and all(read_assignment(row).rate == 1 for row in rows)
        for index, row in enumerate(rows):
            _assign(editor, row, chosen[index : index + 1] if one_each else chosen)


def _assign(editor: Editor, row: Row, chosen: list[str]) -> None:
    amounts = {name: amount for name in _AMOUNTS if (amount := row.number(name))}
    types = {each["rsrc_id"]: each["rsrc_type"] for each in editor.file.rows("RSRC")}
    first, *others = (
        {"rsrc_id": key}
        | ({"rsrc_type": types[key]} if row["rsrc_type"] and key else {})
        | {name: editor.text(amount * units / len(chosen)) for name, amount in amounts.items()}
        for key, units in Counter(chosen).items()
    )
    editor.set_or_add(row, **first)
    history = {
        name: ""
        for name in row.table.columns
        if name == "guid" or (name.startswith("act_") and "date" not in name)
    }
    for cells in others:
        editor.append("TASKRSRC", row.values() | history | editor.new_key("TASKRSRC", "taskrsrc_id") | cells)
