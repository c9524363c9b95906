"""The bounds that links and dates put on one task, given where the other tasks stand."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from tautplan.model.fixed import live_links, resume_tick
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, link_bound
from tautplan.model.task import Task


class Bound(NamedTuple):
    """The first tick at which a task's remaining work may start, or finish, by one rule."""

    tick: int
    to_start: bool
    carrier: Task
    """The task itself, or the summary above it that has the link or the date."""
    rule: Link | str
    """A link, a date's field, "resume" for started work, or "now" for the project's start or status date."""


class Precedence:
    """A project's binding links, or some of them, by successor."""

    def __init__(self, project: Project, links: Iterable[Link] | None = None) -> None:
        self._project = project
        self._into: dict[str, list[Link]] = {}
        for link in live_links(project) if links is None else links:
            if link.lag is not None:
                self._into.setdefault(link.successor, []).append(link)

    def bounds(self, task: Task, slots: Mapping[str, Slot]) -> Iterator[Bound]:
        """Links first, and then dates. A link whose predecessor has no slot is left out.

        A bound on a summary's finish has to be kept by only one of the tasks under it.
        """
        project, clock, started = self._project, self._project.clock, task.actual_start is not None
        carriers = list(lineage(project, task))
        for carrier in carriers:
            for link in self._into.get(carrier.id, ()):
                exempt = started and link.to_start and carrier is not task
                if not exempt and (before := slots.get(link.predecessor)) is not None:
                    yield Bound(link_bound(project, link, before), link.to_start, carrier, link)
        if started:
            yield Bound(resume_tick(project, task), True, task, "resume")
            return
        for carrier in carriers:
            if carrier.start_no_earlier is not None:
                yield Bound(clock.tick(carrier.start_no_earlier), True, carrier, "start_no_earlier")
        if task.finish_no_earlier is not None:
            yield Bound(clock.tick(task.finish_no_earlier), False, task, "finish_no_earlier")
        yield Bound(clock.now, True, task, "now")

    def waits(self, task: Task, slots: Mapping[str, Slot], slot: Slot | None = None) -> bool:
        """Whether a task, in its own slot or in this one, stands later than all its bounds."""
        slot = slot or slots[task.id]
        time = self._project.clock.task_time(task, task.all_modes[slot.mode])
        return all(
            time.between(bound.tick, slot.work_start if bound.to_start else slot.finish) > 0
            for bound in self.bounds(task, slots)
        )


def lineage(project: Project, task: Task) -> Iterator[Task]:
    """The task and the summaries above it."""
    yield task
    while task.parent is not None:
        yield (task := project.task_by_id[task.parent])
