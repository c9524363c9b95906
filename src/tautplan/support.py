"""The one table of what each solver and each writer supports. The features are in `model/features.py`."""

from tautplan.model import features as f
from tautplan.model.objective import OBJECTIVES
from tautplan.model.project import Project

# These do not limit a schedule. They count in `solvers/objectives`, or when a task has needs.
_DATA = {f.DUE_DATES, f.COSTS, f.SKILLS, f.PRIORITIES}
_LINKS = {f.LINK_TYPES, f.LAGS, f.MAX_LAGS}
_PLANS = {
    *(f.CALENDARS, f.MODES, f.BUDGETS, f.CAPACITY_CHANGES, *_LINKS, f.SUMMARIES, f.LEVELS_OF_EFFORT),
    *(f.EARLIEST_DATES, f.DEADLINES, f.PINS, f.PROGRESS, f.SAVED_DATES),
}
_SHAPES = {f.CONTOURS, f.PAUSES, f.SPLITTING, f.INDEPENDENT_RESOURCES}
# `solve` sees to these round any search.
_PLACING = {f.SUMMARY_DEMANDS, f.LATE_TASKS, f.FROM_FINISH}

SUPPORT: dict[str, set[str]] = {
    # Solvers. One that lacks a feature never receives a project that has it.
    "rcpsp": _DATA,
    "multimode": {*_DATA, f.MODES, f.BUDGETS},
    "max_lags": {*_DATA, *_LINKS, f.EARLIEST_DATES, f.BUDGETS},
    "general": {*_DATA, *_PLANS, *_SHAPES, *_PLACING},
    # The fast path in a calendar's working time. `general/classic` says when that is exact.
    "general as rcpsp": {*_DATA, *_PLANS, *_SHAPES, *_PLACING},
    "skills": {*_DATA, *_PLANS, *_SHAPES, *_PLACING, f.PRIORITIES, f.NEEDS},
    # The fast path for skills. `skills/masks/lowering.py` says which resources fit in it.
    "skill masks": {*_DATA, f.PRIORITIES, f.NEEDS},
    # The fast searches for other objectives. `objectives/axis/lowering.py` says when they are exact.
    "axis": {*_DATA, *_PLANS, *_PLACING},
    # Writers. Each keeps these, or itself warns of what becomes of them. Others get a `WriteWarning`.
    "json": {*_DATA, *_PLANS, *_SHAPES, *_PLACING, f.NEEDS},
    "table": {*_DATA, *_PLANS, *_SHAPES, f.LATE_TASKS, f.NEEDS},
    "mspdi": {*_PLANS, *_SHAPES, *_PLACING, f.PRIORITIES, f.COSTS, f.SKILLS, f.NEEDS},
    "xer": {
        *(*_PLANS, f.COSTS, f.SKILLS, f.NEEDS, f.PRIORITIES),
        *(f.CONTOURS, f.PAUSES, f.INDEPENDENT_RESOURCES, f.SUMMARY_DEMANDS, f.LATE_TASKS),
    },
    "gan": {*_PLANS, f.COSTS, f.PRIORITIES, f.SPLITTING, f.SUMMARY_DEMANDS},
    # These writers refuse a project with any other.
    "sm": {f.SAVED_DATES},
    "mm": {f.SAVED_DATES, f.MODES, f.BUDGETS},
}

OBJECTIVES_OF: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("auto", "exact"), OBJECTIVES),
    **dict.fromkeys(("grasp", "lft", "wcs"), ("makespan",)),
}
"""What each method can minimise."""


def unsupported(name: str, project: Project) -> list[str]:
    """The project's features that a solver or writer lacks, each with a place where it is used."""
    return [f"{each} ({place})" for each, place in project.features.items() if each not in SUPPORT[name]]
