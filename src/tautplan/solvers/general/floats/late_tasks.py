"""Move the tasks that are as late as possible, once a search has fixed the finish."""

from collections.abc import Iterator, Mapping

import numpy as np

from tautplan.model.precedence import Precedence
from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.solvers.general.floats import slide
from tautplan.solvers.general.floats.board import BoardMaker
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule
from tautplan.solvers.general.floats.slider import Slider
from tautplan.solvers.general.floats.tables import END_COUNT, FINISH, START, WORK_START


def place_late_tasks(project: Project, slots: Mapping[str, Slot]) -> dict[str, Slot]:
    """No deadline or due date is missed by more, and the finish stays, or becomes the project's own.

    A task that may use its total float goes late with all that follows it. Those then come back to it.
    """
    schedule, tick = IndexedSchedule(project, slots), project.clock.tick
    maker = BoardMaker(schedule, max(schedule.end, tick(project.finish) if project.finish else schedule.end))
    for task, due in enumerate(each.due for each in schedule.tasks):
        if due is not None:
            maker.places.latest_finish[task] = min(maker.places.latest_finish[task], tick(due))
    pushing = _marked(schedule, "as_late_as_possible")
    late, pushed = pushing | _marked(schedule, "just_in_time"), _followers(maker, pushing)
    mover = _Mover(schedule, Slider(maker))
    for task in mover.last_first:
        if task in late or task in pushed:
            mover.move_late(task)
    # Moving such a task back could break a maximum lag.
    tied = {leaf for task in maker.arcs[maker.first_maximum :, 1].tolist() for leaf in schedule.leaves(task)}
    for task in reversed(mover.last_first):
        if task in pushed and task not in late and task not in tied:
            mover.move_back(task)
    return {task_id: mover[task_id] for task_id in schedule.numbering.work}


def _marked(schedule: IndexedSchedule, field: str) -> set[int]:
    marked = (index for index, task in enumerate(schedule.tasks) if getattr(task, field))
    return {leaf for index in marked for leaf in schedule.leaves(index) if schedule.movable[leaf]}


def _followers(maker: BoardMaker, tasks: set[int]) -> set[int]:
    schedule, arcs = maker.schedule, maker.arcs[: maker.first_maximum]
    successors: dict[int, list[int]] = {}
    for before, after in arcs[:, :2].tolist():
        successors.setdefault(before, []).append(after)
    found: set[int] = set()
    waiting = list(tasks)
    while waiting:
        for node in schedule.lineage(waiting.pop()):
            reached = {leaf for after in successors.pop(node, ()) for leaf in schedule.leaves(after)} - found
            found |= reached
            waiting += (leaf for leaf in reached if schedule.movable[leaf])
    return found


class _Mover(Mapping[str, Slot]):
    """A schedule whose tasks are moved one by one, as a mapping to their slots of the moment."""

    def __init__(self, schedule: IndexedSchedule, slider: Slider) -> None:
        self._schedule, self._slider, self._ends = schedule, slider, slider.board.places.ends
        self._precedence = Precedence(schedule.project)
        self.last_first: list[int] = np.asarray(slider.orders[0]).tolist()

    def __getitem__(self, task_id: str) -> Slot:
        task = self._schedule.index[task_id]
        if self._end(task, WORK_START) != self._schedule.work_start[task] and self._schedule.works[task]:
            return self._schedule.placed(task, self._end(task, WORK_START))
        return self._schedule.slots[task]._replace(
            start=self._end(task, START), finish=self._end(task, FINISH)
        )

    def __iter__(self) -> Iterator[str]:
        return iter(self._schedule.ids)

    def __len__(self) -> int:
        return len(self._schedule.ids)

    def move_late(self, task: int) -> None:
        shape, start = (
            self._schedule.shape(task),
            self._slider.kernel(slide.last_start)(self._slider.board, task),
        )
        opens = self._schedule.tasks[task].start_milestone and shape.time.next_start(start) == start
        if not (shape.length or opens):
            start = shape.time.earliest(shape.time.worked(start))
        if start > self._end(task, WORK_START):
            self._jump(task, start)

    def move_back(self, task: int) -> None:
        """As early as its links allow, but no earlier than it was."""
        schedule, shape = self._schedule, self._schedule.shape(task)
        start = schedule.work_start[task]
        calendar = schedule.clock.task_time(
            schedule.tasks[task], schedule.tasks[task].all_modes[schedule.slots[task].mode]
        )
        for bound in self._precedence.bounds(schedule.tasks[task], self):
            if bound.to_start or not shape.length:
                start = max(start, bound.tick)
            else:
                start = max(start, shape.start(calendar.earliest(calendar.worked(bound.tick)) - 1) + 1)
        if shape.length or schedule.tasks[task].start_milestone:
            start = shape.time.next_start(start)
        if start < self._end(task, WORK_START):
            self._jump(task, start)

    def _jump(self, task: int, start: int) -> None:
        self._slider.kernel(slide.jump)(self._slider.board, task, start)

    def _end(self, task: int, end: int) -> int:
        return int(self._ends[task * END_COUNT + end])
