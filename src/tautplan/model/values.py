"""Small value types that the model's classes share."""

import gc
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import date, datetime, time, timedelta
from numbers import Integral, Real
from os import PathLike
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from tautplan.errors import InputError
from tautplan.limits import MAX_NUMBER

Moment = int | datetime
"""A point in time: a period in an undated project, a local date and time in a dated one."""

Key = TypeVar("Key")
Value = TypeVar("Value")

MILLIONTHS = 10**6
_LONGEST_SHOWN = 60
_ISO_DATE = re.compile(r"\d{4}-\d\d-\d\d")

assign = object.__setattr__
"""Set a field of a frozen dataclass while it normalises its arguments."""


class FrozenMap(dict[Key, Value]):
    """A dict that cannot change. Unlike MappingProxyType it can be pickled and hashed."""

    __slots__ = ()

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("This mapping is read-only; use dataclasses.replace to make a changed copy.")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = update = _refuse

    def __hash__(self) -> int:  # type: ignore[override]
        return hash(frozenset(self.items()))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (dict(self),)


class IdMap(FrozenMap[str, Value]):
    """A mapping by id, in which a whole number stands for its digits, as it does wherever an id is given."""

    __slots__ = ()

    def __missing__(self, key: object) -> Value:
        if isinstance(key, Integral) and str(key) in self:
            return self[str(key)]
        raise KeyError(key)


def id_key(key: Any) -> Any:
    return str(key) if type(key) is not str and isinstance(key, Integral) else key


def millionths(units: float) -> int:
    """Resource units as an exact integer. Rounds down, so that six sixths fit in one."""
    return units * MILLIONTHS if isinstance(units, int) else int(units * MILLIONTHS + 1e-3)


def as_number(value: object, what: str, *, signed: bool = False) -> float:
    """A finite number in range, as an int if it is whole."""
    if type(value) is int and 0 <= value <= MAX_NUMBER:
        return value
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{what} is {show_value(value)}; give a number.")
    number: Any = value
    if abs(number) > MAX_NUMBER:
        raise InputError(f"{what} is beyond the limit of {MAX_NUMBER:,}; use a larger unit.")
    if number < 0 and not signed:
        raise InputError(f"{what} is {value}; give 0 or more.")
    return int(number) if number == int(number) else float(number)


def as_id(value: object, what: str) -> str:
    """Ids are text; whole numbers are taken as their digits."""
    if isinstance(value, str) and value:
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if hasattr(value, "id"):
        raise InputError(f"{what} is a {type(value).__name__}; give its id, {value.id!r}.")
    raise InputError(f"{what} is {show_value(value)}; give a text that is not empty.")


def as_tuple(values: object, what: str) -> tuple[Any, ...]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{what} are {show_value(values)}; give a list.")
    return tuple(values)


def as_mapping(value: object, what: str, example: str) -> Mapping[Any, Any]:
    if not isinstance(value, dict) and not isinstance(value, Mapping):
        raise InputError(f"{what} must be a mapping such as {example}, not {show_value(value)}.")
    return value


def as_path(value: object) -> Path:
    if not isinstance(value, str | PathLike) or "\0" in str(value):
        raise InputError(f"{show_value(value)} is not the name of a file; give a text or a Path.")
    return Path(value)


def as_moment(value: object, what: str, *, day_end: bool = False) -> Moment:
    """A period or a local time to the minute. A bare date means its first minute, or its end."""
    if isinstance(value, datetime):
        if value.tzinfo is not None:
            raise InputError(f"{what} has a time zone; give the local time without one.")
        return datetime(value.year, value.month, value.day, value.hour, value.minute)
    if isinstance(value, date):
        return datetime.combine(value, time()) + timedelta(days=day_end and value < date.max)
    if isinstance(value, Integral) or (isinstance(value, float) and value.is_integer()):
        return int(as_number(value, what))
    if isinstance(value, str) and (parsed := parse_moment(value)) is not None:
        return as_moment(parsed, what, day_end=day_end)
    raise InputError(
        f"{what} is {show_value(value)}; "
        'give a date like "2027-03-01" or "2027-03-01T08:00", or a whole period.'
    )


def parse_moment(text: str) -> int | date | None:
    """A period, or an ISO 8601 date with or without a time."""
    text = text.strip()
    if re.fullmatch(r"\d{1,18}", text):
        return int(text)
    with suppress(ValueError):
        if _ISO_DATE.match(text):
            return date.fromisoformat(text) if _ISO_DATE.fullmatch(text) else datetime.fromisoformat(text)
    return None


def show_value(value: object) -> str:
    """A wrong argument as messages print it, cut short."""
    text = repr(value)
    return text if len(text) <= _LONGEST_SHOWN else f"{text[: _LONGEST_SHOWN - 3]}..."


def show_moment(moment: Moment) -> str:
    """A moment as messages print it."""
    return f"{moment:%Y-%m-%d %H:%M}" if isinstance(moment, datetime) else str(moment)


def show_limit(moment: Moment, *, day_end: bool = False) -> str:
    """A date that was set for a task, as it was typed: midnight is the bare day that it opens, or ends."""
    if isinstance(moment, datetime) and moment.time() == time():
        return (moment - timedelta(days=day_end and moment > datetime.min)).date().isoformat()
    return show_moment(moment)


@contextmanager
def collector_paused() -> Iterator[None]:
    """Building many small objects would set off the garbage collector again and again, for nothing."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()
