"""Links between the ends of two tasks."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from tautplan.errors import InputError
from tautplan.model.values import as_id, as_number, assign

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
            assign(self, "lag", as_number(self.lag, "the lag", signed=True))
        if self.max_lag is not None:
            assign(self, "max_lag", as_number(self.max_lag, "the maximum lag", signed=True))
