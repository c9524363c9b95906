"""Each task's duration and saved dates, from whichever of start, finish and duration its row gives."""

from contextlib import suppress
from datetime import date, datetime

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import key
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.tasks.resource_text import ResourceList
from tautplan.formats.table.timing.date_columns import DateColumns
from tautplan.formats.table.timing.infer_calendar import midnight
from tautplan.formats.table.timing.time_frame import MAIN, TimeFrame
from tautplan.formats.table.values.dates import When
from tautplan.formats.table.words import YES, word_set
from tautplan.model.calendar import DAY, WEEKDAYS
from tautplan.model.values import Moment
from tautplan.model.worktime import ALWAYS, WorkTime

_MILESTONES = word_set("milestones")
_UNCOMPARED = {"elapsed", "level_of_effort"}
_DATES_WIN = "Where a duration and the dates disagree, the dates were used; see --holiday and --workdays"
_DURATIONS_WIN = "Where a duration and the finish date disagree on this calendar, the duration was used"


class SavedDates:
    """The typed starts and finishes, as ticks of the frame's clock. `apply` gives them to the entries."""

    def __init__(self, reading: Reading, frame: TimeFrame, dates: DateColumns, roster: ResourceList) -> None:
        self._reading, self.frame, self._dates, self._roster = reading, frame, dates, roster
        self._starts, self._finishes = dates["start"], dates["finish"]
        flags, kinds = reading.table.texts("milestone"), reading.table.texts("kind")
        self._milestones = {row for row, flag in enumerate(flags) if flag and key(flag) in YES}
        self._milestones |= {row for row, kind in enumerate(kinds) if kind and key(kind) in _MILESTONES}
        least = min((when for when in set(self._starts) if isinstance(when, int)), default=0)
        self._first_period = int(least > 0 and "keep_starts" not in reading.layout.settings)
        if self._first_period:
            reading.note("Starts and finishes count periods from 1; results count from 0.")
        self._ticks: dict[tuple[When, bool], int] = {}
        self._own_weeks = any(member.week for member in roster.members.values())
        self._part_days = self.edited = False

    def apply(self, entries: list[Entry]) -> None:
        scale = self.frame.scale
        for entry in entries:
            if entry.length and not entry.summary:
                entry.duration = entry.length.amount(scale)
                self._part_days |= not isinstance(entry.duration, int) or entry.length.elapsed
                if entry.length.elapsed:
                    entry.fields["elapsed"] = True
        for entry in entries:
            start, finish = self._starts[entry.row], self._finishes[entry.row]
            if start is not None or finish is not None:
                self._place(entry, start, finish)
            needs_none = entry.summary or entry.row in self._milestones or "level_of_effort" in entry.fields
            if entry.length is None and None in (start, finish) and not needs_none:
                self._reading.warn("Tasks with no duration were read as milestones", entry.label)

    def tick(self, when: When, end: bool = False) -> int:
        """A bare date is its first minute, or with `end` its last."""
        if (when, end) not in self._ticks:
            frame, clock = self.frame, self.frame.clock
            if isinstance(when, datetime):
                tick = clock.tick(when)
            elif isinstance(when, date):
                tick = clock.tick(midnight(when)) + DAY * end
            else:
                tick = max(0, when - (0 if end else self._first_period))
                if frame.start is not None:
                    days = tick * frame.scale.days("", False)
                    tick = clock.project_time.add(clock.tick(frame.start), clock.length(days))
            self._ticks[when, end] = tick
        return self._ticks[when, end]

    def status_date(self) -> Moment | None:
        status = self._dates.setting("status_date")
        if isinstance(status, date) and self.frame.start is None:
            raise InputError("There is a status date, but nothing says when the plan starts. Add a start.")
        return None if status is None else self.frame.clock.moment(self.tick(status))

    def time(self, entry: Entry) -> WorkTime:
        clock = self.frame.clock
        if "elapsed" in entry.fields:
            return ALWAYS
        ids = [entry.fields.get("calendar")]
        if self._own_weeks and (entry.duration or entry.length is None):
            ids += [self._roster.members[name].week for name in entry.demands]
        return clock.time_of(*filter(None, ids)) if any(ids) else clock.project_time

    def instant(self, when: When) -> int:
        """Where a milestone or an elapsed task stands: in a sheet without times, in the morning."""
        if self._dates.timed or not _is_day(when):
            return self.tick(when)
        return self.tick(midnight(when) + self.frame.morning)  # type: ignore[arg-type]

    def _place(self, entry: Entry, start: When | None, finish: When | None) -> None:
        excluded = self.frame.finish_excluded and _is_day(finish)
        end = None if finish is None else self.tick(finish, not excluded)
        if start is not None and end is not None:
            if end < self.tick(start) or (end == self.tick(start) and _is_day(finish) and finish != start):
                if not entry.summary:
                    self._reading.warn("Where a finish lies before its start, it was not used", entry.label)
                end = None
            elif not entry.summary:
                self._reconcile(entry, start, finish, end)
        clock = self.frame.clock  # Only now, since a calendar may have been added.
        time, length = self.time(entry), clock.length(entry.duration, "elapsed" in entry.fields)
        if entry.summary:
            if start is None or end is None:
                return
            first = time.next_start(self.tick(start))
            last = max(first, time.earliest(time.worked(end)))
        elif not length:
            first = last = self.instant(finish if start is None else start)  # type: ignore[arg-type]
        elif start is None:
            first = time.next_start(time.add(end or 0, -length))
            last = time.add(first, length)
        else:
            first = time.next_start(self.instant(start) if time is ALWAYS else self.tick(start))
            last = time.add(first, length)
        entry.fields["saved_start"], entry.fields["saved_finish"] = clock.moment(first), clock.moment(last)

    def _reconcile(self, entry: Entry, start: When, finish: When | None, end: int) -> None:
        frame = self.frame
        if entry.length is None and entry.row in self._milestones and start == finish:
            return
        if (entry.length and not entry.duration) or entry.fields.keys() & _UNCOMPARED or entry.other_modes:
            return
        if not frame.stated and isinstance(start, date):
            self._allow_free_days(entry, start, end)
        clock = frame.clock
        worked = self.time(entry).between(self.tick(start), end)
        spare = worked - clock.length(entry.duration)
        days_only = _is_day(start) or _is_day(finish)
        slack = clock.ticks_per_unit * (1 + self._part_days) if days_only and self._part_days else 1
        if entry.length is None:
            entry.duration = clock.amount(worked)
        elif not 0 <= spare < slack and self._dates["actual_start"][entry.row] is None:
            self.edited = True
            if frame.stated or not worked or frame.start is None:
                self._reading.warn(_DURATIONS_WIN, entry.label)
            else:
                entry.duration = clock.amount(worked)
                self._reading.warn(_DATES_WIN, entry.label)

    def _allow_free_days(self, entry: Entry, start: date, end: int) -> None:
        """A task that was typed onto a free day works through it."""
        frame, time = self.frame, self.time(entry)
        first = self.tick(midnight(start))
        last = first + (end - 1 - first) // DAY * DAY
        ends_free = not frame.finish_excluded and not time.between(last, last + DAY)
        if time is frame.clock.project_time and (ends_free or not time.between(first, first + DAY)):
            if entry.length and time.between(first, end) == frame.clock.length(entry.duration):
                return
            shifts = next(iter(frame.calendars[MAIN].week.values()))
            entry.fields["calendar"] = frame.calendar_named("", dict.fromkeys(WEEKDAYS, shifts))
            self._reading.warn("Tasks that start or finish on a free day work on every day", entry.label)


def read_calendars(reading: Reading, frame: TimeFrame, entries: list[Entry], roster: ResourceList) -> None:
    """A calendar is honoured where its cell spells a week, such as "mon-sat" or "7 days"."""

    def named(text: str, user: str, noun: str) -> str | None:
        with suppress(InputError):
            if frame.start is not None:
                return frame.calendar_named(text)
        message = 'A calendar needs a start date and a spelling like "mon-sat"; others are not honoured'
        if key(text) != "standard":
            reading.warn(message, user, noun)
        return None

    texts = reading.table.texts("calendar")
    for entry in entries:
        if texts[entry.row] and (calendar := named(texts[entry.row], entry.label, "task")):
            entry.fields["calendar"] = calendar
    for member in roster.members.values():
        member.week = member.week and named(member.week, member.name, "resource")


def _is_day(when: When | None) -> bool:
    return type(when) is date
