import itertools

import numpy as np

from tautplan import check, solve
from tautplan.bench.generate import generate_project
from tautplan.jit.kernels import kernel
from tautplan.jit.rng import make_rng
from tautplan.model.schedule import to_schedule
from tautplan.search.network import FORWARD
from tautplan.search.task_lists import list_by, make_sampler, sample_list, topological_order
from tautplan.solvers.rcpsp.decomposition.boundary import decode_between
from tautplan.solvers.rcpsp.decomposition.search import window_evaluator
from tautplan.solvers.rcpsp.decomposition.windows import Cutter
from tautplan.solvers.rcpsp.lowering import lift, lower
from tautplan.solvers.rcpsp.serial_scheme import decode_starts
from tests.random_projects import random_project


@kernel
def decode_random_list(evaluator, sampler, direction, rng, order):
    sample_list(sampler, direction, rng, order)
    return decode_between(evaluator.decoder, evaluator.boundary, direction, order)


def test_any_decoded_window_fits_back_into_the_schedule():
    tried = 0
    for seed in range(80):
        project = random_project(seed, tasks=40, longest=9, resources=1 + seed % 6)
        instance = lower(project)
        starts = decode_starts(instance, topological_order(instance.network))
        finishes = starts + instance.work.duration
        cutter = Cutter(instance, starts, list_by(instance.network, starts))
        edges = cutter.edges(7, 14)
        for begin, end in itertools.pairwise(edges):
            window, direction = cutter.window(begin, end), seed % 2
            size = len(window.tasks)
            if not size or ((starts < begin) & (finishes > end)).any():
                continue
            evaluator, duration = window_evaluator(window), window.instance.work.duration[:size]
            sampler, order = make_sampler(window.inner_network, duration), np.zeros(size, np.uint32)
            length = decode_random_list(evaluator, sampler, direction, make_rng(seed), order)
            finish = evaluator.decoder.finish[:size]
            moved = np.where(
                (starts >= end) | ((starts >= begin) & (finishes > end)),
                starts + length - (end - begin),
                starts,
            )
            moved[window.tasks] = begin + (finish - duration if direction == FORWARD else length - finish)
            assert check(project, to_schedule(project, lift(project, instance, moved))) == [], seed
            tried += 1
    assert tried > 100


def test_a_large_project_keeps_improving_and_is_repeatable():
    project = generate_project(1200, reach=40)
    quick, longer = solve(project, schedules=100), solve(project, schedules=2500, threads=1)
    assert longer.makespan < 0.985 * quick.makespan
    assert longer.schedules <= 2500
    assert solve(project, schedules=2500, threads=3).schedule == longer.schedule
