import random
from dataclasses import replace
from itertools import pairwise, product

from tautplan import Mode, Project, Resource, Task, solve
from tautplan.solvers.rcpsp.multimode.lagrangian import price_modes
from tautplan.solvers.rcpsp.multimode.lowering import lower_multimode
from tests.random_projects import brute_force_makespan


def random_modal_project(seed):
    rng = random.Random(seed)
    resources = [Resource("crew", 4), Resource("crane", 3)]
    resources += [Resource(name, rng.randint(5, 14), renewable=False) for name in ("money", "steel")]

    def mode(most):
        return Mode(rng.randint(0, 6), {each.id: rng.randint(0, most) for each in resources})

    tasks = [
        Task(str(index), modes=[mode(3), *(mode(4) for _ in range(rng.randint(0, 2)))]) for index in range(4)
    ]
    links = [(a.id, b.id) for index, a in enumerate(tasks) for b in tasks[index + 1 :] if rng.random() < 0.3]
    return Project(tasks, resources, links)


def brute_force(project):
    makespans, renewable = [], [each.id for each in project.resources if each.renewable]
    for all_modes in product(*(task.all_modes for task in project.tasks)):
        used = {
            each: (max if each.renewable else sum)(
                mode.demands.get(each.id, 0) * (mode.duration > 0 or not each.renewable) for mode in all_modes
            )
            for each in project.resources
        }
        if all(units <= each.capacity for each, units in used.items()):
            tasks = [
                Task(task.id, mode.duration, {each: mode.demands.get(each, 0) for each in renewable})
                for task, mode in zip(project.tasks, all_modes, strict=True)
            ]
            makespans.append(brute_force_makespan(replace(project, tasks=tasks)))
    return min(makespans, default=None)


def test_small_projects_agree_with_brute_force():
    statuses = set()
    for seed in range(120):
        project = random_modal_project(seed)
        result, optimum = solve(project, schedules=1500), brute_force(project)
        statuses.add(result.status)
        assert result.makespan == optimum, seed
        if optimum is not None:
            assert result.lower_bound <= optimum, seed
            assert solve(project, schedules=2, start_from=result).makespan == optimum, seed
    assert {"optimal", "feasible", "infeasible"} <= statuses


def test_the_bound_sees_that_a_budget_cannot_rush_a_whole_chain():
    tasks = [Task(name, modes=[Mode(7), Mode(2, {"money": 1})]) for name in "abcdef"]
    project = Project(tasks, [Resource("money", 2, renewable=False)], list(pairwise("abcdef")))
    assert price_modes(lower_multimode(project)).bound == 2 * 2 + 4 * 7


def test_regret_spares_money_for_the_task_on_the_critical_chain():
    modes = [Mode(9), Mode(2, {"money": 1})]
    tasks = [Task("critical", modes=modes), Task("idle", modes=modes), Task("after", 20)]
    project = Project(tasks, [Resource("money", 1, renewable=False)], [("critical", "after")])
    critical_slow, critical_rushed, idle_slow, idle_rushed, _ = price_modes(lower_multimode(project)).regret
    assert critical_slow > critical_rushed == 0
    assert idle_rushed > idle_slow == 0


def test_a_budget_that_the_cheapest_modes_exceed_is_named():
    task = Task("wall", modes=[Mode(6, {"money": 7}), Mode(4, {"money": 9})])
    result = solve(Project([task], [Resource("money", 5, renewable=False)]))
    assert (result.status, result.schedule) == ("infeasible", None)
    assert "use 7 of money, which has 5" in result.reason


def test_budgets_that_fail_only_together_are_unknown_and_point_to_exact():
    tasks = [Task(name, modes=[Mode(1, {"a": 2}), Mode(1, {"b": 2})]) for name in "xyz"]
    result = solve(Project(tasks, [Resource(name, 3, renewable=False) for name in "ab"]), schedules=200)
    assert result.status == "unknown"
    assert "exact" in result.reason


def test_modes_that_cannot_run_or_are_dominated_are_dropped():
    modes = [
        Mode(1, {"crew": 9}),
        Mode(4, {"crew": 2}),
        Mode(5, {"crew": 2}),
        Mode(8, {"crew": 1}),
        Mode(4, {"crew": 2}),
    ]
    assert lower_multimode(Project([Task("a", modes=modes)], [Resource("crew", 3)])).modes == [[1, 3]]
