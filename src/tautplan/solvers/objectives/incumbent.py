"""The best schedule of an objective's search, as the model ranks it."""

from collections.abc import Callable, Hashable, Mapping
from fractions import Fraction

from tautplan.model.objective import Objective
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, last_finish
from tautplan.model.terms import as_plain
from tautplan.search.run import Run

Slots = Mapping[str, Slot]
_MOST_TIME_RANKING = 0.03
_LOOK_GROWTH = 1.15


class Incumbent:
    """The best schedule so far, and the bounds at which the search can stop.

    Kernels work with rounded values. Only the model's ranking decides which schedule is kept.
    """

    def __init__(self, project: Project, objective: Objective, slots: Slots, lower_bound: int) -> None:
        self.project, self.objective, self.slots = project, objective, slots
        self.rank = objective.rank(project, slots)
        self.finish = last_finish(slots)
        self.lower_bound = lower_bound
        """Of the finish, in ticks."""
        self.value_bounds: tuple[Fraction, ...] = (Fraction(),) * len(self.rank.value)
        self.shown = True
        """Whether its value is that of the user's objective, and not only a tie-break."""
        self.tie_proved = False
        """Whether no schedule with this value is shorter."""
        self._improved = False
        self._seen: Hashable = None
        self._next_second = self._next_count = 0.0

    @property
    def limit(self) -> int | None:
        """The last tick at which a search may finish: `finish_by`, or this finish if that is missed."""
        finish_by = self.objective.finish_by
        return None if finish_by is None else max(self.project.clock.tick(finish_by), self.finish)

    @property
    def value(self) -> Fraction:
        return sum(self.rank.value[:1], Fraction())

    @property
    def value_bound(self) -> Fraction:
        return sum(self.value_bounds[:1], Fraction())

    @property
    def value_proved(self) -> bool:
        return self.rank.value <= self.value_bounds

    @property
    def settled(self) -> bool:
        shortest = (
            self.tie_proved or not self.shown or self.project.clock.span(self.lower_bound, self.finish) <= 0
        )
        return self.value_proved and shortest and not self.rank.missed

    def offer(self, slots: Slots) -> None:
        """Of two schedules of the same rank, the one whose tasks start earlier is kept."""
        rank = self.objective.rank(self.project, slots)
        if rank < self.rank or (
            rank == self.rank and self._improved and _starts(slots) < _starts(self.slots)
        ):
            self.slots, self.rank, self.finish, self._improved = slots, rank, last_finish(slots), True

    def follow(self, run: Run, score: Hashable, lift: Callable[[], Slots | None]) -> None:
        """Take in a search's best, if its score is new. Ranking is slow, so this is not done too often."""
        budget, began = run.budget, run.seconds
        in_time = budget.time_limit is None or began >= self._next_second
        if score != self._seen and in_time and run.schedules >= self._next_count:
            self._seen = score
            if (slots := lift()) is not None:
                self.offer(slots)
            self._next_second = began + (run.seconds - began) / _MOST_TIME_RANKING
            self._next_count = run.schedules * _LOOK_GROWTH * (budget.time_limit is None)

    def report_search(self, run: Run) -> None:
        """Report, and end the search if there is nothing left to gain."""
        self.report(run)
        run.stopped = run.stopped or self.settled

    def report(self, run: Run) -> None:
        run.to_unit = lambda tick: self.project.clock.span(0, tick)
        if self.shown:
            run.value, run.value_bound = as_plain(self.value), as_plain(self.value_bound)
        run.report(self.finish, self.lower_bound)


def _starts(slots: Slots) -> int:
    return sum(slot.work_start for slot in slots.values())
