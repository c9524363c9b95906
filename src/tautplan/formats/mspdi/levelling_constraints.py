"""The constraints that keep levelled dates in MS Project, marked so that they can be lifted.

Each is a start-no-earlier-than constraint, or a finish-no-later-than one on a late task of a plan that is
scheduled from its finish. A custom text field records its date and what it replaced. Once a planner has
changed the constraint it no longer matches its mark, and counts as theirs. A manual task needs only the mark.
"""

import re
from datetime import datetime
from functools import cached_property
from typing import NamedTuple

from tautplan.formats.mspdi.record import Record
from tautplan.formats.mspdi.schema import Constraint
from tautplan.formats.write_warning import warn_of_loss

_ALIAS = "Tautplan"
_TEXT_FIELDS = {188743997 + number - 11: f"Text{number}" for number in range(30, 10, -1)}
_SIGNS_OF_USE = ("Alias", "Formula", "ValueList", "Ltuid", "Default")
_MOMENT = r"\d{4}-\d\d-\d\d \d\d:\d\d"
_MARK = re.compile(
    rf"Levelled to ({_MOMENT}); was ({'|'.join(each.name for each in Constraint)})"
    rf"(?: ({_MOMENT}))?(?:; deadline ({_MOMENT}) added)?"
)
_MANUAL_MARK = re.compile(rf"Levelled to ({_MOMENT}); was manual ({_MOMENT})")
_OURS = (Constraint.SNET, Constraint.FNLT)


class OwnConstraint(NamedTuple):
    """What the planner asks of a task's dates."""

    kind: Constraint
    date: datetime | None
    deadline: datetime | None
    displaced: bool = False


def own_constraint(task: Record) -> OwnConstraint:
    """The task's constraint and deadline, with any levelling constraint seen through."""
    code, deadline = task.whole("ConstraintType"), task.date("Deadline")
    kind = Constraint.ASAP if code == -1 else Constraint(task.code("ConstraintType", range(len(Constraint))))
    date = task.date("ConstraintDate") if kind > Constraint.ALAP else None
    if kind in _OURS and date and (marked := _mark(task)) and marked[1][1] == _show(date):
        _, was, was_date, added = marked[1].groups()
        date = _parse(marked[0], was_date) if was_date else None
        return OwnConstraint(
            Constraint[was], date, None if deadline and _show(deadline) == added else deadline, True
        )
    return OwnConstraint(kind, date, deadline)


def typed_start(task: Record) -> datetime | None:
    """A manual task's start, as it was before we delayed it."""
    start = task.date("Start")
    if start and (marked := _mark(task, _MANUAL_MARK)) and marked[1][1] == _show(start):
        return _parse(marked[0], marked[1][2])
    return start


def is_levelled(task: Record) -> bool:
    """Whether the task still stands where a levelling of ours put it."""
    return own_constraint(task).displaced or (task.flag("Manual") and typed_start(task) != task.date("Start"))


def lift(task: Record) -> OwnConstraint:
    """Give a task its own constraint back."""
    own = own_constraint(task)
    if own.displaced:
        task.set("ConstraintType", own.kind)
        task.set("ConstraintDate", own.date)
        task.set("Deadline", own.deadline)
    if marked := _mark(task):
        marked[0].remove()
    return own


class LevellingConstraints:
    """The levelling constraints of one file, and the field that marks them."""

    def __init__(self, root: Record) -> None:
        self._root = root

    def place(self, task: Record, own: OwnConstraint, ours: OwnConstraint) -> None:
        """A task has one constraint, so `ours` has a deadline if it displaces a latest date."""
        assert ours.date is not None
        mark = f"Levelled to {_show(ours.date)}; was {own.kind.name}"
        if own.date:
            mark += f" {_show(own.date)}"
        if ours.deadline and not own.deadline:
            task.set("Deadline", ours.deadline)
            mark += f"; deadline {_show(ours.deadline)} added"
        task.set("ConstraintType", ours.kind)
        task.set("ConstraintDate", ours.date)
        self._add_mark(task, mark)

    def mark_manual(self, task: Record, typed: datetime | None, start: datetime) -> None:
        if marked := _mark(task, _MANUAL_MARK):
            marked[0].remove()
        if typed and typed < start:
            self._add_mark(task, f"Levelled to {_show(start)}; was manual {_show(typed)}")

    def _add_mark(self, task: Record, mark: str) -> None:
        if self._field:
            task.insert("ExtendedAttribute").extend(FieldID=self._field, Value=mark)

    @cached_property
    def _field(self) -> int | None:
        """The text field for marks: ours from last time, or one that has neither a purpose nor values."""
        root = self._root
        defined = {each.text("FieldID"): each for each in root.listed("ExtendedAttribute")}
        for field in _TEXT_FIELDS:
            if str(field) in defined and defined[str(field)].text("Alias") == _ALIAS:
                return field
        filled = {
            each.text("FieldID") for task in root.listed("Task") for each in task.all("ExtendedAttribute")
        }
        for field, name in _TEXT_FIELDS.items():
            known = defined.get(str(field))
            if str(field) in filled or (known and any(map(known.child, _SIGNS_OF_USE))):
                continue
            if known:
                known.remove()
            definitions = root.child("ExtendedAttributes") or root.insert("ExtendedAttributes")
            definitions.append("ExtendedAttribute", FieldID=field, FieldName=name, Alias=_ALIAS)
            return field
        warn_of_loss(
            "The task fields Text11 to Text30 are all in use, so the constraints that hold the levelled "
            "dates are not marked, and will bind when the plan is levelled again. "
            "Keep the original, or free a field."
        )
        return None


def _mark(task: Record, pattern: re.Pattern[str] = _MARK) -> tuple[Record, re.Match[str]] | None:
    for attribute in task.all("ExtendedAttribute"):
        if match := pattern.fullmatch(" ".join(attribute.text("Value").split())):
            return attribute, match
    return None


def _parse(mark: Record, text: str) -> datetime:
    try:
        return datetime.fromisoformat(text)
    except ValueError:
        raise mark.fault("Value", "correct its date, or clear it") from None


def _show(moment: datetime) -> str:
    return moment.isoformat(" ", "minutes")
