"""What the planner's changes do, through the server but without a browser."""

import json
import re
import shlex
from dataclasses import replace
from datetime import datetime

import pytest

import tautplan
from tautplan import Project, Resource, Task
from tautplan.web.downloads import lost_edits
from tautplan.web.draft import Draft
from tautplan.web.words import without_flags
from tests.cli.running import run
from tests.report import plans
from tests.web.serving import SAMPLES


@pytest.fixture
def plan(server, tmp_path):
    tautplan.write(plans.shed().project, tmp_path / "shed.json")
    return server.open(tmp_path / "shed.json")


def command_of(plan):
    return shlex.split(re.search("command line tautplan (.*) Copy", plan.text("take"))[1])


def test_a_change_says_what_it_did_and_undo_takes_it_back(plan):
    before = plan.level().starts()
    text = plan.do("capacity", resource="C", capacity=2).text("see")
    assert "Carpenter from 1 to 2: the finish is 1 working day earlier, and 2 tasks moved." in text
    assert plan.do("undo").starts() == before
    assert plan.do("undo").server.ask(f"{plan.path}/steps/see").json()["step"] == "level"


def test_an_edit_that_breaks_the_last_schedule_moves_only_what_it_must(server, tmp_path):
    """All orders of these tasks are equally short, so only the last schedule can keep them in theirs."""
    tasks = [Task(f"{crew}{at}", 2 + at % 3, {crew: 1}) for crew in "AB" for at in range(8)]
    tautplan.write(Project(tasks, [Resource("A"), Resource("B")]), tmp_path / "queues.json")
    plan = server.open(tmp_path / "queues.json").level()
    before = plan.do("task", task="A0", pinned="on", pin=9).do("task", task="A0", pin=9).starts()
    fifth = sorted((task for task in before if task[0] == "B"), key=before.get)[4]
    after = plan.do("task", task=fifth, duration=30).starts()
    assert {task for task in before if after[task] != before[task]} == {
        task for task in before if task[0] == "B" and before[task] > before[fifth]
    }


def test_a_pin_and_a_priority_are_honoured(plan):
    starts = plan.level().do("task", task="F", pinned="on", pin="2027-03-04T13:00").starts()
    assert starts["F"] == "2027-03-04T13:00:00"
    assert "Façade paint: pinned to Thu 4 Mar 2027 13:00" in plan.text("see")
    assert plan.do("task", task="F", pin="2027-03-04T13:00").starts()["F"] == "2027-03-01T08:00:00"
    assert "priority from 500 to 900" in plan.do("task", task="D", priority=900).text("see")


@pytest.mark.parametrize(
    ("action", "fields", "said"),
    [
        ("capacity", {"resource": "C", "capacity": -1}, "Give a number of 0 or more"),
        ("capacity", {"resource": "C", "capacity": 0.5}, "the box “Capacity”"),
        ("capacity", {"resource": "nobody", "capacity": 1}, "no such resource"),
        ("task", {"task": "W", "duration": "nan"}, "Give a number"),
        ("task", {"task": "W", "priority": 2000}, "from 0 to 1000"),
        ("task", {"task": "W", "pinned": "on", "pin": "tomorrow"}, "Write a date"),
        ("task", {"task": "W", "pinned": "on", "pin": ""}, "Give the start"),
        ("level", {"objective": "fame"}, "Choose"),
        ("take", {"scenario": 0}, "Ask again"),
        ("write", {"kind": "../x"}, "on offer"),
    ],
)
def test_a_refused_change_says_why_and_loses_nothing(plan, action, fields, said):
    before = plan.level().text("see")
    complaint = plan.attempt(action, **fields)
    assert said in complaint and "--" not in complaint and "tautplan-" not in complaint
    assert plan.text("see") == before


def test_a_resource_can_be_left_out_and_taken_in_again(plan):
    assert plan.level().do("levelled", resource="C").result()["makespan"] == 6
    assert command_of(plan)[2:4] == ["--skip-resources", "Carpenter"]
    assert plan.do("levelled", resource="C", levelled="on").result()["makespan"] == 7


def test_the_warning_about_manual_tasks_stands_beside_its_control(server):
    plan = server.open(SAMPLES / "all-manual.xml")
    assert re.search('id="level-manual".*?class="notice".*?</section>', plan.html("check"), re.DOTALL)
    assert "Overloads Some remain" in plan.level().text("see")
    assert plan.do("manual", level_manual="on").result()["finish"] == "2027-03-04T17:00:00"
    assert "Overloads None" in plan.text("see")


