"""The library's terms and messages in a planner's words."""

import re
from typing import NamedTuple


class AimWords(NamedTuple):
    """An objective as the page offers it."""

    title: str
    about: str
    lacking: str = ""
    """What a plan needs for this aim to mean anything."""


AIMS = {
    "makespan": AimWords(
        "Finish as early as possible", "The shortest schedule in which nobody is overloaded."
    ),
    "priority": AimWords(
        "Important tasks first",
        "Tasks of higher priority finish early, even if the plan ends later.",
        "All tasks have the same priority. Level first, then give some a higher one.",
    ),
    "tardiness": AimWords(
        "Meet the due dates",
        "As few days past the due dates as possible, by each task's weight.",
        "No task has a due date. Deadlines are kept under every aim.",
    ),
    "cost": AimWords(
        "Spend the least",
        "The cheapest choice of people and methods, and the cost of each day.",
        "The plan has no rates.",
    ),
    "peak": AimWords("Keep the crews small", "The lowest peak for each crew, without finishing later."),
    "smooth": AimWords("Even out the workload", "Fewer peaks and troughs, without finishing later."),
}

# Each keyword of `read`, and the page's control for it.
_CONTROLS = {
    "capacities": "the box “Capacity”",
    "skip_resources": "the tick “Level”",
    "level_resources": "the tick “Level”",
    "level_manual": "“Let manual tasks move”",
    "status_date": "“Reschedule from”",
    "columns": "the choice above the column",
    "encoding": "“Encoding”",
    "sheet": "“Sheet”",
    "start": "“Project start”",
    "workdays": "“Working days”",
    "holidays": "“Holidays”",
    "date_order": "“Date order”",
    "decimal": "“Decimal mark”",
}


def flag_of(keyword: str) -> str:
    """The command's flag for a keyword of `read` or `solve`."""
    singular = {"capacities": "capacity", "columns": "column", "holidays": "holiday"}.get(keyword, keyword)
    return "--" + singular.replace("_", "-")


_KEYWORDS = {flag_of(keyword): keyword for keyword in _CONTROLS}
_ARGUMENT = r""" (?:"[^"]*"|'[^']*'|[\w#]+=[^\s,.;]*|\d{4}-\d\d-\d\d|[dmy]{3}\b|cp\d+|file\b|all\b)"""
_FLAG = re.compile(rf"(?P<verb>\b[Gg]ive )?(?<![\w\"-])(?P<flag>{'|'.join(_KEYWORDS)})\b(?:{_ARGUMENT})?")
_EXAMPLE = re.compile(r", such as --[\w-]+ [^\s.]+")
_REPEATED = re.compile(rf"({'|'.join(_CONTROLS.values())})(?:(?: or| and)? \1)+")


def option_named(message: str) -> str | None:
    """The keyword of `read` for the first flag that a message names."""
    return _KEYWORDS[found["flag"]] if (found := _FLAG.search(message)) else None


def without_flags(message: str) -> str:
    """Messages name the command's flags as remedies. On the page, the remedy is a control."""

    def control(found: re.Match[str]) -> str:
        verb = {"Give ": "Use ", "give ": "use "}.get(found["verb"], "")
        return verb + _CONTROLS[_KEYWORDS[found["flag"]]]

    return _REPEATED.sub(r"\1", _FLAG.sub(control, _EXAMPLE.sub("", message)))
