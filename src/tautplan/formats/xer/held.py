"""Which tasks stand later than their links and dates alone would put them."""

from collections.abc import Iterator, Mapping

from tautplan.model.fixed import fixed_tasks, live_links, resume_tick
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, link_bound, work_tasks
from tautplan.model.task import Task


def held_tasks(project: Project, slots: Mapping[str, Slot]) -> set[str]:
    """If these keep their dates, a critical-path calculation puts all others where they are."""
    entering: dict[str, list[Link]] = {}
    for link in live_links(project):
        entering.setdefault(link.successor, []).append(link)
    clock, fixed, held = project.clock, fixed_tasks(project), set()
    for task in work_tasks(project):
        if task.id not in fixed:
            slot, time = slots[task.id], clock.task_time(task, task)
            bounds = [*_date_bounds(project, task)]
            for link in entering.get(task.id, ()):
                bounds.append((link.to_start, link_bound(project, link, slots[link.predecessor])))
            if all(
                time.between(tick, slot.work_start if start else slot.finish) > 0 for start, tick in bounds
            ):
                held.add(task.id)
    return held


def _date_bounds(project: Project, task: Task) -> Iterator[tuple[bool, int]]:
    """Each earliest tick, and whether it concerns the start."""
    clock = project.clock
    if task.actual_start is not None:
        yield True, resume_tick(project, task)
        return
    yield True, clock.now
    if task.finish_no_earlier is not None:
        yield False, clock.tick(task.finish_no_earlier)
    above: Task | None = task
    while above is not None:
        if above.start_no_earlier is not None:
            yield True, clock.tick(above.start_no_earlier)
        above = project.task_by_id.get(above.parent or "")
