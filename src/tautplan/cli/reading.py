"""The flags of every command that reads a project, and the summary of what was read."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated, Any, cast

import typer

from tautplan.cli.output import tell, warn
from tautplan.errors import InputError
from tautplan.examples import example_source
from tautplan.formats.files import open_source, read_sources
from tautplan.formats.options import FROM_FILE, ReadOptions
from tautplan.model.project import Project, Source
from tautplan.wording import counted

File = Annotated[
    str, typer.Argument(metavar="FILE", help="A plan, a task list, a benchmark instance, or example:NAME.")
]
Files = Annotated[
    list[str],
    typer.Argument(
        metavar="FILE",
        help="A plan, a task list, a benchmark instance, or example:NAME. Several share resources by name.",
    ),
]
DateOrder = StrEnum("DateOrder", "dmy mdy ymd")
Decimal = StrEnum("Decimal", {"point": ".", "comma": ","})


def _flag(metavar: str | None, text: str, panel: str = "Reading task lists") -> Any:
    return typer.Option(metavar=metavar, help=text, rich_help_panel=panel)


@dataclass(frozen=True)
class ReadFlags:
    capacity: Annotated[
        list[str] | None, _flag("NAME=N", 'Set a capacity, or make it "unlimited". Repeatable.', "Reading")
    ] = None
    encoding: Annotated[str | None, _flag("NAME", "The file's code page, such as cp1252.", "Reading")] = None
    level_manual: Annotated[
        bool,
        typer.Option("--level-manual", help="Let manually scheduled tasks move.", rich_help_panel="Reading"),
    ] = False
    status_date: Annotated[
        str | None,
        _flag("DATE", 'Reschedule unstarted work from this date, or from that in the "file".', "Reading"),
    ] = None
    level_resources: Annotated[
        list[str] | None, _flag("NAME", 'Level only these resources, or "all". Repeatable.', "Reading")
    ] = None
    skip_resources: Annotated[
        list[str] | None, _flag("NAME", "Do not level these resources. Repeatable.", "Reading")
    ] = None
    start: Annotated[str | None, _flag("DATE", "The project's start, such as 2027-03-01.")] = None
    workdays: Annotated[str | None, _flag("DAYS", "Such as mon-fri, sun-thu or mon,wed,fri.")] = None
    holiday: Annotated[list[str] | None, _flag("DATE", "A day without work. Repeatable.")] = None
    column: Annotated[list[str] | None, _flag("ROLE=COLUMN", "Say what a column holds. Repeatable.")] = None
    date_order: Annotated[DateOrder | None, _flag(None, "How to read a date such as 01/02/2027.")] = None
    decimal: Annotated[Decimal | None, _flag(None, "How to read a number such as 1,250.")] = None
    sheet: Annotated[str | None, _flag("NAME", "The workbook's sheet that holds the tasks.")] = None

    def options(self) -> ReadOptions:
        # A resource's name and a column's header may hold "=" themselves.
        capacities = _pairs([text.rpartition("=") for text in self.capacity or ()], "--capacity", "NAME=N")
        return ReadOptions(
            capacities={name: _units(name, text) for name, text in capacities.items()},
            encoding=self.encoding,
            level_manual=self.level_manual,
            status_date=None if self.status_date is None else _status_date(self.status_date),
            level_resources=self.level_resources or None,
            skip_resources=self.skip_resources or (),
            start=None if self.start is None else _day(self.start, "--start"),
            workdays=self.workdays,
            holidays=[_day(day, "--holiday") for text in self.holiday or () for day in text.split(",")],
            columns=_pairs([text.partition("=") for text in self.column or ()], "--column", "ROLE=COLUMN"),
            date_order=cast(Any, self.date_order and self.date_order.value),
            decimal=cast(Any, self.decimal and self.decimal.value),
            sheet=self.sheet,
        )

    def read(self, *files: str) -> Project:
        """Read one project, or several as one, and say on standard error what was understood."""
        project = read_sources([source_of(file) for file in files], self.options())
        tell(f"Read {', '.join(files)}: {_counts(project)}.", "dim")
        for note in project.notes:
            tell(f"  {note}", "dim")
        warn(project.warnings)
        return project


def source_of(file: str) -> Source:
    if file.startswith("example:"):
        return example_source(file.removeprefix("example:"))
    return open_source(Path(file))


def _counts(project: Project) -> str:
    summaries = len(project.children)
    parts = [counted(len(project.tasks) - summaries, "task")]
    if summaries:
        parts[0] += f" under {counted(summaries, 'summary')}"
    parts += [counted(len(project.links), "link"), counted(len(project.resources), "resource")]
    if project.dated:
        parts.append(counted(len(project.calendars) or 1, "calendar"))
    return ", ".join(parts)


def _pairs(parts: Sequence[tuple[str, str, str]], flag: str, form: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for key, equals, value in parts:
        if not (key.strip() and equals):
            raise InputError(f'{flag} "{key}{equals}{value}" cannot be read; write {flag} {form}.')
        if pairs.setdefault(key.strip(), value.strip()) != value.strip():
            raise InputError(f'{flag} is given twice for "{key}"; keep one.')
    return pairs


def _units(name: str, text: str) -> float | None:
    if text.lower() == "unlimited":
        return None
    try:
        return float(text[:-1]) / 100 if text.endswith("%") else float(text)
    except ValueError:
        raise InputError(
            f'--capacity "{name}={text}" cannot be read; give units such as 2, 1.5 or 150%, or "unlimited".'
        ) from None


def _day(text: str, flag: str) -> date:
    try:
        return date.fromisoformat(text.strip())
    except ValueError:
        raise InputError(f'{flag} "{text}" cannot be read; write the date like 2027-03-01.') from None


def _status_date(text: str) -> datetime | int | str:
    """The file's own, a period, or a date with or without a time."""
    if (text := text.strip()).lower() == FROM_FILE:
        return FROM_FILE
    try:
        return int(text) if text.isdecimal() else datetime.fromisoformat(text)
    except ValueError:
        raise InputError(
            f'--status-date "{text}" cannot be read; write it like 2027-03-01 or "2027-03-01 17:00", '
            f'or give "{FROM_FILE}" for the file\'s own.'
        ) from None
