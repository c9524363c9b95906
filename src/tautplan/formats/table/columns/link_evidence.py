"""Which columns name other rows, and by what: ids, names or row numbers."""

import re
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from tautplan.formats.table.columns.header_text import EXACT, LOOSE
from tautplan.formats.table.columns.profile import CLEAR, CODE, ENOUGH, LOOKS_LIKE, Profile, best
from tautplan.formats.table.columns.table import Table
from tautplan.formats.table.sheets.cells import as_text, is_nothing, key
from tautplan.formats.table.words import LINK_ROLES, NO, NO_LINK, YES

_TERMS = re.compile(r"^[fs]{2}(?=\d)|(?:(?<=\d)|[-:( ]+)(?:[fs]{2}|[eadct][aedci])\b.*|\s*[-+]\s*\d+\s*\w+$")
_MOST_KEYS = 8


class Mentions(NamedTuple):
    """How well a column names other rows by one key, which is a column or else the row numbers."""

    key: Profile | None
    rows: list[int | None]
    found: float
    earlier: float
    """The share of the rows found that stand above the row which names them."""


def weigh_links(table: Table, profiles: list[Profile]) -> None:
    @cache
    def rows_by(key: Profile | None) -> dict[str, int]:
        texts = table.texts(key.column) if key else map(str, range(1, len(table.rows) + 1))
        return {text.lower().removesuffix(".0"): row for row, text in enumerate(texts) if text}

    def rank_keys(profile: Profile, backward: bool) -> list[Mentions]:
        """Row numbers never replace plain ids that mostly fit: that would hide a mistyped link."""
        first = _mentions(profile, ids, rows_by(ids)) if ids and not ids.is_outline() else None
        if first and first.found >= 0.5:
            return [first]
        found = [_mentions(profile, key, rows_by(key)) for key in (*keys, None) if key is not profile]
        return sorted(found, key=lambda each: (-each.found, each.earlier if backward else -each.earlier))

    ids, keys = best(profiles, "id"), [each for each in profiles if _is_key(each, profiles[0])][:_MOST_KEYS]
    for profile in (each for each in profiles if each.hints.keys() & LINK_ROLES):
        role = max(LINK_ROLES, key=lambda each: profile.hints.get(each, 0))
        first, *others = rank_keys(profile, role == "successors")
        prose = profile.share(lambda text: " " in text and text[0].isalpha()) > 0.7 and first.found < 0.3
        if first.found >= 0.7 or (profile.hints[role] > LOOSE and not prose):
            _claim(table, profile, role, profile.hints[role], first)
        elif profile.among(YES | NO) < 1:
            profile.claim(role, LOOKS_LIKE, "its header says so, but its cells name no tasks")
        if others and others[0].found == 1 and others[0].rows != first.rows:
            used, rival = (each.key.name if each.key else "row numbers" for each in (first, others[0]))
            table.doubts[profile.column] = f"names tasks by {used}, but {rival} would fit too"
    # Without a header to say so, some task must have no link, and nearly all links must point one way.
    for profile in [] if best(profiles, *LINK_ROLES) else filter(Profile.is_open, profiles[1:]):
        first, numeric = rank_keys(profile, False)[0], profile.share(str.isdecimal) == 1
        one_way = (
            first.earlier == 1 and len({*first.rows}) > 1 if numeric else abs(first.earlier - 0.5) > 0.25
        )
        if one_way and first.found >= 0.7 and (profile.filled < 1 or profile.among(NO_LINK)):
            varied = len(set(first.rows)) >= max(2, 0.6 * len(first.rows))  # Unlike a count or a level.
            score = (
                CLEAR + first.earlier / 10 if first.found >= 0.9 and (varied or not numeric) else LOOKS_LIKE
            )
            _claim(table, profile, LINK_ROLES[first.earlier < 0.5], score, first)


def _is_key(profile: Profile, first: Profile) -> bool:
    labels = profile.of_kind("text", "code") > 0.5 or profile.score("id", "wbs") or profile is first
    return (
        profile.distinct > 0.6
        and profile.filled > 0.6
        and bool(labels or profile.counts_up() or profile.is_outline())
    )


def _claim(table: Table, profile: Profile, role: str, score: float, mentions: Mentions) -> None:
    """Links also show which column holds the ids, or that none does."""
    profile.claim(role, score, "its cells name other tasks" if mentions.found else "its header says so")
    if score >= ENOUGH and mentions.found >= 0.7:
        table.numbered |= (key := mentions.key) is None
        beside_ids = (
            key
            and key.score("wbs")
            and any(each.get("id", (0,))[0] > LOOSE for each in table.evidence.values())
        )
        if (
            key
            and not beside_ids
            and (key.share(CODE.fullmatch) > 0.7 or key.share(_is_word) < 0.5 > key.score("name"))
        ):
            key.claim("id", EXACT + 0.1, "the links name its cells")


def _is_word(text: str) -> bool:
    return " " in text or text.isalpha()


def _mentions(profile: Profile, key: Profile | None, known: dict[str, int]) -> Mentions:
    named = [(row, other) for row, cell in profile.cells.items() for other in _rows(as_text(cell), known)]
    found = [other < row for row, other in named if other is not None and other != row]
    rows = [other for _, other in named]
    return Mentions(key, rows, len(found) / max(1, len(named)), sum(found) / max(1, len(found)))


def _rows(cell: str, known: dict[str, int]) -> Iterator[int | None]:
    """A quick reading of a cell of links, which is enough to tell that it is one."""
    for piece in [cell.lower()] if cell.lower() in known else re.split(r"[,;|\n，；、]", cell[:500].lower()):
        part = piece.strip(" '\"[]{}").removesuffix(".0")
        bare = part if part in known else _TERMS.sub("", part).strip(" #")
        if bare in known or not (is_nothing(bare) or key(bare) in NO_LINK):
            splits = (
                [bare],
                re.split(r"[ &/+]+|(?<=[a-z])-(?=[a-z])", bare),
                [*bare] if bare.isalpha() else [bare],
            )
            yield from map(known.get, next((each for each in splits if {*each} <= known.keys()), [""]))
