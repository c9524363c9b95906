"""Durations and lags: "5", "3d?", "1 wk", "1d 4h", "2,5 días", "3 edays", "50%"."""

import re
from functools import lru_cache
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, key, quoted
from tautplan.formats.table.values.numbers import NUMBER, Numbers, plain
from tautplan.formats.table.words import meanings, word_set

_UNITS = meanings("units")
_ELAPSED_BEFORE, _ELAPSED_AFTER = word_set("before_elapsed_units"), word_set("after_elapsed_units")
_T_BY_HEADER = {"dauer": "day", "varaktighet": "hour", "varighed": "hour", "varighet": "hour"}
_PART = re.compile(rf"\s*({NUMBER})\s*((?:[^\W\d_]+\.?\s?){{0,2}})\??[,&]?")
_ESTIMATE = re.compile(r"[(\[]([\d.]+), ?([\d.]+), ?([\d.]+)[)\]]|([\d.]+) ?(?:-|to) ?([\d.]+) ?([^\W\d]+)")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::00)?")
_ISO = re.compile(r"P(?:(-?\d{1,6})W)?(?:(-?\d{1,6})D)?(?:T(?:(\d{1,9})H)?(?:(\d{1,9})M)?(?:0S)?)?")
_HALF = re.compile(r"^(?:half(?: an?)?|1[/⁄]2|½)[ -]*(?=[^\W\d_])", re.IGNORECASE)
_FEWEST_BARE_MINUTES = 15


class Scale(NamedTuple):
    """How many working days each unit has."""

    hours_per_day: float = 8
    days_per_week: int = 5
    bare: str = "day"
    """The unit of a number that has none."""
    period: float = 1
    """The days in one unit of the project."""

    def days(self, unit: str, elapsed: bool) -> float:
        hours, week = (24, 7) if elapsed else (self.hours_per_day, self.days_per_week)
        month = 30 if week == 7 else 4 * week
        sizes = {"second": 1 / 3600 / hours, "minute": 1 / 60 / hours, "hour": 1 / hours, "week": week}
        return (sizes | {"month": month, "year": 12 * month}).get(unit or self.bare, 1)


class Length(NamedTuple):
    """A duration or a lag, in the units in which it was typed."""

    parts: tuple[tuple[float, str], ...] = ()
    """Amounts and their units. The unit may be missing, or be "%"."""
    elapsed: bool = False

    @property
    def percent(self) -> bool:
        return any(unit == "%" for _, unit in self.parts)

    def amount(self, scale: Scale) -> float:
        """The length in the project's unit, or the percentage."""
        return self.parts[0][0] if self.percent else _amount(self, scale)

    def with_unit(self, unit: tuple[str, bool] | None) -> "Length":
        """The length under a header that names this unit."""
        if unit is None or any(own for _, own in self.parts):
            return self
        return Length(tuple((amount, unit[0]) for amount, _ in self.parts), unit[1])

    def times(self, factor: float) -> "Length":
        return Length(tuple((factor * amount, unit) for amount, unit in self.parts), self.elapsed)


def expected(least: Length, likely: Length | None, most: Length) -> Length:
    """PERT's mean of a three-point estimate, or the middle of a range."""
    weighted = [(least, 1), (likely, 4), (most, 1)] if likely else [(least, 3), (most, 3)]
    terms = [length.times(weight / 6) for length, weight in weighted]
    return Length(tuple(part for term in terms for part in term.parts), least.elapsed)


@lru_cache(maxsize=4096)
def _amount(length: Length, scale: Scale) -> float:
    days = sum(amount * scale.days(unit, length.elapsed) for amount, unit in length.parts)
    amount = round(days / scale.period, 9)
    return int(amount) if amount == int(amount) else amount


def unit_in(label: Cell) -> tuple[str, bool] | None:
    """The unit that a header such as "Duration (weeks)" names, and whether it is elapsed."""
    words = re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", as_text(label)[:80]))
    elapsed = any(key(word) in ("calendar", "elapsed") for word in words)
    found = (_unit(key(word)) for word in reversed(words) if key(word) not in ("time", "at", "an", "en"))
    return next(((unit[0], unit[1] or elapsed) for unit in found if unit), None)


