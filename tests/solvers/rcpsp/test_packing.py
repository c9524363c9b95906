from dataclasses import replace

import pytest

from tautplan import Project, Resource, Task, check, solve
from tautplan.bench.generate import generate_project
from tautplan.model.schedule import to_schedule
from tautplan.search.evolution import policy
from tautplan.search.network import FORWARD
from tautplan.search.task_lists import tails
from tautplan.solvers.rcpsp.lowering import lift, lower
from tautplan.solvers.rcpsp.packed_start import PackedStart
from tautplan.solvers.rcpsp.packing import POOL, PriorityWeights, make_packer, pack_more
from tautplan.solvers.rcpsp.parallel_scheme import STARTED, make_stage
from tests.random_projects import naive_start, predecessors, random_project

WIDE = generate_project(600, reach=600, use=0.5, capacity=16)


def packed_schedule(project, weights):
    instance = lower(project)
    stage = make_stage(instance)
    packer = make_packer(stage, tails(instance.network, instance.work.duration)[FORWARD], weights)
    pack_more(packer, True)
    assert stage.state[STARTED] == instance.size
    return to_schedule(project, lift(project, instance, stage.finish - stage.duration))


def test_a_packing_is_valid_and_lets_no_task_wait_without_cause():
    for seed in range(120):
        huge = {"longest": 10**9, "most_units": 10**11} if seed % 5 == 0 else {}
        project = random_project(seed, resources=1 + seed % 6, **huge)
        schedule = packed_schedule(project, PriorityWeights(seed % 4 / 2, seed % 3 / 2, seed % 2))
        assert check(project, schedule) == [], seed
        before = predecessors(project)
        for task in project.tasks:
            others = {each: place.finish for each, place in schedule.items() if each != task.id}
            assert naive_start(project, others, task, before) == schedule[task.id].start, seed


def test_a_packing_starts_the_tasks_that_fill_a_resource_together():
    demands = {"six": 6, "five": 5, "other five": 5}
    project = Project(
        [Task(name, 2, {"crew": units}) for name, units in demands.items()], [Resource("crew", 10)]
    )
    schedule = packed_schedule(project, PriorityWeights(0.04, 0.5, 0.3))
    assert [schedule[name].start for name in demands] == [2, 0, 0]


def overflowing_projects():
    loose = replace(generate_project(3 * POOL), links=[])
    yield loose
    fan = [("gate", task.id) for task in loose.tasks]
    yield replace(loose, tasks=[Task("gate", 1), *loose.tasks], links=fan)
    chained = generate_project(4 * POOL, reach=8 * POOL)
    yield replace(chained, tasks=[replace(task, duration=task.duration % 3) for task in chained.tasks])


@pytest.mark.parametrize("project", [*overflowing_projects()], ids=["no links", "one gate", "milestones"])
def test_more_ready_tasks_than_the_pool_holds_are_all_packed(project, monkeypatch):
    found, search = [], PackedStart.search

    def watched(self, until):
        found.append(search(self, until))
        raise StopIteration

    monkeypatch.setattr(PackedStart, "search", watched)
    with pytest.raises(StopIteration):
        solve(project, schedules=1000)
    assert check(project, to_schedule(project, lift(project, lower(project), found[0]))) == []


@pytest.mark.parametrize("direction", [0, 1])
def test_a_large_project_is_packed_from_either_end_and_justified(direction, monkeypatch):
    project, found = generate_project(400), []

    def pack_once(self, until):
        for self._thorough in (False, True):
            found.append(self._pack(1e9, self._best.recipe._replace(direction=direction)))
        raise StopIteration

    monkeypatch.setattr(PackedStart, "search", pack_once)
    with pytest.raises(StopIteration):
        solve(project, schedules=1000)
    for packing in found:
        assert check(project, to_schedule(project, lift(project, lower(project), packing.starts))) == []
    assert found[1].makespan < found[0].makespan
    assert found[1].cost == pytest.approx(found[0].cost + 4)


def test_packing_shortens_a_wide_project(monkeypatch):
    packed = solve(WIDE, schedules=1000)
    monkeypatch.setattr(policy, "packing_share", lambda *_: 0.0)
    assert packed.makespan < 0.99 * solve(WIDE, schedules=1000).makespan


@pytest.mark.parametrize("budget", [{"schedules": 100}, {"schedules": 1500}, {"iterations": 300}], ids=str)
def test_packing_keeps_a_counted_budget_and_repeats_whatever_the_threads(budget):
    results = [solve(WIDE, threads=threads, **budget) for threads in (1, 2, 5)]
    assert len({(each.schedule, each.schedules) for each in results}) == 1
    assert results[0].schedules <= budget.get("schedules", results[0].schedules)
