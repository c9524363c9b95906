"""What the writer needs to know about the file that a project came from."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from tautplan.model.link import Link
from tautplan.model.project import Source
from tautplan.model.resource import Resource
from tautplan.model.task import Task


@dataclass(frozen=True, kw_only=True, repr=False, eq=False)
class XerSource(Source):
    """The plan as it was read, and the rows that its parts came from."""

    tasks: Sequence[Task] = ()
    links: Sequence[Link] = ()
    activities: Mapping[str, str] = field(default_factory=dict)
    """Each task's id, by its task_id in the file."""
    resources: Mapping[str, Resource] = field(default_factory=dict)
    """Each resource with the file's own capacity, by its rsrc_id."""
    settled: Sequence[Resource] = ()
