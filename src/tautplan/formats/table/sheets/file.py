"""The sheets of a file, whether it is a workbook or text."""

from tautplan.errors import InputError
from tautplan.formats.options import ReadOptions
from tautplan.formats.table.sheets.cells import Sheet
from tautplan.formats.table.sheets.delimited import read_delimited
from tautplan.formats.text import decode_text


def read_sheets(data: bytes, options: ReadOptions) -> tuple[list[Sheet], list[str]]:
    """The sheets, and notes on how the file was decoded."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from tautplan.formats.table.sheets.workbook import read_workbook  # Late, since text needs none of it.

        return read_workbook(data, options.sheet), []
    if options.sheet is not None:
        raise InputError("It is a text file, which has no sheets; leave out --sheet.")
    decoded = decode_text(data, options.encoding)
    return [read_delimited(decoded.text)], decoded.notes
