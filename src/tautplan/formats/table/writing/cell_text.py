"""A project's durations, links, demands and dates, spelled so that they read back the same."""

import re
from collections import Counter
from collections.abc import Mapping
from datetime import datetime, time, timedelta

from tautplan.formats.table.sheets.cells import Cell
from tautplan.formats.table.values.lists import name_key, quote, spell_name
from tautplan.formats.table.values.numbers import spell_number
from tautplan.model.link import Link
from tautplan.model.project import Project
from tautplan.model.task import Task
from tautplan.model.values import Moment

_PLAIN_ID = re.compile(r"\w[\w.-]*")


class CellText:
    """The spellings for one project."""

    def __init__(self, project: Project) -> None:
        self._project = project
        counts = Counter(name_key(resource.name) for resource in project.resources)
        self.resource_names = {
            each.id: each.name if counts[name_key(each.name)] == 1 else f"{each.name} #{each.id}"
            for each in project.resources
        }
        """A table knows a resource by its name, so equal names get their ids."""

    def duration(self, amount: float | None, elapsed: bool = False) -> Cell:
        if amount is None:
            return ""
        return f"{spell_number(amount)} edays" if elapsed and self._project.dated else amount

    def pauses(self, task: Task) -> str:
        return "; ".join(f"{spell_number(rest)} after {spell_number(after)}" for after, rest in task.pauses)

    def demands(self, demands: Mapping[str, float]) -> str:
        return ";".join(self.units(resource, units) for resource, units in demands.items())

    def units(self, resource: str, units: float | None) -> str:
        return with_units(self.resource_names[resource], units)

    def contours(self, task: Task) -> str:
        return "; ".join(
            f"{self.units(resource, units)} from {spell_number(start)} to {spell_number(finish)}"
            for resource, stretches in task.contours.items()
            for start, finish, units in stretches
        )

    def modes(self, task: Task) -> str:
        def length(amount: float) -> str:
            return str(self.duration(amount, True)) if task.elapsed else spell_number(amount)

        modes = (f"{length(mode.duration)}: {self.demands(mode.demands)}" for mode in task.modes)
        return " | ".join(map(str.strip, modes))

    def link(self, link: Link) -> str:
        task = link.predecessor if _PLAIN_ID.fullmatch(link.predecessor) else quote(link.predecessor)
        if (link.type, link.lag, link.max_lag) == ("FS", 0, None):
            return task
        lag = f"{'+' * (link.lag > 0)}{self._lag(link, link.lag)}" if link.lag else ""
        lag = " any" if link.lag is None else lag
        most = "" if link.max_lag is None else f" max {self._lag(link, link.max_lag)}"
        return f"{task}{'' if task[-1].isdigit() else ' '}{link.type}{lag}{most}"

    def _lag(self, link: Link, amount: float) -> str:
        elapsed = "e" * (link.elapsed and self._project.dated)
        return spell_number(amount) + (f"{elapsed}%" if link.percent else f"{elapsed}d" * self._project.dated)


def with_units(name: str, units: float | None) -> str:
    return spell_name(name) + f"[{'unlimited' if units is None else spell_number(units)}]" * (units != 1)


def moment_cell(moment: Moment | None, end: bool = False) -> Cell:
    """A bare date means its first minute, or as a finish its end. So midnight is written as a date."""
    if isinstance(moment, datetime) and moment.time() == time():
        return moment.date() - timedelta(end)
    return "" if moment is None else moment
