"""Rivals set up for proofs: CP-SAT with a model and settings for scheduling, and Pumpkin.

The CP-SAT model takes its ideas from OR-Tools' own RCPSP example: one interval for each task, with a length
and demands that follow its mode, and an interval after the makespan that fills every resource. A machine gets
`no_overlap`. Each worker runs a complete strategy, where by default one of two would run local searches.
"""

import time

from ortools.sat.python import cp_model
from plain_cpsat import PlainRun, horizon_of, link_ends, run_model

STRATEGIES = ("no_lp", "default_lp", "quick_restart_no_lp", "objective_lb_search", "max_lp", "pseudo_costs")


def by_mode(model, chosen, values):
    if len(set(values)) == 1:
        return values[0]
    variable = model.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
    for literal, value in zip(chosen, values, strict=True):
        model.add(variable == value).only_enforce_if(literal)
    return variable


def build_tuned(project):
    model, horizon, variables, intervals = cp_model.CpModel(), horizon_of(project), {}, {}
    makespan = model.new_int_var(0, horizon, "")
    for task in project.tasks:
        start, chosen = (
            model.new_int_var(0, horizon, ""),
            [model.new_bool_var("") for _ in task.modes] or [True],
        )
        length = by_mode(model, chosen, [mode.duration for mode in task.all_modes])
        finish = start + length if isinstance(length, int) else model.new_int_var(0, horizon, "")
        intervals[task.id], variables[task.id] = (
            model.new_interval_var(start, length, finish, ""),
            (start, finish, chosen),
        )
        model.add_exactly_one(chosen)
        model.add(finish <= makespan)
    rest = model.new_interval_var(makespan, model.new_int_var(1, horizon + 1, ""), horizon + 1, "")
    for resource in project.resources:
        if resource.capacity is not None:
            add_resource(model, project, resource, (variables, intervals, rest))
    for link, origin, target in link_ends(project, variables):
        if link.lag is not None:
            model.add(target >= origin + link.lag)
        if link.max_lag is not None:
            model.add(target <= origin + link.max_lag)
    model.minimize(makespan)
    return model, variables


def add_resource(model, project, resource, parts):
    variables, intervals, rest = parts
    demands = {
        task.id: [
            mode.demands.get(resource.id, 0) * (bool(mode.duration) or not resource.renewable)
            for mode in task.all_modes
        ]
        for task in project.tasks
    }
    demands = {task: units for task, units in demands.items() if any(units)}
    if resource.renewable and resource.capacity == 1 and all(max(units) == 1 for units in demands.values()):
        own = [
            model.new_optional_interval_var(start, mode.duration, finish, literal, "")
            for task, units in demands.items()
            for start, finish, chosen in [variables[task]]
            for mode, literal, unit in zip(project.task_by_id[task].all_modes, chosen, units, strict=True)
            if unit
        ]
        model.add_no_overlap([*own, rest])
        return
    loads = [by_mode(model, variables[task][2], units) for task, units in demands.items()]
    if resource.renewable:
        own = [intervals[task] for task in demands]
        model.add_cumulative([*own, rest], [*loads, resource.capacity], resource.capacity)
    else:
        model.add(sum(loads) <= resource.capacity)


def solve_tuned(project, time_limit, threads, seed=1):
    solver = cp_model.CpSolver()
    solver.parameters.subsolvers.extend(STRATEGIES[:threads])
    solver.parameters.num_full_subsolvers = min(threads, len(STRATEGIES))
    solver.parameters.push_all_tasks_toward_start = True
    return run_model(project, build_tuned(project), solver, (time_limit, threads, seed))


def solve_pumpkin(project, time_limit):
    """On one thread, as it has no more. None for a project with modes, which its cumulative cannot state."""
    from pumpkin_solver import Model, constraints, optimisation

    if any(task.modes for task in project.tasks) or not all(each.renewable for each in project.resources):
        return None
    model, horizon = Model(), horizon_of(project)
    makespan, tag = model.new_integer_variable(0, horizon), model.new_constraint_tag()
    starts = {task.id: model.new_integer_variable(0, horizon) for task in project.tasks}
    ends = {task.id: (starts[task.id], starts[task.id].offset(task.duration)) for task in project.tasks}
    lags = [(finish, makespan, 0) for _, finish in ends.values()]
    for link, origin, target in link_ends(project, ends):
        lags += [] if link.lag is None else [(origin, target, link.lag)]
        lags += [] if link.max_lag is None else [(target, origin, -link.max_lag)]
    began = time.perf_counter()
    try:
        for origin, target, lag in lags:
            model.add_constraint(constraints.BinaryLessThanEqual(origin.offset(lag), target, tag))
        for resource in project.resources:
            users = [task for task in project.tasks if task.duration and task.demands.get(resource.id)]
            columns = [(starts[each.id], each.duration, each.demands[resource.id]) for each in users]
            if users and resource.capacity is not None:
                model.add_constraint(
                    constraints.Cumulative(*map(list, zip(*columns, strict=True)), resource.capacity, tag)
                )
    except RuntimeError:  # It propagates while the model is built.
        return PlainRun("infeasible", [], 0, time.perf_counter() - began)
    began = time.perf_counter()
    result, kinds = model.optimise(makespan, timeout=time_limit), optimisation.OptimisationResult
    seconds = time.perf_counter() - began
    if isinstance(result, kinds.Optimal | kinds.Satisfiable):
        status = "optimal" if isinstance(result, kinds.Optimal) else "feasible"
        return PlainRun(status, [(seconds, result._0.int_value(makespan))], 0, seconds)
    return PlainRun("infeasible" if isinstance(result, kinds.Unsatisfiable) else "unknown", [], 0, seconds)
