"""An element whose children are fields: a task, a resource, a calendar."""

import math
import re
from collections.abc import Iterator
from datetime import datetime
from functools import lru_cache

from lxml import etree

from tautplan.errors import InputError
from tautplan.formats.mspdi.schema import FIELD_ORDER
from tautplan.limits import MAX_NUMBER
from tautplan.model.calendar import DAY

Element = etree._Element
Value = str | float | datetime
_DATE = re.compile(
    r"(\d{4})-(\d\d?)-(\d\d?)(?:[T ](\d\d?):(\d\d?)(?::\d\d?(?:\.\d+)?)?)?(?:Z|[+-]\d\d:?\d\d)?"
)
_AMOUNT = r"(\d{1,15}(?:\.\d+)?)"
_DURATION = re.compile(
    rf"P(?:0+Y)?(?:0+M)?(?:{_AMOUNT}D)?(?:T(?:{_AMOUNT}H)?(?:{_AMOUNT}M)?(?:{_AMOUNT}S)?)?"
)
_TIME = re.compile(r"(\d\d?):([0-5]\d)(?::([0-5]\d)(?:\.\d+)?)?(?:Z|[+-]\d\d:?\d\d)?")
# What MS Project and Java programs write for "no date".
_NO_DATE = ("1984-01-01", "1970-01-01", "0001-01-01", "NA")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


class FieldError(InputError):
    """One field's value cannot be read."""


