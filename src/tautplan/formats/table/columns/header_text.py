"""The roles that the words of a header suggest."""

import re
from functools import lru_cache

from tautplan.formats.table.sheets.cells import Cell, as_text, key
from tautplan.formats.table.words import ESTIMATES, LIST_ROLES, TASK_WORDS, Vocabulary, word_set

EXACT, LOOSE, QUALIFIED = 3, 2, 1.4
"""The score of a known header, of one with a known word in it, and of one such as "Baseline start"."""

_ASIDE = re.compile(r"[(\[（][^()\[\]]{0,60}[)\]）]")
_TAIL = re.compile(r"(?<=\D\D\D)(\d\d?|(in)?(work|working|calendar)?(days|weeks|hours|hrs|tagen|wochen))$")
_WORD = re.compile(r"%|[A-Z]?[^\W\d_A-Z]+|[A-Z]+(?![a-z])")
_STEMS = {"predecessors": ("predec", "preced", "depend"), "successors": ("successor",)}
# The roles that one word in a header can suggest. Words such as "task" are in many, and count for less.
_HANDICAPS = dict.fromkeys((*LIST_ROLES, *ESTIMATES, "duration", "effort", "start", "finish", "due"), 0.0)
_HANDICAPS |= {"deadline": 0, "status": 0, "wbs": 0, "other": 0, "complete": 0.05, "time": 0.1, "name": 0.3}
_COMMON, _DERIVED = word_set("too_common_in_a_header"), word_set("derived_columns")
_QUALIFIERS, _ACTUAL = word_set("baseline"), word_set("actual")


def role_of(header: Cell, words: Vocabulary) -> tuple[str, int] | None:
    """A known header's role and rank. "Duration (days)" and "Predecessor 2" count, but rank last."""
    if not (text := as_text(header)) or len(text) > 80:
        return None
    if found := words.get(key(text)) or words.get(bare := key(_ASIDE.sub("", text))):
        return found
    return (found := words.get(_TAIL.sub("", bare))) and (found[0], found[1] + 200)


def roles_of(headers: list[str], words: Vocabulary) -> dict[str, list[int]]:
    """The roles that known headers give, which is enough for the small tables beside the tasks."""
    ranked = [(found, column) for column, header in enumerate(headers) if (found := role_of(header, words))]
    roles: dict[str, list[int]] = {}
    for (role, _), column in sorted(ranked):
        roles.setdefault(role, []).append(column)
    return roles


@lru_cache(maxsize=1024)
def header_roles(header: str) -> dict[str, float]:
    """Each role with its score. The role "other" says that the column is known, and is none of ours."""
    if (found := role_of(header, TASK_WORDS)) and found[0] != "time":
        return {found[0]: EXACT - found[1] / 2000}
    phrases = _phrases(header if len(header) < 70 else "")
    if phrases & _DERIVED:
        return {"other": EXACT}
    known = [TASK_WORDS[each] for each in phrases - _COMMON if each in TASK_WORDS]
    known += [(role, 0) for role, stems in _STEMS.items() if any(each.startswith(stems) for each in phrases)]
    known = known or _mistyped(key(header[:70]))
    roles: dict[str, float] = {}
    for word_role, rank in sorted(each for each in known if each[0] in _HANDICAPS):
        role = "duration" if word_role == "time" else word_role
        roles.setdefault(role, LOOSE - rank / 2000 - _HANDICAPS[word_role])
    if "percent" in phrases or roles.keys() & {*ESTIMATES, "effort"}:
        roles.pop("duration", None)
    if phrases & _ACTUAL:
        return {f"actual_{role}": LOOSE for role in roles.keys() & {"start", "finish"}} or {"other": EXACT}
    if len(roles) > 1:
        roles.pop("other", None)
    return {role: min(score, QUALIFIED) for role, score in roles.items()} if phrases & _QUALIFIERS else roles


def _mistyped(typed: str) -> list[tuple[str, int]]:
    """The long known headers that differ from this one by a slip inside, as "Duartion" does."""
    ends = (word for word in TASK_WORDS if len(word) > 7 and word[0] + word[-1] == typed[:1] + typed[-1:])
    return [TASK_WORDS[word] for word in ends if _less_a_letter(word) & _less_a_letter(typed)]


def _less_a_letter(word: str) -> set[str]:
    return {word[:at] + word[at + 1 :] for at in range(len(word) + 1)}


def _phrases(header: str) -> set[str]:
    """The keys of up to three words in a row, or up to five characters in a script without spaces."""
    words = [key(word) for word in _WORD.findall(header)]
    phrases = {"".join(words[at : at + size]) for at in range(len(words)) for size in (1, 2, 3)}
    for run in re.findall("[\u3040-\ud7af]+", header):
        phrases |= {key(run[at : at + size]) for at in range(len(run)) for size in (2, 3, 4, 5)}
    return phrases | {word.removesuffix("s") for word in words}
