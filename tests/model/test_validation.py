"""A project that is not well formed is refused, with the place and the cause."""

from datetime import UTC, datetime

import pytest

from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task

DAY = datetime(2027, 3, 1)
PAIR = [Task("a", 1), Task("b", 1)]
OUTLINE = [Task("phase"), Task("a", 1, parent="phase")]
FAULTS = {
    "More than one task has the id a": lambda: Project([Task("a"), Task("a")]),
    "Task a: the duration is -1": lambda: Task("a", -1),
    "Task a: the duration is nan": lambda: Task("a", float("nan")),
    "Task a: the duration is 1.5; give whole periods": lambda: Project([Task("a", 1.5)]),
    "Task a: it needs the resource crew": lambda: Project([Task("a", 1, {"crew": 1})]),
    "Task a: it needs 2 of crew.*raise the capacity": lambda: Project(
        [Task("a", 1, {"crew": 2})], [Resource("crew")]
    ),
    "Task a: no mode can run": lambda: Project(
        [Task("a", modes=[Mode(1, {"crew": 2})] * 2)], [Resource("crew")]
    ),
    "Task a: it has modes and a duration": lambda: Task("a", 1, modes=[Mode(1), Mode(2)]),
    "Task a: its successor z does not exist": lambda: Project(PAIR, links=[("a", "z")]),
    "cycle: a -> b -> a": lambda: Project(PAIR, links=[("a", "b"), ("b", "a")]),
    "cycle: .*link on a summary": lambda: Project(OUTLINE, links=[("a", "phase")]),
    "link from a to b: the type is 'XX'": lambda: Link("a", "b", "XX"),
    "link from a to b: it has neither": lambda: Link("a", "b", lag=None),
    "a percentage needs a predecessor": lambda: Project(
        [*OUTLINE, PAIR[1]], links=[Link("phase", "b", lag=5, percent=True)]
    ),
    "Task a: its parent z does not exist": lambda: Project([Task("a", parent="z")]),
    "lies under itself": lambda: Project([Task("a", parent="b"), Task("b", parent="a")]),
    "Task phase is a summary": lambda: Project([Task("phase", 3), OUTLINE[1]]),
    "calendars but no start date": lambda: Project(calendars=[Calendar("office")]),
    "uses the calendar night": lambda: Project([Task("a", calendar="night")], start=DAY),
    "deadline is a date, but the project has no start": lambda: Project([Task("a", deadline=DAY)]),
    "deadline is the period 3": lambda: Project([Task("a", deadline=3)], start=DAY),
    "beyond the limit of 200 years": lambda: Project([Task("a", deadline=datetime(9999, 1, 1))], start=DAY),
    "has a time zone": lambda: Task("a", deadline=DAY.replace(tzinfo=UTC)),
    "both must_start and must_finish": lambda: Task("a", must_start=1, must_finish=2),
    "progress but no actual_start": lambda: Task("a", 2, remaining=1),
    "actual finish lies before": lambda: Project([Task("a", actual_start=2, actual_finish=1)]),
    "Resource money: only a renewable": lambda: Resource("money", renewable=False, changes={1: 2}),
    'the week has "mon" twice': lambda: Calendar("office", {"mon": "08:00-12:00", "Monday": "13:00-17:00"}),
    "Calendar office: the week must be a mapping": lambda: Calendar("office", ["mon", "tue"]),
    "Calendar office: the holidays are .*give a list": lambda: Calendar("office", holidays=5),
    "The project's tasks are Task.*give a list": lambda: Project(Task("a")),
    r"links hold \('a',\); give a Link": lambda: Project(PAIR, links=[("a",)]),
    "predecessor is a Task; give its id, 'a'": lambda: Link(*PAIR),
    "Task a: the modes are Mode.*give a list": lambda: Task("a", modes=Mode(1)),
    "Resource crew: the changes must be a mapping": lambda: Resource("crew", changes=[1, 2]),
    "Resource crew: the capacity is inf; give None": lambda: Resource("crew", float("inf")),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_fault_is_named(message):
    with pytest.raises(InputError, match=message):
        FAULTS[message]()


def test_a_whole_number_names_a_calendar_as_it_does_a_task():
    def plan(name):
        tasks = [Task("a", 1, calendar=name), PAIR[1]]
        links, resources = [Link("a", "b", calendar=name)], [Resource("crew", calendar=name)]
        return Project(tasks, resources, links, start=DAY, calendars=[Calendar(name)], calendar=name)

    assert plan(7) == plan("7")


def test_maximum_lags_may_close_a_cycle():
    assert len(Project(PAIR, links=[("a", "b"), Link("b", "a", lag=None, max_lag=-1)]).links) == 2
