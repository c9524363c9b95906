"""The table of file formats, and the way from a path to a reader or writer.

A format's code is named as "module:function" under `tautplan`, and imported only when it is used.
"""

import re
from collections.abc import Callable, Mapping
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

from tautplan.errors import InputError
from tautplan.formats.write_warning import warn_of_loss
from tautplan.model.project import Project
from tautplan.support import unsupported

_HEAD_BYTES = 8192
_TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_WORKBOOK_SIGNATURE = rb"(?s)\A\xd0\xcf\x11\xe0|\APK\x03\x04.*(?:xl/|opendocument\.spreadsheet)"
_XML_ROOT = rb"\A\s*(?:<[?!][^>]*>\s*)*<"
_UNCHECKED_EXTENSIONS = (".pp", ".ppx", ".fts", ".sp", ".cdpx", ".cdpz", ".gnt", ".pep", ".sdef")
"""MPXJ opens these, but we have compared no real file's dates, so they get a warning and are not listed."""
_MPXJ_EXTENSIONS = (".mpp", ".mpt", ".mpx", ".planner", ".pod", *_UNCHECKED_EXTENSIONS)
_MPXJ_SIGNATURE = rb"\A\xd0\xcf\x11\xe0|\AMPX[,;]|" + _XML_ROOT + rb"project\s[^>]*mrproject"
_GANTTPROJECT_SIGNATURE = _XML_ROOT + rb"project(?![^>]*mrproject)[\s>]"
_JOB_SHOP_SIGNATURE = rb"\A(?:\s*+#[^\r\n]*+)*+\s*\d+\s+\d+\s[\d\s-]*\Z"
_FJS_SIGNATURE = rb"\A(?:\s*+#[^\r\n]*+)*+\s*\d+\s+\d+\s+\d+(?:[.,]\d*)?\s[\d\s-]*\Z"


class Reader(NamedTuple):
    """A format that can be read."""

    name: str
    function: str
    """Takes a `Source` and `ReadOptions`, and gives a `Project`."""
    extensions: tuple[str, ...]
    signature: bytes | None = None
    """A pattern found in the file's first bytes, once any byte-order mark and all NULs are taken out."""
    task_list: bool = False
    """Whether it honours the options that apply to task lists only."""


class Writer(NamedTuple):
    """A format that can be written."""

    function: str
    """Takes a `Result` or a `Project`, and gives bytes."""
    check: str | None = None
    """Takes the `Project`, and raises before any search if it cannot be written or an extra is absent."""
    support: str | None = None
    """Its row in the table of `support.py`, if the file stands in for the project."""


# Where several signatures match and the extension is none of theirs, the first wins.
READERS = (
    Reader("json", "formats.json.project_reader:read", (".json",), rb'\A\s*\{\s*"'),
    Reader("protrack", "formats.protrack:refuse", (), rb"(?s)<Project>\s*<NAME>.*<ProjectInfo>"),
    Reader("mspdi", "formats.mspdi:read", (".xml",), _XML_ROOT + rb"(?:\w+:)?Project[\s>]"),
    Reader("xer", "formats.xer:read", (".xer",), rb"\A\s*ERMHDR"),
    Reader(
        "p6-xml", "formats.p6_xml:read", (".pmxml",), _XML_ROOT + rb"(?:\w+:)?(?:API)?BusinessObjects[\s>]"
    ),
    Reader("ganttproject", "formats.ganttproject:read", (".gan",), _GANTTPROJECT_SIGNATURE),
    Reader("psplib", "formats.benchmark.psplib:read", (".sm", ".mm"), rb"(?i)RELATIONS:?\s+jobnr"),
    Reader("progen-max", "formats.benchmark.progen_max:read", (".sch",), rb"\A\s*\d[\d\s]*\[\s*-?\d"),
    Reader("patterson", "formats.benchmark.patterson:read", (".rcp",), rb"\A\s*\d+\s+\d+\s[\d\s-]*\Z"),
    Reader("job-shop", "formats.benchmark.shops:read_job_shop", (".jsp",), _JOB_SHOP_SIGNATURE),
    Reader("flexible-job-shop", "formats.benchmark.shops:read_flexible_job_shop", (".fjs",), _FJS_SIGNATURE),
    Reader("mplib", "formats.benchmark.mplib:read", (".rcmp",), rb"\A\s*\d+[ \t]*[\r\n][\d\s:-]*\Z"),
    Reader("mista", "formats.benchmark.mista:read", (), rb"\A\s*(?:\d+\s+){3}\S+\.[ms]m\s"),
    Reader("mspsp", "formats.benchmark.mspsp:read", (".dzn",), rb"\bnActs\s*=\s*\d+\s*;"),
    Reader("mpxj", "formats.mpp:read", _MPXJ_EXTENSIONS, _MPXJ_SIGNATURE),
    Reader("table", "formats.table.reader:read", _TABLE_EXTENSIONS, _WORKBOOK_SIGNATURE, task_list=True),
)

