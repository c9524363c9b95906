"""What `solve` promises for real plans, on cases small enough to work out on paper."""

import re
import subprocess
import sys
from dataclasses import replace
from datetime import datetime

import pytest

from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task, solve
from tautplan.bench.generate_plan import generate_plan
from tautplan.model.project import Source
from tests.random_projects import brute_force_makespan, random_project

CREW = {"crew": 1}


def march(day, hour=8):
    """The first is a Monday."""
    return datetime(2027, 3, day, hour)


def dated(tasks, links=(), resources=None, **settings):
    return Project(tasks, resources or [Resource("crew")], links, start=march(1), **settings)


def dates(result, task):
    return result.schedule[task][:2]


@pytest.mark.parametrize(
    ("link", "start"),
    [
        (Link("a", "b"), march(5)),
        (Link("a", "b", "FS", 2), march(9)),
        (Link("a", "b", "FS", 2, elapsed=True), march(8)),
        (Link("a", "b", "FS", -1), march(4)),
        (Link("a", "b", "SS", 50, percent=True), march(3)),
        (Link("a", "b", "FF", 1), march(4)),
        (Link("a", "b", "SF", 3), march(2)),
    ],
)
def test_each_kind_of_link(link, start):
    assert solve(dated([Task("a", 4), Task("b", 2)], [link])).schedule["b"].start == start


def test_a_paused_task_holds_nothing():
    calendars = [Calendar("office"), Calendar("weekend", {"sat": "08:00-16:00", "sun": "08:00-16:00"})]
    result = solve(
        dated([Task("long", 8, CREW), Task("extra", 2, CREW, calendar="weekend")], calendars=calendars)
    )
    assert (dates(result, "extra"), result.makespan) == ((march(6), march(7, 16)), 8)


def test_a_link_to_a_summarys_finish_delays_one_task_only():
    tasks = [Task("a", 4), Task("phase"), Task("b", 1, parent="phase"), Task("c", 2, parent="phase")]
    result = solve(dated(tasks, [Link("a", "phase", "FF")]))
    assert (result.status, dates(result, "phase")) == ("optimal", (march(1), march(4, 17)))


def test_fewer_missed_deadlines_come_before_less_lateness_and_the_makespan():
    tasks = [Task("big", 3, CREW, deadline=march(2, 17))]
    tasks += [Task(name, 1, CREW, deadline=march(3, 17)) for name in "ab"]
    result = solve(dated(tasks))
    assert (result.status, [each.tasks for each in result.late]) == ("late", [("big",)])


def test_an_overload_among_pinned_tasks_is_theirs():
    pinned = [Task(name, 2, CREW, must_start=march(2)) for name in "ab"]
    result = solve(dated([*pinned, Task("free", 2, CREW)]))
    assert dates(result, "free") == (march(4), march(5, 17))
    assert "pinned" in result.warnings[0]


def test_started_work_continues_and_the_rest_begins_at_the_status_date():
    tasks = [
        Task("done", 2, CREW, actual_start=march(1), actual_finish=march(2, 17)),
        Task("begun", 5, CREW, actual_start=march(3), remaining=2),
        Task("new", 1, CREW),
    ]
    result = solve(dated(tasks, status_date=march(8)))
    assert [dates(result, each.id) for each in tasks] == [
        (march(1), march(2, 17)),
        (march(3), march(9, 17)),
        (march(10), march(10, 17)),
    ]


def test_the_calendars_grow_with_the_schedule():
    rare = Calendar("rare", {"mon": "08:00-12:00"})
    tasks = [Task(str(index), 26, CREW, calendar="rare") for index in range(10)]
    result = solve(dated(tasks, calendars=[Calendar("office"), rare]))
    assert (result.status, result.finish) == ("optimal", datetime(2037, 2, 9, 12))


def test_the_first_milestone_of_a_plan_from_midnight_is_in_the_morning():
    project = Project([Task("go"), Task("a", 1)], links=[("go", "a")], start=march(1).date())
    assert solve(project).schedule["go"].start == march(1)


def test_of_equally_short_schedules_one_that_moves_few_tasks_wins():
    tasks = [Task("long", 20), Task("big", 2, {"crew": 3}), *(Task(name, 2, CREW) for name in "abc")]
    tasks[1] = replace(tasks[1], deadline=march(20))
    for plan_tasks in (tasks, [replace(task, deadline=None) for task in tasks]):
        result = solve(dated(plan_tasks, resources=[Resource("crew", 3)]))
        assert [task for task, place in result.schedule.items() if place != result.unlevelled[task]] == [
            "big"
        ]


def saved_at(task, first_day, last_day):
    return replace(task, saved_start=march(first_day), saved_finish=march(last_day, 17))


def test_saved_dates_stay_if_nothing_is_overloaded():
    result = solve(dated([saved_at(Task("a", 1, CREW), 3, 3)]))
    assert (result.status, dates(result, "a")) == ("feasible", (march(3), march(3, 17)))


def test_saved_dates_that_miss_a_deadline_needlessly_do_not_stay():
    assert solve(dated([saved_at(Task("a", 1, CREW, deadline=march(2)), 3, 3)])).status == "optimal"


def test_a_levelled_plan_changes_only_for_a_better_one():
    short, long = Task("short", 1, CREW), Task("long", 3, CREW)
    assert solve(dated([saved_at(long, 1, 3), saved_at(short, 4, 4)])).schedule["short"].start == march(4)
    assert solve(dated([saved_at(long, 1, 3), saved_at(short, 5, 5)])).makespan == 4


