"""What the workbook library leaves out of an xlsx sheet: indents, errors, and formulas with no value."""

import posixpath
import re
from collections.abc import Iterator
from zipfile import ZipFile

from lxml import etree

from tautplan.formats.table.sheets.cells import NOT_CALCULATED, Sheet

_CELL = rb'<c r="([A-Z]{1,3})(\d{1,7})"'
_ERROR = re.compile(_CELL + rb'[^<>]* t="e"[^<>]*>(?:<f[^<>]*/>|<f[^<]*</f>)?<v>(#[^<]{1,20})</v>')
_NO_VALUE = re.compile(_CELL + rb'(?![^<>]* t="str")[^<>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>')
_STYLED = re.compile(_CELL + rb'[^<>]*? s="(\d{1,6})"')


def add_details(archive: ZipFile, sheets: list[Sheet]) -> None:
    """An indent becomes leading spaces. An error becomes its text, so that it cannot pass for a blank."""
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return
    indents, paths = _indents(archive), _sheet_paths(archive)
    for sheet in sheets:
        xml = archive.read(paths[sheet.name]) if paths.get(sheet.name) in archive.namelist() else b""
        for row, column, found in _cells(sheet, _ERROR, xml if b't="e"' in xml else b""):
            sheet.rows[row][column] = found[3].decode("ascii", "replace")
        for row, column, _ in _cells(sheet, _NO_VALUE, xml if b"<f" in xml else b""):
            sheet.rows[row][column] = NOT_CALCULATED
        for row, column, found in _cells(sheet, _STYLED, xml if indents else b""):
            if (indent := indents.get(found[3])) and isinstance(text := sheet.rows[row][column], str):
                sheet.rows[row][column] = "  " * indent + text


def _cells(
    sheet: Sheet, pattern: re.Pattern[bytes], xml: bytes
) -> Iterator[tuple[int, int, re.Match[bytes]]]:
    for found in pattern.finditer(xml):
        row, column = int(found[2]) - 1, -1
        for letter in found[1]:
            column = (column + 1) * 26 + letter - ord("A")
        if 0 <= row < len(sheet.rows) and column < len(sheet.rows[row]):
            yield row, column, found


def _parse(archive: ZipFile, path: str) -> etree._Element:
    return etree.fromstring(archive.read(path), etree.XMLParser(resolve_entities=False, no_network=True))


def _sheet_paths(archive: ZipFile) -> dict[str, str]:
    targets = {
        each.get("Id"): each.get("Target", "") for each in _parse(archive, "xl/_rels/workbook.xml.rels")
    }
    return {
        sheet.get("name", ""): posixpath.join("/xl", targets.get(str(value), "")).lstrip("/")
        for sheet in _parse(archive, "xl/workbook.xml").iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if str(name).endswith("}id")
    }


def _indents(archive: ZipFile) -> dict[bytes, int]:
    """The indent of each cell style that has one."""
    if "xl/styles.xml" not in archive.namelist():
        return {}
    styles = _parse(archive, "xl/styles.xml").iterfind("{*}cellXfs/{*}xf")
    return {
        b"%d" % number: min(indent, 250)
        for number, style in enumerate(styles)
        for alignment in style.iterfind("{*}alignment")
        if (indent := int(alignment.get("indent", "0")))
    }
