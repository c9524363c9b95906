"""What a project uses, as a set of features. `support.py` says who can honour which.

This fails closed: a field that is not listed here is a feature of its own, which nothing supports.
"""

from collections.abc import Iterator, Sequence
from dataclasses import MISSING, fields
from functools import cache
from operator import attrgetter
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tautplan.model.project import Project

CALENDARS = "dates and calendars"
MODES = "modes"
BUDGETS = "budgets"
CAPACITY_CHANGES = "capacities that change"
LINK_TYPES = "links other than FS"
LAGS = "lags"
MAX_LAGS = "maximum lags"
SUMMARIES = "summaries"
SUMMARY_DEMANDS = "assignments on summaries"
LEVELS_OF_EFFORT = "levels of effort"
EARLIEST_DATES = "earliest dates"
DEADLINES = "deadlines"
PINS = "pins"
PROGRESS = "progress"
SAVED_DATES = "saved dates"
CONTOURS = "contours"
PAUSES = "saved pauses"
SPLITTING = "splittable tasks"
INDEPENDENT_RESOURCES = "independent resources"
LATE_TASKS = "tasks that are as late as possible"
FROM_FINISH = "scheduling from the finish"
PRIORITIES = "priorities"
DUE_DATES = "due dates"
COSTS = "rates and overhead"
SKILLS = "skills"
NEEDS = "needs for skills"

BASIC = ""
"""A field of the classic problem, or one that has no effect without another that is listed."""

_FIELDS: dict[str, dict[str, str]] = {
    "Task": {
        BASIC: "id name duration demands calendar ignore_resource_calendars elapsed start_milestone weight "
        "predecessors",
        MODES: "modes",
        SUMMARIES: "parent",
        LEVELS_OF_EFFORT: "level_of_effort",
        EARLIEST_DATES: "start_no_earlier finish_no_earlier",
        DEADLINES: "start_no_later deadline",
        PINS: "must_start must_finish",
        PROGRESS: "actual_start actual_finish remaining resume",
        SAVED_DATES: "saved_start saved_finish",
        CONTOURS: "contours",
        PAUSES: "pauses",
        SPLITTING: "splittable",
        INDEPENDENT_RESOURCES: "independent_resources",
        LATE_TASKS: "as_late_as_possible just_in_time",
        PRIORITIES: "priority",
        DUE_DATES: "due",
        NEEDS: "needs",
    },
    "Mode": {BASIC: "duration demands"},
    "Link": {
        BASIC: "predecessor successor elapsed percent calendar",
        LINK_TYPES: "type",
        LAGS: "lag",
        MAX_LAGS: "max_lag",
    },
    "Resource": {
        BASIC: "id name capacity calendar",
        BUDGETS: "renewable",
        CAPACITY_CHANGES: "changes",
        SKILLS: "skills",
        COSTS: "rate",
    },
    "Calendar": {BASIC: "id name week holidays exceptions base"},
    "Project": {
        BASIC: "tasks resources links name calendars calendar hours_per_day retained_logic "
        "notes warnings source",
        CALENDARS: "start",
        PROGRESS: "status_date",
        FROM_FINISH: "finish",
        COSTS: "overhead",
    },
}


def find_features(project: "Project") -> dict[str, str]:
    """Each feature that the project uses, with one place where it does."""
    modes = [mode for task in project.tasks if task.modes for mode in task.modes]
    found: dict[str, str] = {}
    for parts in ([project], project.calendars, project.resources, project.tasks, modes, project.links):
        for feature, part in _features_among(parts):
            found.setdefault(feature, _place(part))
    for summary in map(project.task_by_id.__getitem__, project.children):
        if summary.demands:
            found.setdefault(SUMMARY_DEMANDS, _place(summary))
    return found


def _features_among(parts: Sequence[Any]) -> Iterator[tuple[str, Any]]:
    kinds = dict.fromkeys(map(type, parts))
    for kind in kinds:
        if not (watched := _watched_fields(kind)):
            continue
        own = parts if len(kinds) == 1 else [part for part in parts if type(part) is kind]
        values, defaults = attrgetter("__class__", *watched), (kind, *(each[1] for each in watched.values()))
        unusual = [part for part in own if values(part) != defaults]
        for name, (feature, default) in watched.items() if unusual else ():
            if (user := next((part for part in unusual if getattr(part, name) != default), None)) is not None:
                yield feature, user


@cache
def _watched_fields(kind: type) -> dict[str, tuple[str, object]]:
    """The feature and the default of each field that is not basic."""
    model = next(each.__name__ for each in kind.__mro__ if each.__name__ in _FIELDS)
    listed = {name: feature for feature, names in _FIELDS[model].items() for name in names.split()}
    return {
        each.name: (
            listed.get(each.name, f"the field {model}.{each.name}"),
            each.default if each.default_factory is MISSING else each.default_factory(),
        )
        for each in fields(kind)
        if listed.get(each.name) != BASIC
    }


def _place(part: Any) -> str:
    if hasattr(part, "predecessor"):
        return f"from {part.predecessor} to {part.successor}"
    if hasattr(part, "id"):
        return f"task {part.label}" if hasattr(part, "label") else str(part.name)
    return "the project's" if hasattr(part, "tasks") else "in a mode"
