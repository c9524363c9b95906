"""What makes one schedule better than another. Every search, `exact` and what-if rank schedules by this."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import date, datetime
from fractions import Fraction
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.limits import MAX_YEARS
from tautplan.model import terms
from tautplan.model.checker import Checker, Finding
from tautplan.model.features import DEADLINES, PINS
from tautplan.model.project import Project
from tautplan.model.schedule import Slot, last_finish
from tautplan.model.skills import staffed
from tautplan.model.values import Moment, as_moment, show_limit, show_moment, show_value

TERMS = {
    "makespan": terms.makespan,
    "priority": terms.urgent_finish,
    "tardiness": terms.weighted_tardiness,
    "cost": terms.cost,
    "peak": terms.weighted_peaks,
    "smooth": terms.squared_load,
}
OBJECTIVES = tuple(TERMS)
LOAD_OBJECTIVES = ("peak", "smooth")
"""Delaying a task can improve these, so they need a finish to keep."""


class Rank(NamedTuple):
    """How good a schedule is. Less is better, field by field."""

    missed: int
    """The number of deadlines missed. `finish_by` is one of them."""
    tardiness: int
    """The ticks by which they are missed, summed. Time off counts too."""
    value: tuple[Fraction, ...]
    """The objective's value. For `priority`, that of each lower priority follows."""
    makespan: Fraction
    priorities: tuple[Fraction, ...]
    """The mean finish of the tasks of each priority, the highest first."""


@dataclass(frozen=True)
class Objective:
    """What a search minimises, and the latest finish that it is allowed."""

    name: str = "makespan"
    finish_by: Moment | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str) or self.name not in TERMS:
            raise InputError(
                f"There is no objective {show_value(self.name)}; use one of {', '.join(OBJECTIVES)}."
            )

    def value(self, project: Project, slots: Mapping[str, Slot]) -> Fraction:
        """`slots` holds the tasks that do work."""
        return TERMS[self.name](staffed(project, slots), slots)

    def rank(self, project: Project, slots: Mapping[str, Slot]) -> Rank:
        missed = self.missed_finish(project, slots)
        if has_deadlines(project):
            missed += Checker(project, slots).missed_deadlines()
        priorities = terms.finishes_by_priority(project, slots)
        return Rank(
            len(missed),
            sum(finding.overrun for finding in missed),
            priorities if self.name == "priority" else (self.value(project, slots),),
            terms.makespan(project, slots),
            priorities,
        )

    def missed_finish(self, project: Project, slots: Mapping[str, Slot]) -> list[Finding]:
        """A finding if the schedule ends after `finish_by`."""
        if self.finish_by is None:
            return []
        finish = last_finish(slots)
        if (overrun := finish - project.clock.tick(self.finish_by)) <= 0:
            return []
        message = (
            f"The project finishes at {show_moment(project.clock.moment(finish))}, "
            f"but should finish by {show_limit(self.finish_by, day_end=True)}."
        )
        last = tuple(task for task, slot in slots.items() if slot.finish == finish)
        return [Finding("late", message, last, overrun=overrun)]


MAKESPAN = Objective()


def has_deadlines(project: Project) -> bool:
    """A link into a pinned task is a deadline too."""
    return DEADLINES in project.features or PINS in project.features


def make_objective(project: Project, name: str, finish_by: Moment | date | str | None) -> Objective:
    """An objective from a user's arguments."""
    return Objective(name, None if finish_by is None else finish_moment(project, finish_by))


def finish_moment(project: Project, finish_by: Moment | date | str) -> Moment:
    """A day without a time means the end of that day."""
    given = _parse(finish_by) if isinstance(finish_by, str) else finish_by
    moment = as_moment(given, "The time to finish by", day_end=True)
    if isinstance(moment, datetime) != project.dated:
        kind = "is dated; give a date such as 2027-03-01" if project.dated else "has no dates; give a period"
        raise InputError(f"The time to finish by is {finish_by}, but the project {kind}.")
    if isinstance(moment, datetime) and project.start and abs(moment.year - project.start.year) > MAX_YEARS:
        raise InputError(
            f"The time to finish by is {show_moment(moment)}, beyond the limit of {MAX_YEARS} years "
            "from the project's start; correct it."
        )
    return moment


def _parse(text: str) -> Moment | date:
    text = text.strip()
    try:
        if text.isascii() and text.isdigit():
            return int(text)
        return date.fromisoformat(text) if len(text) <= len("2027-03-01") else datetime.fromisoformat(text)
    except ValueError:
        raise InputError(
            f'The time to finish by, "{text}", cannot be read; '
            'write 2027-03-01, "2027-03-01 12:00", or a whole period.'
        ) from None
