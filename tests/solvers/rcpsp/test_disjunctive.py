import random
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

import numpy as np
import pytest

from tautplan import Mode, Project, Resource, Task, solve
from tautplan.search.network import arc_pairs
from tautplan.solvers.rcpsp.disjunctive.population import Population, cross, random_start
from tautplan.solvers.rcpsp.disjunctive.search import ShopSearch
from tautplan.solvers.rcpsp.disjunctive.shop import Sequencing, is_shop, make_shop
from tautplan.solvers.rcpsp.disjunctive.tabu import begin_walk, best_of, make_search, walk
from tautplan.solvers.rcpsp.multimode.lowering import lower_multimode
from tests.random_projects import random_shop
from tests.solvers.rcpsp.test_multimode import brute_force

ENDLESS = 2**60


def job_shop(jobs, machines, seed=1, choices=1):
    rng, tasks, links = random.Random(seed), [], []
    for job in range(jobs):
        for step, first in enumerate(rng.sample(range(machines), machines)):
            modes = [
                Mode(rng.randint(1, 99), {f"m{(first + each) % machines}": 1}) for each in range(choices)
            ]
            name = f"{job}.{step}"
            tasks.append(
                Task(name, modes=modes) if choices > 1 else Task(name, modes[0].duration, modes[0].demands)
            )
        links += pairwise(task.id for task in tasks[-machines:])
    return Project(tasks, [Resource(f"m{each}", 1) for each in range(machines)], links)


def as_shop(project):
    instance = lower_multimode(project)
    return (
        make_shop(instance.work, instance.network, instance.budgets.first) if is_shop(instance.work) else None
    )


def started(shop, seed):
    search = make_search(shop)
    begin_walk(search, *random_start(shop, np.random.default_rng(seed)), ENDLESS, seed)
    return search


def plain_paths(shop, order, mode, direction=1):
    """Each task's finish, or going backward its tail. The list must keep the links."""
    arcs, free, reach = arc_pairs(shop.network)[:, ::direction].tolist(), {}, {}
    for task in list(order)[::direction]:
        held = shop.work.resource[shop.work.first[mode[task]] : shop.work.first[mode[task] + 1]].tolist()
        ready = [reach[before] for before, after in arcs if after == task] + [
            free.get(each, 0) for each in held
        ]
        reach[task] = max(ready, default=0) + shop.work.duration[mode[task]]
        free |= dict.fromkeys(held, reach[task])
    return [reach[task] for task in range(shop.size)]


def test_after_every_move_the_heads_and_tails_are_those_of_a_plain_pass():
    kinds = set()
    for seed in range(60):
        if (shop := as_shop(random_shop(seed))) is None:
            continue
        search = started(shop, seed)
        graph, makespans = search.graph, []
        for count in range(1, 61):
            assert walk(search, ENDLESS, 1, -1) == 1
            finishes = plain_paths(shop, graph.order, graph.mode)
            assert graph.forward.reach[: shop.size].tolist() == finishes, seed
            assert graph.backward.reach[: shop.size].tolist() == plain_paths(
                shop, graph.order, graph.mode, -1
            )
            assert search.placings >= count * shop.size
            makespans.append(max(finishes))
            kinds.add((graph.chains, shop.width > 1, search.choice.move.step))
        best = best_of(search)
        assert best.makespan == min(makespans) == max(plain_paths(shop, best.order, best.mode))
    assert len(kinds) == 9


@pytest.mark.parametrize("choices", [1, 3])
def test_a_move_of_a_shop_is_estimated_by_the_path_through_it(choices):
    shop, exact = as_shop(job_shop(8, 6, choices=choices)), 0
    search = started(shop, 1)
    walk(search, ENDLESS, 1, -1)
    for _ in range(400):
        walk(search, ENDLESS, 1, -1)
        exact += search.choice.move.value == search.makespan
    assert exact > 200


