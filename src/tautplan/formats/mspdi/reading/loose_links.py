"""Links that MS Project does not always enforce: those of manual summaries, and through inactive tasks.

Such a link is kept where the saved dates respect it, so that levelling keeps the planner's order of work.
"""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from tautplan.formats.mspdi.reading.outline import Row
from tautplan.formats.tally import Tally
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, link_bound, saved_schedule, to_slots
from tautplan.model.task import Task

_OVERRULED = "Links that the dates of a manual summary overrule do not hold its tasks or its successors back"
_BRIDGED = "The predecessors of inactive tasks were linked to their successors, as in Project 2013 and later"


class LooseLinks:
    """The loose links of one file. `unlinked` is its project without any link."""

    def __init__(self, unlinked: Project, rows: Mapping[str, Row], notes: Tally, warnings: Tally) -> None:
        self._project = unlinked
        self._rows = rows
        self._notes = notes
        self._warnings = warnings
        saved = saved_schedule(unlinked)
        self._saved = to_slots(unlinked, saved) if saved else {}
        self._tasks = dict(unlinked.task_by_id)

    def settle(self, links: Sequence[Link], bridges: Sequence[Link]) -> tuple[list[Task], list[Link]]:
        """The tasks, with the earliest dates that manual summaries give them, and the links that bind."""
        for row in self._rows.values():
            if row.is_manual_summary and row.id in self._tasks and (own := self._own_dates(row)):
                self._start_from(row, own.start)
        binding = [each for link in links for each in self._binding(link)]
        for bridge in filter(self._respected, bridges):
            self._notes.add(_BRIDGED, self._name(bridge), "link")
            binding.append(bridge)
        return list(self._tasks.values()), binding

    def _binding(self, link: Link) -> Iterator[Link]:
        before, after = self._rows[link.predecessor], self._rows[link.successor]
        if before.has_manual_summary:
            self._follow_manual_dates(link)
        if not (before.has_manual_summary or after.has_manual_summary) or self._respected(link):
            yield link
        elif after.has_manual_summary and not after.is_manual_summary and link.to_start:
            for child in (each for each in after.children if each.active):
                yield from self._binding(replace(link, successor=child.id))
        else:
            self._warnings.add(_OVERRULED, self._name(link), "link")

    def _follow_manual_dates(self, link: Link) -> None:
        """A successor waits for the dates that the planner typed, wherever the tasks under them lie."""
        before, clock = self._rows[link.predecessor], self._project.clock
        for row in (before,) if link.from_start else before.subtree():
            if row.is_manual_summary and (own := self._own_dates(row)):
                bound = link_bound(self._project, link, own)
                if link.to_start:
                    self._start_from(self._rows[link.successor], bound)
                elif not self._rows[link.successor].children and self._respects(link, bound):
                    task = self._tasks[link.successor]
                    bound = max(bound, clock.tick(task.finish_no_earlier or clock.moment(bound)))
                    self._tasks[task.id] = replace(task, finish_no_earlier=clock.moment(bound))

    def _start_from(self, row: Row, tick: int) -> None:
        """Give an earliest start to a row, or else to those under it that were not saved before it."""
        clock, task = self._project.clock, self._tasks[row.id]
        if not self._saved or self._saved[row.id].start >= tick:
            tick = max(tick, clock.tick(task.start_no_earlier or clock.moment(tick)))
            self._tasks[row.id] = replace(task, start_no_earlier=clock.moment(tick))
        else:
            for child in (each for each in row.children if each.active):
                self._start_from(child, tick)

    def _respected(self, link: Link) -> bool:
        if not self._saved:
            return True
        return self._respects(link, link_bound(self._project, link, self._saved[link.predecessor]))

    def _respects(self, link: Link, bound: int) -> bool:
        slot = self._saved.get(link.successor)
        return slot is None or (slot.start if link.to_start else slot.finish) >= bound

    def _own_dates(self, row: Row) -> Slot | None:
        start, finish, tick = row.record.date("Start"), row.record.date("Finish"), self._project.clock.tick
        return Slot(tick(start), tick(finish or start)) if start else None

    def _name(self, link: Link) -> str:
        return f"{link.predecessor} to {self._rows[link.successor].label}"
