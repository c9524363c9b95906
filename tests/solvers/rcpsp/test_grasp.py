import random
from itertools import product

import numpy as np
import pytest

from tautplan import Project, Resource, Task, solve
from tautplan.jit.kernels import kernel
from tautplan.jit.rng import make_rng
from tautplan.search.network import FORWARD, arc_pairs
from tautplan.search.task_lists import tails
from tautplan.solvers.rcpsp import parallel_scheme as parallel
from tautplan.solvers.rcpsp.grasp import critical_arcs
from tautplan.solvers.rcpsp.grasp.bottleneck import set_lateness, solve_bottleneck
from tautplan.solvers.rcpsp.grasp.construction import make_construction
from tautplan.solvers.rcpsp.grasp.iteration import make_iteration
from tautplan.solvers.rcpsp.grasp.neighbourhood import count_moves, make_neighbour
from tautplan.solvers.rcpsp.lowering import lower
from tests.random_projects import naive_finishes, random_project


def latest_starts(instance):
    tail = tails(instance.network, instance.work.duration)[FORWARD]
    return tail.max() - tail


def stages(seed):
    """The stages of a random parallel schedule, each with its bottleneck problem solved."""
    instance = lower(random_project(seed, tasks=10, resources=1 + seed % 3, longest=9, most_units=9))
    stage, problem, _ = make_construction(instance, latest_starts(instance))
    parallel.begin(stage)
    while True:
        if count := parallel.find_decision_set(stage):
            set_lateness(problem, stage)
            solve_bottleneck(problem, stage)
            yield stage, problem, stage.decision[:count].tolist()
            parallel.start_task(stage, stage.decision[random.Random(seed).randrange(count)])
        if not parallel.advance(stage):
            return


def test_the_bottleneck_solution_equals_enumeration_and_is_complete():
    contested = 0
    for seed in range(40):
        for stage, problem, decision in stages(seed):
            now, later = problem.lateness_now[decision], problem.lateness_later[decision]
            demand, chosen = stage.demand[decision], problem.chosen[decision]
            subsets = map(np.array, product([False, True], repeat=len(decision)))
            best = min(np.where(x, now, later).max() for x in subsets if (x @ demand <= stage.free).all())
            left = stage.free - chosen @ demand
            assert np.where(chosen, now, later).max() == best
            assert (left >= 0).all()
            assert not (demand[~chosen] <= left).all(axis=1).any()
            contested += not chosen.all()
    assert contested > 30


def test_the_pessimistic_start_is_the_first_finish_at_which_a_task_fits_beside_all_others():
    for seed in range(40):
        for stage, problem, decision in stages(seed):
            ends = {
                task: stage.finish[task] for task in stage.active[: stage.state[parallel.ACTIVE]].tolist()
            }
            ends |= {task: stage.state[parallel.TIME] + stage.duration[task] for task in decision}
            for task in decision:
                others, needs = (
                    {other: end for other, end in ends.items() if other != task},
                    stage.demand[task] > 0,
                )
                fitting = [
                    time
                    for time in others.values()
                    if (
                        stage.demand[[task, *(o for o, end in others.items() if end > time)]].sum(axis=0)
                        <= stage.capacity
                    )[needs].all()
                ]
                assert problem.lateness_later[task] + problem.latest_start[task] == min(
                    fitting, default=ends[task]
                )


@kernel
def moves_of(grasp, rng):
    return count_moves(grasp.neighbourhood, grasp.solution, rng)


@kernel
def neighbour_of(grasp, move):
    return make_neighbour(grasp.neighbourhood, grasp.solution, move, grasp.neighbour)


def random_feasible_list(instance, seed):
    rng, arcs, order = random.Random(seed), arc_pairs(instance.network).tolist(), []
    while left := [task for task in range(instance.size) if task not in order]:
        order.append(rng.choice([task for task in left if not any(b == task and a in left for a, b in arcs)]))
    return order


@pytest.mark.parametrize("descent", ["n1", "n2"])
def test_every_neighbour_is_a_feasible_list_with_its_serial_schedule(descent):
    changed = 0
    for seed in range(60):
        project = random_project(seed, tasks=14, resources=1 + seed % 5, longest=16)
        instance = lower(project)
        grasp = make_iteration(instance, latest_starts(instance), descent, 1.0)
        solution, neighbour = grasp.solution, grasp.neighbour
        solution.order[:] = random_feasible_list(instance, seed)
        solution.finish[:] = np.array(naive_finishes(project, solution.order)) // instance.time_unit
        solution.makespan[0] = solution.finish.max()
        for move in range(moves_of(grasp, make_rng(seed))):
            if neighbour_of(grasp, move):
                place = np.argsort(neighbour.order)
                assert sorted(neighbour.order) == list(range(instance.size))
                assert all(place[before] < place[after] for before, after in arc_pairs(instance.network))
                assert (neighbour.finish * instance.time_unit).tolist() == naive_finishes(
                    project, neighbour.order
                )
                changed += (neighbour.order != solution.order).any()
    assert changed > 100


def test_the_three_moves_of_n1_follow_the_paper():
    network = lower(Project([Task(str(index), 1) for index in range(6)], links=[("1", "2")])).network

    def moved(move, *places):
        order = np.arange(6)
        return order.tolist() if move(network, np.zeros(6, bool), order, *places) else None

    assert moved(critical_arcs._shift, 1, 4) == [0, 3, 4, 1, 2, 5]
    assert moved(critical_arcs._shift, 1, 2) is None
    assert moved(critical_arcs._pull_across, 1, 1) == [0, 3, 1, 2, 4, 5]
    assert moved(critical_arcs._pull_across, 2, -1) == [1, 2, 0, 3, 4, 5]


def test_one_pass_of_lft_takes_the_earliest_latest_finish_whatever_the_seed():
    tasks = [Task("idle", 3, {"crew": 1}), Task("urgent", 2, {"crew": 1}), Task("tail", 9)]
    project = Project(tasks, [Resource("crew")], [("urgent", "tail")])
    for seed in range(10):
        assert solve(project, method="lft", schedules=1, seed=seed).makespan == 11
