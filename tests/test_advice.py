"""The warnings about overloads that remain, and about levelling that adds much time."""

from dataclasses import replace
from datetime import date

import tautplan
from tautplan import Notice, Project, Resource, Task
from tautplan.advice import with_advice
from tautplan.report.summary import facts

START = date(2027, 3, 1)


def solved(tasks, resources, **settings):
    return tautplan.solve(Project(tasks, resources, **{"start": START} | settings), schedules=20)


def bays(count, **fields):
    return [Task(f"bay {number}", 5, {"crew": 1, "van": 1}, **fields) for number in range(count)]


def test_a_long_delay_names_its_cause_with_the_peak_and_both_remedies():
    (warning,) = solved(bays(12), [Resource("van", 11), Resource("crew", 1, name="Labourers")]).warnings
    assert "from 5 to 60 working days" in warning and "Labourers (capacity 1, peak 12)" in warning
    assert 'capacities={"Labourers": N}' in warning and 'skip_resources=["Labourers"]' in warning
    assert (warning.option, warning.resources) == ("capacities", ("crew",))


def test_a_quarter_more_or_an_instance_for_research_gives_no_warning():
    resources = [Resource("crew"), Resource("van")]
    assert not solved([*bays(2), Task("cure", 8)], resources).warnings
    assert solved([*bays(2), Task("cure", 7)], resources).warnings
    assert not solved(bays(12), resources, start=None).warnings


def test_an_objective_that_spreads_the_work_is_not_blamed_on_a_capacity():
    project = Project(bays(2), [Resource("crew"), Resource("van")], start=START)
    result = replace(tautplan.solve(project, schedules=20), warnings=())
    assert with_advice(replace(result), []).warnings
    assert not with_advice(replace(result, objective="cost"), []).warnings


def test_the_delay_is_measured_on_the_work_that_is_left():
    assert solved(bays(2), [Resource("crew"), Resource("van")], status_date=date(2027, 9, 1)).warnings


def test_an_overload_that_remains_is_among_the_first_facts_with_its_cause():
    resources = [Resource("crew", name="Painter"), Resource("van", 2)]
    manual = Notice("Some are manual.", option="level_manual", tasks=["bay 1"])
    for warnings, cause, option in (
        ([], "pinned", "capacities"),
        ([manual], "level_manual=True", "level_manual"),
    ):
        result = solved(bays(2, must_start=START), resources, warnings=warnings)
        label, value, detail = facts(result)[2]
        assert (label, value, cause in detail) == ("Overload", "remains on Painter", True)
        assert (result.warnings[-1].option, result.warnings[-1].resources) == (option, ("crew",))
    assert "Overload" not in [fact.label for fact in facts(solved(bays(2), resources))]


def test_an_assignment_on_a_summary_is_named_as_the_cause():
    tasks = [Task("site", 0, {"crew": 1}), *bays(1, parent="site")]
    assert "summaries are not levelled" in facts(solved(tasks, [Resource("crew"), Resource("van")]))[2].detail


def test_overloads_of_one_resource_and_cause_make_one_warning():
    tasks = [Task("site", 0, {"crew": 1}), *bays(3, parent="site")]
    first, _ = solved(tasks, [Resource("crew"), Resource("van")]).warnings
    assert first.endswith("It has 2 later overloads of this kind.")
    assert set(first.tasks) == {task.id for task in tasks}


def test_a_cause_that_shares_its_name_is_told_apart_by_its_id():
    resources = [Resource("van", 11, name="Hire"), Resource("crew", 1, name="Hire")]
    (warning,) = solved(bays(12), resources).warnings
    assert "Hire [crew] (capacity 1" in warning and 'capacities={"crew": N}' in warning
