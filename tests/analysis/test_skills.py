"""Skills in reasons, what-if and the commands."""

from dataclasses import replace

import tautplan
from tautplan import Calendar, Project, Resource, Task
from tests.cli.running import run

WELDERS = [
    Resource("kim", name="Kim", skills="weld", rate=1),
    Resource("lee", name="Lee", skills="weld", rate=1),
]
HULL = Project(
    [Task(name, days, needs={"weld": 1}) for name, days in (("a", 2), ("b", 3), ("c", 3))], WELDERS
)


def last_task(result):
    return max(result.schedule, key=lambda task: result.schedule[task].start)


def test_a_task_waits_for_a_skill_and_all_who_have_it_are_named():
    result = tautplan.solve(HULL)
    lines = str(tautplan.explain(result, task := last_task(result))).splitlines()
    assert "for the skill weld: " in lines[1]
    assert ("Kim and Lee are busy with tasks" in lines[1]) != ("Lee and Kim are busy with tasks" in lines[1])
    (welder,) = result.schedule[task].assigned["weld"]
    assert lines[2] == f"It is done by {welder.title()} (weld)."
    assert tautplan.check(HULL, tautplan.analyse(result).absorbed("b")) == []


def test_someone_who_is_off_or_not_chosen_is_not_called_busy():
    calendars = [Calendar("site"), Calendar("away", holidays="2027-03-01..2027-03-31")]
    away = replace(
        HULL,
        resources=[WELDERS[0], replace(WELDERS[1], calendar="away")],
        start="2027-03-01",
        calendars=calendars,
    )
    dear = replace(HULL, resources=[WELDERS[0], replace(WELDERS[1], rate=9)])
    for result, ending in (
        (tautplan.solve(away, schedules=200), ", and Lee is off."),
        (tautplan.solve(dear, objective="cost", schedules=200), "; Lee is free just before, but not chosen."),
    ):
        assert tautplan.analyse(result).sentence(last_task(result)).endswith(ending)


def test_a_team_waits_although_one_of_it_is_free():
    tasks = [Task("a", 2, {"kim": 1}, must_start=0), Task("b", 1, needs={"weld": 2})]
    sentence = tautplan.analyse(tautplan.solve(Project(tasks, WELDERS), schedules=50)).sentence("b")
    assert sentence == "It waits until 2 for the skill weld: Kim is busy with task a, and only Lee is free."


def test_what_if_tries_one_more_of_each_kind_of_person():
    answer = tautplan.what_if(HULL, finish_by=3, schedules=200)
    (scenario,) = answer.scenarios
    assert (scenario.saving, scenario.proved) == (2, True)
    assert sum(answer.plan.added.values()) == 1
    assert tautplan.check(answer.plan.result.project, answer.plan.result.schedule) == []


def test_what_if_adds_several_people_to_meet_a_date():
    alone = replace(HULL, resources=WELDERS[:1])
    assert tautplan.what_if(alone, finish_by=3, schedules=200).plan.added == {"kim": 2}


def test_the_commands_name_people_and_check_skills(tmp_path):
    tautplan.write(HULL, project := tmp_path / "hull.json")
    solved = run("solve", project, "-o", result := tmp_path / "result.json")
    assert "(Kim)" in solved.output and "Load: Lee" in solved.output
    assert run("check", project, result).exit_code == 0
    unlevelled = run("check", project)
    assert "the skill weld is overloaded from 0 to 2: 3 needed, 2 available" in unlevelled.output
