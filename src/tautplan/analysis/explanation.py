"""Explain one task, or the whole schedule, in plain sentences."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from heapq import nlargest

from tautplan.analysis import analyse
from tautplan.analysis.modes import mode_sentences
from tautplan.analysis.objective_words import task_sentences, value_sentences
from tautplan.analysis.teams import team_text
from tautplan.analysis.words import length, listed, when
from tautplan.errors import InputError
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import work_tasks
from tautplan.model.task import Task
from tautplan.model.values import show_moment
from tautplan.result import Result
from tautplan.wording import counted, first_few, folded

_MOST_MOVED = 10
_MOST_STEPS_SHOWN = 200


@dataclass(frozen=True)
class Explanation:
    """Print it to read it."""

    task: str | None
    """The id of the task that was asked about."""
    chain: tuple[str, ...]
    """From first to last: the tasks that lead to `task` and the task itself, or else the critical chain."""
    moved_most: tuple[str, ...]
    """Without a `task`: those that lie furthest from their unlevelled dates."""
    lines: tuple[str, ...] = field(repr=False)

    def __str__(self) -> str:
        return "\n".join(self.lines)


def explain(result: Result, task: str | int | Task | None = None) -> Explanation:
    """Why a task, given by id or name, stands where it does; without one, why the schedule is so long."""
    analysis = analyse(result)
    if task is not None:
        found = find_task(result.project, task.id if isinstance(task, Task) else str(task))
        trace = analysis.trace(found.id)
        return Explanation(found.id, tuple(reversed(trace)), (), tuple(_about_task(result, found, trace)))
    moved = [each.id for each in work_tasks(result.project) if analysis[each.id].shift > 0]
    most = nlargest(_MOST_MOVED, moved, key=lambda task_id: analysis[task_id].shift)
    return Explanation(None, analysis.chain, tuple(most), tuple(_about_schedule(result, most, len(moved))))


def find_task(project: Project, wanted: str) -> Task:
    """The task with this id, or else the only one with this name or with this text in its name."""
    if wanted in project.task_by_id:
        return project.task_by_id[wanted]
    key, tasks = folded(wanted), project.tasks
    found = (
        [each for each in tasks if each.name == wanted]
        or [each for each in tasks if key in (folded(each.name), folded(each.id))]
        # A number that is no id is a mistake, not a part of some name.
        or [each for each in tasks if key and not key.isdigit() and key in folded(each.name)]
    )
    if len(found) == 1:
        return found[0]
    if found:
        labels = first_few([each.label for each in found], 10)
        raise InputError(f'"{wanted}" fits {len(found):,} tasks: {labels}. Give the id of one.')
    by_name = {folded(each.name): each for each in tasks}
    close = [by_name[name].label for name in get_close_matches(key, by_name, cutoff=0.7)]
    hint = f"Did you mean {' or '.join(close)}?" if close else "Give a task's id or its name."
    raise InputError(f'There is no task "{wanted}". {hint}')


def _about_task(result: Result, task: Task, trace: list[str]) -> Iterator[str]:
    analysis, project = analyse(result), result.project
    shift = analysis[task.id].shift
    compared = f"{length(project, abs(shift))} {'later' if shift > 0 else 'earlier'} than" if shift else "as"
    yield f"Task {task.label} {_position(result, task)}, {compared} it would with unlimited resources."
    yield analysis.sentence(task.id)
    yield from (pauses := analysis.pause_sentences(task.id))[:_MOST_MOVED]
    if len(pauses) > _MOST_MOVED:
        yield f"It pauses {counted(len(pauses) - _MOST_MOVED, 'more time')}."
    yield from mode_sentences(result, task)
    if result.schedule and (team := result.schedule[task.id].assigned):
        yield f"It is done by {team_text(project, team)}."
    yield from task_sentences(result, task)
    if task.level_of_effort or task.actual_finish is not None:
        return
    yield _slack(result, task)
    yield from (finding.message for finding in result.late if task.id in finding.tasks)
    if len(trace) > 1:
        yield from ("", "Following the chain back:")
        yield from _steps(result, trace[1:])


def _about_schedule(result: Result, most_moved: list[str], moved: int) -> Iterator[str]:
    analysis, project = analyse(result), result.project
    if not analysis.chain or result.finish is None or result.makespan is None:
        yield "The project has no work to schedule."
        return
    if objective := list(value_sentences(result)):
        yield from (*objective, "")
    unlevelled = max(analysis[task.id].unlevelled_finish for task in work_tasks(project))
    added = project.clock.span(project.clock.tick(unlevelled), project.clock.tick(result.finish))
    cost = f"{length(project, added)} later than" if added > 0 else "no later than"
    yield f"The project finishes {when(result.finish)}, {cost} it would with unlimited resources."
    yield from (finding.message for finding in result.late[:_MOST_MOVED])
    waits = dict.fromkeys(filter(None, (analysis[task_id].reason.resource for task_id in analysis.chain)))
    names = listed([project.resource_by_id[each].name for each in waits]) or "no resource"
    yield from ("", f"The critical chain has {counted(len(analysis.chain), 'task')} and waits for {names}:")
    yield from _steps(result, analysis.chain)
    if not moved:
        yield from ("", "No task has moved from its unlevelled date.")
        return
    yield from ("", f"Levelling moves {counted(moved, 'task')}{'; these most' * (moved > len(most_moved))}:")
    for task_id in most_moved:
        task, shift = project.task_by_id[task_id], analysis[task_id].shift
        yield f"  Task {task.label} moves {length(project, shift)}."
        yield f"      {analysis.sentence(task_id)}"


def _steps(result: Result, chain: Sequence[str]) -> Iterator[str]:
    if (hidden := len(chain) - _MOST_STEPS_SHOWN) > 1:
        yield from _steps(result, chain[: _MOST_STEPS_SHOWN // 2])
        yield f"  ... {hidden:,} more tasks ..."
        chain = chain[-_MOST_STEPS_SHOWN // 2 :]
    for task_id in chain:
        task = result.project.task_by_id[task_id]
        reason = analyse(result)[task_id].reason
        # A plain link takes few words, so that the other reasons stand out.
        if reason.kind == "link" and reason.link == Link(reason.tasks[0], task_id):
            yield f"  Task {task.label} follows task {reason.tasks[0]} and {_position(result, task)}."
        else:
            yield f"  Task {task.label} {_position(result, task)}."
            yield f"      {analyse(result).sentence(task_id)}"


def _position(result: Result, task: Task) -> str:
    assert result.schedule is not None
    place = result.schedule[task.id]
    if place.start == place.finish:
        return f"falls {when(place.start)}"
    return f"runs from {show_moment(place.start)} to {show_moment(place.finish)}"


def _slack(result: Result, task: Task) -> str:
    analysis, project = analyse(result), result.project
    facts = analysis[task.id]
    free, total = (length(project, each, task.elapsed) for each in (facts.free_float, facts.total_float))
    if task.id in project.children:
        return f"The least total float under it is {total}."
    on_chain = "is on the critical chain, and " if task.id in analysis.chain else ""
    if not facts.total_float:
        return f"It {on_chain}has no float."
    if facts.free_float == facts.total_float:
        return f"It {on_chain}can slip {free} without moving another task or delaying the finish."
    alone = f"can slip {free} without moving another task" if facts.free_float else "has no free float"
    return f"It {on_chain}{alone}; it can slip {total} without delaying the finish."
