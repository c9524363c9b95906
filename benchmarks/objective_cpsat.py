"""The CP-SAT models that an experienced modeller would write for each objective, with default parameters.

Each task has one interval within its critical-path window, whose size and demands follow its mode. A peak is
the variable capacity of a cumulative constraint. The squared load is time-indexed, with a linear cut for each
level of load. The models take undated projects with plain links, earliest starts and summaries.
"""

from graphlib import TopologicalSorter

from ortools.sat.python import cp_model

import tautplan
from tautplan.model.objective import Objective
from tautplan.model.schedule import work_slots, work_tasks


def windows(project, horizon):
    """Each task's earliest start and latest finish."""
    tasks = work_tasks(project)
    shortest = {task.id: min(mode.duration for mode in task.all_modes) for task in tasks}
    before = {task.id: [] for task in tasks}
    for link in project.links:
        before[link.successor].append(link.predecessor)
    order = list(TopologicalSorter(before).static_order())
    first, last = {task.id: task.start_no_earlier or 0 for task in tasks}, dict.fromkeys(before, horizon)
    for task in order:
        first[task] = max([first[task], *(first[each] + shortest[each] for each in before[task])])
    for task in reversed(order):
        for each in before[task]:
            last[each] = min(last[each], last[task] - shortest[task])
    return first, last


class Model:
    """The constraints that all objectives share."""

    def __init__(self, project, finish_by):
        self.project, self.tasks, self.cp = project, work_tasks(project), cp_model.CpModel()
        longest = sum(max(mode.duration for mode in task.all_modes) for task in self.tasks)
        self.horizon = finish_by or longest + max(task.start_no_earlier or 0 for task in self.tasks)
        self.first, self.last = windows(project, self.horizon)
        self.start, self.finish, self.chosen, self.interval = {}, {}, {}, {}
        for task in self.tasks:
            self.add_task(task)
        for link in project.links:
            self.cp.add(self.start[link.successor] >= self.finish[link.predecessor])
        self.capacity = {each.id: self.add_resource(each) for each in project.resources}

    def add_task(self, task):
        cp, first, last = self.cp, self.first[task.id], self.last[task.id]
        self.chosen[task.id] = [cp.new_bool_var("") for _ in task.modes]
        if task.modes:
            cp.add_exactly_one(self.chosen[task.id])
        size = self.by_mode(task, [mode.duration for mode in task.all_modes])
        start = self.start[task.id] = cp.new_int_var(first, last - task.duration, "")
        finish = self.finish[task.id] = cp.new_int_var(first, last, "") if task.modes else start + size
        self.interval[task.id] = cp.new_interval_var(start, size, finish, "")

    def by_mode(self, task, values):
        if len(set(values)) == 1:
            return values[0]
        variable = self.cp.new_int_var_from_domain(cp_model.Domain.from_values(values), "")
        self.cp.add(variable == self.sum_by_mode(task, values))
        for literal, value in zip(self.chosen[task.id], values, strict=True):
            self.cp.add(variable == value).only_enforce_if(literal)
        return variable

    def sum_by_mode(self, task, values):
        return cp_model.LinearExpr.weighted_sum(self.chosen[task.id], values) if task.modes else values[0]

    def add_resource(self, resource):
        """Returns its capacity, which is a variable if the objective is to choose it."""
        demands = [
            (task, [mode.demands.get(resource.id, 0) for mode in task.all_modes]) for task in self.tasks
        ]
        demands = [(task, units) for task, units in demands if any(units)]
        if not resource.renewable:
            self.cp.add(sum(self.sum_by_mode(*each) for each in demands) <= resource.capacity)
            return resource.capacity
        capacity = self.new_capacity(resource, demands)
        intervals = [self.interval[task.id] for task, _ in demands]
        self.cp.add_cumulative(intervals, [self.by_mode(*each) for each in demands], capacity)
        return capacity

    def new_capacity(self, resource, demands):
        return resource.capacity


class Tardiness(Model):
    def objective(self):
        total = 0
        for task in self.project.tasks:
            if task.due is not None:
                late = self.cp.new_int_var(0, self.horizon, "")
                for part in self.project.children.get(task.id, [task]):
                    self.cp.add(late >= self.finish[part.id] - task.due)
                total += task.weight * late
        return total


