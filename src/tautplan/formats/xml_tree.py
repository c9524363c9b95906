"""Bytes to an XML tree, safely: no entity is expanded and nothing is fetched."""

import codecs
import re

from lxml import etree

from tautplan.errors import InputError
from tautplan.formats.text import Decoded, decode_text
from tautplan.limits import MAX_XML_DEPTH, MAX_XML_ELEMENTS

DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>'
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.-]+)["']""")
_ANY_DECLARATION = re.compile(r"\A[\s\ufeff]*<\?xml\s[^>]*>")
_DOCTYPE = re.compile(rb"(?>\s+|<!--.*?-->|<\?.*?\?>)*+<!DOCTYPE(?!\s*[\w:]+\s*>)", re.DOTALL)
# Indentation takes a third of a tree's memory, so a large file is indented afresh when it is written.
_MOST_BYTES_WITH_LAYOUT = 8 * 2**20
_TOO_DEEP = f"The XML is nested deeper than the limit of {MAX_XML_DEPTH} levels; save the plan again."


def decode(data: bytes, encoding: str | None = None) -> Decoded:
    """A declared code page is believed. A declared UTF is not: editors change it and leave the line."""
    if encoding is None and (declared := _DECLARED.match(data)):
        try:
            name = codecs.lookup(declared[1].decode()).name
        except LookupError:
            name = "utf"
        if not name.startswith(("utf", "ascii")):
            encoding = "cp1252" if name == "iso8859-1" and _is_cp1252(data) else name
    return decode_text(data, encoding)


def as_utf8(text: str) -> bytes:
    """The text as a file that declares what it is, with every line where it was."""
    declaration = _ANY_DECLARATION.match(text)
    skipped = text[: declaration.end()] if declaration else ""
    return (DECLARATION + "\n" * skipped.count("\n") + text[len(skipped) :]).encode(errors="replace")


def parse_xml(text: str) -> etree._Element:
    """The root element."""
    data = as_utf8(text.rstrip("\0\x1a \t\r\n"))
    if _DOCTYPE.match(data):
        raise InputError(
            "The XML has a DOCTYPE, whose entities are never expanded or fetched. "
            "Planning tools write none; remove it."
        )
    if data.count(b"<") - data.count(b"</") > MAX_XML_ELEMENTS:
        raise InputError(f"The XML has more than the limit of {MAX_XML_ELEMENTS:,} elements; split the plan.")
    parser = etree.XMLParser(
        resolve_entities=False,
        no_network=True,
        load_dtd=False,
        strip_cdata=False,
        remove_blank_text=len(data) > _MOST_BYTES_WITH_LAYOUT,
    )
    try:
        root = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        if "Excessive depth" in str(error):
            raise InputError(_TOO_DEEP) from None
        fault = re.sub(r",? line \d+, column \d+$", "", error.msg).strip()
        raise InputError(
            f"Line {error.lineno}: the XML is damaged or cut short ({fault}). Save the plan again."
        ) from None
    if root.xpath(f"boolean({'/*' * (MAX_XML_DEPTH + 1)})"):
        raise InputError(_TOO_DEEP)
    return root


def local_name(element: etree._Element) -> str:
    """The tag without its namespace. A comment has none."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def _is_cp1252(data: bytes) -> bool:
    """Windows programs that declare Latin-1 use its unassigned codes for the euro sign and quotes."""
    return not re.search(rb"[\x81\x8d\x8f\x90\x9d]", data)
