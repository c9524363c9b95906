"""`.mpp` and the other plan files that MPXJ reads. It turns them into MS Project XML, which we read."""

import re
from dataclasses import replace
from typing import Any

from tautplan.errors import InputError
from tautplan.formats import mspdi
from tautplan.formats.java import java_class
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.formats.text import decode_text
from tautplan.model.project import Project, Source

_SAVE_AS_XML = "Open it in its own program, and save it as MS Project XML."
_CHECKED = ("MPP", "MPX", "MSPDI", "POD", "XML")
"""MPXJ's names for the formats whose dates we have compared with those of real files. XML is Planner's."""
_ANSI_MPX = re.compile(rb"(?:\xef\xbb\xbf)?MPX([,;])[^\r\n]*\1ANSI\b")
_NOT_ASCII, _ESCAPED = re.compile(r"[^\0-\x7f]|~"), re.compile(rb"~([0-9a-f]{6})")


def read(source: Source, options: ReadOptions) -> Project:
    data, notes = source.data, []
    if escaped := _ANSI_MPX.match(data):
        # "ANSI" is whichever code page the author's Windows had, and MPXJ takes it for the western one.
        decoded = decode_text(data, options.encoding)
        data = _NOT_ASCII.sub(lambda letter: f"~{ord(letter[0]):06x}", decoded.text).encode()
        notes = decoded.notes
    elif options.encoding:
        raise InputError("--encoding applies to text files that Tautplan reads itself; leave it out.")
    converted, warnings = _convert(data)
    if escaped:
        converted = _ESCAPED.sub(rb"&#x\1;", converted)
    try:
        project = mspdi.read(replace(source, data=converted), replace(options, encoding=None), converted=True)
    except InputError as error:
        raise error.at("As MPXJ converts it to XML") from None
    if not (notes or warnings):
        return project
    return replace(project, notes=[*notes, *project.notes], warnings=[*warnings, *project.warnings])


def _convert(data: bytes) -> tuple[bytes, list[str]]:
    """The first plan in a file as MS Project XML, and what that loses."""
    reader = java_class("org.mpxj.reader.UniversalProjectReader")()
    try:
        plans = list(reader.readAll(java_class("java.io.ByteArrayInputStream")(data)))
        plans = [plan for plan in plans if plan is not None and not plan.getTasks().isEmpty()]
        if not plans:
            raise InputError(f"MPXJ finds no plan in the file; it may be damaged. {_SAVE_AS_XML}")
        return _to_xml(plans[0]), [*_unchecked(plans[0]), *_losses(plans)]
    except java_class("java.lang.Throwable") as error:
        cause = str(error.getMessage() or error.getClass().getSimpleName())[:200].rstrip(".")
        raise InputError(f"MPXJ cannot read the file: {cause}. {_SAVE_AS_XML}") from None


def _to_xml(plan: Any) -> bytes:
    writer = java_class("org.mpxj.mspdi.MSPDIWriter")()
    # ProjectLibre's timephased work is shifted by a time zone, away from its assignments.
    writer.setWriteTimephasedData(str(plan.getProjectProperties().getFileType()) != "POD")
    stream = java_class("java.io.ByteArrayOutputStream")()
    writer.write(plan, stream)
    return bytes(stream.toByteArray())


def _unchecked(plan: Any) -> list[str]:
    properties = plan.getProjectProperties()
    if str(properties.getFileType()) in _CHECKED:
        return []
    return [
        f"This file of {properties.getFileApplication() or 'another program'} is read by MS Project's rules, "
        "and we have not checked such dates; compare those of --ignore-resources with your own."
    ]


def _losses(plans: list[Any]) -> list[str]:
    """What affects dates and does not come through as MS Project XML."""
    losses = Tally()
    for number, plan in enumerate(plans[1:], 2):
        name = plan.getProjectProperties().getName() or f"number {number}"
        losses.add(
            "Only the file's first project is read, and the others were left out", str(name), "project"
        )
    for number, error in enumerate(plans[0].getIgnoredErrors(), 1):
        losses.add(
            "MPXJ skipped values that it could not read", str(error.getMessage() or number)[:80], "value"
        )
    for task in plans[0].getTasks():
        label = f'{task.getUniqueID()} "{task.getName()}"'
        if str(task.getActivityType()) in ("LEVEL_OF_EFFORT", "WBS_SUMMARY", "HAMMOCK"):
            losses.add("Activities that span others are read as ordinary tasks", label)
        if task.getSecondaryConstraintType() is not None:
            losses.add("Secondary constraints were left out", label)
    return losses.messages()
