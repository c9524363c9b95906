"""Small cases whose reasons, floats and words can be worked out by hand."""

import json
import pickle
from datetime import date, datetime

import pytest

from tautplan import Calendar, InputError, Link, Mode, Project, Resource, Task, analyse, explain, solve, write
from tautplan.model.schedule import Slot, to_schedule
from tests.analysis.planted import result_of
from tests.cli.running import run

MONDAY = datetime(2027, 3, 1, 8)


def placed(project, **starts):
    """An undated project's tasks at these starts, in their first modes."""
    tasks = project.task_by_id
    slots = {name: Slot(start, start + tasks[name].all_modes[0].duration) for name, start in starts.items()}
    return result_of(project, to_schedule(project, slots))


def floats(result):
    return {task: (facts.free_float, facts.total_float) for task, facts in analyse(result).items()}


@pytest.fixture(scope="module")
def site():
    tasks = [
        Task("1", 3, {"crane": 1}, name="Lift beams"),
        Task("2", 2, {"crane": 1}, name="Lift roof"),
        Task("3", 4, name="Weld"),
        Task("4", 1, name="[bold]Sweep"),
    ]
    return solve(Project(tasks, [Resource("crane", name="Crane")], [("1", "3")]))


def test_a_task_that_waits_names_the_resource_and_its_occupant(site):
    assert str(explain(site, "lift  ROOF")).splitlines() == [
        'Task 2 "Lift roof" runs from 3 to 5, 3 periods later than it would with unlimited resources.',
        'It waits for Crane, which is busy with 1 "Lift beams" until 3.',
        "It can slip 2 periods without moving another task or delaying the finish.",
        "",
        "Following the chain back:",
        '  Task 1 "Lift beams" runs from 0 to 3.',
        "      It cannot start before the project does.",
    ]


def test_without_a_task_come_the_chain_and_what_moved(site):
    explanation = explain(site)
    assert (explanation.chain, explanation.moved_most) == (("1", "3"), ("2",))


def test_a_task_is_found_by_id_name_or_part_of_a_name(site):
    assert {explain(site, each).task for each in (3, "3", "Weld", "wel", site.project.tasks[2])} == {"3"}
    with pytest.raises(InputError, match=r"fits 2 tasks.*Give the id"):
        explain(site, "lift")
    with pytest.raises(InputError, match='Did you mean 3 "Weld"'):
        explain(site, "Wield")


def test_the_analysis_is_made_once_and_does_not_travel_with_the_result(site):
    assert analyse(site) is analyse(site)
    assert dict(analyse(pickle.loads(pickle.dumps(site)))) == dict(analyse(site))


def test_an_empty_project_has_nothing_to_explain():
    assert str(explain(solve(Project()))) == "The project has no work to schedule."


def test_float_respects_resources_where_links_alone_would_give_more():
    tasks = [Task("a", 2, {"r": 1}), Task("b", 3, {"r": 1}), Task("long", 9)]
    result = placed(Project(tasks, [Resource("r")]), a=0, b=2, long=0)
    assert floats(result) == {"a": (0, 4), "b": (4, 4), "long": (0, 0)}


def test_of_two_tasks_that_free_a_resource_together_one_is_on_the_chain():
    tasks = [Task("a", 2, {"r": 1}), Task("b", 2, {"r": 1}), Task("c", 5, {"r": 2})]
    result = placed(Project(tasks, [Resource("r", 3)]), a=0, b=0, c=2)
    assert analyse(result).chain == ("a", "c")
    assert floats(result) == {"a": (0, 0), "b": (5, 5), "c": (0, 0)}


@pytest.mark.parametrize("window", [0, 1])
def test_tasks_tied_by_a_maximum_lag_share_their_float(window):
    tasks = [Task("mix", 1), Task("pour", 2), Task("long", 100)]
    result = placed(Project(tasks, [], [Link("mix", "pour", max_lag=window)]), mix=0, pour=1, long=0)
    assert floats(result) == {"mix": (0, 97), "pour": (window, 97), "long": (0, 0)}


