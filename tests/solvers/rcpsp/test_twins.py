"""The fast path of timed runs, against the plain decoder."""

import random
from functools import partial

import numpy as np

from tautplan.jit.kernels import kernel
from tautplan.jit.rng import make_rng
from tautplan.search.evolution.island import Batch
from tautplan.search.evolution.restart import Problem, make_island
from tautplan.search.network import BACKWARD, FORWARD
from tautplan.search.task_lists import list_by, make_sampler, sample_list
from tautplan.solvers.rcpsp.block_decoder import decode_two, make_block_decoder, suits_blocks
from tautplan.solvers.rcpsp.evaluator import make_classic_evaluator
from tautplan.solvers.rcpsp.lowering import lower
from tautplan.solvers.rcpsp.serial_scheme import decode_list, decode_starts, make_decoder
from tautplan.solvers.rcpsp.twins import TwinBreeder
from tests.random_projects import random_project


@kernel
def draw_and_decode(one, other, directions, sampler, rng, orders):
    for lane in range(2):
        sample_list(sampler, directions[lane], rng, orders[lane])
    return decode_two(one, other, (directions[0], directions[1]), (orders[0], orders[1]))


def small_instance(seed):
    rng = random.Random(seed)
    return lower(random_project(seed, rng.randint(1, 70), seed % 5, rng.choice([1, 5, 16])))


def test_both_schedules_are_those_of_the_serial_scheme():
    for seed in range(60):
        instance, rng = small_instance(seed), make_rng(seed)
        assert suits_blocks(instance)
        decoders, plain = [make_block_decoder(instance) for _ in range(2)], make_decoder(instance)
        sampler = make_sampler(instance.network, instance.work.duration)
        for directions in ((FORWARD, BACKWARD), (BACKWARD, BACKWARD), (FORWARD, FORWARD)):
            orders = np.zeros((2, instance.size), np.uint32)
            makespans = draw_and_decode(*decoders, np.array(directions), sampler, rng, orders)
            for decoder, direction, order, makespan in zip(
                decoders, directions, orders, makespans, strict=True
            ):
                assert makespan == decode_list(plain, direction, order), seed
                assert decoder.finish.tolist() == plain.finish.tolist(), seed


def test_long_tasks_and_many_resources_are_left_to_the_serial_scheme():
    assert not suits_blocks(lower(random_project(1, tasks=60, resources=2, longest=17)))
    assert not suits_blocks(lower(random_project(1, tasks=60, resources=11, longest=5)))


def test_twins_keep_the_budget_and_admit_only_true_schedules():
    for seed in range(20):
        instance = small_instance(seed)
        sampler = make_sampler(instance.network, instance.work.duration)
        problem = Problem(partial(make_classic_evaluator, instance), sampler)
        island, breeder = (
            make_island(problem, 8, make_rng(seed), np.zeros(1, np.int64)),
            TwinBreeder(instance),
        )
        for schedules in (20.0, 301.0):
            spent, _ = breeder(island, problem.make_evaluator(), Batch(schedules, 10**6, 0.3, 0.0, -1, False))
            assert schedules - 2 < spent <= schedules
        best, duration = island.best, instance.work.duration
        assert (best.start + duration).max() == best.rank[0]
        assert (decode_starts(instance, list_by(instance.network, best.start)) <= best.start).all()
        for lists, score in zip(island.population.lists, island.population.score, strict=False):
            assert (decode_starts(instance, lists[FORWARD]) + duration).max() <= score
