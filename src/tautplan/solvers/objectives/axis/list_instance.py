"""A project on one axis as the classic decoder takes it, and its schedules as the evolution's candidates."""

from fractions import Fraction

import numpy as np

from tautplan.jit.vectors import WINDOW
from tautplan.model import terms
from tautplan.model.schedule import last_finish
from tautplan.model.values import MILLIONTHS
from tautplan.search.evolution.candidate import Candidate, make_candidate
from tautplan.search.network import FORWARD, Integers, make_network, row_starts
from tautplan.search.task_lists import list_by
from tautplan.solvers.objectives.axis.lowering import AxisInstance
from tautplan.solvers.objectives.axis.working_time import OffAxisError
from tautplan.solvers.objectives.due_groups import DueGroup, DueTable, make_due_table
from tautplan.solvers.objectives.incumbent import Incumbent, Slots
from tautplan.solvers.rcpsp.instance import Work, demand_table, make_work
from tautplan.solvers.rcpsp.multimode.lowering import MultimodeInstance
from tautplan.solvers.rcpsp.profiles.byte_profile import MAX_CAPACITY, make_byte_profile
from tautplan.solvers.rcpsp.profiles.step_profile import make_step_profile
from tautplan.solvers.rcpsp.serial_scheme import Decoder, make_leads, suits_bytes

_MOST_RELEASE = 3
"""A profile of bytes takes releases up to so many times the summed durations."""


