"""Each parser, with the samples that its inputs are mutated from."""

import io
import tempfile
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import xlsxwriter

import tautplan
from tautplan.formats.files import read_source
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule
from tautplan.model.project import Source
from tautplan.model.schedule import saved_schedule
from tests.formats.ganttproject.build import SAMPLE as GANTTPROJECT_SAMPLE
from tests.formats.mspdi.test_mutations import SAMPLE as XML_SAMPLE
from tests.formats.xer.build import depot, in_progress

ROOT = Path(__file__).parent.parent
FINDINGS = ROOT / "fuzz" / "findings"
SAMPLES = ("fuzz/samples", "tests/formats/samples", "src/tautplan/examples")
_WORKING_WEEK = ReadOptions(start=date(2027, 3, 1), workdays="mon-fri")


class Target(NamedTuple):
    extension: str
    seeds: Callable[[], list[bytes]]
    parse: Callable[[Source], object]

    def run(self, data):
        """Raises only if the parser does something other than succeed or refuse."""
        with suppress(tautplan.InputError):
            self.parse(Source(f"input{self.extension}", data))


def parse_project(source, options=ReadOptions()):  # noqa: B008
    """Checking the saved dates shows that what was accepted can be used."""
    project = read_source(source, options)
    if (schedule := saved_schedule(project)) is not None:
        tautplan.check(project, schedule)


def parse_task_list(source):
    with suppress(tautplan.InputError):
        parse_project(source, _WORKING_WEEK)
    parse_project(source)


def parse_schedule(source):
    for project in _scheduled_projects():
        with suppress(tautplan.InputError):
            tautplan.check(project, read_schedule(source, project, ReadOptions()))


@cache
def _scheduled_projects():
    return [tautplan.read(ROOT / "src/tautplan/examples/overhaul.json"), in_progress().read()]


def samples(pattern):
    return [path.read_bytes() for folder in SAMPLES for path in sorted((ROOT / folder).glob(pattern))]


def written(extension, *projects):
    """Our own projects, as one of our writers saves them."""
    with tempfile.TemporaryDirectory() as folder:
        paths = [Path(folder) / f"{index}{extension}" for index in range(len(projects))]
        for project, path in zip(projects, paths, strict=True):
            tautplan.write(project, path)
        return [path.read_bytes() for path in paths]


def plans(extension):
    return written(extension, depot().read(), in_progress().read())


def workbook():
    """Typed and formatted cells, a title, indents, and capacities on a second sheet."""
    data = io.BytesIO()
    with xlsxwriter.Workbook(data, {"in_memory": True, "default_date_format": "yyyy-mm-dd"}) as book:
        tasks, resources = book.add_worksheet("Tasks"), book.add_worksheet("Resources")
        tasks.merge_range("A1:G1", "Depot")
        tasks.write_row("A2", ["ID", "Name", "Duration", "Predecessors", "Resources", "Start", "% Complete"])
        tasks.write_row("A3", [1, "Site"])
        tasks.write_row("A4", [2, "Dig", 2.5, None, "Crew[2]", date(2027, 3, 1)])
        tasks.write_row("A5", [3, "Pour", "1 wk", "2SS+1d", "Crew;Crane", date(2027, 3, 8)])
        tasks.write_row("A6", [4, "Done", 0, 3])
        tasks.write("B4", "Dig", book.add_format({"indent": 1}))
        tasks.write("G4", 0.5, book.add_format({"num_format": "0%"}))
        for row, cells in enumerate([("Resource", "Capacity"), ("Crew", 2), ("Crane", 1)]):
            resources.write_row(row, 0, cells)
    return data.getvalue()


def json_projects():
    files = samples("*.json")
    return [data for data in files if b'"duration"' in data and len(data) < 5000] + plans(".json")


TARGETS = {
    "psplib": Target(".sm", partial(samples, "*.sm"), parse_project),
    "multi-mode": Target(".mm", lambda: written(".mm", _scheduled_projects()[0]), parse_project),
    "patterson": Target(".rcp", partial(samples, "*.rcp"), parse_project),
    "progen": Target(".sch", partial(samples, "*.sch"), parse_project),
    "job-shop": Target(".jsp", partial(samples, "*.jsp"), parse_project),
    "flexible-job-shop": Target(".fjs", partial(samples, "*.fjs"), parse_project),
    "mplib": Target(".rcmp", partial(samples, "*.rcmp"), parse_project),
    "mspsp": Target(".dzn", partial(samples, "*.dzn"), parse_project),
    "json": Target(".json", json_projects, parse_project),
    "schedule": Target(".json", partial(samples, "schedule-*.json"), parse_schedule),
    "csv": Target(".csv", partial(samples, "*.csv"), parse_task_list),
    "xlsx": Target(".xlsx", lambda: [workbook()], parse_task_list),
    "xml": Target(".xml", lambda: [XML_SAMPLE.encode(), *plans(".xml")], parse_project),
    "ganttproject": Target(".gan", lambda: [GANTTPROJECT_SAMPLE], parse_project),
    "p6-xml": Target(".pmxml", partial(samples, "*.pmxml"), parse_project),
    "xer": Target(".xer", lambda: [depot(",").data(), in_progress().data()], parse_project),
}
