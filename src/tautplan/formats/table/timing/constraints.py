"""What holds a task in place: date limits, progress, and the typed start of a task with no predecessor."""

import math
from datetime import date

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, key, quoted
from tautplan.formats.table.tasks.links import TypedLink
from tautplan.formats.table.tasks.reading import Entry, Reading
from tautplan.formats.table.timing.date_columns import DateColumns
from tautplan.formats.table.timing.saved_dates import SavedDates
from tautplan.formats.table.values.dates import is_actual
from tautplan.formats.table.words import DONE, LIMITS, NO, UNDER_WAY, YES, meanings
from tautplan.model.task import FINISH_DATES
from tautplan.model.values import Moment

_CONSTRAINTS = {word: fields.split() for word, fields in meanings("constraints").items()}
_NOT_FOR_SUMMARIES = ("finish_no_earlier", "must_start", "must_finish")


def apply_limits(reading: Reading, dates: DateColumns, timing: SavedDates, entries: list[Entry]) -> None:
    kinds = reading.table.texts("constraint")
    roles = [role for role in (*LIMITS, "due") if role in dates.columns]
    for entry in entries if roles or any(kinds) else ():
        limits = {role: when for role in roles if (when := dates[role][entry.row]) is not None}
        if kind := kinds[entry.row]:
            fields, when = _CONSTRAINTS.get(key(kind)), dates["constraint_date"][entry.row]
            if fields is None or (fields and when is None):
                reading.warn(f"The constraint {quoted(kind)} is not honoured", entry.label)
            elif when is not None:
                limits |= dict.fromkeys(fields, when)
        for field, when in limits.items():
            if entry.summary and field in _NOT_FOR_SUMMARIES:
                reading.warn("A pin or earliest finish on a summary is not honoured", entry.label)
                continue
            tick = timing.tick(when, end=field in FINISH_DATES)
            if field.startswith("must") and not entry.duration and not dates.timed:
                time = timing.time(entry)
                tick = timing.instant(when) if field == "must_start" else time.earliest(time.worked(tick))
            elif field == "start_no_later" and type(when) is date and not dates.timed:
                tick = timing.tick(when, end=True) - 1
            entry.fields[field] = timing.frame.clock.moment(tick)


def keep_typed_starts(reading: Reading, start: Moment, entries: list[Entry], links: list[TypedLink]) -> None:
    """Nothing else says why such a task starts late, so its date is taken to be meant."""
    if key(reading.layout.setting("keep_starts")) in NO:
        return
    led, count = {after for _, after, terms in links if terms.lag is not None}, 0
    for entry in entries:
        fields = entry.fields
        if entry.id not in led and not entry.summary and "saved_start" in fields:
            held = fields.keys() & {"start_no_earlier", "must_start", "must_finish", "actual_start"}
            if not held and fields["saved_start"] > start:
                fields["start_no_earlier"] = fields["saved_start"]
                count += 1
    if count:
        who = "task with no predecessor starts" if count == 1 else "tasks with no predecessor start"
        reading.note(f"{count} {who} no earlier than typed.")


