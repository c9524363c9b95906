"""Which columns name other rows, and by what: ids, names or row numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from tautplan.formats.table.columns.header_text import EXACT, LOOSE
from tautplan.formats.table.columns.profile import CLEAR, CODE, ENOUGH, LOOKS_LIKE, Profile, best
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import as_text, is_nothing, key
from tautplan.formats.table.words import LINK_ROLES, NO, NO_LINK, YES

_TERMS = re.compile(r"^[fs]{2}(?=\d)|(?:(?<=\d)|[-:( ]+)(?:[fs]{2}|[eadct][aedci])\b.*|\s*[-+]\s*\d+\s*\w+$")
_JOINTS = re.compile(r"[ &/+]+|(?<=[a-z])-(?=[a-z])")
_MOST_KEYS = 8


class Mentions(NamedTuple):
    """How well a column names other rows by one key, which is a column or else the row numbers."""

    key: Profile | None
    rows: list[int | None]
    found: float
    earlier: float
    """The share of the rows found that stand above the row which names them."""


class _Keys:
    """What a link may name a task by: a column that tells the rows apart, or with None the row's number."""

    def __init__(self, table: Table, profiles: list[Profile]) -> None:
        self._table, self._rows = table, dict[Profile | None, dict[str, int]]()
        self.ids = best(profiles, "id")
        unique = (each for each in profiles if each.distinct > 0.6 and each.filled > 0.6)
        self._keys = [each for each in unique if each is profiles[0] or _is_label(each)][:_MOST_KEYS]

    def ranked(self, profile: Profile, backward: bool = False) -> list[Mentions]:
        """Row numbers never replace plain ids that mostly fit: that would hide a mistyped link."""
        ids = self.ids
        if ids and not ids.is_outline() and (first := self._mentions(profile, ids)).found >= 0.5:
            return [first]
        found = [self._mentions(profile, key) for key in (*self._keys, None) if key is not profile]
        return sorted(found, key=lambda each: (-each.found, each.earlier if backward else -each.earlier))

    def _mentions(self, profile: Profile, key: Profile | None) -> Mentions:
        if key not in self._rows:
            texts = self._table.texts(key.column) if key else map(str, range(1, len(self._table.rows) + 1))
            self._rows[key] = {text.lower().removesuffix(".0"): at for at, text in enumerate(texts) if text}
        known = self._rows[key]
        named = [(at, row) for at, cell in profile.cells.items() for row in _rows(as_text(cell), known)]
        found = [row < at for at, row in named if row is not None and row != at]
        rows = [row for _, row in named]
        return Mentions(key, rows, len(found) / max(1, len(named)), sum(found) / max(1, len(found)))

    def claim(self, profile: Profile, role: str, score: float, mentions: Mentions) -> None:
        """Links also show which column holds the ids, or that none does."""
        profile.claim(role, score, "its cells name other tasks" if mentions.found else "its header says so")
        if score < ENOUGH or mentions.found < 0.7:
            return
        if (key := mentions.key) is None:
            self._table.numbered = True
        elif not (self.ids and key.score("wbs")):
            wordy = key.score("name") or key.share(lambda text: " " in text or text.isalpha()) >= 0.5
            if key.share(CODE.fullmatch) > 0.7 or not wordy:
                key.claim("id", EXACT + 0.1, "the links name its cells")


def weigh_links(table: Table, profiles: list[Profile]) -> None:
    keys = _Keys(table, profiles)
    for profile in (each for each in profiles if each.hints.keys() & LINK_ROLES):
        role = max(LINK_ROLES, key=lambda each: profile.hints.get(each, 0))
        first, *others = keys.ranked(profile, backward=role == "successors")
        prose = profile.share(lambda text: " " in text and text[0].isalpha()) > 0.7 and first.found < 0.3
        if first.found >= 0.7 or (profile.hints[role] > LOOSE and not prose):
            keys.claim(profile, role, profile.hints[role], first)
        elif profile.among(YES | NO) < 1:
            profile.claim(role, LOOKS_LIKE, "its header says so, but its cells name no tasks")
        if others and others[0].found == 1 and others[0].rows != first.rows:
            used, rival = (each.key.name if each.key else "row numbers" for each in (first, others[0]))
            table.doubts[profile.column] = f"names tasks by {used}, but {rival} would fit too"
    for profile in [] if best(profiles, *LINK_ROLES) else filter(Profile.is_open, profiles[1:]):
        _without_header(keys, profile)


def _without_header(keys: _Keys, profile: Profile) -> None:
    """Some task must have no link, and nearly all must point one way. Numbers may be a count or a level."""
    first, numeric = keys.ranked(profile)[0], profile.share(str.isdecimal) > 0.85
    targets = len(set(first.rows))
    one_way = first.earlier == 1 and targets > 1 if numeric else abs(first.earlier - 0.5) > 0.25
    if one_way and first.found >= 0.7 and (profile.filled < 1 or profile.among(NO_LINK)):
        sure = first.found >= 0.9 and (not numeric or targets >= 0.6 * len(first.rows))
        role = "predecessors" if first.earlier >= 0.5 else "successors"
        keys.claim(profile, role, CLEAR + first.earlier / 10 if sure else LOOKS_LIKE, first)


def _is_label(profile: Profile) -> bool:
    numbering = profile.score("id", "wbs") or profile.counts_up() or profile.is_outline()
    return bool(numbering) or profile.of_kind("text", "code") > 0.5


def _rows(cell: str, known: dict[str, int]) -> Iterator[int | None]:
    """A quick reading of a cell of links, which is enough to tell that it is one."""
    for piece in [cell.lower()] if cell.lower() in known else re.split(r"[,;|\n，；、]", cell[:500].lower()):
        part = piece.strip(" '\"[]{}").removesuffix(".0")
        bare = part if part in known else _TERMS.sub("", part).strip(" #")
        if bare in known or not (is_nothing(bare) or key(bare) in NO_LINK):
            splits = [bare], _JOINTS.split(bare), [*bare] if bare.isalpha() else [bare]
            yield from map(known.get, next((each for each in splits if {*each} <= known.keys()), [""]))
