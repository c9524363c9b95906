"""Each kind of broken schedule that the checker must reject, and its valid neighbour."""

from datetime import date, datetime

import pytest

from tautplan import Calendar, Link, Mode, Placement, Project, Resource, Task, check

CREW = {"crew": 1}
PHASE = [Task("phase"), Task("b", 2, parent="phase"), Task("c", 1, parent="phase")]


def kinds(project, **places):
    return [each.kind for each in check(project, {task: Placement(*place) for task, place in places.items()})]


def march(day, hour):
    return datetime(2027, 3, day, hour)


def test_tasks_and_modes_must_exist():
    project = Project([Task("a", 2)])
    assert kinds(project, a=(0, 2)) == []
    assert kinds(project) == kinds(project, a=(0, 2), b=(0, 1)) == kinds(project, a=(0, 2, 2)) == ["missing"]
    assert kinds(project, a=(march(1, 8), march(2, 17))) == ["missing"]


@pytest.mark.parametrize(
    ("fields", "valid", "broken", "kind"),
    [
        ({}, (0, 2), (0, 3), "duration"),
        ({}, (0, 2), (-1, 1), "date"),
        ({"start_no_earlier": 3}, (3, 5), (2, 4), "date"),
        ({"finish_no_earlier": 5}, (3, 5), (2, 4), "date"),
        ({"deadline": 4}, (2, 4), (3, 5), "late"),
        ({"start_no_later": 2}, (2, 4), (3, 5), "late"),
        ({"must_start": 3}, (3, 5), (4, 6), "date"),
        ({"must_finish": 5}, (3, 5), (2, 4), "date"),
        ({"actual_start": 1, "actual_finish": 9}, (1, 9), (1, 3), "date"),
        ({"actual_start": 1, "remaining": 1, "resume": 5}, (1, 6, 1, 5), (1, 5, 1, 4), "date"),
    ],
)
def test_a_tasks_own_rules(fields, valid, broken, kind):
    project = Project([Task("a", 2, **fields)])
    assert (kinds(project, a=valid), kinds(project, a=broken)) == ([], [kind])


@pytest.mark.parametrize(
    ("link", "valid", "broken"),
    [
        (Link("a", "b"), 9, 8),
        (Link("a", "b", "FS", -2), 7, 6),
        (Link("a", "b", "SS", 1), 6, 5),
        (Link("a", "b", "SS", 50, percent=True), 7, 6),
        (Link("a", "b", "FF", 1), 8, 7),
        (Link("a", "b", "SF", 0), 3, 2),
        (Link("a", "b", max_lag=2), 11, 12),
        (Link("a", "b", "SS", None, max_lag=-1), 4, 5),
    ],
)
def test_links(link, valid, broken):
    project = Project([Task("a", 4), Task("b", 2)], links=[link])
    assert kinds(project, a=(5, 9), b=(valid, valid + 2)) == []
    assert kinds(project, a=(5, 9), b=(broken, broken + 2)) == ["link"]


@pytest.mark.parametrize(
    ("link", "valid", "broken"),
    [
        (Link("a", "phase"), 1, 2),
        (Link("a", "phase", "FF"), 4, 5),
        (Link("phase", "a", "SS"), 2, 1),
        (Link("phase", "a"), 5, 4),
    ],
)
def test_links_on_summaries(link, valid, broken):
    project = Project([Task("a", 1), *PHASE], links=[link])
    assert kinds(project, a=(valid, valid + 1), b=(3, 5), c=(2, 3)) == []
    assert kinds(project, a=(broken, broken + 1), b=(3, 5), c=(2, 3)) == ["link"]


def test_a_link_into_a_pinned_task_is_a_deadline():
    project = Project([Task("a", 4), Task("b", 1, must_start=2)], links=[("a", "b")])
    assert kinds(project, a=(0, 4), b=(2, 3)) == ["late"]


def test_a_link_into_a_summary_of_finished_work_binds_nothing():
    tasks = [Task("a", 9), Task("phase"), Task("b", 1, parent="phase", actual_start=0, actual_finish=1)]
    assert kinds(Project(tasks, links=[Link("a", "phase", "FF")]), a=(0, 9), b=(0, 1)) == []


