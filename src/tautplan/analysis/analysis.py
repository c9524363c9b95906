"""The analysis of one schedule: each task's shift, reason and float, and the critical chain."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tautplan.analysis.layout import Layout, work_start
from tautplan.analysis.reason import Reason
from tautplan.analysis.sentences import Narrator
from tautplan.model.calendar import DAY
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, to_schedule
from tautplan.model.values import Moment, id_key


class TaskAnalysis(NamedTuple):
    """One task's figures. The shift has the result's unit, and a float that of the task's duration."""

    unlevelled_start: Moment
    unlevelled_finish: Moment
    shift: float
    """How much later the work starts than it would with unlimited resources."""
    reason: Reason
    free_float: float
    """The delay that moves no other task."""
    total_float: float
    """The delay that other tasks can absorb without a later finish or a missed deadline."""
    critical: bool
    """The task is on the chain, or could move but has no total float. A summary is if a task under it is."""


class Analysis(Mapping[str, TaskAnalysis]):
    """A mapping from each task's id to its `TaskAnalysis`, in the project's order."""

    def __init__(self, project: Project, schedule: Schedule, unlevelled: Schedule) -> None:
        # Late, since these import NumPy and Numba.
        from tautplan.analysis.chain import critical_chain, hand_overs
        from tautplan.analysis.floats import Slider
        from tautplan.analysis.holds import Holds
        from tautplan.analysis.network import Network

        self._layout = layout = Layout(project, schedule)
        self._unlevelled = unlevelled
        network = Network(layout)
        slider = Slider(network)
        self._holds = Holds(network, slider)
        self._floats = slider.floats()
        self._chain = critical_chain(layout, self._holds, self._floats.total)
        kept_in_order = hand_overs(layout, self._chain)
        if any(self._floats.total[giver] for giver, _ in kept_in_order):
            self._floats = slider.floats(kept_in_order)
        self._narrator = Narrator(layout)
        self._made: list[TaskAnalysis | None] = [None] * len(layout.ids)
        self.chain = tuple(layout.ids[task] for task in self._chain)
        """The ids on the critical chain, from first to last."""

    def __getitem__(self, task_id: str) -> TaskAnalysis:
        return self._analysis(self._layout.index[id_key(task_id)])

    def __iter__(self) -> Iterator[str]:
        return iter(self._layout.ids)

    def __len__(self) -> int:
        return len(self._layout.ids)

    def sentence(self, task_id: str) -> str:
        """A task's reason in plain words, with "it" for the task."""
        task = self._layout.index[id_key(task_id)]
        return self._narrator.why(task, self._analysis(task).reason)

    def waits_for(self, task_id: str) -> list[str]:
        """The ids of all the resources that hold a task; its reason names only one."""
        return [each.resource for each in self._holds.of(self._layout.index[task_id]) if each.resource]

    def trace(self, task_id: str) -> list[str]:
        """The task, the one that holds it, the one that holds that, and so on back to the start or a date."""
        trail = {task_id: None}
        while (reason := self[task_id].reason).tasks and reason.kind != "capacity":
            if (task_id := reason.tasks[0]) in trail:
                break
            trail[task_id] = None
        return list(trail)

    def absorbed(self, task_id: str) -> Schedule:
        """A valid schedule with the same finish, in which a task that does work has used its total float."""
        layout, floats = self._layout, self._floats
        task = layout.index[id_key(task_id)]
        delays = {task: floats.free[task]}
        if floats.total[task] > floats.free[task]:
            delays = dict(enumerate(max(floats.late_schedules, key=lambda late: late[task]).tolist()))
        working = (index for index, works in enumerate(layout.works) if works)
        slots = {layout.ids[each]: layout.moved(each, delays.get(each, 0)) for each in working}
        return to_schedule(layout.project, slots)

    def _analysis(self, task: int) -> TaskAnalysis:
        if (made := self._made[task]) is None:
            layout = self._layout
            place = self._unlevelled[layout.ids[task]]
            shift = layout.clock.span(layout.clock.tick(work_start(place)), layout.work_start[task])
            reason = self._chain.get(task) or next(self._holds.of(task))
            slack = self._summary_slack(task) if task in layout.parts else self._slack(task)
            made = self._made[task] = TaskAnalysis(place.start, place.finish, shift, reason, *slack)
        return made

    def _slack(self, task: int) -> tuple[float, float, bool]:
        layout, free, total = self._layout, self._floats.free[task], self._floats.total[task]
        critical = task in self._chain or (layout.movable[task] and not total)
        if not layout.project.dated:
            return free, total, critical
        if layout.tasks[task].elapsed:
            return free / DAY, total / DAY, critical
        return layout.clock.amount(free), layout.clock.amount(total), critical

    def _summary_slack(self, summary: int) -> tuple[float, float, bool]:
        """The least float under a summary, among the tasks that can move or are critical."""
        layout = self._layout
        slacks = ((leaf, self._slack(leaf)) for leaf in layout.leaves(summary))
        counted = [slack for leaf, slack in slacks if layout.movable[leaf] or slack[2]] or [(0, 0, False)]
        free, total, critical = zip(*counted, strict=True)
        return min(free), min(total), any(critical)
