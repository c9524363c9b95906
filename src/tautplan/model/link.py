"""Links between the ends of two tasks."""

from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, fields, replace
from typing import Any, Literal

from tautplan.errors import InputError
from tautplan.model.lengths import as_length
from tautplan.model.values import as_id, as_tuple, assign, show_value

LinkType = Literal["FS", "SS", "FF", "SF"]
LINK_TYPES: tuple[LinkType, ...] = ("FS", "SS", "FF", "SF")


@dataclass(frozen=True, slots=True)
class Link:
    """At least `lag` and at most `max_lag` must pass from one task's end to another's.

    The type names the two ends: "FS" runs from the predecessor's finish to the successor's start.
    Lags have the unit of durations. A `lag` of None leaves only the maximum.
    """

    predecessor: str
    successor: str
    type: LinkType = "FS"
    lag: float | None = 0
    _: KW_ONLY
    max_lag: float | None = None
    elapsed: bool = False
    """The lags run round the clock, in days of 24 hours."""
    percent: bool = False
    """The lags are percentages of the predecessor's duration."""
    calendar: str | None = None
    """The calendar that the lags run on; with none, the successor's own, or else the project's."""

    def __post_init__(self) -> None:
        if type(self.predecessor) is not str or type(self.successor) is not str:
            assign(self, "predecessor", as_id(self.predecessor, "A link's predecessor"))
            assign(self, "successor", as_id(self.successor, "A link's successor"))
        if self.type != "FS" or self.lag != 0 or self.max_lag is not None or self.calendar is not None:
            try:
                self._normalise()
            except InputError as error:
                place = f"The link from {self.predecessor} to {self.successor}"
                raise InputError(f"{place}: {error}", self.successor) from None

    @property
    def from_start(self) -> bool:
        return self.type[0] == "S"

    @property
    def to_start(self) -> bool:
        return self.type[1] == "S"

    def _normalise(self) -> None:
        if self.type not in LINK_TYPES:
            raise InputError(f"the type is {self.type!r}; give FS, SS, FF or SF.")
        if self.lag is None and self.max_lag is None:
            raise InputError("it has neither a lag nor a maximum lag; give one, or remove the link.")
        if self.calendar is not None:
            assign(self, "calendar", as_id(self.calendar, "the calendar"))
        if self.lag is not None:
            assign(self, "lag", as_length(self.lag, "the lag", signed=True))
        if self.max_lag is not None:
            assign(self, "max_lag", as_length(self.max_lag, "the maximum lag", signed=True))


_PREDECESSOR_KEYS = ("id", *(each.name for each in fields(Link)[2:]))


def links_into(task_id: str, predecessors: object) -> tuple[Link, ...]:
    """Each is an id, a tuple such as ("a", "SS", 2), or a mapping such as {"id": "a", "lag": 2}."""
    listed: Any = predecessors
    if type(listed) is not list:
        listed = [listed] if isinstance(listed, str | int | Mapping) else as_tuple(listed, "the predecessors")
    return tuple([Link(each, task_id) if type(each) is str else _link_into(task_id, each) for each in listed])


def _link_into(task_id: str, item: Any) -> Link:
    if type(item) is int:
        return Link(str(item), task_id)
    if isinstance(item, Link):
        return replace(item, successor=task_id)
    if isinstance(item, Mapping):
        if "id" not in item or any(key not in _PREDECESSOR_KEYS for key in item):
            raise InputError(
                f'the predecessor {show_value(item)} needs an "id", '
                f"and may have {', '.join(_PREDECESSOR_KEYS[1:])}."
            )
        return Link(item["id"], task_id, **{key: value for key, value in item.items() if key != "id"})
    if isinstance(item, tuple | list) and 1 <= len(item) <= 3:
        return Link(item[0], task_id, *item[1:])
    return Link(as_id(item, "a predecessor"), task_id)
