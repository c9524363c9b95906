"""Serial decodes a second on one core: ours, plain loops in Numba, and optionally another decoder.

    python benchmarks/decoder.py FOLDER_OF_J120 [--rival evolve.py]

All decode the same lists of every tenth instance, in turns, and must agree on every makespan.
A rival is a module with `load(path)` and the fixed-shape `decode` that this script calls.
"""

import argparse
import runpy
import tempfile
import time
from pathlib import Path

import numba
import numpy as np

import tautplan
from tautplan.jit.kernels import kernel
from tautplan.jit.rng import make_rng
from tautplan.search.network import FORWARD
from tautplan.search.task_lists import make_sampler, sample_list
from tautplan.solvers.rcpsp.instance import use_rows
from tautplan.solvers.rcpsp.lowering import lower
from tautplan.solvers.rcpsp.profiles.step_profile import make_step_profile
from tautplan.solvers.rcpsp.serial_scheme import decode, make_decoder

LISTS, ROUNDS = 2000, 3


@kernel
def sample_lists(sampler, rng, orders):
    for index in range(len(orders)):
        sample_list(sampler, FORWARD, rng, orders[index])


@kernel
def decode_all(decoder, orders, makespans):
    for index in range(len(orders)):
        makespans[index] = decode(decoder, FORWARD, orders[index])


@numba.njit
def decode_all_plainly(duration, demand, capacity, first, arcs, orders, makespans):
    free = np.empty((duration.sum() + 1, len(capacity)), np.int32)
    free[:] = capacity
    finish = np.zeros(len(duration), np.int64)
    for index, order in enumerate(orders):
        for task in order:
            start = 0
            for arc in range(first[task], first[task + 1]):
                start = max(start, finish[arcs[arc]])
            period = start
            while period < start + duration[task]:
                for resource in range(len(capacity)):
                    if free[period, resource] < demand[task, resource]:
                        start = period + 1
                        break
                period += 1
            for period in range(start, start + duration[task]):
                for resource in range(len(capacity)):
                    free[period, resource] -= demand[task, resource]
            finish[task] = start + duration[task]
        makespans[index] = finish.max()
        for period in range(makespans[index]):
            for resource in range(len(capacity)):
                free[period, resource] = capacity[resource]


def rival_runner(module):
    rival_decode = module["decode"]

    @numba.njit
    def decode_all_by_rival(duration, demand, capacity, first, arcs, orders, makespans):
        width = (duration.sum() + 256) // 64 * 64
        free, finish = np.repeat(capacity, width), np.empty(len(duration), np.int32)
        for index, order in enumerate(orders):
            makespans[index] = rival_decode(
                order, duration, demand, capacity, first, arcs, free, width, finish
            )

    def for_file(path):
        duration, demand, capacity, first, arcs, _ = module["load"](path)
        return decode_all_by_rival, duration, demand, capacity, first[0], arcs[0]

    return for_file


def contenders(instance):
    work, network = instance.work, instance.network
    demand = np.zeros((instance.size, len(work.capacity)), np.int32)
    task, resource, units = use_rows(work).T
    demand[task, resource] = units
    plain = (work.duration, demand, work.capacity, network.first[FORWARD], network.arcs[FORWARD])
    return {
        "plain loops": (decode_all_plainly, *plain),
        "byte profile": (decode_all, make_decoder(instance)),
        "step profile": (decode_all, make_decoder(instance, make_step_profile(work))),
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--rival", type=Path)
    arguments = parser.parse_args()
    numba.config.CACHE_DIR = str(Path(tempfile.mkdtemp()))
    rival = arguments.rival and rival_runner(runpy.run_path(str(arguments.rival)))
    paths, seconds = sorted(arguments.folder.glob("*_1.sm")), {}
    for path in paths:
        instance = lower(tautplan.read(path))
        orders = np.empty((LISTS, instance.size), np.uint32)
        sample_lists(make_sampler(instance.network, instance.work.duration), make_rng(1), orders)
        runners = contenders(instance) | ({"rival": rival(path)} if rival else {})
        makespans = {name: np.zeros(LISTS, np.int64) for name in runners}
        times = {name: [] for name in runners}
        for _ in range(ROUNDS):
            for name, (function, *data) in runners.items():
                began = time.thread_time()
                function(*data, orders, makespans[name])
                times[name].append(time.thread_time() - began)
        for name in runners:
            assert (makespans[name] == makespans["plain loops"]).all(), (name, path)
            seconds[name] = seconds.get(name, 0) + min(times[name])
    for name, total in seconds.items():
        rate = len(paths) * LISTS / total
        print(f"{name:14}{rate:10,.0f} decodes/s {seconds['plain loops'] / total:6.1f} x plain loops")


if __name__ == "__main__":
    main()
