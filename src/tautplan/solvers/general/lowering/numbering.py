"""Which node stands for which task, and which number for which calendar."""

from collections.abc import Iterator

from tautplan.model.fixed import fixed_tasks, live_links
from tautplan.model.project import Project
from tautplan.model.schedule import idle_tasks, work_tasks
from tautplan.model.task import Task
from tautplan.model.work import shape_of
from tautplan.model.worktime import ALWAYS, WorkTime


class Numbering:
    """The numbers of a project's nodes and calendars.

    Nodes run: tasks that can move, gates, spans, fixed tasks with modes, other fixed tasks. A summary has a
    gate or a span only if a link or a date needs it.
    """

    def __init__(self, project: Project, pausing: bool = True) -> None:
        self.project = project
        self.links = live_links(project)
        self.fixed = fixed_tasks(project)
        self._calendars: dict[WorkTime, int] = {ALWAYS: 0}
        work = work_tasks(project)
        movable = [task for task in work if task.id not in self.fixed]
        fixed = sorted((task for task in work if task.id in self.fixed), key=lambda task: not task.modes)
        gates, spans = self._summaries()
        self.owners = [*movable, *gates, *spans, *fixed]
        """Each node's task."""
        self.first_gate, self.first_span = len(movable), len(movable) + len(gates)
        self.first_fixed = self.first_span + len(spans)
        self.size = self.first_fixed + sum(bool(task.modes) for task in fixed)
        self.gate = {task.id: node for node, task in enumerate(gates, self.first_gate)}
        self.node = {task.id: node for node, task in enumerate(self.owners) if not self._is_gate(node)}
        """The node that has a task's dates: for a summary, its span."""
        self.work = {task.id: self.node[task.id] for task in work}
        self.modes = [(task, mode) for task in self.owners for mode in range(len(task.modes) or 1)]
        self.shapes = [shape_of(project, task, mode, pausing=pausing) for task, mode in self.modes]

    @property
    def times(self) -> list[WorkTime]:
        return list(self._calendars)

    def calendar(self, time: WorkTime) -> int:
        return self._calendars.setdefault(time, len(self._calendars))

    def first_mode(self, node: int) -> int:
        return sum(len(task.all_modes) for task in self.owners[:node])

    def work_under(self, summary: str) -> Iterator[Task]:
        for child in self.project.children[summary]:
            if child.id in self.project.children:
                yield from self.work_under(child.id)
            elif not child.level_of_effort:
                yield child

    def free_under(self, summary: str) -> Iterator[Task]:
        """Those whom a summary's earliest start, and a link to its start, hold back."""
        return (task for task in self.work_under(summary) if task.actual_start is None and not task.pinned)

    def _is_gate(self, node: int) -> bool:
        return self.first_gate <= node < self.first_span

    def _summaries(self) -> tuple[list[Task], list[Task]]:
        project = self.project
        if not project.children:
            return [], []
        gated = {link.successor for link in self.links if link.to_start and link.lag is not None}
        read = {link.predecessor for link in self.links}
        read |= {link.successor for link in self.links if not link.to_start or link.max_lag is not None}
        idle = idle_tasks(project)
        summaries = [project.task_by_id[each] for each in project.children if each not in idle]
        gates = [task for task in summaries if task.id in gated and any(self.free_under(task.id))]
        spans = [
            task
            for task in summaries
            if task.id in read or task.deadline is not None or task.start_no_later is not None
        ]
        return gates, spans
