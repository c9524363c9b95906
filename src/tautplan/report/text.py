"""Users' text, made safe to show."""

import re

from rich.console import Console
from rich.text import Text

_BREAKS = re.compile("[\t\n\r\u2028\u2029]+")
# Control characters, those that reverse the text after them, and what no encoding can hold.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str, encoding: str = "utf-8") -> str:
    """The text on one line, with control characters, and any that the encoding lacks, as escapes."""
    visible = _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], _BREAKS.sub(" ", text))
    return visible if visible.isascii() else visible.encode(encoding, "backslashreplace").decode(encoding)


def literal(text: str, console: Console, style: str = "", width: int | None = None) -> Text:
    """Text that Rich prints as typed, not as markup. With a `width` it fills just so many cells."""
    shown = Text(printable(text, console.encoding), style)
    if width is not None:
        if shown.cell_len > width:
            mark = "~" if console.options.ascii_only else "…"
            shown.truncate(width - 1)
            shown.append(mark)
        shown.truncate(width, pad=True)
    return shown
