"""Find what holds a task: try it one working tick earlier, and see which rules that breaks."""

from collections.abc import Iterator
from operator import attrgetter

from tautplan.analysis.arrays import END_COUNT, FAR, FINISH, FREE_START
from tautplan.analysis.floats import Slider
from tautplan.analysis.network import Network
from tautplan.analysis.occupancy import Occupancy
from tautplan.analysis.reason import Reason
from tautplan.model.calendar import DAY
from tautplan.model.fixed import resume_tick
from tautplan.model.link import Link
from tautplan.model.schedule import Slot

_LONGEST_WEEKEND = 3 * DAY
_DATES = attrgetter("start_no_earlier", "finish_no_earlier", "actual_start")


class Holds:
    def __init__(self, network: Network, slider: Slider) -> None:
        self._layout = layout = network.layout
        self._occupancy = Occupancy(network, slider)
        self._incoming: dict[int, list[Link]] = {}
        self._maximums: dict[int, list[Link]] = {}
        for link in _tight_plain_links(network, slider) + network.other_links:
            if link.lag is not None:
                self._incoming.setdefault(layout.index[link.successor], []).append(link)
            if link.max_lag is not None:
                self._maximums.setdefault(layout.index[link.predecessor], []).append(link)
        early = (slider.tick_before < layout.clock.now).tolist()
        self._dated = [
            at_once or task.parent is not None or _DATES(task) != (None, None, None)
            for task, at_once in zip(layout.tasks, early, strict=True)
        ]
        """Whether a date or a summary might hold each task. Most tasks of a large project need no look."""

    def of(self, task: int) -> Iterator[Reason]:
        """At least one reason, the most telling first. Resources count only if no link or date binds."""
        if not self._layout.movable[task]:
            yield self._standing(task)
            return
        rules = self._rules(task) if self._dated[task] or task in self._incoming else ()
        yield from rules
        full = () if rules else self._occupancy.full_resources(task)
        for resource in full:
            yield self._occupancy.reason(task, resource)
        maximums = list(self._maximum_lags(task, self._layout.moved(task, -1))) if self._maximums else ()
        yield from maximums
        if not (rules or full or maximums):
            yield Reason("none")

    def _rules(self, task: int) -> list[Reason]:
        layout = self._layout
        earlier = layout.moved(task, -1)
        rules = list(self._links(task, earlier))
        if self._dated[task]:
            rules += self._dates(task, earlier)
        if len(rules) > 1:
            # The status date says more than a link from work that is done.
            tasks = layout.project.task_by_id
            rules.sort(key=lambda rule: bool(rule.tasks) and tasks[rule.tasks[0]].actual_finish is not None)
        return [self._with_calendar(task, rule) for rule in rules] if layout.project.dated else rules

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
            for link in self._incoming.get(node, ()):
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
            for link in self._maximums.get(node, ()):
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


def _tight_plain_links(network: Network, slider: Slider) -> list[Link]:
    """The plain links that might bind: into a summary, or with no working tick to spare."""
    before, after, _, end = network.arcs[: len(network.plain_links), :4].T
    finish = network.places.ends[FINISH::END_COUNT]
    tight = (end == FREE_START) | (finish[before] > slider.tick_before[after])
    return [network.plain_links[position] for position in tight.nonzero()[0].tolist()]
