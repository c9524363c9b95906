"""The best staffed schedule so far, and the bounds that it is measured against."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

from tautplan.model.checker import Checker
from tautplan.model.objective import LOAD_OBJECTIVES, MAKESPAN, Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, last_finish
from tautplan.model.terms import as_plain
from tautplan.search.run import Outcome, Progress, Run

Slots = Mapping[str, Slot]


class Incumbent:
    """Keeps the best valid schedule that it is offered, and reports for every phase of the search."""

    def __init__(self, project: Project, run: Run) -> None:
        self.project, self.run = project, run
        self.slots: Slots | None = None
        self.draft: Slots | None = None
        """The last schedule that was not valid. Its teams may still serve."""
        self.overloads = 0
        """Of resources with skills, among work that cannot move. A better choice of teams may avoid them."""
        self.lower_bound = self.critical_path = 0
        self.value_bound = Fraction()
        self.impossible = ""
        self._key: tuple[Any, ...] = ()
        self._value, self._missed = Fraction(), 0
        self._shortest: float | None = None

    def offer(self, slots: Slots | None) -> None:
        if slots is None or slots == self.slots:
            return
        project, objective = self.project, self.run.objective
        findings = list(Checker(project, slots).findings())
        if any(finding.fatal for finding in findings):
            self.draft = slots
            return
        overloaded = (each.resource for each in findings if each.kind == "pinned overload")
        overloads = sum(bool(each and project.resource_by_id[each].skills) for each in overloaded)
        rank = objective.rank(project, slots)
        finish_first = objective.name in LOAD_OBJECTIVES and objective.finish_by is None
        key = overloads, rank.missed, rank.tardiness, rank.makespan * finish_first, rank
        if self.slots is None or key < self._key:
            self.slots, self.overloads, self._key = slots, overloads, key
            self._value, self._missed = next(iter(rank.value), Fraction()), rank.missed
            self._shortest = as_plain(rank.makespan)

    def learn(self, outcome: Outcome, values: bool = True) -> None:
        """Take the bounds of a project that no staffed schedule can beat."""
        self.critical_path = max(self.critical_path, outcome.critical_path)
        self.lower_bound = max(self.lower_bound, outcome.lower_bound, self.critical_path)
        self.value_bound = max(self.value_bound, outcome.value_bound * values)
        self.impossible = self.impossible or outcome.impossible

    @property
    def settled(self) -> bool:
        """Whether there is nothing more to search for."""
        if self.slots is None:
            return bool(self.impossible)
        proved = self.run.objective.name == "makespan" or self._value <= self.value_bound
        shortest = self.project.clock.span(self.lower_bound, last_finish(self.slots)) <= 0
        return proved and shortest and not (self._missed or self.overloads)

    @property
    def outcome(self) -> Outcome:
        impossible = self.impossible if self.slots is None else ""
        return Outcome(self.slots, self.lower_bound, self.critical_path, impossible, (), self.value_bound)

    @contextmanager
    def phase(self, share: float, objective: Objective = MAKESPAN, relaxed: bool = False) -> Iterator[Run]:
        """A run with this share of the budget that is left. Its bounds may not be the project's, nor may
        its schedules if it is `relaxed`, so those are not passed on.
        """

        def watch(progress: Progress) -> None:
            outer.schedules, outer.iterations = inner.schedules, inner.iterations
            if not relaxed and progress.makespan is not None and self.run.objective.name == "makespan":
                self._shortest = min(progress.makespan, self._shortest or progress.makespan)
            self.report(outer)
            inner.stopped = inner.stopped or outer.stopped

        with self.run.phase(share) as outer:
            inner = Run(outer.budget, watch, outer.executor, objective)
            yield inner
            outer.schedules, outer.iterations = inner.schedules, inner.iterations
            outer.reserved_seconds = inner.reserved_seconds

    def report(self, run: Run) -> None:
        self.run.value_bound = as_plain(self.value_bound)
        run.value = None if self.slots is None else as_plain(self._value)
        run.to_unit = lambda length: length
        run.report(self._shortest, self.project.clock.span(0, self.lower_bound))  # type: ignore[arg-type]
