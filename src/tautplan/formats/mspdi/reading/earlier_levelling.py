"""Tell the pauses that a levelling made from those of the planner. The file does not mark them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

from tautplan.formats.mspdi.reading.assignments import timephased_work
from tautplan.formats.mspdi.reading.links import link_type
from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.mspdi.reading.saved_work import SavedWork, Strand, gaps
from tautplan.formats.mspdi.schema import FLAT, TENTHS_A_MINUTE
from tautplan.model.loads import Use, load_steps
from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.model.values import millionths
from tautplan.model.worktime import Span, WorkTime, intersect, unite


class EarlierLevelling:
    """What each resource does in the saved dates, and so what a levelling may have paused a task for."""

    def __init__(self, frame: Project, rows: Mapping[str, Row], tasks: Sequence[Task]) -> None:
        self._frame = frame
        self._rows = rows
        self._tasks = [task for task in tasks if not rows[task.id].children]
        self._fixed = {task.id for task in self._tasks if is_fixed(task) and task.actual_finish is None}
        self._lacks: dict[tuple[str, int], list[Span]] = {}

    @cached_property
    def interrupting(self) -> set[str]:
        """The resources that have fixed work or a capacity that changes."""
        held = {each for task in self._tasks if task.id in self._fixed for each in task.demands}
        return held | {each.id for each in self._frame.resources if each.changes}

    def undone(self, task: Task, work: SavedWork, *, can_split: bool) -> tuple[SavedWork, set[str]]:
        """The work without a levelling's delays and pauses, and the resources that had no room for it."""
        axis, blocking = work.axis, set[str]()
        can_split = can_split and axis.origin is not None
        by_tool = self._by_ms_project and not self._gains_by_its_split(task, work)

        def pauses(strands: list[Strand]) -> list[Span]:
            found = gaps(strands) if can_split else []
            return [
                gap for gap in found if self._made_by_levelling(task, strands, gap, blocking, by_tool=by_tool)
            ]

        together = [] if task.independent_resources else pauses(work.strands)
        strands = []
        for strand in work.strands:
            delay = self._delay(task, strand) if strand.stretches[0].start else 0
            strands.append(strand.without(unite([(0, delay), *together, *pauses([strand])])))
        span, unplaced = axis.span, work.unplaced_pause
        if unplaced and can_split:
            whole = axis.ticks(0, axis.span)
            minutes, resources = self._without_room(task, task.demands, axis.time, whole)
            if abs(minutes - unplaced) <= 1 or (by_tool and _left_flat(work.strands)):
                span -= unplaced
                blocking |= resources
        if work.reach >= axis.span - unplaced - 1:
            span -= work.reach - SavedWork(strands, axis).reach
        return SavedWork(strands, axis._replace(span=span, length=min(span, axis.length))), blocking

    def _delay(self, task: Task, strand: Strand) -> int:
        """How much of the wait before an assignment's start is a levelling's."""
        first, axis = strand.stretches[0].start, strand.axis
        delay = round((strand.assignment.record.number("LevelingDelay") or 0) / TENTHS_A_MINUTE)
        if delay >= first - 1 and delay > 0:
            return first
        # MS Project leaves some of its delays in the planner's field. They end just as other work does.
        if self._by_ms_project and axis.origin is not None and (resource := strand.assignment.resource):
            begin = axis.ticks(0, first)[1]
            for _, finish, _, other in self._uses[resource]:
                if other != task.id and abs(axis.time.between(finish, begin)) <= 1:
                    return first
        return max(0, delay)

    def _made_by_levelling(
        self, task: Task, strands: list[Strand], gap: Span, blocking: set[str], *, by_tool: bool
    ) -> bool:
        """Adds to `blocking` the resources that fixed work takes in such a gap."""
        axis = strands[0].axis
        resources = {resource for each in strands if (resource := each.assignment.resource)}
        minutes, lacking = self._without_room(task, resources, axis.time, axis.ticks(*gap))
        if found := minutes >= max(1, gap[1] - gap[0] - 1) or (by_tool and _left_flat(strands)):
            blocking |= lacking
        return found

    def _without_room(
        self, task: Task, resources: Iterable[str], time: WorkTime, span: Span
    ) -> tuple[int, set[str]]:
        """For how long in a span fixed work or a dip leaves a task no room, and on which resources."""
        lacks = [
            (resource, each)
            for resource in self.interrupting.intersection(resources)
            for each in intersect(self._lack(resource, task.demands[resource]), [span])
            if time.between(*each)
        ]
        minutes = sum(time.between(*each) for each in unite(each for _, each in lacks))
        return minutes, {resource for resource, _ in lacks}

    def _gains_by_its_split(self, task: Task, work: SavedWork) -> bool:
        """Whether a task starts early to let a successor go, and then makes room for other work.

        Our levelling makes no such splits, so one that works is kept.
        """
        if task.id not in self._starting_others or not gaps(work.strands):
            return False
        slots = [(start, finish) for _, (start, finish) in self._saved_work(task)]
        for resource in map(self._frame.resource_by_id.__getitem__, task.demands):
            steps = pairwise(load_steps(self._frame, resource, self._uses[resource.id]))
            overloads = unite((step.tick, later.tick) for step, later in steps if step.load > step.capacity)
            if any(work.axis.time.between(*each) > 1 for each in intersect(overloads, unite(slots))):
                return False
        return True

    @cached_property
    def _starting_others(self) -> set[str]:
        links = (link for row in self._rows.values() for link in row.record.all("PredecessorLink"))
        return {str(link.whole("PredecessorUID")) for link in links if link_type(link)[0] == "S"}

    @cached_property
    def _by_ms_project(self) -> bool:
        return any(map(has_levelling_delay, self._rows.values()))

    def _lack(self, resource_id: str, demand: float) -> list[Span]:
        resource = self._frame.resource_by_id[resource_id]
        units = millionths(min(demand, resource.peak_capacity or demand))
        if (resource_id, units) not in self._lacks:
            fixed = [use for use in self._uses[resource_id] if use[3] in self._fixed]
            steps = pairwise(load_steps(self._frame, resource, fixed))
            self._lacks[resource_id, units] = unite(
                (step.tick, later.tick) for step, later in steps if step.load + units > step.capacity
            )
        return self._lacks[resource_id, units]

    @cached_property
    def _uses(self) -> dict[str, list[Use]]:
        uses: dict[str, list[Use]] = defaultdict(list)
        for task in self._tasks:
            for resource, span in self._saved_work(task):
                uses[resource].append((*span, millionths(task.demands.get(resource, 0)), task.id))
        return uses

    def _saved_work(self, task: Task) -> Iterator[tuple[str, Span]]:
        clock = self._frame.clock
        for record in self._rows[task.id].assignments:
            if (resource := str(record.whole("ResourceUID"))) in self._frame.resource_by_id:
                start = task.resume or record.date("Start") or task.saved_start
                finish = record.date("Finish") or task.saved_finish
                if drawn := timephased_work(record, clock):
                    yield from ((resource, piece[:2]) for piece in drawn)
                elif start and finish:
                    yield resource, (clock.tick(start), clock.tick(finish))


def _left_flat(strands: list[Strand]) -> bool:
    """A split by hand makes an assignment contoured, and one by MS Project's levelling does not."""
    flat = (
        each.assignment.resource and each.assignment.record.text("WorkContour") == str(FLAT)
        for each in strands
    )
    return bool(strands) and all(flat)


def is_fixed(task: Task) -> bool:
    return task.pinned or task.actual_start is not None


def has_levelling_delay(row: Row) -> bool:
    return any(record.number("LevelingDelay") for record in (row.record, *row.assignments))
