"""What holds a task where it is, as data."""

from typing import Literal, NamedTuple

from tautplan.model.link import Link

Kind = Literal[
    "link",
    "maximum lag",
    "resource",
    "capacity",
    "calendar",
    "date",
    "project start",
    "pin",
    "progress",
    "late placing",
    "none",
    "summary",
    "level of effort",
]


class Reason(NamedTuple):
    """Why a task cannot start one working tick earlier. The kind "none" says that it could.

    So does "late placing", for a task that is to be as late as possible.
    """

    kind: Kind
    tasks: tuple[str, ...] = ()
    """The tasks that hold it. The first is the one to follow back."""
    resource: str | None = None
    """The id of the resource that has no room."""
    tick: int | None = None
    """When the link or date lets the task go, or when the resource's last full tick ends."""
    more: int = 0
    """How many more tasks occupy the resource than `tasks` lists."""
    link: Link | None = None
    date: tuple[str, str] | None = None
    """The task that carries the date, which may be a summary, and the name of its field."""
    cause: "Reason | None" = None
    """For a calendar: what holds the task until its time off begins."""
