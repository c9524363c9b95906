"""What a planner should know about a levelled plan: the overloads that remain, and what made it long."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from tautplan.model.checker import Finding
from tautplan.model.loads import Use, load_steps, resource_uses
from tautplan.model.notice import Notice, as_notices
from tautplan.model.project import Project
from tautplan.model.resource import Resource
from tautplan.model.schedule import last_finish, work_slots
from tautplan.model.values import MILLIONTHS, assign
from tautplan.namesakes import Namesakes
from tautplan.result import Result
from tautplan.wording import counted, first_few, show_number

_MOST_OVERLOADS = 20
_MOST_NAMED = 5
_MUCH_LONGER = 1.25
_SHARE_OF_WORST = 0.25
"""A resource is named as a cause if its excess work is at least this share of the worst one's."""
_WHY_FIXED = {
    "manual": "manually scheduled tasks keep their dates (--level-manual lets them move)",
    "pinned": "pinned tasks cannot move (change their dates, or see --capacity)",
    "summary": "assignments on summaries are not levelled (move them to their tasks)",
    "started": "work in progress cannot move (see --capacity)",
}


class _Bottleneck(NamedTuple):
    """A resource that the unlevelled dates overload."""

    resource: Resource
    peak: float
    excess: float
    """The ticks that it would take to do the work above its capacity."""


def with_advice(result: Result, findings: Sequence[Finding]) -> Result:
    """Add these warnings to a result that is being made. `findings` are the checker's."""
    overloads = [each for each in findings if each.kind in ("pinned overload", "summary overload")]
    advice = (*_remaining_overloads(result.project, overloads), *_long_delay(result))
    # In place, since a copy would lose the unlevelled dates, which the report needs again.
    assign(result, "warnings", (*as_notices(result.warnings), *advice))
    return result


def _remaining_overloads(project: Project, findings: list[Finding]) -> Iterator[Notice]:
    """One warning for each resource and cause, since a summary's assignment meets each task under it."""
    manual = {
        task for each in as_notices(project.warnings) if each.option == "level_manual" for task in each.tasks
    }
    alike: dict[tuple[str | None, str], list[Finding]] = {}
    for finding in findings:
        alike.setdefault((finding.resource, _cause(project, [finding], manual)), []).append(finding)
    groups = list(alike.values())
    shown = len(groups) if len(groups) <= _MOST_OVERLOADS + 1 else _MOST_OVERLOADS
    for first, *later in groups[:shown]:
        more = f" It has {counted(len(later), 'later overload')} of this kind." if later else ""
        yield _overload_notice(project, first.message + more, [first, *later], manual)
    if rest := [finding for group in groups[shown:] for finding in group]:
        names = {project.resource_by_id[each.resource].name: None for each in rest if each.resource}
        text = f"There are {len(rest)} more such overloads, of {first_few([*names], _MOST_OVERLOADS)}."
        yield _overload_notice(project, text, rest, manual)


def _overload_notice(project: Project, text: str, found: list[Finding], manual: set[str]) -> Notice:
    cause = _cause(project, found, manual)
    return Notice(
        text,
        option="level_manual" if cause == "manual" else "capacities",
        resources=dict.fromkeys(each.resource for each in found if each.resource),
        tasks=dict.fromkeys(task for each in found for task in each.tasks),
        overload=_WHY_FIXED[cause],
    )


def _cause(project: Project, found: list[Finding], manual: set[str]) -> str:
    tasks = {task for each in found for task in each.tasks}
    if all(each.kind == "summary overload" for each in found):
        return "summary"
    if manual & tasks:
        return "manual"
    return "pinned" if any(project.task_by_id[task].pinned for task in tasks) else "started"


def _long_delay(result: Result) -> Iterator[Notice]:
    """Researchers' instances are overloaded by design, so only a planner's are looked at."""
    project, clock = result.staffed, result.project.clock
    if result.makespan is None or not (
        project.dated or (project.source and project.source.format == "table")
    ):
        return
    if result.objective in ("tardiness", "cost") or (
        result.objective in ("peak", "smooth") and result.finish_by
    ):
        return  # These choose a later finish of their own accord.
    past = clock.span(0, clock.now)
    levelled = result.makespan - past
    if levelled <= _MUCH_LONGER * (result.critical_path - past) or result.unlevelled is None:
        return
    slots = work_slots(project, result.unlevelled)
    unlevelled = clock.span(0, last_finish(slots)) - past
    if levelled <= _MUCH_LONGER * unlevelled:
        return
    uses = resource_uses(project, slots)
    found = [_bottleneck(project, each, uses[each.id]) for each in project.resources if each.levelled]
    found.sort(key=lambda each: -each.excess)
    if not (causes := [each for each in found if each.excess > _SHARE_OF_WORST * found[0].excess]):
        return
    names = Namesakes(project.resources)
    named = [
        f"{names.label(each)} (capacity {show_number(each.peak_capacity or 0)}, peak {show_number(peak)})"
        for each, peak, _ in causes
    ]
    worst, unit = names.key(causes[0].resource), "working day" if project.dated else "period"
    yield Notice(
        f"Levelling takes the work from {show_number(unlevelled)} to {counted(levelled, unit)}, mostly for "
        f"want of {first_few(named, _MOST_NAMED)}. If a capacity is not the real one, set it with "
        f'--capacity "{worst}=N", or leave the resource out with --skip-resources "{worst}".',
        option="capacities",
        resources=[each.resource.id for each in causes],
    )


def _bottleneck(project: Project, resource: Resource, uses: list[Use]) -> _Bottleneck:
    peak = excess = 0
    for (tick, load, capacity), following in pairwise(load_steps(project, resource, uses)):
        peak = max(peak, load)
        excess += max(0, load - capacity) * (following.tick - tick)
    return _Bottleneck(resource, peak / MILLIONTHS, excess / MILLIONTHS / (resource.peak_capacity or 1))
