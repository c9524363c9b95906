"""MS Project's own rules for dates: manual and inactive tasks, free time, and scheduling from the finish."""

from pathlib import Path

import pytest

import tautplan
from tautplan import Link
from tautplan.formats.mspdi import write_result
from tautplan.model.schedule import work_tasks
from tests import mpxj_oracle
from tests.formats.mspdi.plans import after, assign, at, fields, level, plan, read, resource, said, tag, task

CREW = [resource(1, "Crew")]


def on(first, last):
    return {"Start": at(first), "Finish": at(last, 17)}


def keeps_its_dates(project):
    schedule = tautplan.solve(project, ignore_resources=True).schedule
    return all(schedule[task.id][:2] == (task.saved_start, task.saved_finish) for task in work_tasks(project))


def test_a_link_into_an_outer_summary_stops_at_a_manual_one():
    tasks = [
        task(1, 2, **on(3, 4)),
        task(2, 3, after(1), **on(4, 5)),
        task(3, OutlineLevel=2, **on(5, 5)),
        task(4, OutlineLevel=2, Manual=1, **on(4, 4)),
        task(5, OutlineLevel=3, **on(4, 4)),
    ]
    project = read(plan(tasks))
    assert project.links == (Link("1", "3"),)
    assert said(project.warnings, "manual summary")
    assert keeps_its_dates(project)


def test_a_demand_above_capacity_under_a_manual_summary_is_no_refusal():
    tasks = [task(1, Manual=1, **on(3, 3)), task(2, OutlineLevel=2, **on(3, 3))]
    project = read(plan(tasks, [resource(1, "Crew", MaxUnits=2)], [assign(2, 1, Units=3)]))
    assert project.tasks[1].demands == {"1": 2}


def test_a_successor_waits_for_a_manual_summarys_own_finish_and_for_its_tasks():
    tasks = [
        task(1, Manual=1, **on(3, 5)),
        task(2, OutlineLevel=2, **on(3, 3)),
        task(3, 1, after(1), **on(6, 6)),
    ]
    assert keeps_its_dates(read(plan(tasks)))
    data = level(plan([*tasks, task(4, 5, Priority=1000, **on(3, 7))], CREW, [assign(2, 1), assign(4, 1)]))
    assert fields(data, "Task", 3)["ConstraintDate"] == at(11).isoformat()
    assert fields(data, "Task", 1)["Finish"] == at(5, 17).isoformat()
    assert level(data) == data


@pytest.mark.parametrize(
    ("last", "links"), [(on(5, 5), (Link("1", "4"),)), (on(3, 3), ())], ids=["2013", "2010"]
)
def test_a_chain_runs_through_inactive_tasks_if_the_saved_dates_say_so(last, links):
    idle = [task(uid, 1, after(uid - 1), Active=0) for uid in (2, 3)]
    assert read(plan([task(1, 2, **on(3, 4)), *idle, task(4, 1, after(3), **last)])).links == links


@pytest.mark.parametrize(
    "tasks",
    [
        [task(1, 2, Manual=1, **on(8, 10))],
        [task(1, Duration="PT0H30M0S", Manual=1, Start=at(3, 12), Finish=at(3, 12, 30))],
        [task(1, 0, Start=at(2), Finish=at(2)), task(2, 1, after(1), **on(3, 3))],
    ],
    ids=["a Saturday", "the lunch break", "a milestone at the start"],
)
def test_what_ms_project_leaves_in_free_time_stays_there(tasks):
    assert keeps_its_dates(read(plan(tasks, StartDate=at(2))))


def test_a_latest_start_pulls_a_task_and_its_successor_before_the_start_of_the_plan():
    tasks = [task(1, ConstraintType=5, ConstraintDate=at(4), **on(4, 4)), task(2, 1, after(1), **on(5, 5))]
    assert keeps_its_dates(read(plan([*tasks, task(3, **on(10, 10))], StartDate=at(10))))


def test_a_task_that_waits_for_another_project_keeps_its_start():
    link = tag("PredecessorLink", PredecessorUID=77, CrossProject=1)
    project = read(plan([task(1, 1, link, **on(12, 12))]))
    assert said(project.warnings, "another project")
    assert keeps_its_dates(project)


