"""Find what holds a task: try it one working tick earlier, and see which rules that breaks."""

from collections.abc import Iterator

import numpy as np

from tautplan.analysis.occupancy import Occupancy
from tautplan.analysis.reason import Reason
from tautplan.model.calendar import DAY
from tautplan.model.features import LATE_TASKS
from tautplan.model.link import Link
from tautplan.model.precedence import Bound, Precedence
from tautplan.model.schedule import Slot
from tautplan.model.worktime import InterruptedTime
from tautplan.solvers.general.floats.board import BoardMaker
from tautplan.solvers.general.floats.slider import Slider
from tautplan.solvers.general.lowering.tables import NEVER

_LONGEST_WEEKEND = 3 * DAY


class Blockers:
    """What keeps each task of a schedule from starting earlier."""

    def __init__(self, maker: BoardMaker, slider: Slider) -> None:
        self._placed = placed = maker.schedule
        self._occupancy = Occupancy(maker, slider)
        self._precedence = Precedence(placed.project, _tight_links(maker))
        self._maximums: dict[int, list[Link]] = {}
        for link in map(placed.numbering.links.__getitem__, maker.lowered.max_lags.link.tolist()):
            self._maximums.setdefault(placed.index[link.predecessor], []).append(link)

    def of(self, task: int) -> Iterator[Reason]:
        """At least one reason, the most telling first. Resources count only if no link or date binds."""
        placed = self._placed
        if not placed.movable[task]:
            yield self._standing(task)
            return
        earlier = placed.moved(task, -1)
        rules = self._rules(task, earlier)
        yield from rules
        full = () if rules else self._occupancy.blocked_uses(task)
        yield from map(self._occupancy.reason, full)
        maximums = list(self._maximum_lags(task, earlier)) if self._maximums else ()
        yield from maximums
        if not (rules or full or maximums):
            above = (
                [placed.tasks[node] for node in placed.lineage(task)]
                if LATE_TASKS in placed.project.features
                else []
            )
            yield Reason(
                "late placing"
                if any(each.as_late_as_possible or each.just_in_time for each in above)
                else "none"
            )

    def _rules(self, task: int, earlier: Slot) -> list[Reason]:
        placed, rules = self._placed, []
        for bound in self._precedence.bounds(placed.tasks[task], placed.by_id):
            if (
                earlier.work_start < bound.tick
                if bound.to_start
                else self._finishes_before(task, earlier, bound)
            ):
                rules.append(self._with_calendar(task, self._reason(bound)))
        if len(rules) > 1:
            # The status date says more than a link from work that is done.
            tasks = placed.project.task_by_id
            rules.sort(key=lambda rule: bool(rule.tasks) and tasks[rule.tasks[0]].actual_finish is not None)
        return rules

    def _reason(self, bound: Bound) -> Reason:
        placed, rule = self._placed, bound.rule
        if isinstance(rule, Link):
            setters = placed.setters(placed.index[rule.predecessor], rule.from_start)
            return Reason("link", setters, None, bound.tick, 0, rule)
        if rule in ("now", "resume"):
            return Reason("progress" if bound.tick or rule == "resume" else "project start", tick=bound.tick)
        return Reason("date", tick=bound.tick, date=(bound.carrier.id, rule))

    def _standing(self, index: int) -> Reason:
        placed, task = self._placed, self._placed.tasks[index]
        if index in placed.parts:
            return Reason("summary", placed.setters(index, of_start=True))
        if task.level_of_effort:
            return Reason("level of effort")
        return Reason("pin" if task.actual_start is None else "progress")

    def _maximum_lags(self, task: int, earlier: Slot) -> Iterator[Reason]:
        placed, clock = self._placed, self._placed.clock
        for node in placed.lineage(task):
            for link in self._maximums.get(node, ()):
                after = placed.index[link.successor]
                origin = min(earlier.start, placed.start[node])
                if not link.from_start:
                    origin = self._finish_of(node, task, earlier)
                target = (placed.work_start if link.to_start else placed.finish)[after]
                if clock.lag_time(link).between(origin, target) > clock.lag_length(link, link.max_lag or 0):
                    yield Reason("maximum lag", placed.setters(after, link.to_start), tick=target, link=link)

    def _finish_of(self, node: int, task: int, slot: Slot) -> int:
        """The finish of a task or of a summary above it, if the task stood in this earlier slot."""
        placed = self._placed
        if placed.finish[task] < placed.finish[node]:
            return placed.finish[node]
        others = (placed.finish[leaf] for leaf in placed.leaves(node) if leaf != task)
        return max(slot.finish, max(others, default=-NEVER))

    def _finishes_before(self, task: int, earlier: Slot, bound: Bound) -> bool:
        placed = self._placed
        carrier, node = bound.carrier, placed.index[bound.carrier.id]
        finish = self._finish_of(node, task, earlier)
        if node == task and not placed.shape(task).length:
            return finish < bound.tick
        if node != task and not any(placed.numbering.free_under(carrier.id)):
            return False
        time = placed.clock.task_time(carrier, carrier.all_modes[placed.slots[node].mode])
        return time.between(finish, bound.tick) > 0

    def _with_calendar(self, task: int, reason: Reason) -> Reason:
        """Blame the calendar for a wait that is more than the project's own night or weekend."""
        placed, shape = self._placed, self._placed.shape(task)
        on_finish = (reason.link and not reason.link.to_start) or (reason.date and "finish" in reason.date[1])
        has_time_off = placed.project.dated or isinstance(shape.time, InterruptedTime)
        if on_finish or reason.tick is None or not (shape.length and has_time_off):
            return reason
        start = placed.work_start[task]
        if (
            placed.clock.project_time.between(reason.tick, start) > 0
            or start - reason.tick > _LONGEST_WEEKEND
        ):
            return Reason("calendar", reason.tasks, tick=reason.tick, cause=reason)
        return reason


def _tight_links(maker: BoardMaker) -> list[Link] | None:
    """The links that may bind. In a large project of the classic kind most have time to spare."""
    placed, links = maker.schedule, maker.schedule.numbering.links
    if placed.project.dated or placed.parts or placed.project.interruptions or not maker.plain:
        return None
    tight = np.array(placed.finish)[maker.arcs[:, 0]] >= np.array(placed.work_start)[maker.arcs[:, 1]]
    return [links[each] for each in np.sort(maker.links[tight[: maker.first_maximum]]).tolist()]
