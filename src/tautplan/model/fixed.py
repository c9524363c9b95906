"""What progress and pins decide before any search: which tasks cannot move, and which links still bind."""

from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, idle_tasks
from tautplan.model.task import Task
from tautplan.model.work import shape_of


def live_links(project: Project) -> list[Link]:
    """The links that bind. A link into a started task binds only the rest of it, under retained logic."""
    idle = idle_tasks(project)
    started = {task.id: task for task in project.tasks if task.actual_start is not None}
    if not idle and not started:
        return list(project.links)

    def binds(link: Link) -> bool:
        if link.predecessor in idle or link.successor in idle:
            return False
        if (successor := started.get(link.successor)) is None:
            return True
        if not project.retained_logic or successor.actual_finish is not None or not successor.remaining:
            return False
        predecessor = project.task_by_id[link.predecessor]
        return (predecessor.actual_start if link.from_start else predecessor.actual_finish) is None

    return [link for link in project.links if binds(link)]


def fixed_tasks(project: Project) -> set[str]:
    """The tasks that no search may move: finished, pinned, or started and free to continue."""
    fixed = {
        task.id
        for task in project.tasks
        if (task.actual_start is not None or task.pinned) and not task.level_of_effort
    }
    if project.retained_logic:
        tasks = project.task_by_id
        fixed -= {link.successor for link in live_links(project) if tasks[link.successor].remaining}
    return fixed


def resume_tick(project: Project, task: Task) -> int:
    """The first tick at which a started task's remaining work may run."""
    clock = project.clock
    moments = (task.actual_start, task.resume, project.status_date)
    return max(clock.tick(moment) for moment in moments if moment is not None)


def fixed_slot(project: Project, task: Task, mode: int = 0) -> Slot:
    """Where a fixed task stands. A pin in free time means the working time next to it."""
    clock, shape = project.clock, shape_of(project, task, mode, pausing=False)
    if task.actual_start is not None:
        start = clock.tick(task.actual_start)
        if task.actual_finish is not None:
            return Slot(start, clock.tick(task.actual_finish))
        if task.remaining is None:
            return Slot(start, shape.finish(start))
        resume = resume_tick(project, task)
        return Slot(start, shape.finish(resume), 0, shape.time.next_start(resume) if shape.length else resume)
    if task.must_start is not None:
        start = clock.tick(task.must_start)
    else:
        assert task.must_finish is not None
        start = shape.start(clock.tick(task.must_finish))
    return Slot(shape.time.next_start(start) if shape.length else start, shape.finish(start), mode)
