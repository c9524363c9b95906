"""P6's rules for the links round work that has started, restated in the model's terms."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime
from typing import cast

from tautplan import limits
from tautplan.errors import InputError
from tautplan.formats.xer.reading.activities import Activity
from tautplan.model.clock import Clock
from tautplan.model.link import Link, LinkType
from tautplan.model.worktime import ALWAYS, WorkTime

_MOST_PASSES = 100


class Progress:
    """The activities of a file, seen from their projects' data dates."""

    def __init__(self, by_id: Mapping[str, Activity], clock: Clock) -> None:
        self._by_id = by_id
        self._clock = clock
        self.notes: list[str] = []

    def apply(self, links: list[Link], retained_logic: bool) -> list[Link]:
        """The links to schedule with. Where one leads to a fixed date, its successor gets that date."""
        if retained_logic:
            links = [link for link in links if not self._overridden(link)]
            if carried := self._carried(links):
                self.notes.append(
                    f"Links added to carry logic past work done out of sequence: {len(carried)}."
                )
            links += carried
            self._find_waiting(links)
        restated = [self._restated(link) for link in links]
        if count := sum(new is not old for new, old in zip(restated, links, strict=True)):
            self.notes.append(f"Links from started work that were restated to count as in P6: {count}.")
        started = [link for link in restated if self._by_id[link.predecessor].start]
        for _ in range(_MOST_PASSES):
            if not sum(map(self._delay_successor, started)):
                break
        return restated

    def _ends(self, link: Link) -> tuple[Activity, Activity]:
        return self._by_id[link.predecessor], self._by_id[link.successor]

    def _overridden(self, link: Link) -> bool:
        """Progress override for some projects, in a file whose others retain logic."""
        after = self._by_id[link.successor]
        return after.start is not None and not after.project.retained_logic and not after.spanning

    def _out_of_sequence(self, link: Link) -> bool:
        before, after = self._ends(link)
        happened = before.start if link.from_start else before.finish
        return after.start is not None and happened is None and not (before.spanning or after.spanning)

    def _carried(self, links: list[Link]) -> list[Link]:
        """What follows work that was completed out of sequence still waits for what precedes it."""
        leaving: dict[str, list[Link]] = {}
        for link in links:
            before, after = self._ends(link)
            # A lead is taken to have freed its successor.
            if before.start and not (before.minutes or after.spanning or (link.lag or 0) < 0):
                leaving.setdefault(before.id, []).append(link)
        pending, seen, carried = list(filter(self._out_of_sequence, links)), set(links), []
        for into in pending:
            for onward in leaving.get(into.successor, ()):
                link = self._joined(into, onward)
                if link not in seen and link.successor != link.predecessor:
                    seen.add(link)
                    pending.append(link)
                    if self._by_id[link.successor].finish is None:
                        carried.append(link)
            if len(seen) > limits.MAX_LINKS:
                raise InputError(
                    "Too much work was done out of sequence to retain its logic; use progress override."
                )
        return carried

    def _joined(self, into: Link, onward: Link) -> Link:
        """One link for two in a row. What is left of a lag after the completed work comes on top."""
        kind = cast(LinkType, into.type[0] + onward.type[1])
        link, middle = replace(into, successor=onward.successor, type=kind), self._by_id[onward.predecessor]
        if onward.from_start or not onward.lag:
            return link
        now = middle.project.data_date
        passed = self._lag_time(onward).between(*map(self._clock.tick, (min(middle.finish or now, now), now)))
        if (left := self._lag(onward) - passed) <= 0:
            return link
        lag = (self._lag(into) + left) / self._clock.length(1, onward.elapsed)
        return replace(link, lag=lag, elapsed=onward.elapsed, calendar=onward.calendar)

    def _from_remaining_start(self, link: Link) -> bool:
        """By default an SS lag counts from where the predecessor's work goes on, less the work done."""
        before, after = self._ends(link)
        running = before.in_progress and not (after.finish or after.spanning)
        return link.type == "SS" and running and after.project.lag_from_early_start

    def _find_waiting(self, links: list[Link]) -> None:
        """Mark the work in progress that has to wait for other work, so that levelling decides its dates."""
        following: dict[str, list[Link]] = {}
        for link in filter(self._from_remaining_start, links):
            following.setdefault(link.predecessor, []).append(link)
        pending = list(filter(self._out_of_sequence, links))
        for link in pending:
            after = self._by_id[link.successor]
            if after.in_progress and after.minutes and not after.waiting:
                after.waiting = True
                pending += following.get(after.id, ())

    def _restated(self, link: Link) -> Link:
        before, clock = self._by_id[link.predecessor], self._clock
        if before.waiting and self._from_remaining_start(link):
            # The model counts from the actual start, but the finish moves with the remaining work.
            lag = clock.amount(self._lag_left(link) - before.minutes)
            return Link(link.predecessor, link.successor, "FS", lag, calendar=before.work_calendar)
        data_date = before.project.data_date
        if (
            link.type == "FS"
            and before.finish
            and before.finish > data_date
            and not before.project.actual_dates
        ):
            # Completed work does not hold back a start beyond the data date.
            link = link if link.lag else replace(link, calendar=before.calendar)
            ahead = self._lag_time(link).between(clock.tick(data_date), clock.tick(before.finish))
            return replace(link, lag=(self._lag(link) - ahead) / clock.length(1, link.elapsed))
        return link

    def _delay_successor(self, link: Link) -> bool:
        """Apply what the model's own rule would not. Gives whether a started successor now resumes later."""
        (before, after), clock = self._ends(link), self._clock
        if (
            after.finish
            or after.spanning
            or before.spanning
            or (after.start and not after.project.retained_logic)
        ):
            return False
        event = before.start if link.from_start else before.finish
        if event is None or (before.waiting and self._from_remaining_start(link)):
            return False
        bound = self._lag_time(link).add(clock.tick(event), self._lag(link))
        known = clock.tick(after.not_before or after.project.earliest)
        if after.start is None:
            known = max(known, bound)
        if self._from_remaining_start(link):
            resume = clock.time_of(before.work_calendar).next_start(clock.tick(before.resume))
            bound = self._lag_time(link).add(resume, self._lag_left(link))
        time = clock.time_of(after.work_calendar)
        if not link.to_start:
            bound = time.add(bound, -after.minutes)
        if time.between(max(known, clock.tick(after.resume)), bound) <= 0:
            return False
        after.not_before = cast(datetime, clock.moment(bound))
        return after.start is not None

    def _lag_time(self, link: Link) -> WorkTime:
        return ALWAYS if link.elapsed else self._clock.time_of(link.calendar)

    def _lag(self, link: Link) -> int:
        return self._clock.length(link.lag or 0, link.elapsed)

    def _lag_left(self, link: Link) -> int:
        """The lag less the time that the predecessor has been at work. A suspension does not count."""
        before, time, tick = self._by_id[link.predecessor], self._lag_time(link), self._clock.tick
        assert before.start is not None
        start, now = tick(before.start), tick(before.project.data_date)
        worked = time.between(start, now)
        if suspended := before.row.date("suspend_date"):
            resumed = tick(before.row.date("resume_date") or before.project.data_date)
            worked -= max(0, time.between(min(now, max(start, tick(suspended))), min(now, resumed)))
        return max(0, self._lag(link) - max(0, worked))
