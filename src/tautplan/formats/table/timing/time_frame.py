"""A task list's frame of time: periods, or a start date and calendars."""

from dataclasses import dataclass, field, replace
from datetime import date, datetime, timedelta
from functools import cached_property

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import as_text, key
from tautplan.formats.table.tasks.link_text import PLAIN
from tautplan.formats.table.tasks.links import TypedLink
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.timing.date_columns import DateColumns
from tautplan.formats.table.timing.infer_calendar import InferredCalendar, Span, infer_calendar, midnight
from tautplan.formats.table.values.dates import When
from tautplan.formats.table.values.durations import Length, Scale, unit_in
from tautplan.formats.table.values.weeks import Week, hours_per_day, read_week, show_week
from tautplan.formats.table.words import word_set
from tautplan.model.calendar import OFFICE_WEEK, Calendar, parse_shift
from tautplan.model.clock import Clock
from tautplan.model.project import Project

NOMINAL_START = date(2001, 1, 1)
MAIN = "Standard"
_USUAL_CALENDARS = word_set("usual_calendars")


@dataclass
class TimeFrame:
    """The scale of a list's lengths, and if it is dated, its start and calendars."""

    scale: Scale
    start: datetime | None = None
    calendars: dict[str, Calendar] = field(default_factory=dict)
    finish_excluded: bool = False
    stated: bool = False
    """Whether the user or the file states the calendar, so that durations overrule dates."""
    earliest: datetime | None = None
    """No date of the sheet lies before this."""

    @cached_property
    def clock(self) -> Clock:
        """For arithmetic while reading. Its tick 0 is `earliest`."""
        calendars = list(self.calendars.values())
        return Project(start=self.earliest, calendars=calendars, hours_per_day=self.scale.hours_per_day).clock

    @cached_property
    def morning(self) -> timedelta:
        return _morning(self.calendars[MAIN].week)

    def calendar_named(self, text: str, week: Week | None = None) -> str | None:
        """The id of the calendar that a cell describes, which shares the project's holidays."""
        if key(text) in _USUAL_CALENDARS:
            return None
        week = week or read_week(text)
        name = show_week(week)
        if name not in self.calendars:
            self.calendars[name] = replace(self.calendars[MAIN], id=name, name=name, week=week)
            self.__dict__.pop("clock", None)
        return name


def _morning(week: Week) -> timedelta:
    return timedelta(minutes=min(parse_shift(shifts[0])[0] for shifts in week.values()))


def read_frame(
    reading: Reading, dates: DateColumns, entries: list[Entry], links: list[TypedLink]
) -> TimeFrame:
    options, table = reading.options, reading.table
    units = [table.units[table.roles["duration"][0]]] if table.units and "duration" in table.roles else []
    named = map(unit_in, [*units, table.header("duration") or table.header("likely")])
    spans = _spans(dates, entries)
    bare, every_day = next(filter(None, named), ("week" if _count_weeks(spans) else "day", False))
    week = _stated_week(reading) or (read_week("mon-sun") if every_day else None)
    holidays = [*options.holidays, *dates.holidays()]
    given = options.start or dates.setting("start")
    start = _first_start(given if isinstance(given, date) else None, dates, bool(options.start))
    if start is None:
        _refuse_loose_dates(reading, dates, holidays)
        scale = Scale(_hours(reading, week or OFFICE_WEEK), len(week or OFFICE_WEEK), bare)
        if whole := _in_periods(reading, scale, entries, links):
            return TimeFrame(whole)
        start = NOMINAL_START
        reading.note(
            f"There are no dates and some lengths are not whole days, so the start is a nominal {start}. "
            "Give the real date with --start."
        )
    inferred = infer_calendar(spans, week, holidays, bare)
    if _hands_over_on_the_day(dates, entries, links, spans):
        inferred = inferred._replace(finish_excluded=True)
    _note_calendar(reading, inferred, stated=week is not None, shown=bool(spans))
    calendar = Calendar(MAIN, inferred.week, holidays=holidays)
    first = start if isinstance(start, datetime) else midnight(start) + _morning(calendar.week)
    return TimeFrame(
        Scale(_hours(reading, inferred.week), len(inferred.week), bare),
        first,
        {MAIN: calendar},
        inferred.finish_excluded,
        stated=week is not None or bool(holidays),
        earliest=min(midnight(when) for when in (first, *dates.values) if isinstance(when, date)),
    )


def _stated_week(reading: Reading) -> Week | None:
    if reading.options.workdays is not None:
        try:
            return read_week(reading.options.workdays)
        except InputError as error:
            raise error.at("--workdays") from None
    table = reading.layout.settings.get("week")
    # "Working days: 120" above a list is its length.
    if table is None or (table.texts(0)[0].isdecimal() and table.texts(0)[0] not in ("5", "6", "7")):
        return None
    return table.parse(0, lambda cell: read_week(as_text(cell)))[0]


