"""Names that MS Project accepts. It rejects the whole file for one that it does not."""

import re
from collections.abc import Sequence

from tautplan.formats.tally import Tally
from tautplan.model.calendar import Calendar
from tautplan.model.resource import Resource

LONGEST_NAME, LONGEST_CALENDAR_NAME = 255, 51
_BRACKETS = str.maketrans("[]", "()")
_SEPARATOR = re.compile(r"\s*[,;]\s*")
_RESOURCE = f"Resource names were changed, since MS Project takes no , ; [ ] and {LONGEST_NAME} characters"
_CALENDAR = f"Calendar names were cut to the {LONGEST_CALENDAR_NAME} characters that MS Project takes"


def resource_names(resources: Sequence[Resource], losses: Tally) -> list[str]:
    names, taken = [], {each.name.casefold() for each in resources}
    for resource in resources:
        name = _SEPARATOR.sub(" ", resource.name.translate(_BRACKETS))[:LONGEST_NAME]
        if name != resource.name:
            name = _unused(name.strip(), taken, LONGEST_NAME)
            losses.add(_RESOURCE, f'"{resource.name}" to "{name}"', "resource")
        names.append(name)
    return names


def calendar_names(calendars: Sequence[Calendar], losses: Tally) -> list[str]:
    taken: set[str] = set()
    for calendar in calendars:
        if len(calendar.name) > LONGEST_CALENDAR_NAME:
            losses.add(_CALENDAR, calendar.name, "calendar")
    return [_unused(each.name, taken, LONGEST_CALENDAR_NAME) for each in calendars]


def _unused(name: str, taken: set[str], longest: int) -> str:
    """The name, numbered if it is taken. It is taken from now on."""
    found, number = name[:longest].rstrip(), 1
    while found.casefold() in taken:
        suffix = f" ({(number := number + 1)})"
        found = name[: longest - len(suffix)] + suffix
    taken.add(found.casefold())
    return found
