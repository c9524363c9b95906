"""The CP-SAT model that a researcher would write first, with default parameters.

It has an interval for each task, an optional one for each mode, a cumulative constraint for each resource,
a sum for each budget, and an inequality for each lag. It takes undated projects without dates or summaries.
"""

import time
from typing import NamedTuple

from ortools.sat.python import cp_model

import tautplan
from tautplan.model.task import NO_DATES, dates_of


class PlainRun(NamedTuple):
    status: str
    incumbents: list[tuple[float, int]]
    """The seconds at which each makespan was found, counted from when the model was built."""
    lower_bound: float
    seconds: float

    def makespan_at(self, seconds):
        return min((makespan for found, makespan in self.incumbents if found <= seconds), default=None)


class _Recorder(cp_model.CpSolverSolutionCallback):
    def __init__(self):
        super().__init__()
        self.began, self.incumbents = time.perf_counter(), []

    def on_solution_callback(self):
        self.incumbents.append((time.perf_counter() - self.began, round(self.objective_value)))


def horizon_of(project):
    if project.dated or project.children or any(dates_of(task) != NO_DATES for task in project.tasks):
        raise ValueError("The plain model takes undated projects without dates or summaries.")
    horizon = sum(max(option.duration for option in task.all_modes) for task in project.tasks)
    return horizon + sum(max(0, link.lag or 0, -(link.max_lag or 0)) for link in project.links)


def link_ends(project, variables):
    """Each link with the two times that it joins. `variables` gives each task's start and finish first."""
    for link in project.links:
        origin = variables[link.predecessor][0 if link.from_start else 1]
        yield link, origin, variables[link.successor][0 if link.to_start else 1]


def build(project):
    """The model, and each task's start, finish and the literals of its modes."""
    model, variables, horizon = cp_model.CpModel(), {}, horizon_of(project)
    uses = {resource.id: [] for resource in project.resources}
    for task in project.tasks:
        start, finish = model.new_int_var(0, horizon, ""), model.new_int_var(0, horizon, "")
        chosen = [model.new_bool_var("") for _ in task.modes] or [True]
        variables[task.id] = start, finish, chosen
        if task.modes:
            model.add_exactly_one(chosen)
            lengths = cp_model.Domain.from_values([mode.duration for mode in task.modes])
            model.new_interval_var(start, model.new_int_var_from_domain(lengths, ""), finish, "")
        for option, literal in zip(task.all_modes, chosen, strict=True):
            if task.modes:
                interval = model.new_optional_interval_var(start, option.duration, finish, literal, "")
            else:
                interval = model.new_interval_var(start, option.duration, finish, "")
            for resource, units in option.demands.items():
                uses[resource].append((interval, units, literal))
    for resource in project.resources:
        if resource.capacity is not None and uses[resource.id]:
            intervals, units, literals = zip(*uses[resource.id], strict=True)
            if resource.renewable:
                model.add_cumulative(intervals, units, resource.capacity)
            else:
                model.add(cp_model.LinearExpr.weighted_sum(literals, units) <= resource.capacity)
    for link, origin, target in link_ends(project, variables):
        if link.lag is not None:
            model.add(target >= origin + link.lag)
        if link.max_lag is not None:
            model.add(target <= origin + link.max_lag)
    makespan = model.new_int_var(0, horizon, "")
    model.add_max_equality(makespan, [finish for _, finish, _ in variables.values()])
    model.minimize(makespan)
    return model, variables


def solve_plain(project, time_limit, threads, seed=1):
    return run_model(project, build(project), cp_model.CpSolver(), (time_limit, threads, seed))


def run_model(project, built, solver, budget):
    """Building the model is not counted against CP-SAT. Its last schedule must pass our checker."""
    (model, variables), (time_limit, threads, seed) = built, budget
    solver.parameters.max_time_in_seconds = time_limit
    solver.parameters.num_workers = threads
    solver.parameters.random_seed = seed
    solver.parameters.catch_sigint_signal = False
    recorder = _Recorder()
    status = solver.solve(model, recorder)
    seconds = time.perf_counter() - recorder.began
    if recorder.incumbents:
        schedule = {
            task: tautplan.Placement(
                solver.value(start),
                solver.value(finish),
                1 + [solver.boolean_value(each) for each in chosen].index(True),
            )
            for task, (start, finish, chosen) in variables.items()
        }
        if findings := tautplan.check(project, schedule):
            raise RuntimeError(f"The model is wrong: {findings[0]}")
    return PlainRun(
        solver.status_name(status).lower(), recorder.incumbents, solver.best_objective_bound, seconds
    )
