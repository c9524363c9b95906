"""The reading options that work alike in every format."""

import json
import pickle
from datetime import date, datetime

import pytest

import tautplan
from tautplan import InputError
from tests.cli.running import run

YARD = {
    "start": "2027-03-01",
    "resources": {"Crane": 1, "Smith, J": 1, "Van": 1},
    "tasks": [{"id": name, "duration": 2, "demands": {"Crane": 1, "Van": 1}} for name in "ab"],
}


@pytest.fixture
def yard(tmp_path):
    path = tmp_path / "yard.json"
    path.write_text(json.dumps(YARD))
    return path


def levelled(project):
    return [each.name for each in project.resources if each.levelled]


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({"level_resources": ["crane"]}, ["Crane"]),
        ({"level_resources": "Van, Crane"}, ["Crane", "Van"]),
        ({"level_resources": "Smith, J"}, ["Smith, J"]),
        ({"level_resources": []}, []),
        ({"level_resources": "all", "skip_resources": ["Van"]}, ["Crane", "Smith, J"]),
    ],
)
def test_the_choice_of_resources(yard, options, expected):
    assert levelled(tautplan.read(yard, **options)) == expected


def test_an_unknown_resource_is_refused_with_the_known_ones(yard):
    with pytest.raises(InputError, match=r'no resource "Lorry".*Crane'):
        tautplan.read(yard, skip_resources=["Lorry"])


def test_several_files_share_the_choice_although_one_lacks_the_resource(yard, tmp_path):
    other = tmp_path / "other.json"
    other.write_text(json.dumps({**YARD, "resources": {"Saw": 1}, "tasks": [{"id": "a", "duration": 1}]}))
    done = run("solve", yard, other, "--skip-resources", "Crane,Van", "--status-date", "2027-03-08", "--json")
    assert json.loads(done.stdout)["makespan"] == 7
    assert run("solve", yard, other, "--level-resources", "Lorry").exit_code == 2


def test_a_status_date_reschedules_the_work(yard):
    result = tautplan.solve(tautplan.read(yard, status_date=date(2027, 3, 8)), schedules=10)
    assert (result.start, result.finish) == (datetime(2027, 3, 8, 8), datetime(2027, 3, 11, 17))


def test_a_file_without_a_status_date_says_so(yard):
    (warning,) = pickle.loads(pickle.dumps(tautplan.read(yard, status_date="file"))).warnings
    assert (warning.option, "no status date" in warning) == ("status_date", True)


@pytest.mark.parametrize("wrong", ["soon", "5", "2027-03-01T08:00+01:00"])
def test_a_status_date_that_does_not_suit_is_refused(yard, wrong):
    done = run("check", yard, "--status-date", wrong)
    assert done.exit_code == 2 and "status" in done.output
