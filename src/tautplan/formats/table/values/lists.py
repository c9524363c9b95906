"""Several items in one cell. Double quotes protect a name that holds separators."""

import re
from functools import cache

_QUOTED = re.compile(r'"((?:[^"]|"")*)"(.*)', re.DOTALL)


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
