"""Primavera P6 XML. It holds what XER holds, so it is restated as XER tables and read by their rules."""

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.p6_xml.tables import XmlTables
from tautplan.formats.xer.reader import read_tables
from tautplan.formats.xml_tree import decode, local_name, parse_xml
from tautplan.model.project import Project, Source


def read(source: Source, options: ReadOptions) -> Project:
    decoded = decode(source.data, options.encoding)
    root = parse_xml(decoded.text)
    if not (name := local_name(root)).endswith("BusinessObjects"):
        raise InputError(
            f"The XML begins with <{name[:60]}>, not <APIBusinessObjects>. Export it from P6 again."
        )
    return read_tables(XmlTables(root), source, options, decoded.notes)
