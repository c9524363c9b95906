"""The attributes in which GanttProject keeps its values."""

import math
import re
from contextlib import suppress
from datetime import date

from lxml.etree import _Element as Element

from tautplan.errors import InputError
from tautplan.limits import MAX_NUMBER

# Early versions wrote the day first, with slashes.
_DATE = re.compile(r"(?P<year>\d{4})-(?P<month>\d\d?)-(?P<day>\d\d?)(?:[T ].*)?")
_OLD_DATE = re.compile(r"(?P<day>\d\d?)/(?P<month>\d\d?)/(?P<year>\d{4})")
_YEARS = range(1000, 9000)


def text(element: Element, name: str) -> str:
    return element.get(name, "").strip()


def flag(element: Element, name: str) -> bool:
    return text(element, name).lower() in ("true", "1")


def number(element: Element, name: str, default: float = 0, *, signed: bool = False) -> float:
    try:
        value = float(text(element, name) or default)
    except ValueError:
        value = math.nan
    if not -MAX_NUMBER * signed <= value <= MAX_NUMBER:
        raise fault(element, name, "write a number such as 5")
    return value


def day(element: Element, name: str) -> date:
    match = _DATE.fullmatch(text(element, name)) or _OLD_DATE.fullmatch(text(element, name))
    if match and int(match["year"]) in _YEARS:
        with suppress(ValueError):
            return date(int(match["year"]), int(match["month"]), int(match["day"]))
    raise fault(element, name, "write a date such as 2027-03-01")


def fault(element: Element, name: str, remedy: str) -> InputError:
    value = text(element, name)[:60]
    return InputError(f'Line {element.sourceline}: the {name} of a <{element.tag!s}> is "{value}"; {remedy}.')
