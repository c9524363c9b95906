"""The search of the fast path for skills."""

from collections.abc import Mapping
from functools import partial

import numpy as np

from tautplan.model.project import Project
from tautplan.model.schedule import Slot
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.evolution.pacing import Evolution
from tautplan.search.evolution.restart import Problem
from tautplan.search.evolution.utilisation import Utilisation
from tautplan.search.network import BACKWARD, FORWARD, row_of_each
from tautplan.search.run import Run
from tautplan.search.task_lists import list_by, make_sampler
from tautplan.solvers.skills.masks.evaluator import make_evaluator
from tautplan.solvers.skills.masks.lowering import lift, lower, order_units
from tautplan.solvers.skills.masks.serial_scheme import Decoder, decode_list, make_decoder
from tautplan.solvers.skills.pools import Pool


class MaskSearch:
    """The evolution on task lists, and on the units that each task spares."""

    cost = 3.0

    def __init__(self, project: Project, pools: list[Pool]) -> None:
        self._project, self._units = project, order_units(project, pools)
        self._instance = instance = lower(project, self._units, pools)
        work = instance.needs.team_size * instance.duration.astype(float)
        self._problem = Problem(
            partial(make_evaluator, instance),
            make_sampler(instance.network, instance.duration),
            with_modes=True,
            cost=self.cost,
            utilisation=Utilisation(instance.duration, work / (work.sum() or 1)),
        )

    def search(self, run: Run, order: Mapping[str, Slot] | None, lower_bound: int) -> dict[str, Slot]:
        start = None if order is None else self._following(order)
        evolution = Evolution(self._problem, run, lower_bound, start)
        return lift(self._project, self._units, self._left_justified(evolution.search()))

    def _following(self, order: Mapping[str, Slot]) -> Candidate:
        instance, candidate = self._instance, make_candidate(len(order), with_modes=True)
        starts = np.array([order[task.id].start for task in self._project.tasks], np.int64)
        candidate.lists[FORWARD] = list_by(instance.network, starts)
        candidate.lists[BACKWARD] = candidate.lists[FORWARD, ::-1]
        decoder = make_decoder(instance)
        candidate.rank[:] = decode_list(decoder, FORWARD, candidate.lists[FORWARD], candidate.modes), 0
        return candidate

    def _left_justified(self, best: Candidate) -> Decoder:
        """One of its lists gave the schedule. With those teams as its only needs, it is decoded forward."""
        instance, forward, backward = (
            self._instance,
            make_decoder(self._instance),
            make_decoder(self._instance),
        )
        makespan = decode_list(backward, BACKWARD, best.lists[BACKWARD], best.modes)
        if decode_list(forward, FORWARD, best.lists[FORWARD], best.modes) <= makespan:
            return forward
        needs = instance.needs
        own = needs._replace(able=needs.able & backward.team[row_of_each(needs.first)], useful=backward.team)
        forward = make_decoder(instance._replace(needs=own))
        decode_list(forward, FORWARD, list_by(instance.network, -backward.finish[:-2]), best.modes)
        return forward
