import json
import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime

import pytest

import tautplan
from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task
from tautplan.formats.files import open_source
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule
from tests.solvers.skills.random_skills import small_project

KIM, LEE = Resource("kim", skills=["weld", "fit"], rate=5), Resource("lee", skills=["weld"], rate=3)
WELD, FIT = {"weld": 1}, {"fit": 1}


def solved(tasks, resources=(KIM, LEE), links=(), objective="makespan", **settings):
    return tautplan.solve(Project(tasks, resources, links, **settings), objective=objective, schedules=500)


def who(result, task):
    return sorted(each for members in result.schedule[task].assigned.values() for each in members)


def crowd(people, team, tasks=24, **settings):
    rng = random.Random(people)
    resources = [Resource(n, skills=rng.sample(["weld", "fit"], 1 + n % 2)) for n in range(people)]
    needs = {"weld": team - team // 3, "fit": team // 3}
    return Project([Task(n, rng.randint(1, 6), needs=needs) for n in range(tasks)], resources, **settings)


def test_the_versatile_person_is_left_for_what_only_they_can_do():
    result = solved([Task("seam", 3, needs=WELD), Task("rail", 3, needs=FIT)])
    assert (result.status, result.makespan, who(result, "seam")) == ("optimal", 3, ["lee"])


@pytest.mark.parametrize("settings", [{}, {"start": "2027-03-01"}])
@pytest.mark.parametrize(("people", "team"), [(10, 3), (60, 8)])
def test_any_few_of_many_is_easy(people, team, settings):
    project = crowd(people, team, **settings)
    result = tautplan.solve(project, schedules=1500)
    work = sum(task.duration for task in project.tasks)
    assert result.makespan <= work / (people // team) + 1
    assert all(len(set(who(result, task.id))) == team for task in project.tasks)


def test_a_crew_gives_several_units_beside_its_plain_demands():
    crew = Resource("crew", 3, skills="weld")
    tasks = [Task("a", 2, {"crew": 1}, needs={"weld": 3}), Task("b", 2, {"crew": 0.5})]
    result = solved(tasks, [crew, KIM, LEE])
    assert (result.makespan, who(result, "a")) == (2, ["crew", "kim", "lee"])


def test_a_task_waits_for_a_colleague_rather_than_for_a_holiday_to_end():
    calendars = [Calendar("site"), Calendar("away", holidays="2027-03-02..2027-03-19")]
    tasks = [Task("rail", 1, needs=FIT, must_start="2027-03-01"), Task("seam", 3, needs=WELD)]
    result = solved(tasks, [KIM, replace(LEE, calendar="away")], start="2027-03-01", calendars=calendars)
    assert (result.finish, who(result, "seam")) == (datetime(2027, 3, 4, 17), ["kim"])


def test_a_team_works_when_all_its_members_do():
    calendars = [Calendar("site"), *(Calendar(each, each) for each in ("mon-wed", "tue-fri", "sat"))]
    people = [Resource(each.id, skills="weld", calendar=each.id) for each in calendars[1:]]
    result = solved([Task("seam", 3, needs={"weld": 2})], people, start="2027-03-01", calendars=calendars)
    assert result.schedule["seam"][:2] == (datetime(2027, 3, 2, 8), datetime(2027, 3, 9, 17))
    assert result.status == "optimal"


def test_work_that_cannot_move_gets_people_of_its_own():
    tasks = [
        Task("done", 1, needs=WELD, actual_start=0, actual_finish=1),
        Task("begun", 5, needs=WELD, actual_start=0, remaining=3),
        Task("pinned", 2, needs=FIT, must_start=3),
        Task("next", 1, needs=WELD),
    ]
    result = solved(tasks, status_date=2)
    assert [who(result, task.id) for task in tasks] == [[], ["lee"], ["kim"], ["kim"]]
    assert (result.status, result.makespan, result.warnings) == ("optimal", 5, ())


def test_pinned_work_without_enough_people_is_reported_and_proves_nothing_false():
    tasks = [Task(name, 2, needs=WELD, must_start=0) for name in "abc"]
    result = solved(
        [*tasks, Task("paint", 2, needs={"paint": 1})], [KIM, LEE, Resource("pat", skills="paint")]
    )
    assert result.makespan == 2
    assert "is overloaded from 0 to 2" in result.warnings[0]


def test_modes_budgets_and_maximum_lags():
    quick = [Mode(4), Mode(1, {"cash": 1})]
    tasks = [Task("a", modes=quick, needs=FIT), Task("b", modes=quick, needs=WELD), Task("c", 2, needs=FIT)]
    resources = [KIM, LEE, Resource("cash", 1, renewable=False)]
    result = solved(tasks, resources, [Link("a", "c", max_lag=0)])
    assert (result.makespan, result.schedule["a"].mode) == (4, 2)


def test_cost_takes_the_cheaper_person_unless_time_is_dearer():
    tasks = [Task("a", 2, needs=WELD), Task("b", 2, needs=WELD)]
    cheap, quick = (solved(tasks, objective="cost", overhead=each) for each in (1, 3))
    assert (cheap.value, who(cheap, "a") + who(cheap, "b")) == (16, ["lee", "lee"])
    assert (quick.value, quick.makespan) == (22, 2)


def test_late_tasks_and_a_finish_date_keep_their_teams():
    tasks = [Task("a", 3, needs=FIT), Task("b", 1, needs=WELD, as_late_as_possible=True)]
    late = solved(tasks)
    assert (late.schedule["b"].start, who(late, "b")) == (2, ["lee"])
    backward = solved(tasks, start="2027-03-01", finish="2027-03-12")
    assert (backward.start, who(backward, "b")) == (datetime(2027, 3, 10, 8), ["lee"])


def test_people_who_are_never_there_together_make_it_infeasible():
    people = [replace(KIM, changes={3: 0}), replace(LEE, capacity=0, changes={3: 1})]
    result = solved([Task("seam", 1, needs={"weld": 2})], people)
    assert result.status == "infeasible"
    assert "not enough of the skill weld" in result.reason


@pytest.mark.parametrize("settings", [{}, {"start": "2027-03-01"}])
def test_a_result_reads_back_and_is_a_start(tmp_path, settings):
    project = crowd(10, 3, **settings)
    first = tautplan.solve(project, schedules=300)
    first.write(path := tmp_path / "result.json")
    assert json.loads(path.read_text())["tasks"][0]["assigned"]["fit"] == list(
        first.schedule[0].assigned["fit"]
    )
    schedule = read_schedule(open_source(path), project, ReadOptions())
    assert [each.assigned for each in schedule.values()] == [
        each.assigned for each in first.schedule.values()
    ]
    assert tautplan.solve(project, schedules=1, seed=9, start_from=schedule).makespan <= first.makespan


@pytest.mark.parametrize("settings", [{}, {"start": "2027-03-01"}])
def test_the_seed_alone_decides(settings):
    project = replace(
        small_project(3, size=12),
        tasks=[replace(each, due=None) for each in small_project(3, 12).tasks],
        **settings,
    )
    with ThreadPoolExecutor(2) as executor:
        results = [
            tautplan.solve(project, schedules=900, **each)
            for each in ({"threads": 1}, {"threads": 3}, {"executor": executor})
        ]
    assert results[0].rows() == results[1].rows() == results[2].rows()


def test_progress_shows_only_schedules_with_teams():
    seen = []
    result = tautplan.solve(crowd(10, 3), schedules=3000, progress=seen.append)
    lengths = [each.makespan for each in seen if each.makespan is not None]
    assert lengths == sorted(lengths, reverse=True) and lengths[-1] == result.makespan
    assert max(each.lower_bound for each in seen) == result.lower_bound


def test_other_methods_take_few_teams_or_say_why_not():
    with pytest.raises(InputError, match=r"lft cannot honour needs for skills.*Use the method auto"):
        tautplan.solve(crowd(10, 3), method="lft")
    assert "in place of exact" in tautplan.solve(crowd(60, 8), method="exact", schedules=100).warnings[0]
    project = small_project(1)
    result = tautplan.solve(project, method="exact")
    assert (result.status, result.makespan) == ("optimal", tautplan.solve(project).makespan)