class Cost(Model):
    def objective(self):
        makespan = self.cp.new_int_var(0, self.horizon, "")
        self.cp.add_max_equality(makespan, self.finish.values())
        for resource in self.project.resources:
            if resource.renewable:  # Redundant, but it tells the linear relaxation what time is worth.
                work = (
                    self.sum_by_mode(
                        task, [mode.duration * mode.demands.get(resource.id, 0) for mode in task.all_modes]
                    )
                    for task in self.tasks
                )
                self.cp.add(sum(work) <= resource.capacity * makespan)
        costs = (self.sum_by_mode(task, [self.cost(mode) for mode in task.all_modes]) for task in self.tasks)
        return sum(costs) + self.project.overhead * makespan

    def cost(self, mode):
        resources = [(self.project.resource_by_id[each], units) for each, units in mode.demands.items()]
        return sum(each.rate * units * (mode.duration if each.renewable else 1) for each, units in resources)


class Peak(Model):
    def new_capacity(self, resource, demands):
        work = sum(task.duration * units[0] for task, units in demands)
        least = max([-(-work // self.horizon), *(units[0] for _, units in demands)])
        return self.cp.new_int_var(least, resource.capacity, "")

    def objective(self):
        return sum(each.rate * self.capacity[each.id] for each in self.project.resources)


class Smooth(Model):
    def objective(self):
        cp, running = self.cp, {}
        for task in self.tasks:
            if task.demands and task.duration:
                times = range(self.first[task.id], self.last[task.id] - task.duration + 1)
                starts_at = [cp.new_bool_var("") for _ in times]
                cp.add_map_domain(self.start[task.id], starts_at, times.start)
                for time, literal in zip(times, starts_at, strict=True):
                    for resource, units in task.demands.items():
                        for period in range(time, time + task.duration):
                            running.setdefault((resource, period), []).append((literal, units))
        squares = []
        for (resource, _), terms in running.items():
            capacity = self.capacity[resource]
            load, square = cp.new_int_var(0, capacity, ""), cp.new_int_var(0, capacity**2, "")
            cp.add(load == cp_model.LinearExpr.weighted_sum(*zip(*terms, strict=True)))
            for level in range(capacity):
                cp.add(square >= (2 * level + 1) * load - level * (level + 1))
            squares.append(square)
        return sum(squares)


MODELS = {"tardiness": Tardiness, "cost": Cost, "peak": Peak, "smooth": Smooth}


def run(model, seconds, workers):
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds, solver.parameters.num_workers = max(seconds, 0.01), workers
    status = solver.solve(model.cp)
    return solver, status


def solve_with_cpsat(project, objective, finish_by, seconds, workers):
    """The value of its best schedule, or None, and whether that is proved. Building the model is not timed.

    The time-indexed model is slow to find any schedule, so it starts from one that the intervals alone give.
    """
    model, schedules = MODELS[objective](project, finish_by), []
    if objective == "smooth":
        solver, status = run(model, seconds / 2, workers)
        seconds -= solver.wall_time
        schedules = read(model, solver, status)
        for start in model.start.values() if schedules else ():
            model.cp.add_hint(start, solver.value(start))
    model.cp.minimize(model.objective())
    solver, status = run(model, seconds, workers)
    schedules += read(model, solver, status)
    values = [Objective(objective).value(project, work_slots(project, each)) for each in schedules]
    return (int(min(values)) if values else None), status == cp_model.OPTIMAL


def read(model, solver, status):
    """The solver's schedule in a list, which is empty if it has none."""
    if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return []
    schedule = {
        task: tautplan.Placement(
            solver.value(start),
            solver.value(model.finish[task]),
            1 + sum(mode * solver.value(literal) for mode, literal in enumerate(model.chosen[task])),
        )
        for task, start in model.start.items()
    }
    if faults := tautplan.check(model.project, schedule):
        raise RuntimeError(f"CP-SAT's schedule fails the check, so its model is wrong: {faults[0]}")
    return [schedule]
