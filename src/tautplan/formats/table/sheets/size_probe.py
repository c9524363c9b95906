"""A script that opens the workbook on its standard input under a cap on memory, and prints its extent.

The workbook library allocates each sheet's whole rectangle and aborts the process if that fails, so one
stray cell far from the rest could end the caller. Here it ends only this script.
"""

import io
import sys
from contextlib import suppress

from python_calamine import CalamineWorkbook, SheetTypeEnum


def main(most_bytes: int) -> None:
    data = sys.stdin.buffer.read()
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # A lower cap is in force already.
            resource.setrlimit(resource.RLIMIT_AS, (most_bytes, most_bytes))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    names = [each.name for each in book.sheets_metadata if each.typ == SheetTypeEnum.WorkSheet]
    ends = filter(None, (book.get_sheet_by_name(name).end for name in names))
    print(sum((row + 1) * (column + 1) for row, column in ends))


if __name__ == "__main__":
    main(int(sys.argv[1]))
