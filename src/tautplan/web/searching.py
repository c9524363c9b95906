"""Level a draft, and ask what more of each resource would save, while the page watches."""

from dataclasses import replace
from datetime import date
from typing import Any

import tautplan
from tautplan import InputError, Progress, Result
from tautplan.web.draft import Draft, Search
from tautplan.web.edits import with_capacities
from tautplan.web.workspace import Activity
from tautplan.wording import OBJECTIVE_LABELS, counted, show_number

LONGER_SECONDS = 30
_BRIEF_SECONDS = 0.4
_TASKS_A_SECOND = 2_500
"""A search after an edit gets one more second for so many tasks."""
_KEEP_THE_BEST = "Stop and keep the best"


class _CancelledError(Exception):
    """The planner no longer wants the answer to what-if."""


def level(draft: Draft, activity: Activity) -> Draft:
    """A full search from nothing, which the command can repeat."""
    activity.title, activity.stop_label = "Levelling", _KEEP_THE_BEST
    return _solve(draft, activity, None, None)


def search_longer(draft: Draft, activity: Activity) -> Draft:
    activity.title, activity.stop_label = f"Searching for up to {LONGER_SECONDS} seconds", _KEEP_THE_BEST
    return replace(_solve(draft, activity, LONGER_SECONDS, draft.last_scheduled), change="Searched longer")


def level_again(draft: Draft, activity: Activity, start: Result | None = None) -> Draft:
    """After an edit: a brief search from the last schedule, so that the answer is quick and little moves."""
    activity.title = "Levelling again"
    seconds = round(_BRIEF_SECONDS + len(draft.project.tasks) / _TASKS_A_SECOND, 1)
    return _solve(draft, activity, seconds, start or draft.last_scheduled)


def _solve(draft: Draft, activity: Activity, time_limit: float | None, start: Result | None) -> Draft:
    project = draft.project
    unit = "working day" if project.dated else "period"

    def watch(progress: Progress) -> None:
        best = "none" if progress.makespan is None else counted(progress.makespan, unit)
        if draft.aim.objective != "makespan" and progress.value is not None:
            best += f"; {OBJECTIVE_LABELS[draft.aim.objective].lower()} {show_number(progress.value)}"
        activity.report(f"Best so far: {best}. Schedules tried: {progress.schedules:,}.", progress.done)
        if activity.stopping and activity.stop_label:
            raise StopIteration

    hint = start.schedule if start else None
    result = tautplan.solve(project, **vars(draft.aim), time_limit=time_limit, hint=hint, progress=watch)
    search = Search(time_limit, repeatable=time_limit is None and not activity.stopping)
    return replace(draft, result=result, search=search, previous=draft.last_scheduled)


def ask_what_if(draft: Draft, activity: Activity, finish_by: date | int | None) -> Any:
    """None if the planner cancels it."""
    if draft.result is None:
        raise InputError("Level the plan first.")
    activity.title, activity.stop_label = "Trying more of each resource", "Cancel"

    def watch(searches: int) -> None:
        activity.report(f"Searches made: {searches:,}.")
        if activity.stopping:
            raise _CancelledError

    try:
        return tautplan.what_if(draft.result, finish_by=finish_by, on_search=watch)
    except _CancelledError:
        return None


def take_scenario(draft: Draft, activity: Activity, added: dict[str, int], found: Result) -> Draft:
    """Raise the capacities as what-if did, and go on from the schedule that it found."""
    raised = [found.project.resource_by_id[each] for each in added]
    steady = {each.id: each.capacity for each in raised if not each.changes}
    changed = with_capacities(draft, steady) if steady else draft
    changed = replace(
        changed,
        resource_edits={**changed.resource_edits, **{each.id: each for each in raised if each.changes}},
        change=", ".join(f"{added[each.id]:,} more of {each.name}" for each in raised) or "Searched longer",
    )
    return level_again(changed, activity, found)
