"""The fields of a form that the page sent, as numbers and dates."""

import math
import re
from collections.abc import Mapping
from datetime import date, datetime

from tautplan import InputError, Project, Resource, Task
from tautplan.report.text import printable


class Form:
    """Texts by field name. An empty or absent field reads as None."""

    def __init__(self, fields: Mapping[str, str]) -> None:
        self._fields = fields

    def __contains__(self, name: str) -> bool:
        return name in self._fields

    def text(self, name: str) -> str:
        return self._fields.get(name, "").strip()

    def number(self, name: str, what: str) -> float | None:
        if not (text := self.text(name)):
            return None
        try:
            number = float(text)
        except ValueError:
            number = math.nan
        if not 0 <= number < math.inf:
            raise InputError(f'{what} cannot be "{text}". Give a number of 0 or more.')
        return int(number) if number.is_integer() else number

    def day(self, name: str, what: str) -> date | None:
        return _day(self.text(name), what) if self.text(name) else None

    def days(self, name: str, what: str) -> tuple[date, ...]:
        return tuple(_day(text, what) for text in re.findall(r"[^\s,;]+", self.text(name)))

    def moment(self, name: str, what: str, project: Project) -> date | int | None:
        """A period of an undated project, and otherwise a day, with or without a time."""
        if project.dated:
            return self.day(name, what)
        if isinstance(period := self.number(name, what), float):
            raise InputError(f"{what} cannot be {period}. Give a whole period.")
        return period

    def task(self, project: Project) -> Task:
        """The chart knows an id as it is printed."""
        wanted = self._fields.get("task", "")
        found = project.task_by_id.get(wanted)
        found = found or next((each for each in project.tasks if printable(each.id) == wanted), None)
        if found is None:
            raise InputError("This plan has no such task. Reload the page.")
        return found

    def resource(self, project: Project) -> Resource:
        wanted = self._fields.get("resource", "")
        for resource in project.resources:
            if wanted in (resource.id, printable(resource.id)):
                return resource
        raise InputError("This plan has no such resource. Reload the page.")


def _day(text: str, what: str) -> date:
    try:
        return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
    except ValueError:
        raise InputError(f'{what} cannot be "{text}". Write a date like 2027-03-01.') from None
