"""An MS Project XML file as a tree of records, and back."""

from typing import NamedTuple

from lxml import etree

from tautplan.errors import InputError
from tautplan.formats.mspdi.record import Record
from tautplan.formats.xml_tree import DECLARATION, local_name, parse_xml


class Document(NamedTuple):
    root: Record
    windows_lines: bool = False

    def to_bytes(self) -> bytes:
        body = etree.tostring(self.root.element.getroottree(), encoding="utf-8", pretty_print=True)
        data = b"%b\n%b" % (DECLARATION.encode(), body)
        return data.replace(b"\n", b"\r\n") if self.windows_lines else data


def parse(text: str) -> Document:
    root = parse_xml(text)
    if (name := local_name(root)) != "Project":
        raise InputError(
            f"The XML begins with <{name[:60]}>, not <Project>, so it is no MS Project plan. "
            'In MS Project, use Save As with the type "XML format".'
        )
    return Document(Record(root), "\r\n" in text[:1000])
