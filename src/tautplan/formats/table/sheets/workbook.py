"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import io
import re
import shutil
import subprocess
import sys
import zipfile
from datetime import datetime, time, timedelta
from pathlib import Path

from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from tautplan.errors import InputError
from tautplan.formats.table.sheets.cells import Cell, Sheet, key
from tautplan.formats.table.sheets.xlsx_details import add_details
from tautplan.limits import MAX_SHEET_CELLS, MAX_UNPACKED_BYTES

_DAMAGED = "The workbook is damaged or is no workbook. Open it in a spreadsheet program and save it again."
_TOO_WIDE = (
    f"The workbook's sheets reach too far: the limit is {MAX_SHEET_CELLS:,} cells, empty ones included. "
    "Delete the rows and columns beyond the task list, or save that sheet as CSV."
)
_BASE_MEMORY = 384 * 2**20
_MEMORY_PER_BYTE = 12
_MINUTE = timedelta(minutes=1)


def read_workbook(data: bytes, wanted: str | None) -> list[Sheet]:
    """The sheets that are visible or `wanted`."""
    data = _probed(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [
            Sheet(each.name, _cells(book, each.name))
            for each in book.sheets_metadata
            if each.typ == SheetTypeEnum.WorkSheet
            and (each.visible == SheetVisibleEnum.Visible or key(each.name) == key(wanted or ""))
        ]
        if data.startswith(b"PK"):
            add_details(zipfile.ZipFile(io.BytesIO(data)), sheets)
    except (KeyboardInterrupt, MemoryError):
        raise
    except BaseException as error:  # A panic in the library is no Exception.
        raise InputError(_DAMAGED) from error
    return sheets


def _probed(data: bytes, may_repack: bool = True) -> bytes:
    """The workbook, once a child process has opened it within the limits."""
    unpacked = _unpacked_size(data)
    if unpacked > MAX_UNPACKED_BYTES:
        raise InputError(
            f"The workbook unpacks to {unpacked >> 20:,} MB; the limit is {MAX_UNPACKED_BYTES >> 20} MB. "
            "Save the task list alone, as a workbook or as CSV."
        )
    script, cap = Path(__file__).with_name("size_probe.py"), _BASE_MEMORY + _MEMORY_PER_BYTE * unpacked
    probe = subprocess.run([sys.executable, "-P", script, str(cap)], input=data, capture_output=True)
    if may_repack and data.startswith(b"PK") and b"Cannot detect file format" in probe.stderr:
        return _probed(_repacked(data), may_repack=False)
    if b"PasswordError" in probe.stderr:
        raise InputError("The workbook has a password. Save a copy without one.")
    if probe.returncode:
        raise InputError(_TOO_WIDE if re.search(rb"(?i)memory|limit exceeded", probe.stderr) else _DAMAGED)
    if int(probe.stdout.split()[-1]) > MAX_SHEET_CELLS:
        raise InputError(_TOO_WIDE)
    return data


def _repacked(data: bytes) -> bytes:
    """Some programs write a zip's optional timestamps in a form that the workbook library refuses."""
    old, buffer = zipfile.ZipFile(io.BytesIO(data)), io.BytesIO()
    try:
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as new:
            for name in dict.fromkeys(old.namelist()):
                with old.open(name) as source, new.open(name, "w") as target:
                    shutil.copyfileobj(source, target)
    except Exception:  # Each method of packing has errors of its own.
        raise InputError(_DAMAGED) from None
    return buffer.getvalue()


def _unpacked_size(data: bytes) -> int:
    if not data.startswith(b"PK"):
        return len(data)
    try:
        return sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
    except (zipfile.BadZipFile, ValueError, NotImplementedError):
        raise InputError(_DAMAGED) from None


def _cells(book: CalamineWorkbook, name: str) -> list[list[Cell]]:
    rows = book.get_sheet_by_name(name).to_python(skip_empty_area=False)
    return [[each if type(each) in (str, float) else _cell(each) for each in row] for row in rows]  # type: ignore[misc]


def _cell(value: object) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, time):
        value = timedelta(hours=value.hour, minutes=value.minute, seconds=value.second)
    if isinstance(value, timedelta):
        return "{}:{:02}".format(*divmod(round(value / _MINUTE), 60))
    if isinstance(value, datetime):  # Stored as a fraction of a day, 17:00 can come back as 16:59:59.999.
        return (value + timedelta(seconds=1)).replace(second=0, microsecond=0)
    return value  # type: ignore[return-value]
