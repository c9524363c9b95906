"""A cell of predecessors or successors: "3FS+2 days,7SS", "4;5FF-1 day", "3-FS=P1D", "Dig, Pour"."""

import re
from itertools import starmap
from typing import NamedTuple, cast

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, is_nothing, key, quoted
from tautplan.formats.table.tasks.references import References
from tautplan.formats.table.values.durations import Length, Lengths
from tautplan.formats.table.values.lists import split_outside_quotes, unquote
from tautplan.formats.table.values.numbers import plain
from tautplan.formats.table.words import NO_LINK, meanings
from tautplan.model.link import LinkType

_TYPES = cast(dict[str, LinkType], meanings("link_types"))
_TYPE = re.compile(
    r"[-:\s]*((?:finish|start)[- ](?:to[- ])?(?:finish|start)|[^\W\d_]{2})(?![^\W\d_])[=:\s]*", re.I
)
_USUAL = re.compile(r"(.*?\d)([FS]{2}(?:[-+].*)?)")
_TYPE_FIRST = re.compile(r"\(?([FS]{2})\)?(\w+)((?:[-+].*)?)")  # As in ProTrack's successors.
_COMMA_IN_LAG = re.compile(r"[-+]\s*\d+,\d")
_MAXIMUM = re.compile(r"\s*\bmax\b\.?\s*", re.I)
_LOOSE_SEPARATORS = re.compile(r"\s*[&/+]\s*|\s+and\s+|(?<=[A-Z]) ?- ?(?=[A-Z])|\s+")
_LONGEST_TERMS = 70
_MOST_COMMAS_IN_ONE = 6
NO_LAG = Length()


class Terms(NamedTuple):
    """A link's type and lags, in the units in which they were typed."""

    type: LinkType = "FS"
    lag: Length | None = NO_LAG
    max_lag: Length | None = None


PLAIN = Terms()
Mention = tuple[str, Terms]
"""The other task's id, and the link's terms."""


def read_link_type(cell: Cell) -> LinkType:
    if (link_type := _TYPES.get(key(cell))) is None:
        raise InputError(f"{quoted(cell)} is no link type; write FS, SS, FF or SF.")
    return link_type


