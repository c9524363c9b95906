import json
import pickle
import random
from dataclasses import replace
from datetime import date, datetime
from itertools import permutations

import pytest

import tautplan
from tautplan import Calendar, InputError, Mode, Placement, Project, Resource, Task
from tautplan.formats.files import open_source
from tautplan.formats.options import ReadOptions
from tautplan.formats.schedules import read_schedule
from tautplan.model.skills import Matching, staffed

PEOPLE = [
    Resource("kim", name="Kim", skills=["weld", "fit"]),
    Resource("lee", name="Lee", skills="weld"),
    Resource("yard", 2, skills={"lift"}),
]
HULL = Project([Task("seam", 2, needs={"weld": 1}), Task("rail", 3, needs={"fit": 1, "lift": 2})], PEOPLE)
RAIL = Placement(0, 3, assigned={"fit": "kim", "lift": ["yard", "yard"]})


def test_a_placement_is_a_tuple_of_four_that_also_says_who():
    assert tuple(RAIL) == (0, 3, 1, None)
    assert RAIL.assigned == {"fit": ("kim",), "lift": ("yard", "yard")}
    assert RAIL._replace(finish=4).assigned == pickle.loads(pickle.dumps(RAIL)).assigned == RAIL.assigned
    assert repr(Placement(0, 3)) == "Placement(start=0, finish=3, mode=1, resume=None)"
    with pytest.raises(AttributeError):
        RAIL.assigned = {}


@pytest.mark.parametrize(
    ("team", "kind", "message"),
    [
        ({}, "skill", "needs 1 of the skill weld, but has 0 assigned"),
        ({"weld": ["lee", "kim"]}, "skill", "but has 2 assigned"),
        ({"weld": ["yard"]}, "skill", "yard assigned, who lacks the skill weld"),
        ({"weld": ["Lee"]}, "skill", "no resource with that id"),
        ({"weld": ["lee"], "fit": ["kim"]}, "skill", "needs 0 of the skill fit"),
        ({"weld": ["kim"]}, "overload", "Kim is overloaded from 0 to 2"),
    ],
)
def test_the_checker_finds_a_wrong_team(team, kind, message):
    assert tautplan.check(HULL, {"rail": RAIL, "seam": Placement(0, 2, assigned={"weld": ["lee"]})}) == []
    (finding,) = tautplan.check(HULL, {"rail": RAIL, "seam": Placement(0, 2, assigned=team)})
    assert (finding.kind, finding.fatal) == (kind, True)
    assert message in finding.message


def test_one_person_cannot_cover_two_skills_or_a_demand_as_well():
    both = Project([Task("a", 1, needs={"weld": 1, "fit": 1})], PEOPLE)
    own = Project([Task("a", 1, {"kim": 1}, needs={"weld": 1})], PEOPLE)
    for project, team in ((both, {"weld": "kim", "fit": "kim"}), (own, {"weld": "kim"})):
        (finding,) = tautplan.check(project, {"a": Placement(0, 1, assigned=team)})
        assert finding.kind == "skill" and "of Kim assigned, who can give it only" in finding.message


def test_milestones_and_finished_work_take_nobody():
    tasks = [Task("a", needs={"dive": 1}), Task("b", 1, needs={"dive": 1}, actual_start=0, actual_finish=1)]
    assert tautplan.check(Project(tasks), {"a": Placement(0, 0), "b": Placement(0, 1)}) == []


def test_a_schedule_of_starts_and_names_runs_on_the_calendars_of_those_named(tmp_path):
    project = Project(
        [Task("seam", 2, needs={"weld": 1})],
        [PEOPLE[0], replace(PEOPLE[1], calendar="away")],
        start=date(2027, 3, 1),
        calendars=[Calendar("office"), Calendar("away", holidays=[date(2027, 3, 2)])],
    )
    for person, day in (("kim", 2), ("lee", 3)):
        rows = [{"id": "seam", "start": "2027-03-01T08:00", "assigned": {"weld": [person]}}]
        (path := tmp_path / "given.json").write_text(json.dumps({"tasks": rows}))
        schedule = read_schedule(open_source(path), project, ReadOptions())
        assert schedule["seam"].finish == datetime(2027, 3, day, 17)
        assert tautplan.check(project, schedule) == []


def test_a_team_adds_to_demands_and_contours():
    task = Task("a", 4, contours={"yard": [(1, 2, 1)]}, needs={"lift": 1, "weld": 1})
    place = Placement(0, 4, assigned={"lift": "yard", "weld": "lee"})
    (plain,) = staffed(Project([task], PEOPLE), {"a": place}).tasks
    assert (plain.demands, plain.needs) == ({"yard": 2, "lee": 1}, {})
    assert list(plain.contours["yard"]) == [(0, 1, 1), (1, 2, 2), (2, 4, 1)]


@pytest.mark.parametrize(
    ("task", "message"),
    [
        ({"duration": 1, "needs": {"wled": 1}}, "skill wled, which no resource has.*weld, fit, lift"),
        ({"duration": 1, "needs": {"weld": 3}}, "3 of weld, but Kim, Lee can give only 2"),
        ({"duration": 1, "needs": {"weld": 2, "fit": 1, "lift": 1}}, "only 2, and a unit covers one skill"),
        ({"duration": 1, "demands": {"kim": 0.5}, "needs": {"fit": 1}}, "only 0 beside its own demands"),
        ({"modes": [Mode(1), Mode(2)], "needs": {"fit": 2}}, "no mode can run"),
        ({"duration": 1, "needs": {"weld": 0.5}}, "give whole units"),
        ({"duration": 1, "needs": {"weld": 10**6}}, "beyond the limit"),
        ({"duration": 1, "needs": ["weld"]}, "must be a mapping"),
    ],
)
def test_needs_that_cannot_be_met_are_refused(task, message):
    with pytest.raises(InputError, match=f"Task a: .*{message}"):
        Project([Task("a", **task)], PEOPLE)


def test_the_matching_gives_the_cheapest_team_that_there_is():
    rng, possible = random.Random(1), 0
    for _ in range(200):
        people = [Resource(n, skills=rng.sample("abc", rng.randint(1, 2))) for n in range(6)]
        needs = {skill: rng.randint(1, 2) for skill in rng.sample("abc", rng.randint(1, 3))}
        seats = [skill for skill, units in needs.items() for _ in range(units)]
        costs = [
            sum(int(each.id) for each in team)
            for team in permutations(people, len(seats))
            if all(skill in each.skills for skill, each in zip(seats, team, strict=True))
        ]
        found = Matching(Project([], people), needs).fill({each.id: 1 for each in people})
        cost = sum(int(each) for members in found.members.values() for each in members)
        assert (None if found.missing else cost) == min(costs, default=None)
        possible += bool(costs)
    assert 50 < possible < 190