def test_a_summary_of_levels_of_effort_drives_nothing():
    tasks = [Task("a", 1), Task("phase", deadline=2), Task("b", 9, parent="phase", level_of_effort=True)]
    assert kinds(Project(tasks, links=[("phase", "a")]), a=(0, 1)) == []


@pytest.mark.parametrize(("retained", "found"), [(True, ["link"]), (False, [])])
def test_retained_logic_holds_back_the_rest_of_a_started_task(retained, found):
    tasks = [Task("a", 3), Task("b", 4, actual_start=0, remaining=2)]
    project = Project(tasks, links=[("a", "b")], status_date=1, retained_logic=retained)
    assert kinds(project, a=(1, 4), b=(0, 3, 1, 1)) == found


@pytest.mark.parametrize(("place", "found"), [((3, 2, 1, 0), ["date", "link"]), ((0, 5, 1, 3), ["date"])])
def test_a_task_that_has_not_started_cannot_resume(place, found):
    project = Project([Task("a", 3), Task("b", 2)], links=[("a", "b")])
    assert kinds(project, a=(0, 3), b=place) == found


@pytest.mark.parametrize("place", [(0.5, 2.5), ("0", "2"), (0, 2, None), (0, 2, 1, march(1, 8))])
def test_periods_and_modes_are_whole_numbers(place):
    assert kinds(Project([Task("a", 2)]), a=place) == ["missing"]


def test_overloads():
    tasks = [Task("a", 2, {"crew": 0.6}), Task("b", 2, {"crew": 0.5})]
    project = Project(tasks, [Resource("crew", changes={10: 0.5})])
    assert kinds(project, a=(0, 2), b=(10, 12)) == []
    assert kinds(project, a=(0, 2), b=(1, 3)) == kinds(project, a=(9, 11), b=(0, 2)) == ["overload"]


def test_an_overload_is_the_pinned_tasks_own_only_if_no_other_shares_it():
    tasks = [Task("a", 2, CREW, must_start=0), Task("b", 2, CREW, must_start=0), Task("c", 2, CREW)]
    project = Project(tasks, [Resource("crew")])
    assert kinds(project, a=(0, 2), b=(0, 2), c=(2, 4)) == ["pinned overload"]
    assert kinds(project, a=(0, 2), b=(0, 2), c=(0, 2)) == ["overload"]


def test_budgets():
    task = Task("a", modes=[Mode(1, {"money": 5}), Mode(2, {"money": 3})])
    project = Project([task], [Resource("money", 4, renewable=False)])
    assert (kinds(project, a=(0, 2, 2)), kinds(project, a=(0, 1, 1))) == ([], ["budget"])


def test_work_pauses_over_a_weekend_and_holds_nothing_then():
    calendars = [Calendar("office"), Calendar("all", dict.fromkeys(("fri", "sat"), "08:00-16:00"))]
    tasks = [Task("a", 2, CREW), Task("b", 1, CREW, calendar="all")]
    project = Project(tasks, [Resource("crew")], start=march(1, 8), calendars=calendars)
    saturday = (march(6, 8), march(6, 16))
    assert kinds(project, a=(march(5, 8), march(8, 17)), b=saturday) == []
    assert kinds(project, a=(march(5, 8), march(6, 17)), b=saturday) == ["duration"]
    assert kinds(project, a=(march(5, 8), march(8, 17)), b=(march(5, 8), march(5, 16)))[0] == "overload"


@pytest.mark.parametrize(
    ("deadline", "shown"), [(date(2027, 3, 1), "2027-03-01"), (march(1, 12), "2027-03-01 12:00")]
)
def test_a_missed_deadline_is_shown_as_it_was_typed(deadline, shown):
    project = Project([Task("a", 2, deadline=deadline)], start=march(1, 8))
    (finding,) = check(project, {"a": Placement(march(1, 8), march(2, 17))})
    assert finding.message.endswith(f"after its deadline of {shown}.")
