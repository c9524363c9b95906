"""The resources of a task list, and a cell that assigns them: "Kim;Lee[50%]", "2 fitters", "Kim or Lee"."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product
from math import prod

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, as_text, is_nothing, key, quoted
from tautplan.formats.table.tasks.reading import Demands
from tautplan.formats.table.values.lists import name_key, split_outside_quotes, unquote
from tautplan.formats.table.values.numbers import NUMBER, Numbers, plain
from tautplan.formats.table.words import word_set
from tautplan.limits import MAX_MODES, MAX_RESOURCES

UNLIMITED = word_set("unlimited")
_NOBODY = word_set("nobody")
_AMOUNT = rf"(?P<amount>{NUMBER} ?%?|unlimited)"
_UNITS_AFTER = re.compile(
    rf"\[ ?{_AMOUNT} ?(?P<material>[^\W\d][^\]]*)?\]|\( ?[x×]?{_AMOUNT.replace('amount', 'round')} ?\)"
    rf"|(?: [x×] ?| ?[:=*×] ?){_AMOUNT.replace('amount', 'bare')}| (?P<share>{NUMBER} ?%)"
)
_UNITS_BEFORE = re.compile(r"(\d{1,4}(?:[.,]\d+)?) ?(?:[x×*] |[×*]| )(?=[^\W\d])")
_OF_TOTAL = re.compile(r"(?<=\d) ?#\d+(?=\]|$)")  # ProTrack adds how many there are.
_JOINED = re.compile(r"\s+(?:&|and|und|et)\s+|\s*[+/]\s*")
_EITHER = re.compile(r"\s*\|\s*|\s+or\s+")
_LONGEST_UNITS = 45


@dataclass(slots=True)
class ListedResource:
    """A resource while it is being read."""

    name: str
    capacity: float | None = None
    stated: bool = False
    """Whether the file gives its capacity, which may be unlimited."""
    renewable: bool = True
    week: str | None = None
    skills: Sequence[str] = ()
    rate: tuple[float, str] = (0, "")
    """An amount, and the unit of time that it pays for."""


class ResourceList:
    """The resources that a file has named so far, and the reader of cells that name them."""

    def __init__(self, numbers: Numbers) -> None:
        self.members: dict[str, ListedResource] = {}
        self._by_word: dict[str, ListedResource] = {}
        self._numbers = numbers
        self._seen_alone: set[str] = set()

    def find(self, name: str) -> ListedResource | None:
        return self._by_word.get(name_key(name))

    def member(self, name: str) -> ListedResource:
        if (member := self.find(name)) is None:
            if len(self.members) >= MAX_RESOURCES:
                raise InputError(f"the limit is {MAX_RESOURCES:,} resources. Split the plan.")
            member = self.members[name] = self._by_word[name_key(name)] = ListedResource(name)
        return member

    def alias(self, other_name: str, member: ListedResource) -> None:
        self._by_word.setdefault(name_key(other_name), member)

    def capacity(self, cell: Cell) -> float | None:
        if cell == "∞" or key(cell) in UNLIMITED:
            return None
        return self._numbers.units(_OF_TOTAL.sub("", cell) if isinstance(cell, str) else cell)

    def learn(self, cells: Iterable[Cell]) -> None:
        """Note the names that stand alone or between separators; they show where other cells divide."""
        for text in map(as_text, set(cells)):
            for item in split_outside_quotes(text, ";" if ";" in text else ",", brackets=True):
                with suppress(InputError):  # It is raised again when the cell is read, with its place.
                    names = (self._name_and_units(part.strip())[0] for part in item.split(" + "))
                    self._seen_alone.update(map(name_key, names))

    def ways(self, cell: Cell) -> list[Demands]:
        """The demands in a cell; several sets if it offers a choice."""
        choices = [self._choices(item) for item in self.items(cell)]
        if prod(map(len, choices)) > MAX_MODES:
            raise InputError(f"{quoted(cell)} has choices beyond the limit of {MAX_MODES}; keep the best.")
        ways = []
        for picked in product(*choices):
            demands: Demands = {}
            for name, units in picked:
                demands[name] = demands.get(name, 0) + units
            ways.append(demands)
        return ways

    def items(self, cell: Cell) -> list[str]:
        items = []
        for piece in split_outside_quotes(_OF_TOTAL.sub("", as_text(cell)), ";\n\r；、", brackets=True):
            whole = self._is_known(piece.strip())
            for item in [piece] if whole else split_outside_quotes(piece, ",，", brackets=True):
                items += self._unjoined(item.strip())
        return [item for item in items if not is_nothing(item) and key(item) not in _NOBODY]

    def entry(self, item: str) -> tuple[ListedResource, float | None]:
        """The resource that an item names, and its units."""
        name, amount, material = self._name_and_units(item)
        new = self.find(name) is None
        member = self.member(name)
        if material and new:
            member.renewable = False
        return member, self.capacity(amount)

    def _unjoined(self, item: str) -> list[str]:
        """Two are meant by "Kim & Lee" if each is named elsewhere, and one by "Heating and plumbing"."""
        parts = _JOINED.split(item)
        if len(parts) == 1 or item[0] == '"' or self._is_listed(item):
            return [item]
        return parts if all(map(self._is_known, parts)) else item.split(" + ")

    def _choices(self, item: str) -> list[tuple[str, float]]:
        single = item[0] == '"' or self._is_listed(item)
        entries = [self.entry(each) for each in ([item] if single else filter(None, _EITHER.split(item)))]
        if not entries or any(units is None for _, units in entries):
            raise InputError(f'{quoted(item)} is no demand; write it like "Crew" or "Crew[2]".')
        return [(member.name, units or 0) for member, units in entries]

    def _is_listed(self, item: str) -> bool:
        return self.find(self._name_and_units(item)[0]) is not None

    def _is_known(self, item: str) -> bool:
        return self._is_listed(item) or name_key(self._name_and_units(item)[0]) in self._seen_alone

    def _name_and_units(self, item: str) -> tuple[str, str, bool]:
        """Also whether the units have a measure, as in "Concrete[5 m3]"."""
        name, rest = unquote(item)
        if rest is None and self.find(item):
            return item, "1", False
        cuts = (
            range(max(1, len(item) - _LONGEST_UNITS), len(item)) if rest is None else [len(item) - len(rest)]
        )
        for cut in cuts if item[-1:] in "])%）" or item[-1:].isdigit() else ():
            if item[cut : cut + 1] in " [(:=*×（" and (found := _UNITS_AFTER.fullmatch(plain(item[cut:]))):
                amount = found["amount"] or found["round"] or found["bare"] or found["share"]
                return item[:cut].rstrip() if rest is None else name, amount, bool(found["material"])
        if rest is None and (found := _UNITS_BEFORE.match(item)):
            return item[found.end() :], found[1], False
        if rest is None and re.search(r"\[ ?[-+]?\d[^\[\]]{0,40}\]?$", item):
            raise InputError(
                f'the units in {quoted(item)} cannot be read; write them like "Crew[2]" or "Kim[50%]".'
            )
        return (name if rest == "" else item), "1", False
