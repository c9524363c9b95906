"""An objective on one axis as the prover's subject: first its value, and then the makespan at that value."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import pairwise

import numpy as np

from tautplan.model import terms
from tautplan.search.evolution.pacing import Evolution
from tautplan.solvers.exact.native.constraints import Demand, Use
from tautplan.solvers.exact.native.formulation import Formulation, Schedule
from tautplan.solvers.exact.native.literals import ZERO, at_most, negative
from tautplan.solvers.exact.native.propagators.linear import Chain
from tautplan.solvers.objectives.axis.list_instance import ListInstance
from tautplan.solvers.objectives.axis.prices import common_divisor
from tautplan.solvers.objectives.due_groups import DueGroup, due_groups
from tautplan.solvers.objectives.incumbent import Incumbent, Slots
from tautplan.solvers.rcpsp.formulation import formulate
from tautplan.solvers.rcpsp.instance import demand_table

_VALUE, _MAKESPAN = range(2)


class ObjectiveSubject:
    """The prover counts a value in whole units above a constant. For `priority` it sees only the highest."""

    def __init__(
        self,
        instance: ListInstance,
        incumbent: Incumbent,
        evolution: Evolution,
        take: Callable[[Slots], None],
    ) -> None:
        self._instance, self._incumbent, self._evolution, self.size = (
            instance,
            incumbent,
            evolution,
            instance.size,
        )
        self._take, self._formulated, project = take, _VALUE, instance.axis.project
        groups, step = (
            due_groups(project, instance.objective),
            Fraction(instance.axis.step, project.clock.ticks_per_unit),
        )
        if instance.objective == "priority":
            urgent = terms.priority_levels(project)[0]
            groups, step = [DueGroup([task], 0, 1.0) for task in urgent], step / len(urgent)
        self._due = instance.due_table(groups)
        self.is_exact = not (instance.is_clipped or (self._due.due % 1).any())
        """False if a due date lies between two steps, or a capacity was cut."""
        parts = (
            [terms.exactly(weight) * step for weight in self._due.weight.tolist()],
            instance.mode_costs(),
            instance.peak_weights(),
            [instance.overhead()],
        )
        self._unit = common_divisor([each for part in parts for each in part]) or Fraction(1)
        self._weights, self._costs, self._prices, (self._overhead,) = (
            [int(each / self._unit) for each in part] for part in parts
        )
        self._constant = incumbent.value - self._unit * self._units_of(incumbent.slots)

    @property
    def aim(self) -> int:
        return _MAKESPAN if self._incumbent.value_proved else _VALUE

    def limits(self) -> tuple[int, int]:
        incumbent, axis = self._incumbent, self._instance.axis
        if self.aim == _MAKESPAN:
            return max(0, axis.steps_at(incumbent.lower_bound)), axis.steps_at(incumbent.finish)
        return max(0, -((self._constant - incumbent.value_bound) // self._unit)), self._best_units

    def formulate(self) -> Formulation:
        instance, best, self._formulated = self._instance, self.limits()[1], self.aim
        horizon = instance.limit if self.aim == _VALUE else min(instance.limit, best - 1)
        budgets = instance.classic.budgets
        formulation = formulate(instance.work, instance.classic.network, horizon, budgets.first)
        constraints = formulation.constraints
        for task, release in zip(formulation.tasks, instance.release.tolist(), strict=True):
            constraints.add_at_least(task.start, release)
        for column, most in zip(budgets.cost.T, budgets.limit.tolist(), strict=True):
            formulation.add_sum(self._by_task(column.tolist()), most)
        if len(instance.work.duration) > instance.size:
            for column, capacity in zip(
                demand_table(instance.work).T, instance.work.capacity.tolist(), strict=True
            ):
                work = (column.astype(object) * instance.work.duration).tolist()
                formulation.add_implied_sum(self._by_task(work), 0, a_period=capacity)
        chains = [*self._tardiness(formulation), *self._cost(formulation), *self._peaks(formulation)]
        if self.aim == _VALUE:
            formulation.objective = constraints.new_variable(0, best)
            constraints.add_inequality([*chains, [(negative(formulation.objective), 1)]], 0)
        else:
            constraints.add_inequality(chains, self._best_units)
        return formulation

    def guide(self) -> Schedule:
        instance = self._instance
        candidate = instance.candidate(self._incumbent.slots)
        modes = instance.modes_of(candidate)
        return Schedule(
            candidate.start, candidate.start + instance.work.duration[instance.first[:-1] + modes], modes
        )

    def offer(self, schedule: Schedule) -> None:
        self._take(self._instance.lift(schedule.starts, schedule.modes))

    def raise_bound(self, bound: int) -> None:
        """The aim may have changed with the last offer, so this goes by the formulation's."""
        incumbent = self._incumbent
        if self._formulated == _MAKESPAN:
            incumbent.tie_proved = bound >= self._instance.axis.steps_at(incumbent.finish)
        else:
            value = min(self._constant + self._unit * bound, incumbent.value)
            incumbent.value_bounds = (max(incumbent.value_bound, value), *incumbent.value_bounds[1:])

    def report(self) -> None:
        self._evolution.report()

    @property
    def _best_units(self) -> int:
        return int((self._incumbent.value - self._constant) // self._unit)

    def _by_task(self, values: Sequence[int]) -> list[Sequence[int]]:
        return [values[begin:end] for begin, end in pairwise(self._instance.first.tolist())]

    def _groups(self) -> list[tuple[list[int], int, int]]:
        """Each due group's tasks, date and weight."""
        due = self._due
        members = [due.members[begin:end].tolist() for begin, end in pairwise(due.first.tolist())]
        return list(zip(members, due.due.astype(np.int64).tolist(), self._weights, strict=True))

    def _units_of(self, slots: Slots) -> int:
        instance = self._instance
        candidate = instance.candidate(slots)
        modes = instance.first[:-1] + instance.modes_of(candidate)
        finishes = (candidate.start + instance.work.duration[modes]).tolist()
        late = sum(
            weight * max(0, *(finishes[task] - due for task in tasks))
            for tasks, due, weight in self._groups()
        )
        peaks = sum(
            price * peak for price, peak in zip(self._prices, instance.peaks(slots).tolist(), strict=True)
        )
        return int(late + peaks + sum(self._costs[mode] for mode in modes) + self._overhead * max(finishes))

    def _tardiness(self, formulation: Formulation) -> list[Chain]:
        chains: list[Chain] = []
        for tasks, due, weight in self._groups():
            if due < formulation.horizon:
                late = formulation.constraints.new_variable(0, formulation.horizon - due)
                for task in tasks:
                    formulation.constraints.add_lag(formulation.tasks[task].finish, late, -due)
                chains.append([(late, weight)])
        return chains

    def _cost(self, formulation: Formulation) -> list[Chain]:
        chains = [
            task.chain(costs)
            for task, costs in zip(formulation.tasks, self._by_task(self._costs), strict=True)
        ]
        return [*filter(None, chains), *[[(formulation.makespan, self._overhead)]] * bool(self._overhead)]

    def _peaks(self, formulation: Formulation) -> list[Chain]:
        """Each unit of capacity above the peak is held from the start to the horizon."""
        constraints, work, horizon = formulation.constraints, self._instance.work, max(1, formulation.horizon)
        chains: list[Chain] = []
        for resource, price in enumerate(self._prices):
            least, most = int(self._instance.least_peaks()[resource]), int(work.capacity[resource])
            peak = constraints.new_variable(least, most)
            layers = [
                Demand(at_most(peak, level), {resource: 1}, {resource: most - level}, horizon)
                for level in reversed(range(least, most))
            ]
            constraints.uses += [Use(ZERO, ZERO - horizon, 0, layers)] * bool(layers)
            constraints.choices += [layer.presence for layer in layers]
            chains.append([(peak, price)])
        return chains
