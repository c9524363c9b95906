"""The example projects that come with the package."""

from pathlib import Path
from typing import NamedTuple

from tautplan.errors import InputError
from tautplan.formats.files import read_source
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Project, Source


class Example(NamedTuple):
    """A sample project that comes with the package."""

    file: str
    about: str


EXAMPLES = {
    "house": Example("house.json", "Building a house: phases, crews, holidays and lags, in real dates."),
    "small": Example("small.json", "Ten tasks and two resources, in periods."),
    "launch": Example("launch.csv", "A product launch as a spreadsheet's task list."),
    "overhaul": Example("overhaul.json", "A pump station's overhaul, with modes and a budget."),
}


def example(name: str = "house") -> Project:
    """One of the example projects: "house", "small", "launch" or "overhaul"."""
    return read_source(example_source(name), ReadOptions())


def example_source(name: str) -> Source:
    if name not in EXAMPLES:
        raise InputError(f'There is no example "{name}"; use one of {", ".join(EXAMPLES)}.')
    file = EXAMPLES[name].file
    return Source(file, Path(__file__).with_name(file).read_bytes(), path=f"example:{name}")