class ListInstance:
    """The tasks that can move, then a dummy for each lag, and for peaks one for each resource in use.

    The constructor raises `OffAxisError`.
    """

    def __init__(self, axis: AxisInstance, incumbent: Incumbent) -> None:
        self.axis, self.objective = axis, incumbent.objective.name
        _require_plain(axis, self.objective)
        self._lags = [arc for arc in axis.arcs if arc.lag]
        self._opening = axis.opening(incumbent.slots)
        self._chosen = np.unique(axis.uses[:, 1]) if self.objective == "peak" else np.zeros(0, np.int64)
        self._divisor = np.zeros(len(self._chosen), np.int64)
        self.is_clipped = False
        """Whether a capacity was cut down to what a byte holds."""
        self.size = len(axis.tasks) + len(self._lags) + len(self._chosen)
        self.release = np.append(axis.release, np.zeros(self.size - len(axis.tasks), np.int64))
        self.classic = self._lower()
        self.work, self.first = self.classic.work, self.classic.budgets.first.astype(np.int64)
        self.horizon = int(
            np.maximum.reduceat(self.work.duration, self.first[:-1]).sum() + self.release.max()
        )
        self.limit = (
            self.horizon if incumbent.limit is None else min(axis.steps_at(incumbent.limit), self.horizon)
        )
        self.reach = (self.limit * 5 // 4 // WINDOW + 1) * WINDOW if self.objective == "peak" else 0
        """Up to here a candidate's own capacities hold."""
        self._in_bytes = (
            suits_bytes(self.work) and self.release.max() <= _MOST_RELEASE * self.work.duration.sum()
        )
        if self.objective == "peak" and not (
            self._in_bytes and len(self._chosen) and (self.peaks(incumbent.slots) <= self.work.capacity).all()
        ):
            raise OffAxisError

    def decoder(self) -> Decoder:
        work, network = self.work, self.classic.network
        room = 2 * self.horizon + self.reach
        profile = make_byte_profile(work, room) if self._in_bytes else make_step_profile(work)
        finish = np.zeros(self.size + 1, np.int64)
        return Decoder(profile, work.duration, network, make_leads(network), finish, self.size)

    def candidate(self, slots: Slots) -> Candidate:
        """Without a rank."""
        axis, tasks = self.axis, len(self.axis.tasks)
        starts, modes = axis.lower(slots)
        candidate = make_candidate(self.size, len(axis.owners) > tasks or self.objective == "peak")
        finishes = starts + axis.duration[axis.first[:-1] + modes]
        candidate.start[: tasks + len(self._lags)] = [*starts, *(finishes[arc.before] for arc in self._lags)]
        candidate.lists[FORWARD] = list_by(self.classic.network, candidate.start)
        if len(candidate.modes):
            candidate.modes[:tasks] = modes
            candidate.modes[self.size - len(self._chosen) :] = self.peaks(slots)
        return candidate

    def modes_of(self, candidate: Candidate) -> Integers:
        """Each task's mode, as counted among its own."""
        modes, given = np.zeros(self.size, np.int64), candidate.modes[: len(self.axis.tasks)]
        modes[: len(given)] = given
        return modes

    def capacities_of(self, candidate: Candidate) -> Integers:
        return candidate.modes[self.size - len(self._chosen) :].astype(np.int64)

    def lift(self, starts: Integers, modes: Integers) -> Slots:
        return self.axis.lift(starts, modes, self._opening)

    def peaks(self, slots: Slots) -> Integers:
        """Those of the resources whose capacities are chosen, in the decoder's units."""
        found = dict(terms.peaks(self.axis.project, slots)) if len(self._chosen) else {}
        peaks = [int(found[self.axis.resources[each]] * MILLIONTHS) for each in self._chosen]
        return np.array(peaks, np.int64) // self._divisor

    def least_peaks(self) -> Integers:
        demand, first = demand_table(self.work), self.first[:-1]
        work = np.minimum.reduceat(demand * self.work.duration[:, None], first).sum(axis=0)
        least: Integers = (
            np.minimum.reduceat(demand, first).max(axis=0).clip(min=-(-work // max(1, self.limit)))
        )
        return least

    def peak_weights(self) -> list[Fraction]:
        """What one of the decoder's units adds to the value."""
        resources = [self.axis.resources[each] for each in self._chosen]
        return [
            terms.peak_weight(resource) * divisor / MILLIONTHS
            for resource, divisor in zip(resources, self._divisor.tolist(), strict=True)
        ]

    def mode_costs(self) -> list[Fraction]:
        """What each mode costs more than its task's cheapest."""
        axis, costs = self.axis, [Fraction()] * self.first[-1]
        for task, first, kept in zip(axis.tasks, self.first.tolist(), axis.modes, strict=False):
            if self.objective == "cost" and len(kept) > 1:
                own = [terms.mode_cost(axis.project, task, mode) for mode in kept]
                costs[first : first + len(own)] = [cost - min(own) for cost in own]
        return costs

    def overhead(self) -> Fraction:
        """For each step."""
        project = self.axis.project
        rate = terms.exactly(project.overhead) * (self.objective == "cost")
        return rate * self.axis.step / project.clock.ticks_per_unit

    def due_table(self, groups: list[DueGroup]) -> DueTable:
        """A fixed task in a group makes it late up to its own finish in any case."""
        axis, formulation, movable = self.axis, self.axis.formulation, []
        for tasks, due, weight in groups:
            fixed = [formulation.fixed[task].finish for task in tasks if task not in axis.index]
            if len(fixed) < len(tasks):
                movable.append(
                    DueGroup([task for task in tasks if task in axis.index], max([due, *fixed]), weight)
                )
        times = (
            np.array([formulation.time(group.due) - formulation.earliest for group in movable]) / axis.step
        )
        return make_due_table(movable, axis.index, np.maximum(times, 0))

    def _lower(self) -> MultimodeInstance:
        axis, lags = self.axis, self._lags
        pairs = [(arc.before, arc.after) for arc in axis.arcs if not arc.lag]
        for dummy, arc in enumerate(lags, len(axis.tasks)):
            pairs += [(arc.before, dummy), (dummy, arc.after)]
        waits = np.array([arc.lag for arc in lags] + [0] * len(self._chosen), np.int64)
        duration = np.concatenate((axis.duration, waits))
        supplies = {each.resource.id: each.steps[0][1] for each in axis.formulation.supplies}
        capacity = np.array([supplies.get(each.id, 2**61) for each in axis.resources], np.int64)
        work = (
            self._all_work(duration, capacity)
            if len(self._chosen)
            else make_work(duration, axis.uses, capacity)
        )
        network = make_network(self.size, pairs)
        return MultimodeInstance(work, network, axis.budgets(len(waits)), axis.modes, axis.step)

    def _all_work(self, duration: Integers, capacity: Integers) -> Work:
        """For peaks, a resource counts even if it cannot be overloaded."""
        uses = self.axis.uses
        mode, resource, units = uses[np.lexsort((uses[:, 1], uses[:, 0]))].T
        resource = np.searchsorted(self._chosen, resource)
        np.gcd.at(self._divisor, resource, units)
        units = units // self._divisor[resource]
        most = np.minimum(
            capacity[self._chosen] // self._divisor, np.bincount(resource, units).astype(np.int64)
        )
        self.is_clipped = bool((most > MAX_CAPACITY).any())
        if units.max() > MAX_CAPACITY:
            raise OffAxisError
        first = row_starts(mode, len(duration))
        return Work(duration, first, resource.astype(np.uint32), units, most.clip(max=MAX_CAPACITY))


def _require_plain(axis: AxisInstance, objective: str) -> None:
    """The classic profiles have constant capacities, and a list's arcs run from a finish to a start."""
    formulation, project = axis.formulation, axis.project
    instant = np.maximum.reduceat(axis.duration, axis.first[:-1]) == 0
    fixed_work_left = formulation.time(last_finish(formulation.fixed)) > formulation.earliest
    obstacles = (
        formulation.deadlines,
        any(len(supply.steps) > 1 for supply in formulation.supplies),
        any(each.rule == "max_lag" for each in formulation.time_lags),
        any(
            arc.lag < 0
            or not (arc.from_finish or instant[arc.before])
            or (arc.to_finish and not instant[arc.after])
            for arc in axis.arcs
        ),
        objective != "peak" and formulation.axis is not project.clock.project_time,
        objective == "peak" and any(axis.fixed_uses.values()),
        objective == "cost" and project.overhead and fixed_work_left,
    )
    if any(obstacles):
        raise OffAxisError