def test_the_walks_alone_find_the_optimum_of_small_shops():
    for seed in range(60):
        project = random_shop(seed, tasks=5, width=1)
        if (shop := as_shop(project)) is not None:
            searches = [started(shop, each) for each in range(3)]
            for search in searches:
                walk(search, ENDLESS, 200, -1)
            unit = lower_multimode(project).time_unit
            assert unit * min(search.choice.record for search in searches) == brute_force(project), seed


def test_a_child_keeps_the_links_and_the_orders_on_which_its_parents_agree():
    for seed in range(20):
        shop, parents = as_shop(random_shop(seed, tasks=25, modes=1)), []
        for search in (started(shop, 1), started(shop, 2)):
            walk(search, ENDLESS, 30, -1)
            parents.append(best_of(search))
        order, mode = cross(parents, np.random.default_rng(seed))
        plain_paths(shop, order, mode)
        earlier = np.logical_and(*(each.start[:, None] < each.start for each in parents))
        place = np.argsort(order)
        assert (place[:, None] < place)[earlier].all()


def test_the_population_keeps_its_best_and_prefers_variety_until_the_end():
    shop = as_shop(job_shop(2, 2))
    for done, kept in ((0.0, [10, 30]), (1.0, [10, 11])):
        population = Population(shop, 2)
        for makespan, start in ((30, 100), (11, 1), (10, 0)):
            population.admit(Sequencing(np.arange(4), np.arange(4), np.full(4, start), makespan), done)
        assert [member.makespan for member in population.members] == kept


@pytest.mark.parametrize("choices", [1, 2])
def test_a_counted_budget_is_kept_and_repeats_on_any_threads_or_executor(choices):
    project = job_shop(15, 12, choices=choices)
    with ThreadPoolExecutor(2) as executor:
        first, *others = (
            solve(project, schedules=70_000, **how)
            for how in ({"threads": 1}, {"threads": 3}, {"executor": executor})
        )
    assert 69_900 < first.schedules <= 70_000
    assert all((other.schedule, other.schedules) == (first.schedule, first.schedules) for other in others)
    assert solve(project, schedules=200, seed=2, start_from=first).makespan <= first.makespan
    assert solve(project, iterations=500).schedules < 5000


@pytest.mark.parametrize("dated", [False, True])
def test_it_beats_the_evolution_on_a_job_shop(dated, monkeypatch):
    project = replace(job_shop(20, 15), start=datetime(2027, 3, 1, 8) if dated else None)
    with_tabu = solve(project, schedules=20_000)
    monkeypatch.setattr("tautplan.solvers.rcpsp.solve.is_shop", lambda _: False)
    assert with_tabu.makespan < solve(project, schedules=20_000).makespan


def test_where_tasks_take_many_resources_the_evolution_wins_its_trial(monkeypatch):
    rng, pool, calls = random.Random(1), [Resource(f"r{each}", 1) for each in range(15)], []
    tasks = [
        Task(str(n), rng.randint(1, 20), {each.id: 1 for each in rng.sample(pool, 5)}) for n in range(80)
    ]
    search = ShopSearch.search
    monkeypatch.setattr(
        ShopSearch, "search", lambda *given, **how: calls.append(how) or search(*given, **how)
    )
    assert solve(Project(tasks, pool), schedules=5000).schedules > 4990
    assert calls == [{"alone": True}]


def test_only_resources_that_cannot_serve_two_make_a_shop():
    def with_capacity(capacity):
        tasks = [Task(str(units), 2, {"crew": units}) for units in (3, 4, 5)]
        return is_shop(lower_multimode(Project(tasks, [Resource("crew", capacity)])).work)

    assert [with_capacity(capacity) for capacity in (5, 7, 12)] == [True, False, False]


def test_a_time_limit_and_a_stop_end_the_search():
    def stop(progress):
        if progress.schedules > 30_000:
            raise StopIteration

    project = job_shop(30, 20)
    assert solve(project, schedules=1e6, progress=stop).schedules < 100_000
    assert solve(project, time_limit=0.2).status == "feasible"