def test_a_maximum_lag_holds_its_predecessor_back():
    tasks = [Task("mix", 1), Task("pour", 2, start_no_earlier=10)]
    result = placed(Project(tasks, [], [Link("mix", "pour", max_lag=2)]), mix=7, pour=10)
    why = "It may finish at most 2 periods before task pour starts at 10, by a maximum lag."
    assert analyse(result).sentence("mix") == why


def test_a_capacity_that_rises_is_named():
    project = Project([Task("a", 2, {"r": 3})], [Resource("r", 1, changes={4: 3})])
    assert analyse(placed(project, a=4)).sentence("a") == "It needs 3 of r, whose capacity is only 1 until 4."


def test_a_budget_that_rules_out_a_shorter_mode_is_named():
    task = Task("a", modes=[Mode(6, {"cash": 2}), Mode(4, {"cash": 5})])
    result = placed(Project([task], [Resource("cash", 3, renewable=False)]), a=0)
    assert "but needs 3 more of cash, which has 1 left." in str(explain(result, "a"))


def test_a_summary_has_the_least_float_under_it_and_a_level_of_effort_none():
    tasks = [Task("s"), Task("a", 2, parent="s"), Task("b", 5, parent="s"), Task("long", 9)]
    tasks.append(Task("watch", 1, level_of_effort=True))
    analysis = analyse(placed(Project(tasks), a=0, b=0, long=0))
    assert analysis["s"][4:] == (4, 4, False)
    assert analysis["watch"][4:] == (0, 0, False)


def test_a_crew_on_leave_is_a_calendar_reason_but_a_weekend_is_not():
    calendars = [Calendar("office"), Calendar("leave", holidays=[date(2027, 3, 8), date(2027, 3, 9)])]
    tasks = [Task("dig", 5), Task("pipe", 1, {"Kim": 1}), Task("fence", 1)]
    resources, links = [Resource("Kim", calendar="leave")], [("dig", "pipe"), ("dig", "fence")]
    analysis = analyse(solve(Project(tasks, resources, links, start=MONDAY, calendars=calendars)))
    assert analysis.sentence("pipe") == (
        "It cannot start until task dig finishes on 2027-03-05 17:00. "
        "From then the calendar of Kim has no working time until 2027-03-10 08:00."
    )
    assert analysis["fence"].reason.kind == "link"
    assert (analysis["fence"].free_float, analysis.chain) == (2, ("dig", "pipe"))


def test_the_command_explains_the_schedule_that_solve_gives(tmp_path):
    saved = tmp_path / "result.json"
    assert run("solve", "example:small", "-o", saved).exit_code == 0
    rows = {row["id"]: row for row in json.loads(saved.read_text())["tasks"]}
    solved = json.loads(run("explain", "example:small", "--json").stdout)
    assert solved["chain"] and all(row == rows[row["id"]] for row in solved["chain"])
    last = solved["chain"][-1]
    given = json.loads(run("explain", "example:small", last["id"], "--schedule", saved, "--json").stdout)
    assert (given["task"], given["chain"]) == (last, solved["chain"])


def test_the_command_shows_names_as_typed_and_refuses_bad_input(site, tmp_path):
    write(site.project, plan := tmp_path / "plan.json")
    assert "[bold]Sweep" in run("explain", plan, "4").stdout
    (tmp_path / "bad.json").write_text(json.dumps({"tasks": [{"id": each, "start": 0} for each in "1234"]}))
    for arguments, message in [
        (["99"], 'There is no task "99"'),
        (["--schedule", tmp_path / "bad.json"], "not valid"),
        (["--schedule", tmp_path / "bad.json", "--seed", 2], "no search"),
    ]:
        refused = run("explain", plan, *arguments)
        assert refused.exit_code == 2 and message in refused.stderr