class Record:
    """An element's fields by name, in any namespace or none. An empty field counts as absent."""

    __slots__ = ("element",)

    def __init__(self, element: Element) -> None:
        self.element = element

    def all(self, name: str) -> Iterator["Record"]:
        """The children with this name. Converters from JSON wrap a list in one more element of its name."""
        for child in self.element.iterchildren("{*}" + name):
            if len(child) and str(child[0].tag) == child.tag:
                yield from Record(child).all(name)
            else:
                yield Record(child)

    def listed(self, name: str) -> Iterator["Record"]:
        """The items of a list, such as each Task in Tasks."""
        for container in self.element.iterchildren(f"{{*}}{name}s"):
            yield from Record(container).all(name)

    def child(self, name: str) -> "Record | None":
        found = self._find(name)
        return None if found is None else Record(found)

    def text(self, name: str) -> str:
        for field in self.element.iterchildren("{*}" + name):
            return (field.text or "").strip()
        return ""

    def flag(self, name: str, default: bool = False) -> bool:
        text = self.text(name).lower()
        if text not in ("", "0", "1", "false", "true"):
            raise self.fault(name, "give 0 or 1")
        return text in ("1", "true") if text else default

    def number(self, name: str) -> float | None:
        if not (text := self.text(name)):
            return None
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if math.isnan(number):
            raise self.fault(name, "give a number such as 1.5")
        if abs(number) > MAX_NUMBER:
            raise self.fault(name, f"give a number within the limit of {MAX_NUMBER:,}")
        return number

    def whole(self, name: str, default: int = 0) -> int:
        number = self.number(name)
        if number is not None and not number.is_integer():
            raise self.fault(name, "give a whole number")
        return default if number is None else int(number)

    def code(self, name: str, codes: range, default: int = 0) -> int:
        if (code := self.whole(name, default)) not in codes:
            raise self.fault(name, f"give a number from {codes[0]} to {codes[-1]}")
        return code

    def date(self, name: str, *, any_date: bool = False) -> datetime | None:
        """A local time to the minute. Unless `any_date`, the dates that stand for none give None."""
        text = self.text(name)
        if text in ("", "NA") or (text.startswith(_NO_DATE) and not any_date):
            return None
        if (moment := _parse_date(text)) is None:
            raise self.fault(name, "give a date such as 2025-03-31T08:00:00")
        return moment

    def minutes(self, name: str, minutes_per_day: float = DAY) -> float | None:
        """A duration or an amount of work."""
        if not (text := self.text(name)):
            return None
        if not (match := _DURATION.fullmatch(text)):
            raise self.fault(name, "give a length of 0 or more, such as PT8H0M0S")
        days, hours, minutes, seconds = (float(part or 0) for part in match.groups())
        within_day = hours * 60 + minutes + seconds / 60
        return within_day + days * (DAY if within_day else minutes_per_day)

    def time_of_day(self, name: str) -> int | None:
        """Minutes from midnight. The last second of a day stands for its end."""
        if not (text := self.text(name)):
            return None
        match = _TIME.fullmatch(text.rpartition("T")[2])
        if not match or (minutes := int(match[1]) * 60 + int(match[2])) > DAY:
            raise self.fault(name, "give a time such as 08:00:00")
        return min(DAY, minutes + (match[3] == "59"))

    def fault(self, name: str, remedy: str) -> FieldError:
        field = self._find(name)
        line = (self.element if field is None else field).sourceline
        owner = f"{_local_name(self.element.tag)} {self.text('UID')[:20]}".strip()
        found = f'is "{self.text(name)[:40]}"' if self.text(name) else "is missing"
        return FieldError(f"Line {line}: {name} of {owner} {found}; {remedy}.")

    def set(self, name: str, value: Value | None) -> None:
        """Change a field, add it where the schema wants it, or with None remove it."""
        field = self._find(name)
        if value is None:
            if field is not None:
                Record(field).remove()
        else:
            (self.insert(name).element if field is None else field).text = _show(value)

    def update(self, name: str, value: Value) -> None:
        """Change a field only if the file has it."""
        if (field := self._find(name)) is not None:
            field.text = _show(value)

    def insert(self, name: str) -> "Record":
        """A new child, after the last one that the schema does not put behind it."""
        parent, ranks = self.element, FIELD_ORDER[_local_name(self.element.tag)]
        new = parent.makeelement(self._tag(name))
        earlier = (each for each in reversed(parent) if ranks.get(_local_name(each.tag), 999) <= ranks[name])
        if (anchor := next(earlier, None)) is None:
            new.tail = parent.text
            parent.insert(0, new)
        else:
            new.tail, anchor.tail = anchor.tail, parent.text
            anchor.addnext(new)
        return Record(new)

    def append(self, name: str, /, **fields: Value | None) -> "Record":
        """A new last child with these fields, less those that are None."""
        return Record(etree.SubElement(self.element, self._tag(name))).extend(**fields)

    def extend(self, **fields: Value | None) -> "Record":
        namespace = self._tag("")
        for name, value in fields.items():
            if value is not None:
                etree.SubElement(self.element, namespace + name).text = _show(value)
        return self

    def remove(self) -> None:
        if (previous := self.element.getprevious()) is not None:
            previous.tail = self.element.tail
        if (parent := self.element.getparent()) is not None:
            parent.remove(self.element)

    def _find(self, name: str) -> Element | None:
        return next(self.element.iterchildren("{*}" + name), None)

    def _tag(self, name: str) -> str:
        return "".join(self.element.tag.rpartition("}")[:2]) + name


def show_minutes(minutes: float) -> str:
    whole, seconds = divmod(round(minutes * 60), 60)
    return f"PT{whole // 60}H{whole % 60}M{seconds}S"


def _show(value: Value) -> str:
    if isinstance(value, str):
        return _NOT_XML.sub(" ", value)
    if isinstance(value, datetime):
        return value.isoformat(timespec="seconds")
    return str(int(value)) if value == int(value) else f"{value:.9f}".rstrip("0")


@lru_cache(maxsize=1024)
def _local_name(tag: object) -> str:
    """The tag of a comment is a function."""
    return tag.rpartition("}")[2] if isinstance(tag, str) else ""


@lru_cache(maxsize=16384)
def _parse_date(text: str) -> datetime | None:
    if not (match := _DATE.fullmatch(text)):
        return None
    year, month, day, hour, minute = (int(part or 0) for part in match.groups())
    try:
        return datetime(year, month, day, hour, minute)
    except ValueError:
        return None
