import random
import warnings
from dataclasses import replace
from datetime import date, datetime

import pytest

import tautplan
from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task
from tautplan.formats.mspdi import write_project, write_result
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule
from tautplan.formats.write_warning import WriteWarning
from tautplan.model.project import Source
from tests import mpxj_oracle
from tests.formats.mspdi.plans import at, read, said

CALENDARS = [
    Calendar("office", holidays=[date(2025, 3, 12)], exceptions={date(2025, 3, 15): ["09:00-13:00"]}),
    Calendar("short", dict.fromkeys(("mon", "tue", "wed", "thu"), ("07:00-15:00",))),
    Calendar(
        "long", dict.fromkeys(("mon", "wed", "thu", "sat"), ("10:00-02:00",)), holidays=[date(2025, 3, 6)]
    ),
]


def random_plan(seed):
    """Even seeds mix calendars and elapsed lags, and odd ones have milestones.

    What docs/ms-project.md lists as MPXJ's own ways is left out.
    """
    pick, mixed = random.Random(seed), seed % 2 == 0
    calendars = [None, None, *(each.id for each in CALENDARS if mixed)]
    crews = [
        Resource(str(uid), pick.choice([1, 1.5, 2]), calendar=pick.choice(calendars)) for uid in (1, 2, 3)
    ]
    tasks, links = [Task("100"), Task("200")], [Link("100", "200", lag=0 if mixed else 1)]
    for uid in range(1, 15):
        dates = pick.choice(
            [{}, {}, {}, {"start_no_earlier": at(17 + uid % 5)}, {"finish_no_earlier": at(20, 12)}]
        )
        demands = {crew.id: pick.choice([0.5, 1]) for crew in pick.sample(crews, pick.randint(0, 2))}
        parent = "100" if uid < 4 else "200" if uid > 11 else None
        own = {"parent": parent, "calendar": pick.choice([None, None, *calendars]), **dates}
        tasks.append(Task(str(uid), pick.choice([0.25 if mixed else 0, 0.5, 1, 2, 3]), demands, **own))
        for before in pick.sample(range(1, uid), min(uid - 1, pick.randint(0, 2))):
            kind = pick.choice(["FS", "FS", "SS", "FF", "SF"])
            lag = pick.choice([{}, {}, {"lag": 1}, {"lag": -0.5}, {"lag": 2, "elapsed": mixed}])
            plain = (mixed and kind[1] == "F") or (not tasks[-1].duration and lag.get("lag", 0) < 0)
            links.append(Link(str(before), str(uid), kind, **({} if plain else lag)))
    return Project(tasks, crews, links, start=at(3), calendars=CALENDARS)


def written(write, what):
    with warnings.catch_warnings(record=True, action="always", category=WriteWarning) as caught:
        return write(what), [str(each.message) for each in caught]


def dates(result):
    return {key: place[:2] for key, place in result.schedule.items() if key not in result.project.children}


@pytest.mark.parametrize("seed", range(20))
def test_mpxj_finds_no_overload_in_a_random_plan_and_keeps_its_dates(seed):
    result = tautplan.solve(random_plan(seed), schedules=50)
    data, _ = written(write_result, result)
    theirs = mpxj_oracle.read(data)
    assert mpxj_oracle.dates(theirs) == dates(result)
    assert not mpxj_oracle.overloads(theirs)
    assert mpxj_oracle.recalculate(theirs) == dates(result)
    assert dates(tautplan.solve(read(data), schedules=50)) == dates(result)


