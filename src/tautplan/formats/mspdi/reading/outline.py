"""The rows of the task list: which of them count, and which lies under which."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from tautplan.errors import InputError
from tautplan.formats.mspdi.reading.lenient import LenientRecord
from tautplan.formats.mspdi.record import Record
from tautplan.formats.tally import Tally
from tautplan.limits import MAX_OUTLINE_DEPTH, MAX_TASKS


@dataclass(slots=True, eq=False)
class Row:
    """A task's record, with its place in the outline and its assignments."""

    id: str
    record: Record
    name: str
    parent: "Row | None"
    active: bool
    children: list["Row"] = field(default_factory=list)
    assignments: list[Record] = field(default_factory=list)
    has_manual_summary: bool = False
    """The row is a manually scheduled summary, or has one under it."""

    @property
    def is_manual_summary(self) -> bool:
        return self.has_manual_summary and self.record.flag("Manual")

    def subtree(self) -> Iterator["Row"]:
        """The row and all that are under it."""
        yield self
        for child in self.children:
            yield from child.subtree()

    def and_above(self) -> Iterator["Row"]:
        row: Row | None = self
        while row is not None:
            yield row
            row = row.parent

    @property
    def label(self) -> str:
        return f'{self.id} "{self.name}"' if self.name else self.id

    def lies_under(self, other: "Row") -> bool:
        return self.parent is not None and (self.parent is other or self.parent.lies_under(other))


def read_rows(root: Record, notes: Tally, warnings: Tally) -> dict[str, Row]:
    """Every row but the blank ones, in the order of the task list."""
    rows: dict[str, Row] = {}
    above: list[tuple[int, Row]] = []
    for record in _in_order(root):
        uid = str(record.whole("UID"))
        if uid in rows or not record.text("UID"):
            raise record.fault("UID", "give each task a UID of its own")
        level = record.whole("OutlineLevel", record.text("OutlineNumber").count(".") + 1)
        if uid == "0" and record.flag("Summary") and not record.text("OutlineLevel"):
            level = 0
        while above and above[-1][0] >= level:
            above.pop()
        if len(above) > MAX_OUTLINE_DEPTH:
            raise record.fault("OutlineLevel", f"the limit is {MAX_OUTLINE_DEPTH} levels, so outdent it")
        parent = above[-1][1] if above else None
        active = record.flag("Active", True) and (parent is None or parent.active)
        rows[uid] = Row(uid, record, record.text("Name"), parent, active)
        if parent:
            parent.children.append(rows[uid])
        above.append((level, rows[uid]))
    for row in reversed(rows.values()):
        if row.children and not any(child.active for child in row.children):
            row.active = False
        if row.children and row.active and not is_project_row(row):
            below = any(child.has_manual_summary for child in row.children)
            row.has_manual_summary = below or row.record.flag("Manual")
    for row in rows.values():
        if not row.active:
            notes.add("Inactive tasks were left out, with their assignments", row.label)
    for assignment in (LenientRecord(each, warnings) for each in root.listed("Assignment")):
        if owner := rows.get(str(assignment.whole("TaskUID", -1))):
            owner.assignments.append(assignment)
    return rows


def is_project_row(row: Row) -> bool:
    """MS Project's own summary of the whole plan, which counts as a task only if it has a deadline."""
    if row.id != "0" or row.parent or row.record.whole("OutlineLevel") or row.record.date("Deadline"):
        return False
    return bool(row.children) or row.record.flag("Summary")


def _in_order(root: Record) -> list[Record]:
    records = [record for record in root.listed("Task") if not record.flag("IsNull")]
    if len(records) > MAX_TASKS:
        raise InputError(f"The plan has {len(records):,} tasks; the limit is {MAX_TASKS:,}. Split it.")
    by_position = {record.whole("ID", -1): record for record in records}
    if len(by_position) < len(records) or -1 in by_position:
        return records
    return [by_position[position] for position in sorted(by_position)]
