"""Which columns hold dates in order, numbers that agree with them, or three estimates of a duration."""

from datetime import date
from itertools import permutations

import numpy as np

from tautplan.formats.table.columns.header_text import EXACT, LOOSE
from tautplan.formats.table.columns.profile import CLEAR, ENOUGH, GUESS, LOOKS_LIKE, POSSIBLE, Profile, best
from tautplan.formats.table.columns.table import Evidence
from tautplan.formats.table.values.dates import date_in
from tautplan.formats.table.words import ESTIMATES, LINK_ROLES

Spans = dict[int, tuple[date, date]]
"""The first and the last day of each row."""


def weigh_times(profiles: list[Profile]) -> None:
    spans = _weigh_dates(profiles)
    for each in profiles:
        hinted, is_open = ENOUGH < each.score("duration") <= LOOSE, each.is_open()
        if (hinted or is_open) and len(each.numbers) > 1 and _agrees(each, spans):
            each.claim("duration", LOOSE if hinted else CLEAR, "its numbers agree with the dates")
        elif hinted and spans and best(profiles, "finish"):  # Such as the hours that were worked.
            each.evidence["duration"] = Evidence(POSSIBLE, "the dates tell the durations better")
        elif is_open and each.of_kind("duration") >= 0.7:
            spare = spans or best(profiles, "duration")
            each.claim("duration", LOOKS_LIKE if spare else CLEAR, "it holds lengths of time")
        elif is_open and each.of_kind("range") > 0.5:
            each.claim("dates", CLEAR, "it holds ranges of dates")
    if not spans and all(each.score("duration") <= LOOSE and not each.score(*ESTIMATES) for each in profiles):
        _weigh_numbers(profiles)


def _weigh_dates(profiles: list[Profile]) -> list[Spans]:
    start, finish = best(profiles, "start"), best(profiles, "finish") or best(profiles, "due")
    unknown = [each for each in profiles if each.is_open() and each.of_kind("date") >= 0.8]
    length = best(profiles, "duration")
    if start and finish and start.of_kind("date") > 0.5 and finish.share(lambda text: len(text) < 4) > 0.5:
        finish.evidence.clear()  # Small numbers do not end what dates begin.
        finish = None
    if start and finish and not length and finish.score("due"):
        finish.claim("finish", EXACT + 0.1, "nothing else ends the tasks")
    for each in unknown:
        alone = len(unknown) == 1 and not (start or finish or length)
        each.claim("finish" if start else "start", GUESS if alone else LOOKS_LIKE, "it holds dates")
    for first, last in permutations(filter(None, (start, finish, *unknown[:6])), 2):
        spans = _spans(first, last) if start in (None, first) and finish in (None, last) else []
        fits = length is None or _agrees(length, spans)
        if spans and (fits or (start and finish)):
            first.claim("start", CLEAR, f"its dates come before those of {last.name}")
            # A due date is the finish unless it can be a deadline for the durations, as working days.
            if not last.score("due"):
                last.claim("finish", CLEAR, f"its dates follow those of {first.name}")
            elif length and fits and _overruns(length, spans[0]):
                last.claim("finish", EXACT + 0.1, "the durations count the days up to it")
            return spans
    return []


def _weigh_numbers(profiles: list[Profile]) -> None:
    """Where no header names the durations."""
    numeric = [each for each in profiles if each.is_open() or each.score("duration")]
    numeric = [each for each in numeric if each.of_kind("number") >= 0.7]
    numeric = [each for each in numeric if not (each is profiles[0] and each.counts_up())]
    for trio in zip(numeric, numeric[1:], numeric[2:], strict=False):
        for rising in filter(_rise_together, (trio, trio[::-1])):
            for each, role in zip(rising, ESTIMATES, strict=True):
                each.claim(role, LOOSE + 0.1, "it is one of three numbers in rising order")
            return
    links, alone = best(profiles, *LINK_ROLES), len(numeric) == 1
    planned = links or (alone and best(profiles, "start"))
    score = CLEAR if links and alone else GUESS if planned else LOOKS_LIKE
    for each in [] if best(profiles, "duration", "effort", "modes", "finish") else numeric:
        each.claim("duration", score, "it holds numbers, and nothing else tells the durations")


def _spans(starts: Profile, finishes: Profile) -> list[Spans]:
    """One set for each order of day and month in which the starts hardly ever follow the finishes."""
    rows, found = starts.cells.keys() & finishes.cells.keys(), []
    for order in ("dmy", "mdy"):
        days = ((row, date_in(starts.cells[row], order), date_in(finishes.cells[row], order)) for row in rows)
        found.append({row: (first, last) for row, first, last in days if first and last and first <= last})
    return [spans for spans in found if spans and len(spans) >= 0.8 * len(rows)]


def _agrees(profile: Profile, readings: list[Spans]) -> bool:
    """Whether most numbers are their row's span, in calendar or working days, with or without its end."""
    for spans in readings:
        pairs = [(profile.numbers[row], *spans[row]) for row in spans.keys() & profile.numbers]
        fits = [{n, n - 1} & {(last - first).days, np.busday_count(first, last)} for n, first, last in pairs]
        if fits and sum(map(bool, fits)) >= 0.7 * len(fits):
            return True
    return False


def _overruns(profile: Profile, spans: Spans) -> bool:
    days = {row: np.busday_count(first, last) + np.is_busday(last) for row, (first, last) in spans.items()}
    return any(profile.numbers.get(row, 0) > most for row, most in days.items())


def _rise_together(trio: tuple[Profile, ...]) -> bool:
    low, middle, high = (each.numbers for each in trio)
    rows = low.keys() & middle.keys() & high.keys()
    rising = [row for row in rows if low[row] <= middle[row] <= high[row]]
    near = 0 < sum(high[row] for row in rising) <= 8 * sum(low[row] for row in rising)
    return near and len(rising) >= max(2, 0.9 * len(rows)) and abs(trio[0].column - trio[2].column) == 2