def test_the_aim_and_the_end_date_reach_the_search(plan):
    result = plan.level("peak", finish_by="2027-03-05").result()
    assert (result["objective"], result["status"]) == ("peak", "late")
    assert command_of(plan)[2:6] == ["--objective", "peak", "--finish-by", "2027-03-05"]


def test_what_if_raises_a_capacity_that_changes_over_time(server, tmp_path):
    tasks = [Task(name, 4, {"crew": 1}) for name in "ab"]
    tautplan.write(Project(tasks, [Resource("crew", 1, changes={20: 3})]), tmp_path / "two.json")
    plan = server.open(tmp_path / "two.json").level()
    assert "1 more of crew saves 4 periods" in plan.do("what-if").text("see")
    assert plan.do("take", scenario=0).result()["makespan"] == 4
    (crew,) = tautplan.read(plan.download("project", tmp_path)).resources
    assert (crew.capacity, dict(crew.changes)) == (2, {20: 4})


def test_a_refused_task_list_can_be_settled_column_by_column(server):
    plan = server.upload("list.csv", b"Name,Duration,Revised\nDig,soon,2\nFence,later,3\n")
    plan.do("column", column=2, role="duration")
    assert "needs your help" in plan.text("check") and "Revised" in plan.text("open")
    assert plan.do("column", column=3, role="duration").level().result()["makespan"] == 3


@pytest.mark.parametrize("edited", ["no", "capacity", "task"])
def test_the_command_gives_the_same_schedule(server, shed, tmp_path, monkeypatch, edited):
    monkeypatch.chdir(tmp_path)
    project = tautplan.read(shed)
    plan = server.open(shed).do("status-date", status_date="2027-03-02").level()
    if edited != "no":
        plan.do("capacity", resource=project.resources[0].id, capacity=2).download("schedule", tmp_path)
    if edited == "task":
        plan.do("task", task=project.tasks[1].id, duration=5).download("schedule", tmp_path)
        plan.download("project", tmp_path)
    ran = run(*command_of(plan), "-o", "again.json")
    assert ran.exit_code == 0, ran.output
    again = json.loads((tmp_path / "again.json").read_text(encoding="utf-8"))
    assert {row["id"]: row["start"] for row in again["tasks"]} == plan.starts()


@pytest.mark.parametrize("kind", ["xml", "xer", "xlsx"])
def test_edits_reach_the_written_file(server, shed, yard, tmp_path, kind):
    source = yard if kind == "xer" else shed
    project = tautplan.read(source)
    first, second = (task.id for task in project.tasks[1:3])
    plan = server.open(source).level().do("capacity", resource=project.resources[0].id, capacity=2)
    plan.do("task", task=first, duration=4, priority=900)
    plan.do("task", task=second, pinned="on", pin="2027-03-15T08:00")
    written = tautplan.read(plan.download(kind, tmp_path))
    assert written.resources[0].capacity == 2
    assert (written.task_by_id[first].duration, written.task_by_id[first].priority) == (4, 900)
    assert written.task_by_id[second].must_start == datetime(2027, 3, 15, 8)
    assert "not in the file" not in plan.text("take")


def test_edits_that_a_file_lacks_are_named():
    project = plans.shed().project
    edits = {"W": {"duration": 9, "priority": 900}, "R": {"must_start": datetime(2027, 4, 1, 8)}}
    larger = project.with_capacities({"C": 3})
    draft = Draft(None, reading={"capacities": {"C": 3}}, task_edits=edits, as_read=larger)
    assert lost_edits(draft, draft.project) == []
    assert lost_edits(replace(draft, task_edits={}), larger) == []
    assert lost_edits(draft, project) == [
        "These edits are not in the file: the capacity of Carpenter, the duration of Walls, "
        "the priority of Walls, the pin of Roof."
    ]


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ('Give the real one with --capacity "Crew A=N".', "Give the real one with the box “Capacity”."),
        ("Give --start, such as --start 2026-03-02.", "Use “Project start”."),
        ("Give --date-order dmy or --date-order mdy.", "Use “Date order”."),
        ('Task "--start here" is late.', 'Task "--start here" is late.'),
    ],
)
def test_messages_name_controls_in_place_of_flags(message, shown):
    assert without_flags(message) == shown
