"""`.mpp` and the other plan files that MPXJ reads. It turns them into MS Project XML, which we read."""

from dataclasses import replace
from typing import Any

from tautplan.errors import InputError
from tautplan.formats import mspdi
from tautplan.formats.java import java_class
from tautplan.formats.options import ReadOptions
from tautplan.formats.tally import Tally
from tautplan.model.project import Project, Source

_SAVE_AS_XML = "Open it in its own program, and save it as MS Project XML."


def read(source: Source, options: ReadOptions) -> Project:
    reader = java_class("org.mpxj.reader.UniversalProjectReader")()
    try:
        if options.encoding:
            raise InputError("--encoding applies to text files that Tautplan reads itself; leave it out.")
        plans = list(reader.readAll(java_class("java.io.ByteArrayInputStream")(source.data)))
        plans = [plan for plan in plans if plan is not None and not plan.getTasks().isEmpty()]
        if not plans:
            raise InputError(f"MPXJ finds no plan in the file; it may be damaged. {_SAVE_AS_XML}")
        warnings = _losses(plans)
        converted = _to_xml(plans[0])
    except java_class("java.lang.Throwable") as error:
        cause = str(error.getMessage() or error.getClass().getSimpleName())[:200].rstrip(".")
        raise InputError(f"MPXJ cannot read the file: {cause}. {_SAVE_AS_XML}") from None
    try:
        project = mspdi.read(replace(source, data=converted), options)
    except InputError as error:
        raise error.at("As MPXJ converts it to XML") from None
    return replace(project, warnings=[*warnings, *project.warnings]) if warnings else project


def _to_xml(plan: Any) -> bytes:
    writer = java_class("org.mpxj.mspdi.MSPDIWriter")()
    writer.setWriteTimephasedData(True)
    stream = java_class("java.io.ByteArrayOutputStream")()
    writer.write(plan, stream)
    return bytes(stream.toByteArray())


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
