"""A formulation as a CP-SAT model. Its times are the formulation's, divided by their common unit."""

from collections.abc import Container
from itertools import pairwise
from math import gcd
from typing import Any

from ortools.sat.python import cp_model

from tautplan.model.values import millionths
from tautplan.solvers.exact.formulation import End, Formulation, Rule, Supply
from tautplan.solvers.exact.schedules import Times

Expression = Any


class Model:
    """A formulation as a CP-SAT model."""

    def __init__(
        self, formulation: Formulation, latest: int | None = None, rules: Container[Rule] | None = None
    ) -> None:
        """No task that can move finishes after `latest`. With `rules`, only they and their tasks count."""
        self.formulation = formulation
        self.cp: Any = cp_model.CpModel()
        self.unit, horizon = formulation.unit_and_horizon()
        self.horizon = (horizon if latest is None else min(horizon, latest)) // self.unit
        self._modes: dict[str, list[Any]] = {}
        self._intervals: dict[str, Any] = {}
        self._ends: dict[End, Expression] = {}
        self._users: dict[str, dict[str, None]] = {}
        for task in formulation.lengths if rules is None else formulation.bound_by(rules):
            self._add_task(task)
        for before, after, least, rule in formulation.time_lags:
            if rules is None or rule in rules:
                self.cp.add(self._end(after) >= (self._end(before) if before else 0) + least // self.unit)
        for supply in formulation.supplies:
            if rules is None or supply.rule in rules:
                (self._add_renewable if supply.resource.renewable else self._add_budget)(supply)

    def add_makespan(self, least: int) -> Expression:
        """In the model's own times. It counts as `least` if it is less."""
        makespan = self.cp.new_int_var(least // self.unit, max(least // self.unit, self.horizon), "")
        for task in self.formulation.lengths:
            self.cp.add(makespan >= self._ends[End(task, "finish")])
        return makespan

    def add_deadlines(self) -> tuple[Expression, Expression]:
        """The number that are missed, and their summed tardiness in the formulation's times."""
        missed, delays = [], []
        latest = max(
            [
                self.horizon * self.unit,
                *(self.formulation.time(s.finish) for s in self.formulation.fixed.values()),
            ]
        )
        for end, last in self.formulation.deadlines:
            missed.append(self.cp.new_bool_var(""))
            delays.append(self.cp.new_int_var(0, max(0, latest - last), ""))
            self.cp.add(self._end(end) <= last // self.unit).only_enforce_if(~missed[-1])
            self.cp.add(delays[-1] >= self._end(end) * self.unit - last)
        return sum(missed), sum(delays)

    def hint(self, times: Times) -> None:
        for task, (time, chosen) in times.items():
            self.cp.add_hint(self._ends[End(task, "work_start")], time // self.unit)
            for mode, literal in enumerate(self._modes[task]):
                self.cp.add_hint(literal, mode == chosen)

    def read(self, solution: Any) -> Times:
        return {
            task: (
                solution.value(self._ends[End(task, "work_start")]) * self.unit,
                next((mode for mode, literal in enumerate(literals) if solution.value(literal)), 0),
            )
            for task, literals in self._modes.items()
        }

    def _add_task(self, task: str) -> None:
        cp, lengths = self.cp, [length // self.unit for length in self.formulation.lengths[task]]
        first = self.formulation.first_time(task) // self.unit
        start = cp.new_int_var(first, max(first, self.horizon), "")
        self._modes[task] = [cp.new_bool_var("") for _ in lengths] if len(lengths) > 1 else []
        if self._modes[task]:
            cp.add_exactly_one(self._modes[task])
            finish = cp.new_int_var(first, max(first, self.horizon), "")
            self._intervals[task] = cp.new_interval_var(start, self._by_mode(task, lengths), finish, "")
        else:
            finish = start + lengths[0]
            self._intervals[task] = cp.new_fixed_size_interval_var(start, lengths[0], "")
        cp.add(finish <= self.horizon)
        self._ends[End(task, "work_start")], self._ends[End(task, "finish")] = start, finish
        for mode in self.formulation.project.task_by_id[task].all_modes:
            for resource in mode.demands:
                self._users.setdefault(resource, {})[task] = None

    def _by_mode(self, task: str, values: list[int]) -> Expression:
        if len(set(values)) == 1:
            return values[0]
        variable = self.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        for literal, value in zip(self._modes[task], values, strict=True):
            self.cp.add(variable == value).only_enforce_if(literal)
        return variable

    def _end(self, end: End) -> Expression:
        if end not in self._ends:
            formulation = self.formulation
            if (tick := formulation.known_tick(end)) is not None:
                self._ends[end] = formulation.time(tick) // self.unit
            elif end.task in formulation.lengths:
                self._ends[end] = self._ends[End(end.task, "work_start")]
            else:
                self._ends[end] = self._summary_end(end)
        return self._ends[end]

    def _summary_end(self, end: End) -> Expression:
        last = end.side == "finish"
        parts = [
            self._end(End(part.id, "finish" if last else "start"))
            for part in self.formulation.parts(end.task)
        ]
        span = [
            0,
            self.formulation.earliest // self.unit,
            self.horizon,
            *(each for each in parts if isinstance(each, int)),
        ]
        variable = self.cp.new_int_var(min(span), max(span), "")
        (self.cp.add_max_equality if last else self.cp.add_min_equality)(variable, parts)
        return variable

    def _demands(self, supply: Supply) -> tuple[dict[str, list[int]], int]:
        """Each user's units in each mode, divided by their common divisor; and that divisor."""
        resource, formulation, demands = supply.resource, self.formulation, {}
        for task in self._users.get(resource.id, ()):
            all_modes = zip(
                formulation.project.task_by_id[task].all_modes, formulation.lengths[task], strict=True
            )
            demands[task] = [
                millionths(mode.demands.get(resource.id, 0)) if length or not resource.renewable else 0
                for mode, length in all_modes
            ]
        divisor = gcd(*(units for each in demands.values() for units in each)) or 1
        return {
            task: [units // divisor for units in each] for task, each in demands.items() if any(each)
        }, divisor

    def _add_budget(self, supply: Supply) -> None:
        demands, divisor = self._demands(supply)
        spent = [
            cp_model.LinearExpr.weighted_sum(self._modes[task], units) if self._modes[task] else units[0]
            for task, units in demands.items()
        ]
        self.cp.add(sum(spent) <= supply.steps[0][1] // divisor)

    def _add_renewable(self, supply: Supply) -> None:
        demands, divisor = self._demands(supply)
        steps = [(time // self.unit, units // divisor) for time, units in supply.steps]
        peak = max(units for _, units in steps)
        if sum(map(max, demands.values())) <= min(units for _, units in steps):
            return
        intervals = [self._intervals[task] for task in demands]
        loads = [self._by_mode(task, units) for task, units in demands.items()]
        # Where less than the peak is left, a fixed interval takes the rest.
        for (begin, units), (end, _) in pairwise([*steps, (self.horizon, 0)]):
            if units < peak and begin < end:
                intervals.append(self.cp.new_fixed_size_interval_var(begin, end - begin, ""))
                loads.append(peak - units)
        self.cp.add_cumulative(intervals, loads, peak)