def _hours(reading: Reading, week: Week) -> float:
    table = reading.layout.settings.get("hours_per_day")
    hours = table.parse(0, reading.numbers.read)[0] if table else None
    if table and not 0.1 <= (hours or 0) <= 24:
        raise InputError(f"{table.place(0)}: a day has {hours} hours; give more than 0 and at most 24.")
    return hours or hours_per_day(week)


def _first_start(given: date | None, dates: DateColumns, binding: bool) -> date | None:
    """A start in the file gives way to a task that is planned before it; one from the user does not."""
    starts: list[When | None] = [given] if given else [*set(dates["start"]), *set(dates["actual_start"])]
    if given and not binding:
        pairs = set(zip(dates["start"], dates["actual_start"], strict=True))
        planned = (when for when, begun in pairs if begun is None and isinstance(when, date))
        starts += [when for when in planned if midnight(when) < midnight(given)]
    days = [when for when in starts if isinstance(when, date)]
    return min(days, key=lambda day: day if isinstance(day, datetime) else midnight(day), default=None)


def _refuse_loose_dates(reading: Reading, dates: DateColumns, holidays: list[date]) -> None:
    for role, column in dates.columns.items():
        for row, when in enumerate(column):
            if isinstance(when, date):
                message = f'"{reading.table.header(role)}" is a date, but nothing says when the plan starts.'
                raise reading.error(row, f"{message} Add a project start.")
    if holidays:
        raise InputError("There are holidays, but nothing says when the plan starts. Add a project start.")


def _in_periods(reading: Reading, scale: Scale, entries: list[Entry], links: list[TypedLink]) -> Scale | None:
    """The scale whose period is the header's unit, or else a day, if all lengths are whole in it."""
    lengths: set[Length | None] = {entry.length for entry in entries if not entry.summary}
    lengths.update(length for entry in entries for length, _ in entry.other_modes)
    shares = set()
    by_id = {entry.id: entry for entry in entries}
    for before, _, terms in links:
        for lag in () if terms is PLAIN else filter(None, terms[1:]):
            if lag.percent:
                shares.add((lag, by_id[before].length or Length()))
            else:
                lengths.add(lag)
    known = [length for length in lengths if length]
    for unit in () if any(length.elapsed for length in known) else dict.fromkeys((scale.bare, "day")):
        trial = scale._replace(period=scale.days(unit, False))
        amounts = [length.amount(trial) for length in known]
        amounts += [share.amount(trial) * length.amount(trial) / 100 for share, length in shares]
        if all(amount == int(amount) for amount in amounts):
            named = unit != "day" or reading.lengths.units_seen - {"", "period"}
            period = f" of one working {unit}" if named and unit != "period" else ""
            reading.note(
                f"There are no dates, so time is counted in periods{period}; for dates, give --start."
            )
            return trial
    return None


def _spans(dates: DateColumns, entries: list[Entry]) -> list[Span]:
    spans, starts, finishes = [], dates["start"], dates["finish"]
    for entry in entries:
        start, finish, length = starts[entry.row], finishes[entry.row], entry.length
        works = not entry.summary and (length is None or (not length.elapsed and any(dict(length.parts))))
        if works and isinstance(start, date) and isinstance(finish, date):
            spans.append(Span(start, finish, length))
    return spans


def _count_weeks(spans: list[Span]) -> bool:
    """Whether the dates show that durations without a unit are weeks. A task within two days shows none."""
    weeks = Scale(days_per_week=7, bare="week")
    sample = [(b.toordinal() - a.toordinal(), length) for a, b, length in spans[:200] if length]
    spare = [days - length.amount(weeks) for days, length in sample if days > 1 and not length.parts[0][1]]
    return sum(-3 <= days <= 2 for days in spare) > max(1, 0.7 * len(sample))


def _hands_over_on_the_day(
    dates: DateColumns, entries: list[Entry], links: list[TypedLink], spans: list[Span]
) -> bool:
    """Without durations, only links can show that a finish date is the day on which the next task starts."""
    if dates.timed or any(span.length for span in spans):
        return False
    rows = {entry.id: entry.row for entry in entries}
    starts, finishes = dates["start"], dates["finish"]
    gaps = [
        (start - finish).days
        for before, after, terms in links
        if terms == PLAIN
        and isinstance(finish := finishes[rows[before]], date)
        and isinstance(start := starts[rows[after]], date)
        and start != finishes[rows[after]]
        and finish != starts[rows[before]]
    ]
    return gaps.count(0) > gaps.count(1) and 2 * gaps.count(0) >= len(gaps)


def _note_calendar(reading: Reading, inferred: InferredCalendar, stated: bool, shown: bool) -> None:
    if not stated:
        why = "as the dates show" if shown else "by default"
        reading.note(f"The working week is {show_week(inferred.week)}, {why}; see --workdays and --holiday.")
    if inferred.finish_excluded:
        reading.note("A finish date is the day after the work ends, as the other columns show.")
    if long_units := sorted(reading.lengths.units_seen & {"week", "month"}):
        scale = Scale(days_per_week=len(inferred.week))
        sizes = " and ".join(f"a {unit} is {scale.days(unit, False):g}" for unit in reversed(long_units))
        reading.note(f"{sizes.capitalize()} working days.")