class LinkText:
    """The reader of such cells for one list."""

    def __init__(self, references: References, lengths: Lengths) -> None:
        self._references = references
        self._ids = references.by_id
        self._lengths = lengths
        self._terms: dict[str, Terms | None] = {}

    def read(self, cell: Cell) -> list[Mention]:
        if (text := self._references.text_of(cell)) in self._ids:
            return [(text, PLAIN)]
        parts = text.replace(";", ",").split(",")
        if all(part in self._ids for part in parts):
            return [(part, PLAIN) for part in parts]
        if entry := self._references.find(text):
            return [(entry.id, PLAIN)]
        usual = [self._usual(part.strip()) for part in parts]
        if all(usual) and not _COMMA_IN_LAG.search(text):
            return list(filter(None, usual))
        if text[0] + text[-1] in ("[]", "{}"):  # As programs print a list.
            text = text[1:-1].replace("'", '"')
        pieces = split_outside_quotes(text, ";\n\r|；、")
        return [mention for piece in pieces for mention in self._commas(piece.strip(), len(pieces) > 1)]

    def _commas(self, piece: str, has_other_separator: bool) -> list[Mention]:
        """A comma may part two links, or stand in a name or a number. The longest reading wins."""
        parts, mentions = split_outside_quotes(piece, ",，"), []
        at = 0
        while at < len(parts):
            for end in range(min(len(parts), at + _MOST_COMMAS_IN_ONE), at + 1, -1):
                mention = self._joined(parts[at:end], has_other_separator)
                if mention:
                    mentions.append(mention)
                    at = end
                    break
            else:
                mentions += self._alone(parts[at].strip())
                at += 1
        return mentions

    def _joined(self, parts: list[str], has_other_separator: bool) -> Mention | None:
        text = ",".join(parts).strip()
        if entry := self._references.find(text):
            return entry.id, PLAIN
        in_number = parts[0][-1:].isdigit() and parts[1][:1].isdigit()
        if not in_number:
            return self._one(text) if self._one(parts[0].strip()) is None else None
        if len(parts) > 2 or not (has_lag := re.search(r"[-+ ]\d+$", parts[0])):
            return None
        if not has_other_separator and self._one(parts[1].strip()) and self._one(parts[0].strip()):
            mark = self._lengths.numbers.mark
            if mark is None and parts[0].strip() not in self._ids:
                raise InputError(
                    f"{quoted(text)} may have a lag of {has_lag[0].strip()},{parts[1]} or be two links. "
                    'The decimal mark is not known; part links with ";".'
                )
            if mark != ",":
                return None
        return self._one(text)

    def _alone(self, text: str) -> list[Mention]:
        if not is_nothing(text) and (mention := self._one(text)):
            return [mention]
        if is_nothing(text) or key(text) in NO_LINK:
            return []
        in_capitals = text.isalpha() and text.isupper()
        run_together = in_capitals and not any(len(each) == 2 and each.isalpha() for each in self._ids)
        words = [*text] if run_together else _LOOSE_SEPARATORS.split(text)
        mentions = [mention for word in words if (mention := self._one(word))] if len(words) > 1 else []
        may_be_lag = "+" in text and words[-1].isdigit()
        if len(mentions) == len(words) and not may_be_lag:
            return mentions
        raise InputError(
            f"{quoted(text)} is no task's id or name, with or without a link type and lag. "
            'Add the task, or write the link like "3", "3SS" or "3FS+2 days".'
        )

    def _usual(self, text: str) -> Mention | None:
        """The quick way, for an id alone or as MS Project writes it."""
        if text in self._ids:
            return text, PLAIN
        found = _USUAL.fullmatch(text)
        if found and found[1] in self._ids and (terms := self._read_terms(found[2])):
            return found[1], terms
        return None

    def _one(self, text: str) -> Mention | None:
        name, rest = unquote(text)
        if rest is not None:
            return self._mention(name, rest)
        if mention := self._usual(text) or self._mention(text, ""):
            return mention
        found = _TYPE_FIRST.fullmatch(text)
        splits = [(found[2], found[1] + found[3])] if found else []
        cuts = range(len(text) - 1, max(0, len(text) - _LONGEST_TERMS), -1)
        splits += [(text[:at].rstrip(), text[at:]) for at in cuts if not re.match(r"[\d.,)\]]", text[at])]
        return next(filter(None, starmap(self._mention, splits)), None)

    def _mention(self, name: str, text: str) -> Mention | None:
        terms = self._read_terms(text) if text else PLAIN
        return (entry.id, terms) if terms and (entry := self._references.find(name)) else None

    def _read_terms(self, text: str) -> Terms | None:
        if text not in self._terms:
            self._terms[text] = self._parse_terms(re.sub(r"[()\[\]]", " ", plain(text)).strip())
        return self._terms[text]

    def _parse_terms(self, text: str) -> Terms | None:
        text, *limit = _MAXIMUM.split(text, maxsplit=1)
        most = self._lengths.find(limit[0]) if limit else None
        if limit and most is None:
            return None
        link_type = None
        if (found := _TYPE.match(text)) and (link_type := _TYPES.get(key(found[1]))):
            text = text[found.end() :]
        if not text or (most and key(text) == "any"):
            return Terms(link_type or "FS", None if text else NO_LAG, most)
        lag = self._lengths.find(text) if link_type or text[0] in "+-" else None
        # With neither a type nor a unit, "1-3" and "1+3" may as well be several tasks.
        if lag is None or not (link_type or lag.parts[0][1]):
            return None
        return Terms(link_type or "FS", lag, most)
