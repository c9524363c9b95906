"""The roles that columns can have, and the words of `words.toml` by their keys."""

import tomllib
from collections.abc import Mapping
from importlib.resources import files

from tautplan.formats.table.sheets.cells import key

Vocabulary = Mapping[str, tuple[str, int]]
"""For the key of a header, its role and its rank among that role's words."""

_WORDS: dict[str, dict[str, str]] = tomllib.loads((files(__package__) / "words.toml").read_text("utf-8"))
_TASKS = _WORDS["task_columns"]


def meanings(section: str) -> dict[str, str]:
    return {word: meaning for word, (meaning, _) in _vocabulary(_WORDS[section]).items()}


def word_set(*names: str) -> set[str]:
    return {key(word) for name in names for word in _WORDS["sets"][name].split(",")}


def _vocabulary(*sections: Mapping[str, str]) -> Vocabulary:
    ranked = (
        (key(word), (role, rank + 100 * order))
        for order, section in enumerate(sections)
        for role, spellings in section.items()
        for rank, word in enumerate(spellings.split(","))
    )
    return dict(reversed([*ranked]))


FLAGS = ("splittable", "independent_resources", "as_late_as_possible", "just_in_time")
LIMITS = ("start_no_earlier", "finish_no_earlier", "start_no_later", "deadline", "must_start", "must_finish")
DATE_ROLES = ("start", "finish", *LIMITS, "due", "constraint_date", "actual_start", "actual_finish", "resume")
ESTIMATES = ("optimistic", "likely", "pessimistic")
LINK_ROLES = ("predecessors", "successors")
LIST_ROLES = (*LINK_ROLES, "resources")
TIME_ROLES = ("duration", "effort", *ESTIMATES, "modes", "start", "finish", "dates")
ROLES = {role: role.replace("_", " ").capitalize() for role in _TASKS if role not in ("time", "other")}
ROLES |= _WORDS["labels"]

TASK_WORDS = _vocabulary(_TASKS, {f"setting:{name}": words for name, words in _WORDS["settings"].items()})
_RESOURCES, _LINKS = _WORDS["resource_columns"], _WORDS["link_columns"]
RESOURCE_WORDS = _vocabulary({"capacity": _TASKS["capacity"]}, _RESOURCES, {"name": _TASKS["resources"]})
LINK_WORDS = _vocabulary({each: _TASKS[each] for each in ("link_type", "lag", "max_lag")}, _LINKS)
ASSIGNMENT_WORDS = _vocabulary(_WORDS["assignment_columns"])
# Beside a value, and not above a column of tasks, these shorter labels are clear too.
SETTINGS = meanings("settings") | {"startdate": "start", "workingdays": "week", "workdays": "week"}
DOUBTFUL = ("from", "to", "release")
"""These headers have other meanings too, so they count only above cells that fit."""

PRIORITIES = {word: int(priority) for word, priority in meanings("priorities").items()}
YES, NO, DONE, UNDER_WAY, NO_LINK = map(word_set, ("yes", "no", "done", "under_way", "no_link"))
TOTALS, TRADES, DEMAND_GROUPS = map(word_set, ("totals", "trades", "demand_groups"))
STATUSES = word_set("done", "under_way", "not_started")
PROGRESS = STATUSES | YES | NO
NO_PEOPLE = {*PROGRESS, *PRIORITIES, *word_set("no_people")}