def test_what_is_written_reads_back_the_same():
    tasks = [
        Task("9", name='Shell <&> "one"', deadline=at(28, 17)),
        Task("1", 2, {"1": 1.5}, parent="9", actual_start=at(3), actual_finish=at(4, 17)),
        Task("2", 4, {"1": 1}, parent="9", actual_start=at(5), remaining=3, resume=at(10)),
        Task("3", 2, elapsed=True, start_no_later=at(25)),
        Task("4", 1, {"1": 1}, calendar="2", must_start=at(24)),
    ]
    links = [Link("1", "2"), Link("2", "3", "SS", 50, percent=True), Link("9", "4", "FS", 1.5, elapsed=True)]
    crew = Resource("1", 2, name="Crew", calendar="1", changes={at(17, 0): 0, at(19, 0): 3})
    calendars = [replace(each, id=str(uid)) for uid, each in enumerate(CALENDARS[:2], 1)]
    project = Project(tasks, [crew], links, start=at(3), calendars=calendars, status_date=at(7, 17), name="P")
    data, messages = written(write_project, project)
    again = read(data, status_date="file")
    unsaved = [replace(each, saved_start=None, saved_finish=None) for each in again.tasks]
    assert replace(again, tasks=unsaved) == project
    assert not messages


def test_an_undated_project_gets_a_day_a_period_and_its_chosen_modes():
    modes = [Mode(5, {"crew": 1}), Mode(6, {"cash": 9})]
    tasks = [Task("dig", modes=modes), Task("pour", 2, {"crew": 1, "cash": 3}), Task("end")]
    links = [Link("dig", "pour", max_lag=4), Link("pour", "end")]
    project = Project(tasks, [Resource("crew"), Resource("cash", 5, renewable=False)], links)
    data, messages = written(write_result, tautplan.solve(project))
    for words in ("working day from 2029-01-01", "one mode", "maximum lags", "Budgets"):
        assert said(messages, words)
    theirs = mpxj_oracle.read(data)
    assert [str(each.getText(1)) for each in mpxj_oracle.work_tasks(theirs)] == ["dig", "pour", "end"]
    assert mpxj_oracle.dates(theirs)["2"] == (datetime(2029, 1, 8, 8), datetime(2029, 1, 9, 17))
    assert mpxj_oracle.dates(theirs) == mpxj_oracle.recalculate(theirs)
    with pytest.raises(InputError, match="Task dig has several modes"):
        write_project(project)


def test_the_planners_fields_read_back_the_same():
    crew = [Resource("1", 2, calendar="1", rate=400), Resource("2", None, calendar="2")]
    tasks = [
        Task("9", demands={"1": 0.5}),
        Task("1", 4, parent="9", contours={"1": [(0, 1, 1), (1, 4, 0.5)]}, pauses=[(3, 2)], priority=800),
        Task("2", 2, pauses=[(1, 1)], as_late_as_possible=True),
        Task("3", 3, {"1": 1, "2": 1}, independent_resources=True),
    ]
    calendars = [replace(each, id=str(uid)) for uid, each in enumerate(CALENDARS[:2], 1)]
    result = tautplan.solve(Project(tasks, crew, start=at(3), calendars=calendars, finish=at(28, 17)))
    again = read(written(write_result, result)[0])
    unsaved = [replace(each, saved_start=None, saved_finish=None) for each in again.tasks]
    assert replace(again, tasks=unsaved) == result.project


def test_a_written_schedule_is_read_back_in_its_periods_and_modes():
    tasks = [Task("dig", modes=[Mode(2, {"cash": 9}), Mode(2, {"crew": 1})]), Task("pour", 3, {"crew": 1})]
    result = tautplan.solve(Project(tasks, [Resource("crew"), Resource("cash", 5, renewable=False)]))
    source = Source("out.xml", written(write_result, result)[0])
    assert read_schedule(source, result.project, ReadOptions()) == result.schedule


def test_a_horizon_beyond_the_last_date_is_refused():
    with pytest.raises(InputError, match="beyond MS Project's last date"):
        write_project(Project([Task("1", 10**6)]))


def test_control_characters_in_a_name_do_not_break_the_file():
    data, _ = written(write_project, Project([Task("1", 1, name="a\x07b")], start=at(3)))
    assert read(data).tasks[0].name == "a b"


def test_a_deadline_stays_on_its_day():
    project = Project([Task("1", 1, deadline=date(2025, 3, 7))], start=at(3))
    assert b"<Deadline>2025-03-07T23:59:00<" in write_project(project)
