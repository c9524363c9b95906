"""Marks: a custom column that tells levelled dates from the planner's, so that a plan can be levelled again.

A mark records a task's attributes as we wrote them, and as they were. Once a planner has changed them they no
longer match, and count as the planner's.
"""

import re
from collections.abc import Mapping

from lxml.etree import SubElement
from lxml.etree import _Element as Element

from tautplan.formats.ganttproject.attributes import flag, text

_COLUMN = "Tautplan"
_NAMES = ("start", "duration", "thirdDate")
_MARK = re.compile(r"Levelled to (.+); was (.+)")


def remove_marks(root: Element) -> dict[Element, Element]:
    """Give each marked task its own attributes back. Gives a copy of each with the levelled ones."""
    levelled = {}
    column = _column(root)
    for mark in root.findall("tasks//customproperty") if column else ():
        if text(mark, "taskproperty-id") == column and (task := mark.getparent()) is not None:
            task.remove(mark)
            match = _MARK.fullmatch(text(mark, "value"))
            if match and match[1] == _describe(task):
                levelled[task] = task.makeelement("task", {name: text(task, name) for name in _NAMES})
                set_dates(task, dict(zip(_NAMES, [*match[2].split(", "), "", ""], strict=False)))
    return levelled


def set_marked_dates(root: Element, task: Element, dates: Mapping[str, str]) -> None:
    before = _describe(task)
    set_dates(task, dates)
    if (after := _describe(task)) != before:
        column = _column(root) or _add_column(root)
        mark = SubElement(task, "customproperty", {"taskproperty-id": column})
        mark.set("value", f"Levelled to {after}; was {before}")


def set_dates(task: Element, dates: Mapping[str, str]) -> None:
    """An empty `thirdDate`, which is the earliest begin, switches it off."""
    for name, value in dates.items():
        if value:
            task.set(name, value)
        if name == "thirdDate" and (value or flag(task, "thirdDate-constraint")):
            task.set("thirdDate-constraint", "1" if value else "0")


def _describe(task: Element) -> str:
    """Such as "2027-03-08, 5, 2027-03-08"."""
    names = _NAMES if flag(task, "thirdDate-constraint") else _NAMES[:2]
    return ", ".join(text(task, name) for name in names)


def _column(root: Element) -> str:
    columns = root.iterfind("tasks/taskproperties/taskproperty")
    return next((text(each, "id") for each in columns if text(each, "name") == _COLUMN), "")


def _add_column(root: Element) -> str:
    (tasks, *_), columns = root.findall("tasks"), root.find("tasks/taskproperties")
    if columns is None:
        tasks.insert(0, columns := tasks.makeelement("taskproperties"))
    taken = {text(each, "id") for each in columns}
    key = next(key for number in range(len(taken) + 1) if (key := f"tpc{number}") not in taken)
    SubElement(columns, "taskproperty", id=key, name=_COLUMN, type="custom", valuetype="text")
    return key
