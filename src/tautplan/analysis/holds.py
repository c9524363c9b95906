"""Find what holds a task: try it one working tick earlier, and see which rules that breaks."""

from collections.abc import Iterator

from tautplan.analysis.arrays import FAR
from tautplan.analysis.layout import Layout
from tautplan.analysis.occupancy import Occupancy
from tautplan.analysis.reason import Reason
from tautplan.model.calendar import DAY
from tautplan.model.fixed import resume_tick
from tautplan.model.link import Link
from tautplan.model.schedule import Slot

_LONGEST_WEEKEND = 3 * DAY


class Holds:
    def __init__(self, layout: Layout, occupancy: Occupancy) -> None:
        self._layout, self._occupancy = layout, occupancy
        self._incoming: dict[str, list[Link]] = {}
        self._maximums: dict[str, list[Link]] = {}
        for link in layout.links:
            if link.lag is not None:
                self._incoming.setdefault(link.successor, []).append(link)
            if link.max_lag is not None:
                self._maximums.setdefault(link.predecessor, []).append(link)

    def of(self, task: int) -> Iterator[Reason]:
        """At least one reason, the most telling first. Resources count only if no link or date binds."""
        layout = self._layout
        if not layout.movable[task]:
            yield self._standing(task)
            return
        earlier = layout.moved(task, -1)
        links = list(self._links(task, earlier))
        # The status date says more than a link from work that is done.
        done = [each for each in links if layout.project.task_by_id[each.tasks[0]].actual_finish is not None]
        rules = [each for each in links if each not in done] + list(self._dates(task, earlier)) + done
        for reason in rules:
            yield self._with_calendar(task, reason) if layout.project.dated else reason
        full = [] if rules else self._occupancy.full_resources(task)
        for resource in full:
            yield self._occupancy.reason(task, resource)
        maximums = list(self._maximum_lags(task, earlier)) if self._maximums else []
        yield from maximums
        if not (rules or full or maximums):
            yield Reason("none")

    def _standing(self, index: int) -> Reason:
        layout, task = self._layout, self._layout.tasks[index]
        if index in layout.parts:
            return Reason("summary", layout.setters(index, of_start=True))
        if task.level_of_effort:
            return Reason("level of effort")
        return Reason("pin" if task.actual_start is None else "progress")

    def _links(self, task: int, earlier: Slot) -> Iterator[Reason]:
        layout, clock = self._layout, self._layout.clock
        started = earlier.resume is not None
        for node in layout.lineage(task):
            for link in self._incoming.get(layout.ids[node], ()):
                before = layout.index[link.predecessor]
                bound = (layout.start if link.from_start else layout.finish)[before]
                if link.lag:
                    bound = clock.lag_time(link).add(bound, clock.lag_length(link, link.lag))
                if link.to_start:
                    binds = earlier.work_start < bound and (node == task or not started)
                else:
                    binds = self._finishes_before(node, self._finish_of(node, task, earlier), bound)
                if binds:
                    yield Reason("link", layout.setters(before, link.from_start), None, bound, 0, link)

    def _maximum_lags(self, task: int, earlier: Slot) -> Iterator[Reason]:
        layout, clock = self._layout, self._layout.clock
        for node in layout.lineage(task):
            for link in self._maximums.get(layout.ids[node], ()):
                after = layout.index[link.successor]
                origin = min(earlier.start, layout.start[node])
                if not link.from_start:
                    origin = self._finish_of(node, task, earlier)
                target = (layout.work_start if link.to_start else layout.finish)[after]
                if clock.lag_time(link).between(origin, target) > clock.lag_length(link, link.max_lag or 0):
                    yield Reason("maximum lag", layout.setters(after, link.to_start), tick=target, link=link)

    def _dates(self, index: int, earlier: Slot) -> Iterator[Reason]:
        layout, clock, task = self._layout, self._layout.clock, self._layout.tasks[index]
        if task.actual_start is not None:
            if earlier.work_start < (first := resume_tick(layout.project, task)):
                yield Reason("progress", tick=first)
            return
        for node in layout.lineage(index):
            moment = layout.tasks[node].start_no_earlier
            if moment is not None and earlier.start < clock.tick(moment):
                yield Reason("date", tick=clock.tick(moment), date=(layout.ids[node], "start_no_earlier"))
        moment = task.finish_no_earlier
        if moment is not None and self._finishes_before(index, earlier.finish, clock.tick(moment)):
            yield Reason("date", tick=clock.tick(moment), date=(task.id, "finish_no_earlier"))
        if earlier.start < clock.now:
            yield Reason("progress" if clock.now else "project start", tick=clock.now)

    def _finish_of(self, node: int, task: int, slot: Slot) -> int:
        """The finish of a task or of a summary above it, if the task stood in this earlier slot."""
        layout = self._layout
        if layout.finish[task] < layout.finish[node]:
            return layout.finish[node]
        others = (layout.finish[leaf] for leaf in layout.leaves(node) if leaf != task)
        return max(slot.finish, max(others, default=-FAR))

    def _finishes_before(self, node: int, finish: int, tick: int) -> bool:
        layout = self._layout
        if node in layout.parts or layout.length(node):
            return layout.times[node].between(finish, tick) > 0
        return finish < tick

    def _with_calendar(self, task: int, reason: Reason) -> Reason:
        """Blame the calendar for a wait that is more than the project's own night or weekend."""
        layout, start = self._layout, self._layout.work_start[task]
        on_finish = (reason.link and not reason.link.to_start) or (reason.date and "finish" in reason.date[1])
        if on_finish or reason.tick is None or not layout.length(task):
            return reason
        if (
            layout.clock.project_time.between(reason.tick, start) > 0
            or start - reason.tick > _LONGEST_WEEKEND
        ):
            return Reason("calendar", reason.tasks, tick=reason.tick, cause=reason)
        return reason