def test_days_without_times_are_whole_working_days():
    days = [{"Start": at(first, 0), "Finish": at(last, 0)} for first, last in ((3, 4), (4, 4), (5, 5))]
    project = read(
        plan([task(1, 2, **days[0]), task(2, 0, after(1), **days[1]), task(3, 1, after(2), **days[2])])
    )
    assert [each.saved_finish for each in project.tasks] == [at(4, 17), at(4, 17), at(5, 17)]
    assert keeps_its_dates(project)


def test_can_level_counts_unless_every_resource_has_no():
    def levelled(*flags, **options):
        crew = [resource(uid, f"R{uid}", CanLevel=flag) for uid, flag in enumerate(flags, 1)]
        return [each.levelled for each in read(plan([task(1)], crew), **options).resources]

    assert levelled(1, 0) == [True, False]
    assert levelled(0, 0) == levelled(1, 0, level_resources="all") == [True, True]


def test_levelling_from_the_finish_moves_the_start_and_the_file_keeps_its_direction():
    tasks = [task(uid, 2, ConstraintType=1, **on(13, 14)) for uid in (1, 2)]
    tasks.append(task(3, 1, ConstraintType=1, **on(14, 14)))
    dates = {"ScheduleFromStart": 0, "StartDate": at(13), "FinishDate": at(14, 17)}
    result = tautplan.solve(read(plan(tasks, CREW, [assign(1, 1), assign(2, 1)], **dates)))
    assert (result.start, result.finish, result.schedule["3"].start) == (at(11), at(14, 17), at(14))
    data = write_result(result)
    again = read(data)
    assert (again.start, again.finish) == (at(11), at(14, 17))
    assert all(each.as_late_as_possible and each.deadline is None for each in again.tasks)
    kinds = {
        fields(data, "Task", uid)["Finish"]: fields(data, "Task", uid)["ConstraintType"] for uid in (1, 2)
    }
    assert kinds == {at(12, 17).isoformat(): "7", at(14, 17).isoformat(): "1"}
    assert not mpxj_oracle.overloads(mpxj_oracle.read(data))
    assert level(data) == data


def test_a_late_task_that_a_resource_keeps_early_is_constrained_and_lifted_again():
    tasks = [task(1, 1, ConstraintType=1), task(2, 2, ConstraintType=2, ConstraintDate=at(6))]
    data = level(plan(tasks, CREW, [assign(1, 1), assign(2, 1)]))
    assert fields(data, "Task", 1)["ConstraintDate"] == at(5).isoformat()
    assert read(data).tasks[0].as_late_as_possible


def test_a_file_that_the_first_release_levelled_opens_with_its_marks():
    data = (Path(__file__).parent / "samples" / "levelled-by-first-release.xml").read_bytes()
    project = read(data)
    own = [(each.start_no_earlier, each.deadline) for each in project.tasks]
    assert own == [(None, None), (None, at(20, 17)), (at(4), None), (None, None)]
    assert level(data) == data
    assert tautplan.solve(read(data, capacities={"Crew": 3})).finish == at(5, 17)


@pytest.mark.parametrize("in_percent", [19, 20, 52])
def test_a_duration_in_percent_is_the_time_between_the_saved_dates(in_percent):
    saved = {"Start": at(6), "Finish": at(10, 17), "Duration": "PT5H0M0S", "DurationFormat": in_percent}
    xml = plan(
        [task(uid, **saved) for uid in (1, 2)],
        [resource(1, "Ann")],
        [assign(uid, 1, Work="PT5H0M0S") for uid in (1, 2)],
    )
    project = read(xml)
    first = project.tasks[0]
    assert (first.duration, first.elapsed, first.demands) == (3, False, {"1": 1})
    assert not (first.pauses or first.contours) and said(project.notes, "in percent")
    written = fields(level(xml), "Task", 1)
    assert (written["Duration"], written["DurationFormat"]) == ("PT24H0M0S", "7")
