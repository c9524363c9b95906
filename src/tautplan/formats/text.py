"""The one place where a file's bytes become text."""

import codecs
import re
from itertools import islice
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.code_pages import guess_code_page

# The mark of UTF-32 begins with that of UTF-16, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_STRAY_IN_A_RUN = re.compile("[\udc80-\udcff][^\0-\x7f]|[^\0-\x7f][\udc80-\udcff]")
_WESTERN = re.compile("[\xa0-\u017f\u2010-\u20ac]")
_FOREIGN_WORD = re.compile(r"\b[A-Za-z]{0,12}[^\W\0-\x7f]\w{0,12}")
_WORDS_SHOWN = 4
_REMEDY = "Save the file as UTF-8, or name its encoding with --encoding, such as --encoding cp1252."


class Decoded(NamedTuple):
    """`bom + text.encode(encoding)` gives a sound file back. Line ends are left as they were."""

    text: str
    encoding: str
    bom: bytes = b""
    guessed: bool = False

    @property
    def notes(self) -> list[str]:
        """What a reader tells the user about the encoding."""
        if not self.guessed:
            return []
        if self.encoding == "utf-8":
            return ["A few bytes are not UTF-8 and were read as cp1252; if names look wrong, retype them."]
        words = list(dict.fromkeys(match[0] for match in islice(_FOREIGN_WORD.finditer(self.text), 50)))
        sample = f', which gives "{" ".join(words[:_WORDS_SHOWN])}"' if words else ""
        return [
            f"The text is not UTF-8 and was read as {self.encoding}{sample}; "
            "if names look wrong, use --encoding."
        ]


def decode_text(data: bytes, encoding: str | None = None) -> Decoded:
    """Decode by the byte-order mark, else as `encoding`, else as UTF-16, UTF-8 or the likeliest code page."""
    named = None if encoding is None else _codec_name(encoding)
    for mark, marked in _MARKS:
        if data.startswith(mark):
            body = data[len(mark) :]
            if marked == "utf-8" and (mended := _mended_utf8(body, marked=True)):
                return Decoded(mended, marked, mark, guessed=True)
            return Decoded(_decode(body, marked), marked, mark)
    if named in ("utf-16", "utf-32"):
        named += "-be" if data.startswith(b"\0") else "-le"
    if known := named or _unmarked_utf16(data):
        return Decoded(_decode(data, known), known)
    try:
        return Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError:
        if mended := _mended_utf8(data, marked=False):
            return Decoded(mended, "utf-8", guessed=True)
    page = guess_code_page(data)
    return Decoded(_decode(data, page), page, guessed=True)


def _codec_name(encoding: str) -> str:
    try:
        "a".encode(encoding)  # Refuses codecs that are not for text, such as zlib.
        return codecs.lookup(encoding).name.removesuffix("-sig")
    except (LookupError, ValueError):
        raise InputError(
            f'The encoding "{encoding}" is unknown; give --encoding a name such as utf-8, cp1252 or cp949.'
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and separators have a zero as their high byte, in any language."""
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if len(data) % 2 or max(even, odd) * 10 <= len(head) or min(even, odd) * 4 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"


def _mended_utf8(data: bytes, *, marked: bool) -> str | None:
    """UTF-8 with a few Western bytes, as after an edit in another program. These alone are changed."""
    text = data.decode("utf-8", "surrogateescape")
    beyond_ascii = len(text) - len(text.encode("ascii", "ignore"))
    stray = len(text) - len(data.decode("utf-8", "ignore"))
    if not stray:
        return None
    # Text in another script is now and then valid UTF-8 by chance, but its bytes come in runs.
    lone = not _STRAY_IN_A_RUN.search(text) and (marked or len(_WESTERN.findall(text)) >= stray)
    if beyond_ascii < 5 * stray and not lone:
        return None
    return text.translate(
        {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
    )


def _decode(data: bytes, encoding: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise InputError(f"Line {line} is not valid {encoding} text. {_REMEDY}") from None
    except UnicodeError:
        raise InputError(f"The file is not valid {encoding} text. {_REMEDY}") from None