def _unit(word: str) -> tuple[str, bool] | None:
    if word in _UNITS:
        return _UNITS[word], False
    stems = [word.removeprefix(mark) for mark in sorted(_ELAPSED_BEFORE)]
    stems += [word.removesuffix(mark) for mark in sorted(_ELAPSED_AFTER)]
    return next(((_UNITS[stem], True) for stem in stems if stem in _UNITS), None)


class Lengths:
    """The lengths of one file, whose duration header tells what "t" means."""

    def __init__(self, numbers: Numbers, header: str) -> None:
        self.numbers = numbers
        self.units_seen: set[str] = set()
        self.estimated = False
        self._t = next((unit for word, unit in _T_BY_HEADER.items() if word in key(header)), None)

    def duration(self, cell: Cell) -> Length:
        if isinstance(cell, int | float):
            return Length(((self.numbers.read(cell), ""),))
        if (length := self.find_duration(plain(cell))) is None or length.percent:
            raise InputError(f'{quoted(cell)} is no duration; write it like "5", "5 days", "2 wks" or "4h".')
        if any(amount < 0 for amount, _ in length.parts):
            raise InputError(f"the duration {quoted(cell)} is negative; give 0 or more.")
        return length

    def find_duration(self, text: str) -> Length | None:
        """A length, or an estimate such as "(2, 4, 9)" or "2-3 days"."""
        if not (found := _ESTIMATE.fullmatch(text[:60])):
            return self.find(text)
        texts = found.groups()[:3] if found[1] else (f"{found[4]} {found[6]}", "", f"{found[5]} {found[6]}")
        least, likely, most = map(self.find, texts)
        self.estimated = True
        return least and most and expected(least, likely, most)

    def lag(self, cell: Cell) -> Length:
        if isinstance(cell, int | float):
            return Length(((self.numbers.signed(cell), ""),))
        if (length := self.find(plain(cell))) is None:
            raise InputError(f'{quoted(cell)} is no lag; write it like "2 days", "-4h" or "50%".')
        return length

    def find(self, text: str) -> Length | None:
        """The length that the text spells, with its sign, if it spells one."""
        text = text.strip()
        sign, text = (text[0], text[1:].lstrip()) if text[:1] in ("+", "-") else ("", text.lstrip("~"))
        length = self._unsigned(text) if 0 < len(text) < 60 else None
        return length.times(-1) if length and sign == "-" else length

    def _unsigned(self, text: str) -> Length | None:
        if found := re.fullmatch(rf"({NUMBER})\s*(e?)%\??", text):
            return Length(((self.numbers.read(found[1]), "%"),), bool(found[2]))
        if found := _CLOCK.fullmatch(text):
            return Length(((int(found[1]), "hour"), (int(found[2]), "minute")))
        if (found := _ISO.fullmatch(text)) and any(found.groups()):
            amounts = zip(found.groups(), ("week", "day", "hour", "minute"), strict=True)
            return Length(tuple((int(amount), unit) for amount, unit in amounts if amount))
        if (found := _HALF.match(text)) and (unit := _unit(key(text[found.end() :]))):
            self.units_seen.add(unit[0])
            return Length(((0.5, unit[0]),), unit[1])
        return self._in_words(text)

    def _in_words(self, text: str) -> Length | None:
        pairs, at = [], 0
        while at < len(text):
            if not (found := _PART.match(text, at)):
                return None
            pairs.append((found[1], key(found[2])))
            at = found.end()
        units = [self._named(word, amount, len(pairs)) if word else ("", False) for amount, word in pairs]
        known = [unit for unit in units if unit]
        if len(known) < len(pairs) or (len(pairs) > 1 and ("", False) in known):
            return None
        self.units_seen.update(unit for unit, _ in known)
        parts = (
            (self.numbers.read(amount), unit) for (amount, _), (unit, _) in zip(pairs, known, strict=True)
        )
        return Length(tuple(parts), any(elapsed for _, elapsed in known))

    def _named(self, word: str, amount: str, parts: int) -> tuple[str, bool] | None:
        if word in ("t", "ft"):
            if self._t is None:
                raise InputError('"t" is a day in German and an hour in Swedish; write "d" or "h".')
            return self._t, word == "ft"
        if word in ("m", "em"):
            if parts == 1 and 0 < self.numbers.read(amount) < _FEWEST_BARE_MINUTES:
                raise InputError(f'"{amount}{word}" may be minutes or months; write "min" or "mo".')
            return "minute", word == "em"
        return _unit(word)
