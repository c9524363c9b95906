"""Step 4, See: the answer in words, what the last change did, and the controls beside the chart."""

from collections.abc import Iterator
from datetime import datetime
from typing import Any

from tautplan import Result, Task
from tautplan.report import summary
from tautplan.report.summary import Fact, show_length
from tautplan.web.draft import Draft
from tautplan.web.edits import duration_left, pinned_start
from tautplan.web.searching import LONGER_SECONDS
from tautplan.web.views.checking import ResourceRow, resource_rows
from tautplan.web.views.messages import CHECK_OPTIONS, notices
from tautplan.web.words import AIMS
from tautplan.web.workspace import Present, Workspace
from tautplan.wording import counted


def facts(workspace: Workspace, present: Present) -> dict[str, Any]:
    draft = present.draft
    assert draft.result is not None
    rows = resource_rows(workspace, present)
    return {
        "project": draft.project,
        "result": draft.result,
        "cards": cards(draft.result, rows),
        "effect": _effect(draft.previous, draft.result) if draft.previous else None,
        "rows": rows,
        "warnings": notices(draft),
        "check_options": CHECK_OPTIONS,
        "what_if": present.what_if,
        "length": lambda amount: show_length(draft.result, amount),
        "longer_seconds": LONGER_SECONDS if _worth_searching(draft.result) else None,
    }


def _worth_searching(result: Result) -> bool:
    return result.status not in ("optimal", "infeasible") and not summary.keeps_saved_dates(result)


def cards(result: Result, rows: list[ResourceRow]) -> list[tuple[Fact, str]]:
    """The answer in a few figures, each with its tone: "good", "bad" or none."""
    if result.schedule is None:
        return []
    known = {fact.label: fact for fact in summary.facts(result)}
    length = show_length(result, result.makespan or 0)
    cost = known["Unlevelled"].detail
    if result.project.dated:
        found = [(known["Finish"]._replace(detail=f"{length}; {cost}"), "")]
    else:
        found = [(Fact("Length", length, cost), "")]
    if result.objective != "makespan":
        found.insert(0, (summary.objective_fact(result), ""))
    if "Overload" in known:
        found.append(
            (Fact("Overloads", "Some remain", known["Overload"].value.removeprefix("remains ")), "bad")
        )
    else:
        before = sum(row.over > 0 for row in rows)
        was = f"{counted(before, 'resource')} had some" if before else "there were none before"
        if left_out := sum(row.resource.capacity is None and row.peak > 0 for row in rows):
            was = f"but {counted(left_out, 'resource')} not levelled"
        found.append((Fact("Overloads", "None", was), "good"))
    return [*found, _quality(result)]


def _quality(result: Result) -> tuple[Fact, str]:
    if result.late:
        return Fact("Deadlines", f"{len(result.late):,} missed", ""), "bad"
    label = "Could it finish sooner?" if result.objective == "makespan" else "Could it be better?"
    if result.status == "optimal":
        return Fact(label, "No", "proved the best possible"), "good"
    if result.objective != "makespan":
        return Fact(label, "Perhaps", "not proved the best"), ""
    room = show_length(result, (result.makespan or 0) - result.lower_bound)
    if summary.keeps_saved_dates(result):
        return Fact("Your own dates", "Kept", "they needed no levelling"), ""
    return Fact(label, "Perhaps", f"by {room} at most"), ""


def _effect(before: Result, after: Result) -> dict[str, Any] | None:
    """What a change did to the finish, and how many tasks it moved."""
    if before.schedule is None or after.schedule is None:
        return None
    summaries = {task.parent for task in after.project.tasks}
    old = before.schedule
    moved = sum(
        task_id not in summaries and task_id in old and place[:2] != old[task_id][:2]
        for task_id, place in after.schedule.items()
    )
    saved = round((before.makespan or 0) - (after.makespan or 0), 2)
    end = (
        "the start" if after.finish == before.finish else "the finish"
    )  # A plan may run back from its finish.
    earlier = (saved > 0) == (end == "the finish")
    shift = f"{end} is {show_length(after, abs(saved))} {'earlier' if earlier else 'later'}"
    finish = shift if saved else "the finish stays"
    return {"finish": finish, "saved": saved, "moved": moved, "notes": list(_notes(before, after, moved))}


def _notes(before: Result, after: Result, moved: int) -> Iterator[str]:
    """What else a planner would wonder about after a change."""
    if before.objective == after.objective != "makespan" and before.value != after.value:
        old, new = summary.objective_fact(before), summary.objective_fact(after)
        yield f"{new.label}: from {old.value} to {new.value}."
    if len(before.late) != len(after.late):
        yield f"Missed deadlines: from {len(before.late):,} to {len(after.late):,}."
    if summary.keeps_saved_gaps(before) and not summary.keeps_saved_dates(after):
        yield "Your own dates no longer stand, so their gaps are closed."
    priorities = [[task.priority for task in each.project.tasks] for each in (before, after)]
    if not moved and after.objective != "priority" and priorities[0] != priorities[1]:
        yield f"Priorities only break ties, unless the aim is “{AIMS['priority'].title}”."


def task_facts(draft: Draft, task: Task) -> dict[str, Any]:
    """What can be changed of a task."""
    project = draft.project
    is_summary = any(each.parent == task.id for each in project.tasks)
    last = draft.last_scheduled
    start = pinned_start(draft, task)
    if start is None and last and last.schedule:
        start = last.schedule[task.id].start
    fixed = ""
    if is_summary or task.level_of_effort:
        fixed = "Its dates follow from those of other tasks. Select one of those to change it."
    elif task.actual_finish is not None:
        fixed = "It is finished, so there is nothing to change."
    return {
        "project": project,
        "task": task,
        "key": project.tasks.index(task),
        "fixed": fixed,
        "duration": f"{round(duration_left(task), 4):.12g}",
        "start": start.isoformat(timespec="minutes") if isinstance(start, datetime) else start,
    }