def test_the_dates_of_an_earlier_levelling_give_way_to_an_earlier_finish_or_less_lateness():
    levelled = Source("plan.xml", b"", levelled=True)
    assert solve(dated([saved_at(Task("a", 1, CREW), 3, 3)], source=levelled)).makespan == 1
    deadline, other = Task("due", 2, CREW, deadline=march(1, 17)), Task("other", 2, CREW)
    result = solve(dated([saved_at(other, 1, 2), saved_at(deadline, 3, 4)], source=levelled))
    assert dates(result, "due") == (march(1), march(2, 17))
    slack = [saved_at(Task("long", 4), 1, 4), saved_at(other, 2, 3)]
    assert dates(solve(dated(slack, source=levelled)), "other") == (march(2), march(3, 17))


@pytest.mark.parametrize("method", ["auto", "lft", "wcs", "grasp"])
@pytest.mark.parametrize("seed", range(6))
def test_a_plan_in_one_calendar_is_the_classic_problem(method, seed):
    classic = random_project(seed, tasks=6, resources=2, longest=5)
    result = solve(replace(classic, start=march(1)), method=method, schedules=2000)
    best = brute_force_makespan(classic)
    assert result.lower_bound <= best <= result.makespan
    assert method != "auto" or result.makespan == best


@pytest.mark.parametrize(
    ("project", "feature"),
    [
        (dated([Task("a", 1, deadline=march(9))]), "deadlines"),
        (dated([Task("a", 1), Task("b", 1)], [Link("a", "b", "SS")]), "links other than finish-to-start"),
        (dated([Task("a", 1), Task("b", 1, elapsed=True)]), "more than one calendar"),
        (Project([Task("a", modes=[Mode(1), Mode(2)])], status_date=1), "modes"),
    ],
)
def test_grasp_refuses_by_name(project, feature):
    with pytest.raises(InputError, match=f"grasp cannot honour .*{feature}"):
        solve(project, method="grasp")


LEAVING = [Resource("crew", changes={march(4): 0})]
MODES = [Mode(1, {"money": 5}), Mode(3, {"money": 2})]


@pytest.mark.parametrize(
    ("project", "reason"),
    [
        (dated([Task("a", 4, CREW)], resources=LEAVING), "Task a never finds room.*crew"),
        (dated([Task(name, 2, CREW) for name in "ab"], resources=LEAVING), "crew has more work"),
        (
            dated(
                [Task(name, modes=MODES) for name in "ab"], resources=[Resource("money", 3, renewable=False)]
            ),
            "cheapest modes the tasks use 4 of money",
        ),
        (
            dated([Task(name, 2) for name in "abc"], [("a", "b"), ("b", "c"), Link("a", "c", max_lag=1)]),
            "cycle a -> b -> c -> a",
        ),
        (
            dated(
                [Task("a", 1, must_start=march(1)), Task("b", 1, start_no_earlier=march(9))],
                [Link("a", "b", max_lag=1)],
            ),
            "maximum lag from a to b cannot hold",
        ),
    ],
)
def test_no_schedule_comes_with_its_reason(project, reason):
    result = solve(project)
    assert result.status == "infeasible"
    assert re.search(reason, result.reason)


def test_calendars_with_no_common_time_are_named():
    calendars = [Calendar("office"), Calendar("weekend", {"sat": "08:00-16:00"})]
    tasks, crew = [Task("a", 1, CREW, calendar="office")], Resource("crew", calendar="weekend")
    with pytest.raises(InputError, match=r"Task a .* calendars office and weekend"):
        solve(dated(tasks, resources=[crew], calendars=calendars))


def test_a_maximum_lag_moves_its_predecessor_past_the_weekend():
    tasks = [Task("pour", 1, start_no_earlier=march(5)), Task("finish", 1)]
    result = solve(dated(tasks, [Link("pour", "finish", max_lag=0.25, elapsed=True)]))
    assert result.status == "optimal"
    assert (result.schedule["finish"].start - result.schedule["pour"].finish).total_seconds() <= 6 * 3600


def test_each_mode_has_the_calendar_of_its_resources():
    calendars = [Calendar("office"), Calendar("fridays", {"fri": "08:00-16:00"})]
    people = [Resource("kim", calendar="fridays"), Resource("lee")]
    task = Task("a", modes=[Mode(1, {"kim": 1}), Mode(3, {"lee": 1})])
    result = solve(dated([task], resources=people, calendars=calendars))
    assert (result.status, result.schedule["a"].mode, result.finish) == ("optimal", 2, march(3, 17))


def test_a_counted_search_gives_one_result_on_any_number_of_threads():
    project = generate_plan(300, 8, years=1)
    one, three = (solve(project, schedules=600, threads=threads) for threads in (1, 3))
    assert one.schedule == three.schedule
    assert one.makespan < solve(project, method="lft", schedules=1).makespan


def test_a_plain_plan_loads_no_code_for_modes_or_maximum_lags():
    code = """
import sys, tautplan
from tautplan.bench.generate_plan import generate_plan
tautplan.solve(generate_plan(50, 3, 0.3), schedules=5)
print([name for name in sys.modules if name.endswith(("plan.modes", "plan.max_lags"))])
"""
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "[]\n"