_TABLE_WRITERS = {
    ".csv": Writer("formats.table.writing.delimited:write_csv", support="table"),
    ".tsv": Writer("formats.table.writing.delimited:write_tsv", support="table"),
    ".xlsx": Writer("formats.table.writing.workbook:write_workbook", support="table"),
}

RESULT_WRITERS = {
    **_TABLE_WRITERS,
    ".html": Writer("report.page.writer:write_result"),
    ".png": Writer("report.picture.writer:write_png", "report.picture.writer:check"),
    ".svg": Writer("report.picture.writer:write_svg", "report.picture.writer:check"),
    ".pdf": Writer("report.picture.writer:write_pdf", "report.picture.writer:check"),
    ".xml": Writer("formats.mspdi:write_result", support="mspdi"),
    ".xer": Writer("formats.xer:write_result", "formats.xer.writer:editable_source", support="xer"),
    ".gan": Writer("formats.ganttproject:write_result", "formats.ganttproject.writer:as_read", support="gan"),
    ".json": Writer("formats.json.result_writer:write_result"),
}

PROJECT_WRITERS = {
    **_TABLE_WRITERS,
    ".xml": Writer("formats.mspdi:write_project", support="mspdi"),
    ".xer": Writer("formats.xer:write_project", "formats.xer.writer:editable_source", support="xer"),
    ".gan": Writer(
        "formats.ganttproject:write_project", "formats.ganttproject.writer:as_read", support="gan"
    ),
    ".json": Writer("formats.json.project_writer:write_project", support="json"),
    ".sm": Writer("formats.benchmark.writers:write_sm"),
    ".mm": Writer("formats.benchmark.writers:write_mm"),
    ".rcp": Writer("formats.benchmark.writers:write_rcp"),
}


def find_reader(name: str, data: bytes) -> Reader:
    """The content decides where it can, since extensions are often wrong; otherwise the extension does."""
    head = data[:_HEAD_BYTES].replace(b"\0", b"")
    for mark in (b"\xef\xbb\xbf", b"\xff\xfe", b"\xfe\xff"):
        head = head.removeprefix(mark)
    if len(data) <= _HEAD_BYTES and not head.strip():
        raise InputError("The file is empty; save or fetch it again.")
    by_name = [reader for reader in READERS if Path(name).suffix.lower() in reader.extensions]
    by_content = [reader for reader in READERS if reader.signature and re.search(reader.signature, head)]
    for reader in (*(each for each in by_name if each in by_content), *by_content, *by_name):
        return reader
    listed = (each for each in readable_extensions() if each not in _UNCHECKED_EXTENSIONS)
    raise InputError(f"Its format is not recognised. Tautplan reads {', '.join(listed)}.")


def readable_extensions() -> list[str]:
    return list(dict.fromkeys(extension for reader in READERS for extension in reader.extensions))


def find_writer(writers: Mapping[str, Writer], path: Path, project: Project) -> Callable[[Any], bytes]:
    """The writer for this extension, if it can take the project."""
    if (writer := writers.get(path.suffix.lower())) is None:
        raise InputError(f"Cannot write {path}: end its name in one of {', '.join(writers)}.")
    if writer.check:
        try:
            load(writer.check)(project)
        except InputError as error:
            raise error.at(f"Cannot write {path}") from None
    lacking = unsupported(writer.support, project) if writer.support else []

    def write(content: Any) -> bytes:
        if lacking:
            warn_of_loss(f"The file does not hold {'; '.join(lacking)}. A project in .json holds all.")
        data: bytes = load(writer.function)(content)
        return data

    return write


def load(function: str) -> Callable[..., Any]:
    module, name = function.split(":")
    found: Callable[..., Any] = getattr(import_module(f"tautplan.{module}"), name)
    return found
