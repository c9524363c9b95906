"""Small files that each stand for a fault seen in real ones."""

from pathlib import Path

import tautplan
from tautplan.formats.xer import write_result
from tests import mpxj_oracle as mpxj
from tests.formats.xer.build import march, read

CASES = Path(__file__).parent / "cases"


def solved(name, **options):
    return tautplan.solve(tautplan.read(CASES / f"{name}.xer", **options), schedules=100)


def test_only_the_resources_on_the_list_are_levelled():
    result = solved("level-list")
    assert (result.makespan, solved("level-list", level_resources="all").makespan) == (5, 10)
    assert [(each.option, each.resources) for each in result.warnings] == [
        ("level_resources", ("Site costs",))
    ]


def test_the_default_capacity_is_named_as_the_cause_and_the_remedies_work():
    result = solved("capacity-one")
    (warning,) = result.warnings
    assert result.makespan == 60
    assert all(part in warning for part in ("Labourers", "peak 12", "capacities=", "skip_resources="))
    assert solved("capacity-one", capacities={"Labourers": 4}).makespan == 15
    assert solved("capacity-one", skip_resources=["Labourers"]).makespan == 5


def test_a_file_without_date_columns_gets_them():
    result = solved("capacity-one")
    assert read(write_result(result)).task_by_id["A7"].saved_start == result.schedule["A7"].start


def test_an_ss_lag_from_work_out_of_sequence_counts_from_its_rest():
    result = solved("ss-lag-out-of-sequence")
    assert result.schedule["B"].start == march(12)
    theirs = mpxj.read(write_result(result))
    assert mpxj.recalculate(theirs) == {code: result.schedule[code][:2] for code in "PABC"}
    assert not mpxj.overloads(theirs)


def test_an_exception_without_a_date_is_a_warning():
    result = solved("exception-without-date")
    assert result.makespan == 4
    assert "without a date" in result.warnings[0]


def test_a_few_hebrew_words_are_not_greek_and_the_note_shows_them():
    project = tautplan.read(CASES / "short-hebrew.xer")
    assert project.task_by_id["A10"].name == "חפירת יסודות"
    assert all(part in project.notes[-1] for part in ("cp1255", "חפירת", "encoding="))


def test_the_marks_of_the_first_release_give_the_planners_constraints_back():
    project = tautplan.read(CASES / "levelled-by-first-release.xer")
    resumed, late, due = (project.task_by_id[key] for key in ("DEPOT:B30", "YARD:B10", "YARD:B30"))
    assert project.source.levelled and resumed.resume is None and late.just_in_time
    assert (late.start_no_earlier, due.start_no_earlier, due.deadline) == (None, None, march(31))
