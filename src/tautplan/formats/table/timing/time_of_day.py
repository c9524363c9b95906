"""The time of day of tasks for which a sheet gives only the day."""

from collections.abc import Mapping
from dataclasses import replace

from tautplan.model.calendar import DAY
from tautplan.model.link import Link
from tautplan.model.precedence import Precedence, lineage
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, work_tasks


def with_times_of_day(project: Project) -> Project:
    """A project whose saved dates were typed as days, with each task at its time of day."""
    clock, tasks = project.clock, [task for task in work_tasks(project) if task.saved_start is not None]
    whole = all(task.duration and type(task.duration) is int and not task.elapsed for task in tasks)
    lags = (type(link.lag or 0) is int and not (link.percent or link.elapsed) for link in project.links)
    if not tasks or (whole and all(lags)):
        return project
    slots = {t.id: Slot(clock.tick(t.saved_start or 0), clock.tick(t.saved_finish or 0)) for t in tasks}
    by_id = dict(project.task_by_id)
    for task_id, slot in (moved := set_times_of_day(project, slots)).items():
        start, finish = map(clock.moment, slot[:2])
        by_id[task_id] = replace(by_id[task_id], saved_start=start, saved_finish=finish)
    return replace(project, tasks=[*by_id.values()]) if moved else project


def set_times_of_day(project: Project, slots: Mapping[str, Slot]) -> dict[str, Slot]:
    """The tasks that their links push to later in their day, such as a milestone that closes it.

    `slots` has tasks that do work, each at the beginning of its day.
    """
    clock, tasks, precedence = project.clock, project.task_by_id, Precedence(project)
    placed, moved = dict(slots), {}

    def widen_summaries(task_id: str) -> None:
        start, finish = placed[task_id][:2]
        for summary in [*lineage(project, tasks[task_id])][1:]:
            old = placed.get(summary.id, placed[task_id])
            placed[summary.id] = Slot(min(old.start, start), max(old.finish, finish))

    for task_id in slots:
        widen_summaries(task_id)
    for task_id in sorted(slots, key=lambda each: slots[each].start):
        task, slot = tasks[task_id], slots[task_id]
        if task.actual_start is not None or task.pinned:
            continue
        mode = task.all_modes[slot.mode]
        time, length = clock.task_time(task, mode), clock.length(mode.duration, task.elapsed)
        links = (each for each in precedence.bounds(task, placed) if isinstance(each.rule, Link))
        own = (each for each in links if each.to_start or each.carrier is task)
        starts = [each.tick if each.to_start else time.add(each.tick, -length) for each in own]
        start = max([slot.start, *starts])
        start = time.next_start(start) if length else start
        if slot.start < start and _day(project, start - (not length)) == _day(project, slot.start):
            moved[task_id] = placed[task_id] = slot._replace(start=start, finish=time.add(start, length))
            widen_summaries(task_id)
    return moved


def _day(project: Project, tick: int) -> int:
    start = project.start
    return tick if start is None else (tick + start.hour * 60 + start.minute) // DAY
