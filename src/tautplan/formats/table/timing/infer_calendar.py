"""The working week, the hours and the meaning of a finish date, as a sheet's own dates show them."""

from collections import Counter
from collections.abc import Sequence
from datetime import date, datetime, time
from itertools import product
from typing import NamedTuple

from tautplan.formats.table.values.durations import Length, Scale
from tautplan.formats.table.values.weeks import Week, hours_per_day, read_week
from tautplan.model.calendar import DAY, OFFICE_HOURS, WEEKDAYS, Calendar, format_shift
from tautplan.model.clock import Clock
from tautplan.model.project import Project

# Each week, and how many tasks must speak for it beyond those that fit Monday to Friday.
_WEEKS = {"mon-fri": 0, "mon-sat": 0, "sun-thu": 0, "mon-sun": 0, "sat-thu": 1, "tue-sat": 1, "mon-thu": 2}
_SAMPLE = 400
_EXCEPTIONS = 0.05
"""So many tasks may lie on free days before the week itself is taken to be another."""


class Span(NamedTuple):
    """The typed dates and duration of one task."""

    start: date
    finish: date
    length: Length | None


class InferredCalendar(NamedTuple):
    """A working week, and what a finish date means."""

    week: Week
    finish_excluded: bool = False
    """A finish date is the first day after the work, not its last."""


def midnight(day: date) -> datetime:
    return datetime.combine(day, time())


def infer_calendar(spans: list[Span], week: Week | None, holidays: list[date], bare: str) -> InferredCalendar:
    """The calendar that most tasks fit; of equals, the most usual. A given `week` is kept."""
    sample = spans[:: 1 + len(spans) // _SAMPLE]
    options = [(week, 0.0)] if week else []
    for shifts, name in () if week else product(_likely_hours(sample), _likely_weeks(sample)):
        exceptions = (name != "mon-fri") * _EXCEPTIONS * len(sample)
        options.append((dict.fromkeys(read_week(name), shifts), _WEEKS[name] + exceptions))
    if not sample:
        return InferredCalendar(options[0][0])
    origin = min(midnight(span.start) for span in sample)
    scores = []
    for days, doubt in options:
        calendar, hours = Calendar("trial", days, holidays=holidays), hours_per_day(days)
        clock = Project(start=origin, calendars=[calendar], hours_per_day=hours).clock
        scale = Scale(hours, len(days), bare)
        for excluded in (False, True):
            fitting = sum(_fit(clock, scale, span, excluded) for span in sample)
            score = fitting - doubt - excluded * (1 + len(sample) / 4)
            scores.append((score, InferredCalendar(days, excluded)))
    return max(scores, key=lambda score: score[0])[1]


def _likely_weeks(spans: Sequence[Span]) -> list[str]:
    """No week drops a day from Monday to Friday on which several tasks start."""
    starts = Counter(WEEKDAYS[span.start.weekday()] for span in spans)
    worked = {day for day in WEEKDAYS[:5] if starts[day] > 1}
    return [name for name in _WEEKS if worked <= read_week(name).keys()]


def _likely_hours(spans: Sequence[Span]) -> list[tuple[str, ...]]:
    """Office hours, and the day from the earliest start to the latest finish, with and without lunch."""
    starts = [span.start.hour * 60 + span.start.minute for span in spans if isinstance(span.start, datetime)]
    ends = [span.finish.hour * 60 + span.finish.minute for span in spans if isinstance(span.finish, datetime)]
    if not starts or not ends or (first := min(starts)) >= (last := max(ends)):
        return [OFFICE_HOURS]
    hours: list[tuple[str, ...]] = [OFFICE_HOURS]
    for noon in dict.fromkeys((12 * 60, first + 4 * 60)) if last - first == 9 * 60 else ():
        if first < noon < last - 60:
            hours.append((format_shift(first, noon), format_shift(noon + 60, last)))
    return [*hours, (format_shift(first, last),)]


def _fit(clock: Clock, scale: Scale, span: Span, excluded: bool) -> int:
    """A point if the task begins and ends in working time, and one if its duration agrees."""
    work = clock.project_time
    start, finish = (clock.tick(each if isinstance(each, datetime) else midnight(each)) for each in span[:2])
    first = 1 if isinstance(span.start, datetime) else DAY
    last = 1 if isinstance(span.finish, datetime) else DAY
    if last == DAY and not excluded:
        finish += DAY
    ends_on_duty = (excluded and last == DAY) or work.between(finish - last, finish) > 0
    on_duty = ends_on_duty and work.between(start, start + first) > 0
    if span.length is None:
        return on_duty and not excluded
    spare = work.between(start, finish) - clock.length(span.length.amount(scale))
    return on_duty + (0 <= spare < (1 if first == last == 1 else clock.ticks_per_unit))