class Progress:
    """The progress of a list's tasks. Finished work stays where it was, and started work continues."""

    def __init__(self, reading: Reading, dates: DateColumns, timing: SavedDates) -> None:
        self._reading, self._dates, self._timing, table = reading, dates, timing, reading.table
        self._status_date = timing.status_date()
        self._shares = _shares_done(reading)
        self._statuses = table.texts("status")
        self._remaining = table.parse("remaining", reading.lengths.duration)
        self._typed = list(zip(table.cells("start"), table.cells("finish"), strict=True))

    def apply(self, entries: list[Entry]) -> None:
        begun, ended, count = self._dates["actual_start"], self._dates["actual_finish"], 0
        for entry in entries:
            row = entry.row
            start, finish = self._typed[row]
            finished = self._shares[row] >= 1 or ended[row] is not None or is_actual(finish)
            started = finished or self._shares[row] or begun[row] is not None or is_actual(start)
            started = started or (key(self._statuses[row]) in UNDER_WAY and "saved_start" in entry.fields)
            if started and not entry.summary:
                count += 1
                entry.other_modes = ()
                (self._finish if finished else self._continue)(entry)
        if count:
            self._reading.note(
                f"Finished work stays where it was, and started work continues ({count} in all)."
            )

    def _moment(self, entry: Entry, role: str) -> Moment | None:
        if (when := self._dates[role][entry.row]) is None:
            return None
        timing = self._timing
        tick = timing.instant(when)
        if role == "actual_finish":
            time, tick = timing.time(entry), timing.tick(when, end=True)
            if type(when) is date and not self._dates.timed:
                tick = max(time.earliest(time.worked(tick)), timing.instant(when))
        return timing.frame.clock.moment(tick)

    def _start(self, entry: Entry) -> Moment | None:
        actual = self._moment(entry, "actual_start")
        return entry.fields.get("saved_start") if actual is None else actual

    def _finish(self, entry: Entry) -> None:
        fields, clock = entry.fields, self._timing.frame.clock
        start, finish = self._start(entry), self._moment(entry, "actual_finish")
        if start is None:
            start = finish = (self._timing.frame.start or 0) if finish is None else finish
        elif finish is None:
            length = clock.length(entry.duration, "elapsed" in fields)
            finish = clock.moment(self._timing.time(entry).add(clock.tick(start), length))
        elif "actual_start" not in self._dates.columns:  # It may have been done before its planned start.
            start = clock.moment(min(clock.tick(start), clock.tick(finish)))
        fields["actual_start"], fields["actual_finish"] = start, finish
        if "saved_start" in fields or "start" in self._dates.columns:
            fields["saved_start"], fields["saved_finish"] = start, finish

    def _continue(self, entry: Entry) -> None:
        frame, fields, row = self._timing.frame, entry.fields, entry.row
        clock, typed = frame.clock, self._remaining[row]
        left = typed.amount(frame.scale) if typed else round(entry.duration * (1 - self._shares[row]), 6)
        left = left if frame.start else math.ceil(left)
        if (start := self._start(entry)) is None:
            entry.duration = left
            self._reading.warn("Of tasks with progress but no start, the rest is scheduled", entry.label)
            return
        fields["actual_start"], self._reading.shares_done[entry.id] = start, self._shares[row]
        time, length = self._timing.time(entry), clock.length(entry.duration, "elapsed" in fields)
        if (finish := self._dates["finish"][row]) is None or not (typed or self._status_date is not None):
            end = time.add(clock.tick(start), length)
        else:
            end = time.earliest(time.worked(self._timing.tick(finish, end=True)))
        if "saved_start" in fields:
            fields["saved_start"], fields["saved_finish"] = start, clock.moment(end)
        if typed or (self._status_date is not None and self._shares[row]):
            fields["remaining"] = left
            resume = self._moment(entry, "resume")
            if resume is None and self._status_date is None:
                tick = time.next_start(time.add(end, -clock.length(left, "elapsed" in fields)))
                resume = clock.moment(tick) if tick > clock.tick(start) else None
            fields["resume"] = resume


def _shares_done(reading: Reading) -> list[float]:
    """From 0 to 1. Bare numbers are percentages, unless none is above 1, as in a workbook's percent cells."""

    def read(cell: Cell) -> tuple[float, bool]:
        text = as_text(cell)
        if not any(map(str.isdigit, text)):
            return float(key(text) in YES | DONE), False
        if (amount := reading.numbers.units(cell)) > (1 if text.endswith("%") else 100):
            raise InputError(f"{quoted(cell)} is more than 100%; correct it.")
        return amount, not text.endswith("%")

    table = reading.table
    amounts = table.parse("complete", read, reading.warnings)
    whole = 100 if any(amount[0] > 1 for amount in amounts if amount) else 1
    shares = [0 if amount is None else amount[0] / whole if amount[1] else amount[0] for amount in amounts]
    statuses = table.texts("status")
    return [1 if key(statuses[row]) in DONE else share for row, share in enumerate(shares)]
