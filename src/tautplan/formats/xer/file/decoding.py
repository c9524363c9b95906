"""An XER file does not declare its code page, and its notes and currency signs are often in another."""

from tautplan.formats.text import Decoded, decode_text
from tautplan.formats.xer.file.tables import XerFile

_WIDE_CODECS = ("utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
_NAMING_TABLES = ("PROJECT", "PROJWBS", "TASK", "RSRC", "CALENDAR")
_TO_ASCII = bytes(range(128)) + b"?" * 128


def lossless_codec(data: bytes) -> str:
    """Latin-1 keeps any bytes, and no code page uses a tab or a line end inside a character."""
    for codec in _WIDE_CODECS:
        at = data.find("ERMHDR".encode(codec), 0, 1000)
        width = len("E".encode(codec))
        if at >= 0 and at % width == 0 and len(data) % width == 0:
            return codec
    return "latin-1"


def decode_names(data: bytes, encoding: str | None) -> Decoded:
    """The file's text. Only the tables whose names are read keep their letters, and decide the code page."""
    if data.isascii() or lossless_codec(data) != "latin-1":
        return decode_text(data, encoding)
    sections = XerFile(data.decode("latin-1")).sections
    masked = bytearray(data.translate(_TO_ASCII))
    mark = (0, data.index(b"ERMHDR"))
    for start, end in (mark, *(span for name in _NAMING_TABLES for span in sections.get(name, ()))):
        masked[start:end] = data[start:end]
    return decode_text(bytes(masked), encoding)
