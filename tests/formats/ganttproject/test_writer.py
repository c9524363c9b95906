"""A result is written as an edit that GanttProject's own scheduling would leave in place."""

from dataclasses import replace

import pytest

import tautplan
from tautplan import InputError, WriteWarning
from tautplan.formats.ganttproject import write_project, write_result
from tautplan.model.schedule import work_tasks
from tests.formats.ganttproject.build import SAMPLE, allocation, depend, plan, read, task

CROWDED = plan(
    task(9, 1, 3, task(0, 1, 1, depend(1)) + task(1, 2, 2, depend(4))),
    task(2, 1, 3, complete=1),
    task(3, 1, 2, thirdDate="2027-03-01", thirdDate_constraint=1),
    task(4, 4, 0, meeting="true"),
    allocations="".join(map(allocation, (1, 2, 3))),
)


def level(data, **options):
    return tautplan.solve(read(data, **options), schedules=50)


def dates(result):
    return [result.schedule[each.id][:2] for each in work_tasks(result.project)]


def test_the_dates_hold_without_the_marks_and_a_second_levelling_changes_nothing():
    result = level(CROWDED)
    written = write_result(result)
    as_ganttproject_sees_it = read(written.replace(b"Tautplan", b"Another"))
    assert dates(tautplan.solve(as_ganttproject_sees_it, ignore_resources=True)) == dates(result)
    assert write_result(level(written)) == written != CROWDED


def test_a_levelling_is_taken_back_when_it_is_no_longer_needed():
    written = write_result(level(CROWDED))
    freed = write_result(level(written, skip_resources=["Åsa"]))
    assert read(freed) == read(CROWDED) and b"customproperty" not in freed


def test_a_date_that_the_planner_changed_is_theirs():
    written = write_result(
        level(plan(task(0, 1, 3, complete=1), task(1, 1, 1), allocations=allocation(0) + allocation(1)))
    )
    assert read(written).task_by_id["1"].start_no_earlier.day == 1
    assert (
        read(written.replace(b'start="2027-03-04"', b'start="2027-03-11"'))
        .task_by_id["1"]
        .start_no_earlier.day
        == 11
    )


def test_a_task_that_pauses_is_written_longer_and_read_as_it_was():
    result = level(SAMPLE)
    with pytest.warns(WriteWarning, match='cannot split a task.*3 "Job 3"'):
        written = write_result(result)
    assert read(written).task_by_id["3"].duration == 3
    assert read(written.replace(b"Tautplan", b"Another")).task_by_id["3"].duration == 4
    assert dates(level(written)) == dates(result)


def test_edits_are_written_or_named():
    project = read(CROWDED)
    changes = {"duration": 4, "priority": 900, "weight": 2}
    tasks = [replace(each, **changes) if each.id == "3" else each for each in project.tasks]
    with pytest.warns(WriteWarning, match=r'3 "Job 3" \(weight\)'):
        again = read(write_project(replace(project, tasks=tasks))).task_by_id["3"]
    assert (again.duration, again.priority) == (4, 900)


def test_a_plan_from_elsewhere_is_refused_with_the_remedy(tmp_path):
    with pytest.raises(InputError, match="XML instead"):
        tautplan.write(tautplan.example("house"), tmp_path / "out.gan")
