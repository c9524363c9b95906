"""P6 XML gives the project that the same plan gives as XER."""

from dataclasses import replace
from pathlib import Path

import pytest

import tautplan
from tautplan import InputError
from tautplan.formats.files import read_source
from tautplan.formats.options import ReadOptions
from tautplan.model.project import Source
from tautplan.model.schedule import work_tasks
from tests import mpxj_oracle as mpxj
from tests.formats.xer.build import depot, in_progress, march

EMPTY_FIRST = Path(__file__).parent / "cases" / "p6-empty-first.xml"


def read(data):
    return read_source(Source("plan.xml", data), ReadOptions())


def converted(xer):
    stream = mpxj.java("java.io.ByteArrayOutputStream")()
    plans = mpxj.java("java.util.ArrayList")(mpxj.read_all(xer))
    mpxj.java("org.mpxj.primavera.PrimaveraPMFileWriter")().write(plans, stream)
    return bytes(stream.toByteArray())


def test_an_empty_first_project_is_passed_over():
    assert tautplan.solve(tautplan.read(EMPTY_FIRST)).finish == march(5, 16)


@pytest.mark.parametrize("plan", [depot(), in_progress()], ids=["depot", "in progress"])
def test_mpxjs_conversion_of_an_xer_gives_the_same_plan(plan):
    ours, theirs = plan.read(), read(converted(plan.data()))

    def parts(project):
        tasks = [
            replace(each, saved_start=None, saved_finish=None, parent=None) for each in work_tasks(project)
        ]
        limits = [(each.id, each.capacity, each.changes) for each in project.resources]
        unlevelled = tautplan.solve(project, ignore_resources=True).schedule
        return tasks, set(project.links), limits, [unlevelled[each.id] for each in tasks]

    assert parts(theirs) == parts(ours)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("Task Dependent", "Job", 'Line 8: Activity/Type "Job" is not known; use one of Task dependent'),
        ("<RemainingDuration>40", "<RemainingDuration>long", "Line 8: Activity/RemainingDuration"),
    ],
)
def test_a_bad_value_is_named_as_the_xml_has_it(old, new, message):
    with pytest.raises(InputError, match=message):
        read(EMPTY_FIRST.read_text().replace(old, new).encode())


def test_it_is_not_written_as_xer(tmp_path):
    with pytest.raises(InputError, match="XML instead"):
        tautplan.write(tautplan.read(EMPTY_FIRST), tmp_path / "out.xer")
