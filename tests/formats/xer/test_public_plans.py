"""Files from P6 itself, against their saved dates and against MPXJ."""

from functools import cache

import pytest

import tautplan
from tautplan.formats import mspdi, xer
from tautplan.model.fixed import fixed_tasks
from tautplan.model.loads import find_overloads
from tautplan.model.schedule import to_slots, work_tasks
from tests import mpxj_oracle as mpxj

WITHOUT_PROGRESS = ("small", "airport")
ALL = (*WITHOUT_PROGRESS, "harbour-pointe", "ozbuild")


@pytest.fixture(scope="module")
def levelled(data):
    return cache(lambda name: tautplan.solve(tautplan.read(data / "plans" / f"{name}.xer"), schedules=300))


def our_dates(result):
    return {task.id: result.schedule[task.id][:2] for task in work_tasks(result.project)}


def their_dates(plans, dates_of=mpxj.dates):
    plans = [plan for plan in plans if mpxj.work_tasks(plan)]
    return {
        f"{plan.getProjectProperties().getProjectID()}:{code}" if len(plans) > 1 else code: dates
        for plan in plans
        for code, dates in dates_of(plan).items()
    }


def avoidable(overloads, result):
    """Work in progress cannot move, so an overload that it causes alone remains, and is reported."""
    project = result.project
    fixed, moment = fixed_tasks(project), project.clock.moment
    theirs = [
        (each.resource.name, moment(each.start), moment(each.finish))
        for each in find_overloads(project, to_slots(project, result.schedule))
        if fixed.issuperset(each.tasks)
    ]
    warned = [each for each in result.warnings if "pinned or have started" in each]
    assert {name for name, *_ in theirs} == {
        project.resource_by_id[each.resources[0]].name for each in warned
    }
    reported = {
        project.resource_by_id[each].name
        for told in project.warnings
        if told.overload
        for each in told.resources
    }
    reported |= {each.name for each in project.resources if not each.levelled}
    return [
        (name, when)
        for name, when, *_ in overloads
        if name not in reported
        and not any(name == resource and start <= when < finish for resource, start, finish in theirs)
    ]


@pytest.mark.parametrize("name", WITHOUT_PROGRESS)
def test_unlevelled_dates_are_the_saved_ones(levelled, name):
    project = levelled(name).project
    saved = {task.id: (task.saved_start, task.saved_finish) for task in work_tasks(project)}
    assert our_dates(tautplan.solve(project, ignore_resources=True)) == saved


@pytest.mark.parametrize("name", ALL)
def test_unlevelled_dates_match_wherever_mpxj_and_the_file_agree(levelled, name):
    project = levelled(name).project
    plans = mpxj.read_all(project.source.data)
    saved, recalculated = their_dates(plans), their_dates(plans, mpxj.recalculate)
    ours = our_dates(tautplan.solve(project, ignore_resources=True))
    agreed = {code: dates for code, dates in saved.items() if recalculated[code] == dates}
    assert len(agreed) > len(saved) / 2
    assert {code: ours[code] for code in agreed} == agreed


@pytest.mark.parametrize("name", WITHOUT_PROGRESS)
def test_a_plan_without_overloads_comes_back_unchanged(levelled, name):
    assert xer.write_result(levelled(name)) == levelled(name).project.source.data


@pytest.mark.parametrize("name", ALL)
def test_mpxj_reads_our_dates_from_the_xer_and_finds_no_overload(levelled, name):
    result = levelled(name)
    plans = mpxj.read_all(xer.write_result(result))
    assert their_dates(plans) == our_dates(result)
    assert not avoidable(mpxj.overloads(*plans), result)
    if name in WITHOUT_PROGRESS:
        assert their_dates(plans, mpxj.recalculate) == our_dates(result)


@pytest.mark.filterwarnings("ignore::tautplan.WriteWarning")
@pytest.mark.parametrize("name", ALL)
def test_mpxj_reads_our_dates_from_the_xml_and_finds_no_overload(levelled, name):
    result = levelled(name)
    plan = mpxj.read(mspdi.write_result(result))
    ours = sorted(our_dates(result).values())
    assert sorted(mpxj.dates(plan).values()) == ours
    assert not avoidable(mpxj.overloads(plan), result)
    if name in WITHOUT_PROGRESS:
        assert sorted(mpxj.recalculate(plan).values()) == ours
