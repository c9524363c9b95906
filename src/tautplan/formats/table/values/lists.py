"""Several items in one cell. Double quotes protect a name that holds separators."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from tautplan.formats.table.sheets.cells import is_nothing
from tautplan.formats.table.values.numbers import plain
from tautplan.wording import folded

_QUOTED = re.compile(r'"((?:[^"]|"")*)"(.*)', re.DOTALL)
_NAMED = re.compile(r'(?:^|[|;])((?:"[^"]*"|[^:|;"])+):((?:"[^"]*"|[^|"])*?)(?=$|\||;(?:"[^"]*"|[^:|;"])+:)')
_PLAIN_NAME = re.compile(
    r"(?!.* (?:or|and|und|et|x ?\d+)\b)(?!(?i:na|nan|nat|nil|null|none|tb[acd])$)[^\W\d][\w .'-]*"
)


def split_outside_quotes(text: str, separators: str, brackets: bool = False) -> list[str]:
    return _item(separators, brackets).findall(text)


@cache
def _item(separators: str, brackets: bool) -> re.Pattern[str]:
    bracketed = r"\[[^\[\]]{0,40}\]|\([^()]{0,40}\)|" if brackets else ""
    return re.compile(rf'(?:\s*(?:"[^"]*")+|{bracketed}[^{separators}])(?:{bracketed}[^{separators}])*')


def unquote(text: str) -> tuple[str, str | None]:
    """A quoted name and what follows it; or the text and None."""
    found = _QUOTED.fullmatch(text)
    return (found[1].replace('""', '"'), found[2]) if found else (text, None)


def quote(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def read_list(text: str) -> list[str]:
    items = (unquote(item.strip())[0] for item in split_outside_quotes(text, ";,\n"))
    return [item for item in items if not is_nothing(item)]


def read_named_lists(text: str) -> list[tuple[str, list[str]]]:
    """Such as "Kim: weld;fit | Lee: paint"."""
    return [(read_list(name)[0], read_list(items)) for name, items in _NAMED.findall(text) if read_list(name)]


def spell_named_lists(lists: Mapping[str, Iterable[str]]) -> str:
    return " | ".join(
        f"{spell_name(name)}: {';'.join(map(spell_name, each))}" for name, each in lists.items()
    )


def name_key(name: str) -> str:
    """What two spellings of one resource's name share."""
    return folded(plain(name)).rstrip(".")


def spell_name(name: str) -> str:
    return name if _PLAIN_NAME.fullmatch(name) else quote(name)
