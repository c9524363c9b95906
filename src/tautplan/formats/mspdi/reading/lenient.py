"""Records in which a bad value is a warning, since the plan can be levelled without it."""

from collections.abc import Callable, Iterator
from datetime import datetime
from typing import TypeVar

from tautplan.formats.mspdi.record import FieldError, Record
from tautplan.formats.tally import Tally
from tautplan.model.calendar import DAY

Found = TypeVar("Found")
_UNREADABLE = "Values that cannot be read count as absent"


class LenientRecord(Record):
    """A record whose unreadable numbers, dates and lengths count as absent, and so do its children's."""

    __slots__ = ("_warnings",)

    def __init__(self, record: Record, warnings: Tally) -> None:
        self.element = record.element
        self._warnings = warnings

    def all(self, name: str) -> Iterator[Record]:
        return (LenientRecord(each, self._warnings) for each in Record(self.element).all(name))

    def number(self, name: str) -> float | None:
        return self._try(lambda: Record.number(self, name))

    def whole(self, name: str, default: int = 0) -> int:
        found = self._try(lambda: Record.whole(self, name, default))
        return default if found is None else found

    def date(self, name: str, *, any_date: bool = False) -> datetime | None:
        return self._try(lambda: Record.date(self, name, any_date=any_date))

    def minutes(self, name: str, minutes_per_day: float = DAY) -> float | None:
        return self._try(lambda: Record.minutes(self, name, minutes_per_day))

    def _try(self, read: Callable[[], Found]) -> Found | None:
        try:
            return read()
        except FieldError as error:
            self._warnings.add(_UNREADABLE, str(error).rstrip("."), "value")
            return None
