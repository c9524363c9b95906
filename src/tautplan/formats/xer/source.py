"""What the writer needs to know about the file that a project came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tautplan.model.link import Link
from tautplan.model.project import Project, Source
from tautplan.model.resource import Resource
from tautplan.model.task import Task


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class XerSource(Source):
    """The plan as it was read, and the rows that its parts came from."""

    frame: Project
    """The project's settings and calendars, without its parts."""
    tasks: Sequence[Task]
    links: Sequence[Link]
    resources: Sequence[Resource]
    activities: Mapping[str, str]
    """Each task's id, by its task_id in the file."""
    in_file: Mapping[str, Resource]
    """Each resource with the file's own capacity, by its rsrc_id."""
    skills: Mapping[str, str]
    """Each role as a skill, by its role_id."""
