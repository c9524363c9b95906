"""Run a method on the classic problem."""

from typing import NamedTuple

import numpy as np

from tautplan.engine.lists import list_by, make_sampler
from tautplan.engine.serial import decode_starts
from tautplan.instance.arrays import FORWARD, Instance, Integers, use_rows
from tautplan.methods.choice import Grasp
from tautplan.methods.evolve.candidate import Candidate, make_candidate
from tautplan.methods.evolve.classic import make_classic
from tautplan.methods.evolve.epoch import Problem
from tautplan.methods.evolve.search import Evolution
from tautplan.methods.run import Run


class Found(NamedTuple):
    """Times are in the instance's own unit."""

    starts: Integers
    lower_bound: int
    critical_path: int


def solve_instance(instance: Instance, method: str | Grasp, run: Run, start: Integers | None = None) -> Found:
    """Any method but `exact`. The schedule is left-justified, and no longer than `start`.

    The caller sets `run.to_unit` for times in the instance's unit.
    """
    work, network = instance.work, instance.network
    if not instance.size:
        return Found(np.zeros(0, np.int64), 0, 0)
    sampler = make_sampler(network, work.duration)
    path = int(sampler.tail.max())
    job, resource, units = use_rows(work).T
    energy = np.bincount(resource, units * work.duration[job].astype(float), len(work.capacity))
    bound = max(path, int(np.ceil((energy / work.capacity * (1 - 1e-12)).max(initial=0))))
    given = None if start is None else _as_candidate(instance, start)
    best = Evolution(Problem(lambda: make_classic(instance), sampler), run, bound, given).search()
    return Found(decode_starts(instance, list_by(network, best.start)), bound, path)


def _as_candidate(instance: Instance, starts: Integers) -> Candidate:
    candidate = make_candidate(instance.size)
    candidate.lists[FORWARD], candidate.start[:] = list_by(instance.network, starts), starts
    candidate.rank[:] = (starts + instance.work.duration).max(), 0
    return candidate
