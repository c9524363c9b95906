"""What the cells of a column look like, whatever its header says."""

import re
from collections import Counter
from collections.abc import Callable, Container, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache
from itertools import pairwise

from tautplan.errors import InputError
from tautplan.formats.table.columns.header_text import LOOSE, header_roles
from tautplan.formats.table.columns.table import Evidence, Table
from tautplan.formats.table.sheets.cells import Cell, as_text, is_error, is_nothing, key
from tautplan.formats.table.values.dates import UNDECIDED, looks_like_date, split_range
from tautplan.formats.table.values.durations import Lengths
from tautplan.formats.table.values.numbers import NUMBER, Numbers, plain

POSSIBLE, LOOKS_LIKE, ENOUGH, GUESS, CLEAR = 0.6, 0.9, 1, 1.1, 1.5
"""Scores from cells alone. Just below enough, an unread column gets a warning; just above, a read one."""
CODE = re.compile(r"[A-Za-z]{0,3}[-_.]?\d[\d.]*|[A-Z]{1,2}|[a-z]")
VALUES = {"date", "range", "number", "percent", "duration"}
_NUMBER = re.compile(rf"[-+]?{NUMBER} ?(%)?")
# Lists of links and outline codes have three numbers too.
_DATE_SHAPE = re.compile(r"\d([-/]) ?\d+ ?\1 ?\d|\d\. ?\d+\. ?\d{4}|\d\d\.\d+\.\d\d|^[^+]*[^\W\d]{3}|[年년]")
_LENGTHS = Lengths(Numbers(".", list), "")


@lru_cache(maxsize=8192)
def kind_of(cell: Cell) -> str:
    """One of `VALUES`, "code" or "text"; empty for a cell that says nothing."""
    if not isinstance(cell, str):
        return "number" if isinstance(cell, int | float) else "date"
    if is_nothing(cell) or is_error(cell) or cell.lower() in UNDECIDED:
        return ""
    if _DATE_SHAPE.search(text := plain(cell[:100])) and (looks_like_date(text) or split_range(text)):
        return "date" if looks_like_date(text) else "range"
    if found := _NUMBER.fullmatch(text):
        return "percent" if found[1] else "number"
    with suppress(InputError):  # A unit that is ambiguous is one all the same.
        if not _LENGTHS.find_duration(text):
            return "code" if CODE.fullmatch(text) else "text"
    return "duration"


class Profile:
    """A sample of one column, by row, with the roles that its header suggests and the evidence so far."""

    def __init__(self, table: Table, column: int, rows: Sequence[int]) -> None:
        self.column, self.header, self.name = column, table.headers[column], table.name(column)
        self.hints, self.evidence = header_roles(self.header), table.evidence.setdefault(column, {})
        self.cells = {row: cell for row in rows if kind_of(cell := table.rows[row][column])}
        self.texts = [as_text(cell) for cell in self.cells.values()]
        self.filled = len(self.cells) / max(1, len(rows))
        self.distinct = len(set(self.texts)) / max(1, len(self.texts))
        self._kinds = Counter(map(kind_of, self.cells.values()))
        self.numbers: dict[int, float] = {}
        for row, cell in self.cells.items() if self._kinds["number"] else ():
            with suppress(ValueError):
                self.numbers[row] = float(plain(cell).replace(",", "."))

    def of_kind(self, *kinds: str) -> float:
        return sum(self._kinds[kind] for kind in kinds) / max(1, len(self.cells))

    def share(self, test: Callable[[str], object]) -> float:
        return sum(bool(test(text)) for text in self.texts) / max(1, len(self.texts))

    def among(self, words: Container[str]) -> float:
        return self.share(lambda text: key(text) in words)

    def counts_up(self) -> bool:
        """Whether it numbers the rows, as 1, 2, 3 or 10, 20, 30 do."""
        steps = {after - before for before, after in pairwise([*self.numbers.values()][:30])}
        return len(steps) == 1 and min(steps) in (1, 5, 10, 100) and self.of_kind("number") > 0.7

    def is_outline(self) -> bool:
        """Whether it holds codes such as 1, 1.1 and 1.2 in order, and not just numbers with decimals."""
        found = (re.fullmatch(r"\D{0,3}(\d{1,9}(?:\.\d{1,9})*)\.?", text) for text in self.texts)
        codes = [tuple(map(int, each[1].split("."))) for each in found if each]
        steps = sum(new in ((*old, 1), (*old[:-1], old[-1] + 1)) for old, new in pairwise(codes) if new[1:])
        rising = sum(new > old for old, new in pairwise(codes))
        return steps > 0.25 * len(self.texts) - 0.5 > 0 and rising + 1 >= 0.8 * len(self.texts)

    def claim(self, role: str, score: float, why: str) -> None:
        """Of two claims to a role, the stronger counts."""
        self.evidence[role] = max(Evidence(score, why), self.evidence.get(role, Evidence()))

    def score(self, *roles: str) -> float:
        return max([0, *(each.score for role, each in self.evidence.items() if role in roles or not roles)])

    def is_open(self) -> bool:
        """Whether nothing is known of it yet, but for a word such as "task" in its header."""
        roles = self.evidence.keys() - ({"name"} if self.score("name") <= LOOSE else set())
        return "other" not in self.hints and all(self.score(role) < ENOUGH for role in roles)


def best(profiles: Iterable[Profile], *roles: str) -> Profile | None:
    fitting = (each for each in profiles if each.score(*roles) >= ENOUGH)
    return max(fitting, key=lambda each: each.score(*roles), default=None)
