"""The analysis of one schedule: each task's shift, reason and float, and the critical chain."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tautplan.analysis.reason import Reason
from tautplan.analysis.sentences import Narrator
from tautplan.model.calendar import DAY
from tautplan.model.project import Project
from tautplan.model.schedule import Schedule, to_schedule, work_slots
from tautplan.model.values import Moment, id_key, show_moment
from tautplan.model.work import pauses_of
from tautplan.solvers.general.floats.indexed_schedule import IndexedSchedule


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

    def __init__(
        self, project: Project, schedule: Schedule, unlevelled: Schedule, objective: str = "makespan"
    ) -> None:
        # Late, since these import NumPy and Numba.
        from tautplan.analysis.blockers import Blockers
        from tautplan.analysis.chain import critical_chain, hand_overs
        from tautplan.solvers.general.floats.board import BoardMaker
        from tautplan.solvers.general.floats.slider import Slider

        self._placed = placed = IndexedSchedule(project, work_slots(project, schedule))
        self._unlevelled = unlevelled
        maker = BoardMaker(placed, placed.end)
        slider = Slider(maker)
        self._blockers = Blockers(maker, slider)
        self._floats = slider.floats()
        self._chain = critical_chain(placed, self._blockers, self._floats.total)
        kept_in_order = hand_overs(placed, self._chain)
        if any(self._floats.total[giver] for giver, _ in kept_in_order):
            self._floats = slider.floats(kept_in_order)
        self._narrator = Narrator(placed, schedule, objective)
        self._made: list[TaskAnalysis | None] = [None] * len(placed.ids)
        self.chain = tuple(placed.ids[task] for task in self._chain)
        """The ids on the critical chain, from first to last."""

    def __getitem__(self, task_id: str) -> TaskAnalysis:
        return self._analysis(self._placed.index[id_key(task_id)])

    def __iter__(self) -> Iterator[str]:
        return iter(self._placed.ids)

    def __len__(self) -> int:
        return len(self._placed.ids)

    def sentence(self, task_id: str) -> str:
        """A task's reason in plain words, with "it" for the task."""
        task = self._placed.index[id_key(task_id)]
        return self._narrator.why(task, self._analysis(task).reason)

    def pause_sentences(self, task_id: str) -> list[str]:
        """Where a task rests, and why."""
        placed, index = self._placed, self._placed.index[task_id]
        task, sentences = placed.tasks[index], []
        for pause in pauses_of(placed.project, task, placed.slots[index]) if placed.works[index] else ():
            stop, restart = (show_moment(placed.clock.moment(tick)) for tick in pause)
            why = "the plan has it split there" if task.pauses else self._narrator.lack_of_room(index, *pause)
            sentences.append(f"It pauses from {stop} to {restart}: {why}.")
        return sentences

    def waits_for(self, task_id: str) -> list[str]:
        """The ids of all the resources that hold a task; its reason names only one."""
        return [each.resource for each in self._blockers.of(self._placed.index[task_id]) if each.resource]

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
        placed, floats = self._placed, self._floats
        task = placed.index[id_key(task_id)]
        delays = {task: floats.free[task]}
        if floats.total[task] > floats.free[task]:
            delays = dict(enumerate(max(floats.late_schedules, key=lambda late: late[task]).tolist()))
        working = (index for index, works in enumerate(placed.works) if works)
        slots = {placed.ids[each]: placed.moved(each, delays.get(each, 0)) for each in working}
        return to_schedule(placed.project, slots)

    def _analysis(self, task: int) -> TaskAnalysis:
        if (made := self._made[task]) is None:
            placed = self._placed
            place = self._unlevelled[placed.ids[task]]
            begun = place.start if place.resume is None else place.resume
            shift = placed.clock.span(placed.clock.tick(begun), placed.work_start[task])
            reason = self._chain.get(task) or next(self._blockers.of(task))
            slack = self._summary_slack(task) if task in placed.parts else self._slack(task)
            made = self._made[task] = TaskAnalysis(place.start, place.finish, shift, reason, *slack)
        return made

    def _slack(self, task: int) -> tuple[float, float, bool]:
        placed, free, total = self._placed, self._floats.free[task], self._floats.total[task]
        critical = task in self._chain or (placed.movable[task] and not total)
        if not placed.project.dated:
            return free, total, critical
        if placed.tasks[task].elapsed:
            return free / DAY, total / DAY, critical
        return placed.clock.amount(free), placed.clock.amount(total), critical

    def _summary_slack(self, summary: int) -> tuple[float, float, bool]:
        """The least float under a summary, among the tasks that can move or are critical."""
        placed = self._placed
        slacks = ((leaf, self._slack(leaf)) for leaf in placed.leaves(summary))
        counted = [slack for leaf, slack in slacks if placed.movable[leaf] or slack[2]] or [(0, 0, False)]
        free, total, critical = zip(*counted, strict=True)
        return min(free), min(total), any(critical)
